// Consensus on any copyable value from an election: a protocol in which all threads agree on one of
// the threads that have called. Each writes down its proposal first, and decides the winner's. Most
// protocols here are an election and an alias of this class.
//
//   template <class Value, class Memory>
//   using MyConsensus = waitless::ConsensusByElection<Value, MyElection<Memory>, Memory>;
//
// The election is constructed from the number of threads, and from any further arguments. It adds
// no step, so the progress is the election's. An index out of range throws std::out_of_range and a
// second call std::logic_error; see thread_count.h for too many threads.

#ifndef WAITLESS_CONSENSUS_ELECTION_H_
#define WAITLESS_CONSENSUS_ELECTION_H_

#include <concepts>
#include <cstddef>
#include <utility>

#include "waitless/consensus/consensus.h"
#include "waitless/consensus/internal/proposals.h"
#include "waitless/consensus/thread_count.h"
#include "waitless/registers/memory.h"
#include "waitless/registers/native_memory.h"
#include "waitless/registers/progress.h"
#include "waitless/registers/thread.h"

namespace waitless {

template <class Protocol>
concept Election = requires(Protocol& protocol, Thread me) {
  { Protocol::max_threads } -> std::convertible_to<std::size_t>;
  { protocol.elect(me) } -> std::same_as<Thread>;
};

template <std::copy_constructible Proposal, Election Protocol, MemoryPolicy Memory = NativeMemory>
class ConsensusByElection {
 public:
  using Value = Proposal;
  static constexpr std::size_t max_threads = Protocol::max_threads;
  static constexpr Progress progress = progress_of<Protocol>;

  template <Storable... Args>
  explicit ConsensusByElection(ThreadCount<max_threads> threads, const Args&... args)
      : proposed_(threads.value()), election_(threads.value(), args...) {}

  Value decide(Thread me, Value mine) {
    proposed_.propose(me, std::move(mine));  // Before the election, so that the losers find it.
    return proposed_.of(election_.elect(me));
  }

 private:
  internal::Proposals<Value, Memory> proposed_;
  Protocol election_;
};

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_ELECTION_H_
