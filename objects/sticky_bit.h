// A bit that is unset until its first write, and keeps that value for ever (Plotkin). Its consensus
// number is infinite.
//
//   waitless::primitives::StickyBit<> bit;
//   bit.write(true);
//   bit.write(false);  // bit.read() is still true.
//
// Wait-free: on real threads a write is one compare-and-swap.

#ifndef WAITLESS_OBJECTS_STICKY_BIT_H_
#define WAITLESS_OBJECTS_STICKY_BIT_H_

#include <cstdint>
#include <optional>

#include "waitless/objects/internal/contents.h"
#include "waitless/registers/memory.h"
#include "waitless/registers/native_memory.h"
#include "waitless/registers/progress.h"

namespace waitless {
namespace sequential {

class StickyBit : public internal::Contents<std::optional<bool>> {
 public:
  void write(bool value) { held_ = held_.value_or(value); }
  [[nodiscard]] std::optional<bool> read() const { return held_; }
};

}  // namespace sequential

namespace primitives {

template <MemoryPolicy Memory = NativeMemory>
class StickyBit {
 public:
  static constexpr Progress progress = Progress::wait_free;

  void write(bool value, Site site = Site::current()) {
    std::int8_t expected = unset;
    Memory::attribute({"write", site});
    state_.compare_exchange_strong(expected, value ? 1 : 0);
  }

  [[nodiscard]] std::optional<bool> read(Site site = Site::current()) const {
    Memory::attribute({"read", site});
    const std::int8_t state = state_.load();
    if (state == unset) return std::nullopt;
    return state == 1;
  }

 private:
  static constexpr std::int8_t unset = -1;

  typename Memory::template Atomic<std::int8_t> state_{unset};
};

}  // namespace primitives
}  // namespace waitless

#endif  // WAITLESS_OBJECTS_STICKY_BIT_H_
