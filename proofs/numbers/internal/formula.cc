#include "waitless/proofs/numbers/internal/formula.h"

#include <cadical.hpp>
#include <numeric>

#include "absl/strings/str_cat.h"

namespace waitless::internal::numbers {
namespace {

class SolverWatch final : public CaDiCaL::Terminator, public CaDiCaL::Learner {
 public:
  SolverWatch(CaDiCaL::Solver& solver, Budget& budget, std::size_t& conflicts,
              std::size_t max_conflicts)
      : solver_(solver), budget_(budget), conflicts_(conflicts), max_conflicts_(max_conflicts) {
    solver_.connect_terminator(this);
    solver_.connect_learner(this);
  }
  SolverWatch(const SolverWatch&) = delete;
  SolverWatch& operator=(const SolverWatch&) = delete;
  ~SolverWatch() override {
    solver_.disconnect_learner();
    solver_.disconnect_terminator();
  }

  bool terminate() override { return conflicts_ > max_conflicts_ || budget_.is_spent(); }

  bool learning(int /*size*/) override {
    ++conflicts_;
    return false;
  }
  void learn(int /*literal*/) override {}

 private:
  CaDiCaL::Solver& solver_;
  Budget& budget_;
  std::size_t& conflicts_;
  const std::size_t max_conflicts_;
};

}  // namespace

Formula::Formula(bool keep_clauses)
    : solver_(std::make_unique<CaDiCaL::Solver>()), keep_clauses_(keep_clauses) {
  solver_->set("quiet", 1);
}

Formula::~Formula() = default;

Choice Formula::choice(std::size_t size) {
  const Choice options{variables_ + 1, size};
  variables_ += static_cast<int>(size);
  std::vector<int> some(size);
  std::iota(some.begin(), some.end(), options.first);
  add(some);
  if (size <= 12) {
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < i; ++j) add({-options[i], -options[j]});
    }
    return options;
  }
  // Sinz's sequential counter: `earlier` says that an option before this one is true.
  int earlier = options[0];
  for (std::size_t i = 1; i < size; ++i) {
    const int so_far = variable();
    add({-earlier, -options[i]});
    add({-earlier, so_far});
    add({-options[i], so_far});
    earlier = so_far;
  }
  return options;
}

void Formula::add(std::span<const int> clause) {
  for (const int literal : clause) solver_->add(literal);
  solver_->add(0);
  ++clauses_;
  if (!keep_clauses_) return;
  literals_.insert(literals_.end(), clause.begin(), clause.end());
  literals_.push_back(0);
}

std::optional<bool> Formula::solve(Budget& budget, std::size_t max_conflicts) {
  constexpr int satisfiable = 10;
  SolverWatch watch(*solver_, budget, conflicts_, max_conflicts);
  if (watch.terminate()) return std::nullopt;
  solver_->reserve(variables_);
  const int answer = solver_->solve();
  if (answer == 0) return std::nullopt;
  return answer == satisfiable;
}

bool Formula::value(int literal) { return solver_->val(literal) > 0; }

std::size_t Formula::value(Choice options) {
  std::size_t option = 0;
  while (option + 1 < options.size && !value(options[option])) ++option;
  return option;
}

std::string Formula::dimacs(const std::string& comment) const {
  std::string text = absl::StrCat("c ", comment, "\np cnf ", variables_, " ", clauses_, "\n");
  for (const int literal : literals_) absl::StrAppend(&text, literal, literal == 0 ? "\n" : " ");
  return text;
}

}  // namespace waitless::internal::numbers
