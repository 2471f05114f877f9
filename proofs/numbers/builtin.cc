#include "waitless/proofs/numbers/builtin.h"

#include <optional>

#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "waitless/proofs/input_error.h"
#include "waitless/proofs/internal/suggestion.h"
#include "waitless/proofs/numbers/internal/families.h"
#include "waitless/proofs/numbers/internal/names.h"

namespace waitless {
namespace {

// The numbers that stand in the name where the pattern has capitals.
std::optional<std::vector<std::size_t>> match_pattern(const std::string& pattern,
                                                      const std::string& name) {
  const std::vector<std::string> expected = absl::StrSplit(pattern, '-');
  const std::vector<std::string> words = absl::StrSplit(name, '-');
  if (words.size() != expected.size()) return std::nullopt;
  std::vector<std::size_t> sizes;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const bool is_size = expected[i][0] >= 'A' && expected[i][0] <= 'Z';
    if (is_size ? !absl::SimpleAtoi(words[i], &sizes.emplace_back()) : words[i] != expected[i]) {
      return std::nullopt;
    }
  }
  return sizes;
}

}  // namespace

std::vector<std::string> builtin_type_names() {
  std::vector<std::string> names;
  for (const internal::numbers::Family& family : internal::numbers::families()) {
    names.emplace_back(family.pattern);
  }
  return names;
}

TransitionTable builtin_type(std::string_view name) {
  const std::string wanted(name);
  for (const internal::numbers::Family& family : internal::numbers::families()) {
    if (const auto sizes = match_pattern(family.pattern, wanted))
      return family.make(wanted, *sizes);
  }
  throw InputError("no built-in type is named '" + internal::numbers::shown(name) + "'." +
                   internal::did_you_mean(name, builtin_type_names()) +
                   " They are: " + absl::StrJoin(builtin_type_names(), ", ") +
                   ". A capital letter stands for a number");
}

}  // namespace waitless
