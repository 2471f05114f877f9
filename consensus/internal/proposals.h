// What each thread has proposed. It also catches a thread that is unknown, or that calls twice.

#ifndef WAITLESS_CONSENSUS_INTERNAL_PROPOSALS_H_
#define WAITLESS_CONSENSUS_INTERNAL_PROPOSALS_H_

#include <concepts>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "waitless/registers/internal/index.h"
#include "waitless/registers/memory.h"
#include "waitless/registers/storage.h"
#include "waitless/registers/thread.h"

namespace waitless::internal {

template <std::copy_constructible Value, MemoryPolicy Memory>
class Proposals {
 public:
  explicit Proposals(std::size_t threads) : proposed_(threads) {}

  void propose(Thread me, Value mine) {
    std::optional<Value>& slot = proposed_[checked_index(me, proposed_.size())].modify();
    if (slot) {
      throw std::logic_error("waitless: thread " + std::to_string(me.index()) +
                             " called decide() twice on one consensus object");
    }
    slot.emplace(std::move(mine));
  }

  // The caller must have seen a step that the thread took after proposing.
  [[nodiscard]] const Value& of(Thread thread) const {
    if (thread.index() >= proposed_.size() || !proposed_[thread.index()].read()) {
      throw std::logic_error("waitless: the protocol is wrong: it elected thread " +
                             std::to_string(thread.index()) + ", which has proposed nothing");
    }
    return *proposed_[thread.index()].read();
  }

 private:
  Array<typename Memory::template Plain<std::optional<Value>>, Memory> proposed_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_CONSENSUS_INTERNAL_PROPOSALS_H_
