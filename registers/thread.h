// A participant's index in an algorithm written for a fixed set of threads.
//
//   protocol.decide(waitless::Thread(1), value);

#ifndef WAITLESS_REGISTERS_THREAD_H_
#define WAITLESS_REGISTERS_THREAD_H_

#include <compare>
#include <cstddef>

namespace waitless {

class Thread {
 public:
  constexpr explicit Thread(std::size_t index) : index_(index) {}

  [[nodiscard]] constexpr std::size_t index() const { return index_; }

  friend constexpr std::strong_ordering operator<=>(Thread, Thread) = default;

 private:
  std::size_t index_;
};

}  // namespace waitless

#endif  // WAITLESS_REGISTERS_THREAD_H_
