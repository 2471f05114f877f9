#include "waitless/proofs/internal/suggestion.h"

#include <gtest/gtest.h>

#include <random>
#include <string>
#include <utility>
#include <vector>

namespace waitless::suggestion_test {
namespace {

using internal::did_you_mean;

std::vector<std::string> names() {
  return {"consensus/cas", "consensus/dcas",      "consensus/queue", "lock/mcs",
          "lock/tas",      "queue/michael-scott", "recoverable/cas", "std::shared_mutex"};
}

TEST(Suggestion, NamesOnlyTheClosest) {
  for (const auto& [typed, meant] : {std::pair{"consensus/cass", "consensus/cas"},
                                     {"consensus/qeueu", "consensus/queue"},
                                     {"cas", "consensus/cas or recoverable/cas"},
                                     {"msc", "lock/mcs"},
                                     {"spinlocks/mcs", "lock/mcs"},
                                     {"Queue/Michael_Scott", "queue/michael-scott"},
                                     {"michael", "queue/michael-scott"},
                                     {"shared_mutex", "std::shared_mutex"}}) {
    EXPECT_EQ(did_you_mean(typed, names()), std::string(" Did you mean ") + meant + "?") << typed;
  }
}

TEST(Suggestion, IsSilentWhenNothingIsClose) {
  for (const char* typed : {"", "c", "/", "frobnicate", "consensus/xyz"})
    EXPECT_EQ(did_you_mean(typed, names()), "") << typed;
  EXPECT_EQ(did_you_mean(std::string(1'000'000, 'a'), names()), "");
  EXPECT_EQ(did_you_mean("queue", {}), "");
}

TEST(Suggestion, NamesAFewAndEachOnce) {
  EXPECT_EQ(did_you_mean("ab0", {"ab1", "ab1", "ab2", "ab3", "ab4", "ab5"}),
            " Did you mean ab1, ab2, ab3 or ab4?");
}

TEST(Suggestion, UndoesAnyOneSlip) {
  const std::vector<std::string> known = names();
  for (unsigned seed = 0; seed < 400; ++seed) {
    std::mt19937 random(seed);
    const std::string& name = known[random() % known.size()];
    std::string typed = name;
    const std::size_t at = random() % (name.size() - 1);
    if (seed % 4 == 0) typed.erase(at, 1);
    if (seed % 4 == 1) typed.insert(at, 1, 'z');
    if (seed % 4 == 2) typed[at] = 'z';
    if (seed % 4 == 3) std::swap(typed[at], typed[at + 1]);
    if (typed == "consensus/cas") continue;  // From consensus/dcas.
    EXPECT_NE(did_you_mean(typed, known).find(name), std::string::npos) << typed;
  }
}

}  // namespace
}  // namespace waitless::suggestion_test
