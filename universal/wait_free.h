// WaitFree<T> turns a sequential class into a linearizable, wait-free one.
//
//   waitless::WaitFree<std::map<std::string, int>> counts;
//   int n = counts.update([](auto& m, const std::string& word) { return ++m[word]; }, word);
//   bool seen = counts.read([&](const auto& m) { return m.contains(word); });
//
//   WaitFree(initial, options)               Both are optional. See options.h.
//   WaitFree([options,] std::in_place, ...)  Builds the T from those arguments, off the stack.
//
//   update(f, args...)  Calls f(T&, args...). The arguments are copied, because f runs on every
//                       replica: on other threads too, and after update() has returned.
//   read(f, args...)    Calls f(const T&, args...) once, on this thread. It may capture anything.
//   snapshot()          A copy of the T.
//   stats()             See stats.h.
//   trim()              Releases what only spare copies and the log still hold.
//
// Consensus puts updates in a log, and a call runs on a replica that has run the log. A busy thread
// keeps a replica in its own core's cache. One that calls now and then borrows the freshest, as it
// would a lock, and makes its own only if the holder has stalled. The price is memory for a few
// copies of T, and that each update runs on each. It draws on CX (Correia, Ramalhete and Felber),
// Node Replication (Calciu et al.) and the fast-path, slow-path method (Kogan and Petrank). For
// reads that never wait, replay or copy, see wait_free_realtime.h.
//
// Progress. Let n be the most threads that were ever inside a call at once, and S <= 32768 the
// entries in a segment of the log. Whatever the others do, even if they stop for ever:
//   - a read takes O(nS) steps, in which it copies T at most once and replays under 4S updates;
//   - an update takes at most 6n + 16 such rounds, and O(n^2 S) steps in all;
//   - either waits for at most Options::max_wait in all, and spins at most once a nanosecond of it.
// Both include reclamation. Each update that runs out of memory may add one copy and replay. The
// time inside T's own code, the arguments' and the allocator is not counted. docs/algorithm.md has
// the argument, and docs/deadlines.md the bounds in time.
//
// The caller must ensure that:
//   - a copy of the T shares nothing that an update changes;
//   - updates are deterministic and change nothing but the T (proofs/vet.h tests both);
//   - no call is in flight when the object is destroyed;
//   - a shared library that made or updated the object stays loaded until then.
//
// An update happens before every call that sees its effect. errors.h lists what a call may throw.

#ifndef WAITLESS_UNIVERSAL_WAIT_FREE_H_
#define WAITLESS_UNIVERSAL_WAIT_FREE_H_

#include "waitless/registers/memory.h"
#include "waitless/registers/native_memory.h"
#include "waitless/registers/progress.h"
#include "waitless/universal/by_value.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/advice/tuning.h"
#include "waitless/universal/internal/engine.h"
#include "waitless/universal/options.h"
#include "waitless/universal/stats.h"

namespace waitless {

template <Storable T, MemoryPolicy Memory = NativeMemory>
class WaitFree : public internal::EngineFor<T, internal::Helping::on,
                                            internal::Reading::private_replica, Memory> {
  using Base =
      internal::EngineFor<T, internal::Helping::on, internal::Reading::private_replica, Memory>;

 public:
  static constexpr Progress progress = Progress::wait_free;

  using Base::Base;
};

template <Storable T>
WaitFree(T, Options<T> = {}, internal::Tuning = {}) -> WaitFree<T>;

}  // namespace waitless

#endif  // WAITLESS_UNIVERSAL_WAIT_FREE_H_
