// The steps of the run that a depth-first search is on, indexed to find conflicts quickly.

#ifndef WAITLESS_PROOFS_INTERNAL_SEARCH_PATH_H_
#define WAITLESS_PROOFS_INTERNAL_SEARCH_PATH_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "waitless/proofs/internal/run/step.h"
#include "waitless/proofs/internal/search/retrace.h"

namespace waitless::internal {

class Path {
 public:
  struct Entry {
    Move move;
    Footprint footprint;
    StepIdentity identity;
    std::size_t loop;
    std::uint32_t previous_on_variable;
  };

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(entries_.size()); }
  const Entry& operator[](std::uint32_t index) const { return entries_[index]; }

  void push(const Step& step, std::size_t loop) {
    const std::uint32_t slot = step.footprint.slot();
    if (slot >= last_on_.size()) last_on_.resize(slot + 1, no_index);
    entries_.push_back({step.move, step.footprint, StepIdentity::of(step), loop, last_on_[slot]});
    last_on_[slot] = size() - 1;
  }

  void pop() {
    last_on_[entries_.back().footprint.slot()] = entries_.back().previous_on_variable;
    entries_.pop_back();
  }

  // Whether a step that was made again did what it had done before.
  [[nodiscard]] bool matches(std::uint32_t index, const Step& step) const {
    return entries_[index].identity == StepIdentity::of(step);
  }

  // Makes the moves again. If the code does otherwise, ends the run and says how.
  std::optional<Outcome> retrace(Runner& runner) const {
    return internal::retrace(
        runner, size(), [&](std::uint32_t index) { return entries_[index].move.lane; },
        [&](std::uint32_t index) {
          return matches(index, runner.step(entries_[index].move, entries_[index].loop));
        });
  }

  // Calls visit(index) for each step that conflicts with one about to be pushed, the latest first.
  template <std::invocable<std::uint32_t> Visitor>
  void for_each_conflict(const Footprint& next, Visitor visit) const {
    const bool looks_everywhere = next.is(Footprint::begins | Footprint::returns);
    std::uint32_t index = next.slot() < last_on_.size() ? last_on_[next.slot()] : no_index;
    if (looks_everywhere) index = size() - 1;
    for (; index != no_index;
         index = looks_everywhere ? index - 1 : entries_[index].previous_on_variable) {
      if (entries_[index].footprint.conflicts_with(next)) visit(index);
    }
  }

 private:
  std::vector<Entry> entries_;
  std::vector<std::uint32_t> last_on_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_SEARCH_PATH_H_
