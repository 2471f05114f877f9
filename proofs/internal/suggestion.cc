#include "waitless/proofs/internal/suggestion.h"

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"

namespace waitless::internal {
namespace {

std::string plain_spelling(std::string_view name) {
  std::string plain(name);
  absl::AsciiStrToLower(&plain);
  std::ranges::replace(plain, '_', '-');
  return plain;
}

// How many letters must be added, dropped, replaced or swapped with a neighbour, if that is few.
std::optional<std::size_t> slips_between(std::string_view typed, std::string_view name) {
  const std::size_t most = std::min<std::size_t>(name.size() / 3, 2);
  if (typed.size() > name.size() + most) return std::nullopt;
  std::vector<std::size_t> row(name.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  for (std::size_t i = 0; i < typed.size(); ++i) {
    const std::vector<std::size_t> two_above = std::exchange(above, row);
    row[0] = i + 1;
    for (std::size_t j = 0; j < name.size(); ++j) {
      row[j + 1] =
          std::min({above[j] + (typed[i] == name[j] ? 0 : 1), above[j + 1] + 1, row[j] + 1});
      if (i > 0 && j > 0 && typed[i] == name[j - 1] && typed[i - 1] == name[j])
        row[j + 1] = std::min(row[j + 1], two_above[j - 1] + 1);
    }
  }
  return row.back() <= most ? std::optional(row.back()) : std::nullopt;
}

std::string_view last_part(std::string_view name) {
  return name.substr(name.find_last_of("/:") + 1);
}

constexpr std::size_t unlike = 100;

// The lower, the likelier. A slip counts 2, a missing group 1 and a wrong group 3.
std::size_t unlikeness(std::string_view typed, std::string_view name) {
  std::size_t least = typed.size() >= 3 && name.find(typed) != std::string_view::npos ? 6 : unlike;
  if (const auto slips = slips_between(typed, name)) least = *slips * 2;
  if (const auto slips = slips_between(last_part(typed), last_part(name))) {
    const bool names_group = last_part(typed).size() != typed.size();
    least = std::min(least, (*slips * 2) + (names_group ? 3 : 1));
  }
  return least;
}

}  // namespace

std::string did_you_mean(std::string_view typed, const std::vector<std::string>& known) {
  constexpr std::size_t most_named = 4;
  const std::string plain = plain_spelling(typed);
  std::vector<std::string_view> closest;
  std::size_t least = unlike - 1;
  for (const std::string& name : known) {
    const std::size_t distance = unlikeness(plain, plain_spelling(name));
    if (distance < least) closest.clear();
    least = std::min(least, distance);
    if (distance == least && closest.size() < most_named && std::ranges::count(closest, name) == 0)
      closest.push_back(name);
  }
  if (closest.empty()) return "";
  std::string sentence = " Did you mean ";
  for (std::size_t i = 0; i < closest.size(); ++i) {
    if (i > 0) sentence += i + 1 == closest.size() ? " or " : ", ";
    sentence += closest[i];
  }
  return sentence + "?";
}

}  // namespace waitless::internal
