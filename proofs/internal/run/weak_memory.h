// The values of the atomics, and which of them each thread may still read, by the rules of C++20.
//
// A variable's stores are ordered as they ran, and so are the seq_cst operations. A load may read
// any store that no newer one hides; a store hides older ones from a thread that knows of it or of
// a load from it. Loom models memory the same way.

#ifndef WAITLESS_PROOFS_INTERNAL_RUN_WEAK_MEMORY_H_
#define WAITLESS_PROOFS_INTERNAL_RUN_WEAK_MEMORY_H_

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "waitless/proofs/internal/run/clock.h"
#include "waitless/proofs/internal/run/step.h"
#include "waitless/proofs/internal/runtime.h"

namespace waitless::internal {

class WeakMemory {
 public:
  using Order = std::memory_order;

  // So that a waiting loop ends, a thread reads a store at most this often once it is out of date.
  static constexpr std::uint8_t max_stale_reads = 2;

  struct View {
    void join(const View& other) {
      happened.join(other.happened);
      known.join(other.known);
    }

    Clock happened;  // Happens-before, which is what excuses a data race.
    Clock known;     // That and what seq_cst fences add: what a load cannot miss.
  };

  struct Store {
    Word value{};
    std::uint32_t previous = no_index;
    std::uint32_t step = 0;
    View released = {};
    Clock first_seen = {};  // When each lane wrote or first read it.
    std::array<std::uint8_t, Clock::width> stale_reads{};
  };

  // Unless `keeps_history`, a variable has only its latest store.
  void reset(std::size_t lanes, bool keeps_history);

  Epoch tick(std::uint32_t lane);
  [[nodiscard]] const View& view(std::uint32_t lane) const { return minds_[lane].view; }
  void synchronize(std::uint32_t from, std::uint32_t to) {
    minds_[to].view.join(minds_[from].view);
  }

  std::uint32_t initialize(Word value);
  [[nodiscard]] const Store& operator[](std::uint32_t store) const { return stores_[store]; }

  // Whether the lane must read this store or a newer one.
  [[nodiscard]] bool hides_older(std::uint32_t store, std::uint32_t lane, Order order) const;
  [[nodiscard]] bool is_known_to(std::uint32_t store, const Clock& known) const {
    return stores_[store].first_seen.count_within(known) != 0;
  }

  // True if it is the first seq_cst operation on this store, which other threads' loads can tell.
  bool read(std::uint32_t store, std::uint32_t lane, Order order, bool is_stale = false);

  // Returns the new latest store. A read-modify-write continues the release sequence.
  std::uint32_t write(std::uint32_t latest, std::uint32_t lane, Order order, Word value,
                      bool modifies, std::uint32_t step);

  void fence(std::uint32_t lane, Order order);
  void light_fence(std::uint32_t lane);
  void heavy_fence(std::uint32_t lane);

 private:
  struct Mind {
    View view;
    View at_release_fence;
    View awaiting_acquire_fence;
  };

  bool mark_seen(Store& store, std::uint32_t lane, Order order);

  bool keeps_history_ = false;
  std::vector<Mind> minds_;
  std::vector<Store> stores_;
  Clock fenced_;  // All that happened before some seq_cst fence.
  Clock lightly_fenced_;
  Clock heavily_fenced_;
  std::int32_t seq_cst_time_ = 0;
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_RUN_WEAK_MEMORY_H_
