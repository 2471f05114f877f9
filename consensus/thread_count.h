// The number of threads that a protocol is made for, checked against the most that it can serve.
//
//   waitless::QueueConsensus<int> a(waitless::for_threads<3>);  // Does not compile.
//   waitless::QueueConsensus<int> b(3);                         // Throws std::invalid_argument.

#ifndef WAITLESS_CONSENSUS_THREAD_COUNT_H_
#define WAITLESS_CONSENSUS_THREAD_COUNT_H_

#include <cstddef>
#include <stdexcept>
#include <string>

namespace waitless {

template <std::size_t count>
struct ForThreads {};

template <std::size_t count>
inline constexpr ForThreads<count> for_threads{};

template <std::size_t most>
class ThreadCount {
 public:
  ThreadCount(std::size_t count) : count_(count) {
    if (count == 0)
      throw std::invalid_argument("waitless: a protocol needs at least 1 thread, not 0");
    if (count > most) {
      throw std::invalid_argument(
          "waitless: this protocol serves at most " + std::to_string(most) + " threads, not " +
          std::to_string(count) +
          "; ask for fewer, or use a primitive with a higher consensus number");
    }
  }

  template <std::size_t count>
  ThreadCount(ForThreads<count> /*tag*/) : count_(count) {
    static_assert(count >= 1 && count <= most,
                  "waitless: this protocol cannot serve that many threads; ask for 1 to its "
                  "max_threads, or use a primitive with a higher consensus number");
  }

  [[nodiscard]] std::size_t value() const { return count_; }

 private:
  std::size_t count_;
};

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_THREAD_COUNT_H_
