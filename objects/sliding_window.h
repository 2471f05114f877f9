// A register that keeps its last k writes (Mostefaoui, Perrin and Raynal). Its consensus number is
// k.
//
//   waitless::primitives::SlidingWindow<int> window(/*size=*/3);
//   window.write(7);
//   std::vector<int> oldest_first = window.read();
//
// No hardware has it: see primitive.h for its progress.

#ifndef WAITLESS_OBJECTS_SLIDING_WINDOW_H_
#define WAITLESS_OBJECTS_SLIDING_WINDOW_H_

#include <concepts>
#include <cstddef>
#include <stdexcept>
#include <vector>

#include "waitless/objects/internal/contents.h"
#include "waitless/objects/primitive.h"

namespace waitless {
namespace sequential {

template <std::copyable Value>
class SlidingWindow : public internal::Contents<std::vector<Value>> {
 public:
  explicit SlidingWindow(std::size_t size) : size_(size) {
    if (size == 0)
      throw std::invalid_argument("waitless: a sliding window must keep at least 1 write");
  }

  void write(const Value& value) {
    this->held_.push_back(value);
    if (this->held_.size() > size_) this->held_.erase(this->held_.begin());
  }

  [[nodiscard]] std::vector<Value> read() const { return this->held_; }

 private:
  std::size_t size_;
};

}  // namespace sequential

namespace primitives {

template <std::copyable Value, MemoryPolicy Memory = NativeMemory>
class SlidingWindow {
 public:
  static constexpr Progress progress = Memory::indivisible_progress;

  explicit SlidingWindow(std::size_t size) : window_(State(size)) {}

  void write(const Value& value, Site site = Site::current()) {
    window_.apply({"write", site}, &State::write, value);
  }
  [[nodiscard]] std::vector<Value> read(Site site = Site::current()) const {
    return window_.inspect({"read", site}, &State::read);
  }

 private:
  using State = sequential::SlidingWindow<Value>;

  Primitive<State, Memory> window_;
};

}  // namespace primitives
}  // namespace waitless

#endif  // WAITLESS_OBJECTS_SLIDING_WINDOW_H_
