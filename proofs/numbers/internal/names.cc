#include "waitless/proofs/numbers/internal/names.h"

#include "absl/strings/str_cat.h"

namespace waitless::internal::numbers {

Id Names::add(const std::string& name) {
  const auto [place, is_new] = ids_.try_emplace(name, static_cast<Id>(list_.size()));
  if (is_new) list_.push_back(name);
  return place->second;
}

std::string shown(std::string_view name) {
  if (name.empty()) return "nothing";
  std::string text;
  for (const char c : name) {
    if (const auto byte = static_cast<unsigned char>(c); byte < 0x20 || byte == 0x7F) {
      absl::StrAppend(&text, "\\x", absl::Hex(byte, absl::kZeroPad2));
    } else {
      text += c;
    }
  }
  return text;
}

std::string counted(std::size_t count, const std::string& noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

std::string size_problem(std::size_t states, std::size_t operations) {
  if (states > TransitionTable::max_states) {
    return absl::StrCat("past the limit of ", TransitionTable::max_states, " states");
  }
  if (operations > TransitionTable::max_operations) {
    return absl::StrCat("past the limit of ", TransitionTable::max_operations, " operations");
  }
  if (states * operations > TransitionTable::max_rows) {
    return absl::StrCat(states, " states times ", operations, " operations is past the limit of ",
                        TransitionTable::max_rows, " rows");
  }
  return {};
}

}  // namespace waitless::internal::numbers
