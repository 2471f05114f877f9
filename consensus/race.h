// Two-thread consensus from any object that tells its first caller so (Herlihy, Shavit, Luchangco
// and Spear, The Art of Multiprocessor Programming, 2nd ed., sections 5.4 and 5.6). The loser knows
// who won, because there is only one other thread.
//
//   template <class Value, class Memory>
//   using MyConsensus = waitless::ConsensusByRace<Value, MyRace<Memory>, Memory>;
//
// It calls won() once, so the progress is the race's.

#ifndef WAITLESS_CONSENSUS_RACE_H_
#define WAITLESS_CONSENSUS_RACE_H_

#include <concepts>
#include <cstddef>

#include "waitless/consensus/election.h"

namespace waitless {

// won() is true for the first of two calls, and false for the second.
template <class Object>
concept Race = requires(Object& object) {
  { object.won() } -> std::same_as<bool>;
};

namespace internal {

template <Race Object>
class RaceElection {
 public:
  static constexpr std::size_t max_threads = 2;
  static constexpr Progress progress = progress_of<Object>;

  template <Storable... Args>
  explicit RaceElection(std::size_t /*threads*/, const Args&... args) : race_(args...) {}

  Thread elect(Thread me) { return race_.won() ? me : Thread(1 - me.index()); }

 private:
  Object race_;
};

}  // namespace internal

template <std::copy_constructible Value, Race Object, MemoryPolicy Memory = NativeMemory>
using ConsensusByRace = ConsensusByElection<Value, internal::RaceElection<Object>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_RACE_H_
