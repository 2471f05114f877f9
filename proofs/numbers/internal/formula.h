// A growing formula in conjunctive normal form, and CaDiCaL to solve it.

#ifndef WAITLESS_PROOFS_NUMBERS_INTERNAL_FORMULA_H_
#define WAITLESS_PROOFS_NUMBERS_INTERNAL_FORMULA_H_

#include <cstddef>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "waitless/proofs/internal/budget.h"

namespace CaDiCaL {  // NOLINT(readability-identifier-naming)
class Solver;
}

namespace waitless::internal::numbers {

// Consecutive variables, of which one is true.
struct Choice {
  int operator[](std::size_t option) const { return first + static_cast<int>(option); }

  int first = 0;
  std::size_t size = 0;
};

class Formula {
 public:
  explicit Formula(bool keep_clauses);
  Formula(const Formula&) = delete;
  Formula& operator=(const Formula&) = delete;
  ~Formula();

  int variable() { return ++variables_; }
  // Exactly one of them is true.
  Choice choice(std::size_t size);

  void add(std::span<const int> clause);
  void add(std::initializer_list<int> clause) { add({clause.begin(), clause.size()}); }

  // Nothing if the budget ran out, or the solver has learnt `max_conflicts` clauses in all.
  std::optional<bool> solve(Budget& budget, std::size_t max_conflicts);

  // After solve() returned true.
  bool value(int literal);
  std::size_t value(Choice options);

  [[nodiscard]] std::size_t variables() const { return static_cast<std::size_t>(variables_); }
  [[nodiscard]] std::size_t clauses() const { return clauses_; }
  [[nodiscard]] std::string dimacs(const std::string& comment) const;

 private:
  std::unique_ptr<CaDiCaL::Solver> solver_;
  const bool keep_clauses_;
  std::vector<int> literals_;
  int variables_ = 0;
  std::size_t clauses_ = 0;
  std::size_t conflicts_ = 0;
};

}  // namespace waitless::internal::numbers

#endif  // WAITLESS_PROOFS_NUMBERS_INTERNAL_FORMULA_H_
