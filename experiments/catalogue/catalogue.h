// The named claims that `waitless list`, `check` and `valence` know. Any source in this folder adds
// some with:
//
//   const Shelf mine({{.name = "consensus/mine", .about = "...", .claim =
//   claims::consensus<Mine>}});

#ifndef WAITLESS_EXPERIMENTS_CATALOGUE_CATALOGUE_H_
#define WAITLESS_EXPERIMENTS_CATALOGUE_CATALOGUE_H_

#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "waitless/proofs/check_options.h"
#include "waitless/proofs/claim.h"

namespace waitless::catalogue {

struct Entry {
  std::string name;
  std::string about;  // One line, with the published source. For a broken entry, the fix too.
  std::function<Claim()> claim;
  CheckOptions options = {};  // The defaults of `waitless check`.
  // What a check at those options is known to find: "" or the violated property. Only tests read
  // it.
  std::string expected = {};
  // Smaller bounds with the same verdict, which the tests use unless WAITLESS_FULL_BOUNDS is set.
  std::optional<CheckOptions> quick = std::nullopt;
};

class Shelf {
 public:
  explicit Shelf(std::initializer_list<Entry> added);
};

// Sorted by name.
const std::vector<Entry>& entries();

// Throws InputError, which suggests names that are close.
const Entry& find(std::string_view name);

}  // namespace waitless::catalogue

#endif  // WAITLESS_EXPERIMENTS_CATALOGUE_CATALOGUE_H_
