// What mutate.py writes into its copy of the headers. All mutants are compiled at once, and one is
// switched on when the program runs (mutant schemata: Untch, Offutt and Harrold, 1993).

#ifndef WAITLESS_EXPERIMENTS_FAULTS_MUTANT_H_
#define WAITLESS_EXPERIMENTS_FAULTS_MUTANT_H_

#include <array>
#include <atomic>
#include <concepts>
#include <cstddef>

#include "waitless/registers/memory.h"

namespace waitless::mutant {

// With 0, no mutant is on, and those whose code runs are noted.
inline std::size_t chosen = 0;
inline std::array<bool, 8192> reached{};

inline bool is_on(std::size_t number) {
  if (chosen == 0 && !reached[number]) reached[number] = true;
  return chosen == number;
}

inline std::memory_order weakened(std::size_t number,
                                  std::memory_order order = std::memory_order_seq_cst) {
  return is_on(number) ? std::memory_order_relaxed : order;
}

template <std::integral Constant>
Constant nudged(std::size_t number, Constant value) {
  if (!is_on(number)) return value;
  return std::same_as<Constant, bool> ? static_cast<Constant>(!value)
                                      : static_cast<Constant>(value + 1);
}

// `a < b` becomes `a < Comparison{number} < b`, which has the same precedence.
struct Comparison {
  std::size_t number;
};

template <Storable Left>
struct Operand {
  template <Storable Right>
  bool operator<(const Right& right) const {
    return on ? left <= right : left < right;
  }
  template <Storable Right>
  bool operator<=(const Right& right) const {
    return on ? left < right : left <= right;
  }
  template <Storable Right>
  bool operator>(const Right& right) const {
    return on ? left >= right : left > right;
  }
  template <Storable Right>
  bool operator>=(const Right& right) const {
    return on ? left > right : left >= right;
  }
  template <Storable Right>
  bool operator==(const Right& right) const {
    return on != (left == right);
  }
  template <Storable Right>
  bool operator!=(const Right& right) const {
    return on == (left == right);
  }

  const Left& left;
  bool on;
};

#define WAITLESS_MUTATED(op)                                            \
  template <Storable Left>                                              \
  Operand<Left> operator op(const Left & left, Comparison comparison) { \
    return {left, is_on(comparison.number)};                            \
  }
WAITLESS_MUTATED(<)
WAITLESS_MUTATED(<=)
WAITLESS_MUTATED(>)
WAITLESS_MUTATED(>=)
WAITLESS_MUTATED(==)
WAITLESS_MUTATED(!=)
#undef WAITLESS_MUTATED

}  // namespace waitless::mutant

#endif  // WAITLESS_EXPERIMENTS_FAULTS_MUTANT_H_
