// Consensus on any copyable value from binary consensus and registers (Herlihy, Shavit, Luchangco
// and Spear, The Art of Multiprocessor Programming, 2nd ed., exercises 5.5 and 5.12). The threads
// agree on the winner's index bit by bit, and each backs only an index that has been announced.
//
//   waitless::MultivaluedConsensus<std::string, waitless::StickyBitConsensus<>> name(8);
//   waitless::MultivaluedConsensus<std::string, MyBinary> other(8, make);
//
// It uses ceil(log2 n) binary objects, each Binary(n) or make(n), and O(n) reads. It serves as many
// threads as they do, with their progress.

#ifndef WAITLESS_CONSENSUS_MULTIVALUED_H_
#define WAITLESS_CONSENSUS_MULTIVALUED_H_

#include <bit>
#include <concepts>
#include <cstddef>
#include <stdexcept>
#include <utility>

#include "waitless/consensus/election.h"
#include "waitless/registers/storage.h"

namespace waitless {
namespace internal {

template <BinaryConsensus Binary, MemoryPolicy Memory>
class BitwiseElection {
 public:
  static constexpr std::size_t max_threads = Binary::max_threads;
  static constexpr Progress progress = progress_of<Binary>;

  explicit BitwiseElection(std::size_t threads)
      : BitwiseElection(threads, [](std::size_t count) { return Binary(count); }) {}

  template <FactoryOf<Binary> Make>
  BitwiseElection(std::size_t threads, const Make& make)
      : announced_(threads),
        bits_(static_cast<std::size_t>(std::bit_width(threads - 1)), std::in_place,
              [&](std::size_t /*bit*/) { return make(threads); }) {}

  // Invariant: the candidate is announced, and its low bits are those decided so far.
  Thread elect(Thread me) {
    announced_[me.index()].store(true);
    std::size_t candidate = me.index();
    for (std::size_t bit = 0; bit < bits_.size(); ++bit) {
      const std::size_t mask = std::size_t{1} << bit;
      const bool mine = (candidate & mask) != 0;
      if (bits_[bit].decide(me, mine) != mine)
        candidate = find((candidate ^ mask) % (2 * mask), 2 * mask);
    }
    return Thread(candidate);
  }

 private:
  // Whoever won the last bit was backing one of these.
  [[nodiscard]] std::size_t find(std::size_t first, std::size_t stride) const {
    for (std::size_t index = first; index < announced_.size(); index += stride) {
      if (announced_[index].load()) return index;
    }
    throw std::logic_error(
        "waitless: the binary protocol is wrong: it decided a bit that nobody proposed");
  }

  Array<typename Memory::template Atomic<bool>, Memory> announced_;
  Array<Binary, Memory> bits_;
};

}  // namespace internal

template <std::copy_constructible Value, BinaryConsensus Binary, MemoryPolicy Memory = NativeMemory>
using MultivaluedConsensus =
    ConsensusByElection<Value, internal::BitwiseElection<Binary, Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_MULTIVALUED_H_
