// An instance of T, with the place in the log up to which it has run the updates. A replica is
// either private to one thread slot, or a checkpoint, which nobody changes and anybody may copy.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_REPLICAS_REPLICA_H_
#define WAITLESS_UNIVERSAL_INTERNAL_REPLICAS_REPLICA_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>

#include "waitless/consensus/cas_word.h"
#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/calls/clone.h"
#include "waitless/universal/internal/calls/nesting.h"
#include "waitless/universal/internal/log/entry.h"
#include "waitless/universal/internal/log/segment.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/pool.h"
#include "waitless/universal/internal/storage/ref.h"
#include "waitless/universal/internal/storage/scope_exit.h"

namespace waitless::internal {

// The next entry to run.
template <Wrappable T, MemoryPolicy Memory>
struct Place {
  Ref<Segment<T, Memory>> segment;
  std::uint32_t offset = 0;

  [[nodiscard]] std::uint64_t number() const { return segment->shape().number; }
  [[nodiscard]] std::uint64_t position() const { return segment->shape().base + offset; }
  [[nodiscard]] bool is_last_entry() const { return offset + 1 == segment->shape().entries; }
  [[nodiscard]] Entry next() const { return segment->at(offset); }

  bool propose(Entry entry) const { return segment->propose(offset, entry); }

  [[nodiscard]] Place share() const {
    return {.segment = Ref<Segment<T, Memory>>::share(*segment), .offset = offset};
  }
};

// Makes and destroys the instances of T, and counts them.
template <Wrappable T, MemoryPolicy Memory>
class States {
 public:
  using State = Plain<Memory, Instance<T>>;

  States(Heap<Memory>& heap, std::size_t spares) : blocks_(heap, alignof(State), spares) {}

  // build() returns the T.
  template <std::invocable Build>
  State* make(const Build& build) {
    std::byte* block = blocks_.take(sizeof(State));
    ScopeExit undo([&] { blocks_.give_back(block, sizeof(State)); });
    auto* state = ::new (block) State(std::in_place, build);
    undo.dismiss();
    made_.fetch_add(1, advisory);
    return state;
  }

  void destroy(State* state) noexcept {
    destroying<T, Memory>([&] { blocks_.give_back(vacate(state), sizeof(State)); });
    destroyed_.fetch_add(1);
  }

  void free_spares() noexcept { blocks_.free_spares(); }

  // The first is no copy.
  [[nodiscard]] std::uint64_t copies() const { return made_.load(advisory) - 1; }

  [[nodiscard]] std::size_t alive() const {
    const std::uint64_t destroyed = destroyed_.load();  // First, so that it is the smaller.
    return static_cast<std::size_t>(made_.load(advisory) - destroyed);
  }

 private:
  Recycler<Memory> blocks_;
  Atomic<Memory, std::uint64_t> made_{0};
  Atomic<Memory, std::uint64_t> destroyed_{0};
};

template <Wrappable T, MemoryPolicy Memory>
class alignas(cache_line) Replica : public Pooled<Replica<T, Memory>, Memory> {
 public:
  explicit Replica(std::uint32_t index) : Pooled<Replica, Memory>(index) {}
  Replica(const Replica&) = delete;
  Replica& operator=(const Replica&) = delete;
  ~Replica() { clear(); }

  template <std::invocable Build>
  void fill(States<T, Memory>& states, const Build& build, Place<T, Memory> place) {
    instance_.write({.states = &states, .state = states.make(build)});
    place_.write(std::move(place));
  }

  void clear() noexcept {
    outlives_pins_.write(false);
    const Held old = std::exchange(instance_.modify(), {});
    if (old.state != nullptr) old.states->destroy(old.state);
    place_.write({});
  }

  // The last release destroys the T, unless the replica outlives its pins.
  void release() noexcept {
    if (outlives_pins_.read()) {
      unpin();
    } else {
      Pooled<Replica, Memory>::release();
    }
  }

  // The release of a replica that outlives its pins: one step, which frees nothing. Without a pin
  // it is a spare, which whoever claims it may use or clear.
  void unpin() noexcept { this->references().fetch_sub(one_reference); }

  [[nodiscard]] bool outlives_pins() const { return outlives_pins_.read(); }
  [[nodiscard]] const T& state() const { return instance_.read().state->read().value; }
  [[nodiscard]] const Place<T, Memory>& place() const { return place_.read(); }

  // Only for a private replica.
  T& mutable_state() { return instance_.read().state->modify().value; }
  Place<T, Memory>& mutable_place() { return place_.modify(); }
  void outlive_pins(bool outlives) { outlives_pins_.write(outlives); }

  // For a checkpoint: decides the next checkpoint, as its index plus one.
  CasWordConsensus<std::uint32_t, Memory>& successor() { return successor_; }

 private:
  struct Held {
    States<T, Memory>* states = nullptr;
    typename States<T, Memory>::State* state = nullptr;
  };

  CasWordConsensus<std::uint32_t, Memory> successor_;
  Plain<Memory, bool> outlives_pins_;
  Plain<Memory, Place<T, Memory>> place_;
  // Seldom written, so a reader finds this line in its own cache.
  alignas(cache_line) Plain<Memory, Held> instance_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_REPLICAS_REPLICA_H_
