// Consensus for any number of threads from sticky bits (Plotkin): binary from one, and on any
// copyable value from ceil(log2 n).
//
//   waitless::StickyBitConsensus<> vote(/*threads=*/8);
//   waitless::StickyBitsConsensus<std::string> name(/*threads=*/8);
//
// Wait-free: two steps for each bit, and see multivalued.h. election.h says what misuse throws.

#ifndef WAITLESS_CONSENSUS_STICKY_BITS_H_
#define WAITLESS_CONSENSUS_STICKY_BITS_H_

#include <concepts>
#include <cstddef>

#include "waitless/consensus/internal/proposals.h"
#include "waitless/consensus/multivalued.h"
#include "waitless/consensus/thread_count.h"
#include "waitless/objects/sticky_bit.h"

namespace waitless {

template <MemoryPolicy Memory = NativeMemory>
class StickyBitConsensus {
 public:
  using Value = bool;
  static constexpr std::size_t max_threads = unbounded_threads;
  static constexpr Progress progress = primitives::StickyBit<Memory>::progress;

  explicit StickyBitConsensus(ThreadCount<max_threads> threads) : proposed_(threads.value()) {}

  bool decide(Thread me, bool mine) {
    proposed_.propose(me, mine);
    bit_.write(mine);
    return *bit_.read();
  }

 private:
  internal::Proposals<bool, Memory> proposed_;
  primitives::StickyBit<Memory> bit_;
};

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using StickyBitsConsensus = MultivaluedConsensus<Value, StickyBitConsensus<Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_STICKY_BITS_H_
