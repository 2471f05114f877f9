#include "waitless/experiments/catalogue/catalogue.h"

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>

#include "waitless/proofs/input_error.h"

namespace waitless::catalogue {
namespace {

std::vector<Entry>& shelved() {
  static std::vector<Entry> all;
  return all;
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = std::exchange(row[i], std::min({replaced, row[i] + 1, row[i - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

Shelf::Shelf(std::initializer_list<Entry> added) {
  for (const Entry& entry : added) {
    shelved().insert(std::ranges::upper_bound(shelved(), entry.name, {}, &Entry::name), entry);
  }
}

const std::vector<Entry>& entries() { return shelved(); }

const Entry& find(std::string_view name) {
  std::string close;
  for (const Entry& entry : entries()) {
    if (entry.name == name) return entry;
    if (entry.name.ends_with("/" + std::string(name)) || edit_distance(name, entry.name) <= 2) {
      close += (close.empty() ? " Did you mean " : " or ") + entry.name;
    }
  }
  throw InputError("the catalogue has no entry '" + std::string(name) + "'." +
                   (close.empty() ? " `waitless list` shows them." : close + "?"));
}

}  // namespace waitless::catalogue
