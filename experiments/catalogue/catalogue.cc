#include "waitless/experiments/catalogue/catalogue.h"

#include <algorithm>

#include "waitless/proofs/input_error.h"
#include "waitless/proofs/internal/suggestion.h"

namespace waitless::catalogue {
namespace {

std::vector<Entry>& shelved() {
  static std::vector<Entry> all;
  return all;
}

}  // namespace

Shelf::Shelf(std::initializer_list<Entry> added) {
  for (const Entry& entry : added) {
    shelved().insert(std::ranges::upper_bound(shelved(), entry.name, {}, &Entry::name), entry);
  }
}

const std::vector<Entry>& entries() { return shelved(); }

const Entry& find(std::string_view name) {
  std::vector<std::string> names;
  for (const Entry& entry : entries()) {
    if (entry.name == name) return entry;
    names.push_back(entry.name);
  }
  throw InputError("the catalogue has no entry '" + std::string(name) + "'." +
                   internal::did_you_mean(name, names) + " `waitless list` shows them all.");
}

}  // namespace waitless::catalogue
