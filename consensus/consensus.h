// The consensus concept (Herlihy, Shavit, Luchangco and Spear, The Art of Multiprocessor
// Programming, 2nd ed., section 5.1).
//
//   template <waitless::Consensus Protocol>
//   bool elected(Protocol& protocol, waitless::Thread me) {
//     return protocol.decide(me, me.index()) == me.index();
//   }
//
// Every decide() on one object returns the same value (agreement), and some caller proposed it
// (validity). The caller must ensure that each thread calls decide() at most once, with an index of
// its own below max_threads.

#ifndef WAITLESS_CONSENSUS_CONSENSUS_H_
#define WAITLESS_CONSENSUS_CONSENSUS_H_

#include <concepts>
#include <cstddef>
#include <limits>

#include "waitless/registers/memory.h"
#include "waitless/registers/progress.h"
#include "waitless/registers/thread.h"

namespace waitless {

// The max_threads of a protocol whose consensus number is infinite.
inline constexpr std::size_t unbounded_threads = std::numeric_limits<std::size_t>::max();

template <class Protocol>
concept Consensus = requires(Protocol& protocol, Thread me, typename Protocol::Value mine) {
  { Protocol::max_threads } -> std::convertible_to<std::size_t>;
  { protocol.decide(me, mine) } -> std::same_as<typename Protocol::Value>;
};

template <class Protocol>
concept BinaryConsensus = Consensus<Protocol> && std::same_as<typename Protocol::Value, bool>;

// Given a number of threads, returns a new Object, which need not be movable.
template <class Make, class Object>
concept FactoryOf = requires(const Make& make, std::size_t threads) {
  { make(threads) } -> std::same_as<Object>;
};

// The `progress` that a protocol declares. One that declares none promises none.
template <Storable Protocol>
inline constexpr Progress progress_of = Progress::none;
template <Storable Protocol>
  requires requires { Protocol::progress; }
inline constexpr Progress progress_of<Protocol> = Protocol::progress;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_CONSENSUS_H_
