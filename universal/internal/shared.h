// Everything that the callers of one object share. docs/algorithm.md says how the parts fit.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_SHARED_H_
#define WAITLESS_UNIVERSAL_INTERNAL_SHARED_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/announcements.h"
#include "waitless/universal/internal/calls/comparison.h"
#include "waitless/universal/internal/pacer.h"
#include "waitless/universal/internal/replica.h"
#include "waitless/universal/internal/root.h"
#include "waitless/universal/internal/seats.h"
#include "waitless/universal/internal/segment.h"
#include "waitless/universal/internal/shorthand.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/pool.h"
#include "waitless/universal/internal/storage/ref.h"
#include "waitless/universal/internal/tuning.h"
#include "waitless/universal/options.h"

namespace waitless::internal {

// A call in progress, in its thread's stack of them.
struct Frame {
  std::uintptr_t object = 0;
  const Frame* outer = nullptr;
};

// All that a thread keeps, for all objects together. It owns nothing, so threads and objects may
// end in any order.
struct Caller {
  // The top four bits of a Fibonacci hash.
  static std::size_t slot_for(std::uint64_t object) {
    return (object * 0x9E3779B97F4A7C15U) >> 60U;
  }

  const Frame* innermost = nullptr;
  Wallet wallet;
  std::array<std::uint32_t, 16> last_seat{};  // By a hash of the object's address. Advice only.
};

// Members are destroyed in reverse order, and each refers only to those above it.
template <Sequential T, MemoryPolicy Memory>
struct Shared {
  Shared(T&& initial, Options<T>&& options, Helping helping, const Tuning& chosen)
      : tuning(chosen),
        comparison(std::move(options.detect_divergence)),
        root(replicas, first_checkpoint(std::move(initial))),
        seats(heap, options.max_threads, chosen.passes),
        announcements(helping, seats, log.requests) {}

  // Each shared library may have thread-local variables of its own. Through this pointer they all
  // use those of the one that made the object.
  Caller& (*const caller)() = &Memory::template local<Caller>;
  const std::size_t hint_slot = Caller::slot_for(reinterpret_cast<std::uintptr_t>(this));
  const Frame outermost_frame{.object = reinterpret_cast<std::uintptr_t>(this)};
  const Tuning tuning;
  const Comparison<T> comparison;
  Shorthands<T, Memory> shorthands{tuning.shorthands};

  alignas(cache_line) Pacer<T, Memory> pacer{tuning};
  // The number of the current segment. It may lag, but is never ahead.
  Atomic<Memory, std::uint64_t> newest_segment{1};
  // The position at which replicas were seen to differ, plus one; or 0.
  Atomic<Memory, std::uint64_t> diverged{0};

  alignas(cache_line) Heap<Memory> heap;
  LogStorage<T, Memory> log{heap};
  States<T, Memory> states{heap};
  alignas(cache_line) Pool<Replica<T, Memory>, Memory> replicas{heap};

  alignas(cache_line) Root<T, Memory> root;
  // The seat that made the current checkpoint, and its position. Advice only.
  Atomic<Memory, std::uint32_t> keeper{0};
  Atomic<Memory, std::uint64_t> checkpoint_position{0};
  // See handover.h. The time until which threads take turns is advice only.
  Atomic<Memory, std::uint32_t> offer{0};
  Atomic<Memory, Duration::rep> turns_until{0};

  // See aside.h. Advice only.
  alignas(cache_line) Atomic<Memory, Duration::rep> booked_until{0};

  alignas(cache_line) Seats<T, Memory> seats;
  alignas(cache_line) Announcements<T, Memory> announcements;

 private:
  Ref<Replica<T, Memory>> first_checkpoint(T&& initial) {
    Ref<Replica<T, Memory>> first = replicas.take();
    first->fill(states, std::move(initial),
                {.segment = Segment<T, Memory>::open(log, pacer.first_shape())});
    return first;
  }
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_SHARED_H_
