// The names of a table's states, operations and responses.

#ifndef WAITLESS_PROOFS_NUMBERS_INTERNAL_NAMES_H_
#define WAITLESS_PROOFS_NUMBERS_INTERNAL_NAMES_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "waitless/proofs/numbers/table.h"

namespace waitless::internal::numbers {

using Id = TransitionTable::Id;

// Numbers names in the order in which they are first seen.
class Names {
 public:
  Id add(const std::string& name);

  [[nodiscard]] std::size_t size() const { return list_.size(); }
  [[nodiscard]] const std::vector<std::string>& list() const { return list_; }

 private:
  absl::flat_hash_map<std::string, Id> ids_;
  std::vector<std::string> list_;
};

// A name as a terminal may show it: on one line, with no control characters, and never empty.
std::string shown(std::string_view name);

// "1 state", "2 states".
std::string counted(std::size_t count, const std::string& noun);

// Why a table cannot be this large. Empty if it can.
std::string size_problem(std::size_t states, std::size_t operations);

}  // namespace waitless::internal::numbers

#endif  // WAITLESS_PROOFS_NUMBERS_INTERNAL_NAMES_H_
