// Ruppert's condition as it is defined: every start state, every choice of operations, every
// schedule and every split into teams. It shares no code with the search that it is a check on.
//
// The threads' names do not matter, so their operations are taken in sorted order.

#ifndef WAITLESS_PROOFS_NUMBERS_TESTING_BRUTE_FORCE_H_
#define WAITLESS_PROOFS_NUMBERS_TESTING_BRUTE_FORCE_H_

#include <cstddef>
#include <map>
#include <set>
#include <tuple>
#include <vector>

#include "waitless/proofs/numbers/table.h"

namespace waitless::test {

class BruteForce {
 public:
  using Id = TransitionTable::Id;

  explicit BruteForce(TransitionTable type) : type_(std::move(type)) {}

  // The largest n up to max_threads for which the type is n-discerning, or 1.
  std::size_t number(std::size_t max_threads) {
    std::size_t threads = 1;
    while (threads < max_threads && is_discerning(threads + 1)) ++threads;
    return threads;
  }

  bool is_discerning(std::size_t threads) {
    operations_.clear();
    for (Id start = 0; start < type_.states().size(); ++start) {
      if (choose_operations(start, threads)) return true;
    }
    return false;
  }

 private:
  bool choose_operations(Id start, std::size_t threads) {
    if (operations_.size() == threads) return some_split_discerns(start);
    for (Id next = operations_.empty() ? 0 : operations_.back(); next < type_.operations().size();
         ++next) {
      operations_.push_back(next);
      if (choose_operations(start, threads)) return true;
      operations_.pop_back();
    }
    return false;
  }

  bool some_split_discerns(Id start) {
    first_steppers_.clear();
    responses_.assign(operations_.size(), 0);
    for (std::size_t first = 0; first < operations_.size(); ++first) step(first, first, 0, start);
    for (unsigned team = 1; team < 1U << (operations_.size() - 1); ++team) {
      bool discerns = true;
      for (const auto& [view, firsts] : first_steppers_) {
        discerns = (firsts & team) == 0 || (firsts & ~team) == 0;
        if (!discerns) break;
      }
      if (discerns) return true;
    }
    return false;
  }

  void step(std::size_t thread, std::size_t first, unsigned stepped, Id state) {
    const auto [next, response] = type_.step(state, operations_[thread]);
    responses_[thread] = response;
    stepped |= 1U << thread;
    for (std::size_t each = 0; each < operations_.size(); ++each) {
      if ((stepped >> each & 1U) != 0) {
        first_steppers_[{each, responses_[each], next}] |= 1U << first;
      } else {
        step(each, first, stepped, next);
      }
    }
  }

  TransitionTable type_;
  std::vector<Id> operations_;
  std::vector<Id> responses_;
  // For a thread, its response and the final state: a bit for each thread that may have been first.
  std::map<std::tuple<std::size_t, Id, Id>, unsigned> first_steppers_;
};

}  // namespace waitless::test

#endif  // WAITLESS_PROOFS_NUMBERS_TESTING_BRUTE_FORCE_H_
