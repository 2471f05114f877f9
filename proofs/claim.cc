#include "waitless/proofs/claim.h"

#include <array>
#include <string_view>

namespace waitless {

Claim Claim::with(Progress progress) const {
  Claim claim = *this;
  claim.definition_.progress = progress;
  return claim;
}

Claim Claim::ignoring_races() const {
  Claim claim = *this;
  claim.definition_.ignores_races = true;
  return claim;
}

std::string Claim::text() const {
  constexpr std::array<std::string_view, 8> safety = {"no failed expectation",
                                                      "consensus",
                                                      "mutual exclusion",
                                                      "linearizable",
                                                      "sequentially consistent",
                                                      "quiescently consistent",
                                                      "regular",
                                                      "safe"};
  std::string text(safety[static_cast<std::size_t>(definition_.safety)]);
  if (!definition_.title.empty()) text = definition_.title;
  if (definition_.agreement > 1) text = std::to_string(definition_.agreement) + "-set agreement";
  if (definition_.restarts > 0) {
    text += " with at most " + std::to_string(definition_.restarts) +
            (definition_.restarts == 1 ? " restart a thread" : " restarts a thread");
  }
  if (definition_.progress != Progress::none)
    text.append(", ").append(name_of(definition_.progress));
  return text;
}

}  // namespace waitless
