// Numbers the states of a user's class, and gives equal states one number where it can tell.

#ifndef WAITLESS_PROOFS_HISTORY_INTERNAL_STATE_TABLE_H_
#define WAITLESS_PROOFS_HISTORY_INTERNAL_STATE_TABLE_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <deque>
#include <functional>
#include <string>
#include <string_view>
#include <type_traits>
#include <unordered_map>
#include <utility>
#include <vector>

#include "waitless/objects/sequential.h"
#include "waitless/objects/text.h"

namespace waitless::internal::history {

// A container claims to have an operator== even if its elements have none.
template <AnyType Type>
struct LacksEquality : std::bool_constant<!std::equality_comparable<Type>> {};

template <Sequential T>
class StateTable {
 public:
  static constexpr bool has_equality = !any_part<LacksEquality, T>();
  static constexpr bool is_plain_bytes = std::has_unique_object_representations_v<T>;

  // `fingerprint` is the same for equal states. It is used if there is no better hash.
  explicit StateTable(std::function<std::size_t(const T&)> fingerprint = nullptr)
      : fingerprint_(std::move(fingerprint)) {}

  T& operator[](std::uint32_t number) { return states_[number]; }

  std::uint32_t add(T state) {
    const auto number = static_cast<std::uint32_t>(states_.size());
    if constexpr (has_equality || Printable<T> || is_plain_bytes) {
      std::vector<std::uint32_t>& alike = by_hash_[hash(state)];
      // Missing a match costs search, and never changes the verdict.
      constexpr std::size_t patience = 256;
      for (std::size_t i = alike.size(); i > 0 && alike.size() - i < patience; --i) {
        if (same(states_[alike[i - 1]], state)) return alike[i - 1];
      }
      alike.push_back(number);
    }
    states_.push_back(std::move(state));
    return number;
  }

  [[nodiscard]] std::string text(std::uint32_t number) const {
    if constexpr (Printable<T>) {
      return to_text(states_[number]);
    } else {
      return {};
    }
  }

 private:
  static std::string_view bytes_of(const T& state) {
    return {reinterpret_cast<const char*>(std::addressof(state)), sizeof(T)};
  }

  [[nodiscard]] std::size_t hash(const T& state) const {
    if constexpr (requires { std::hash<T>()(state); }) {
      return std::hash<T>()(state);
    } else if constexpr (Printable<T>) {
      return std::hash<std::string>()(to_text(state));
    } else if constexpr (is_plain_bytes) {
      return std::hash<std::string_view>()(bytes_of(state));
    } else {
      return fingerprint_ ? fingerprint_(state) : 0;
    }
  }

  static bool same(const T& a, const T& b) {
    if constexpr (has_equality) {
      return a == b;
    } else if constexpr (is_plain_bytes) {
      return bytes_of(a) == bytes_of(b);
    } else {
      return to_text(a) == to_text(b);
    }
  }

  std::function<std::size_t(const T&)> fingerprint_;
  std::deque<T> states_;
  std::unordered_map<std::size_t, std::vector<std::uint32_t>> by_hash_;
};

}  // namespace waitless::internal::history

#endif  // WAITLESS_PROOFS_HISTORY_INTERNAL_STATE_TABLE_H_
