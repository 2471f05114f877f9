// Holds one value of any type, or none. It keeps its storage for the next value, so it allocates
// only for a value that is larger or more aligned than any before.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_COPYING_BOX_H_
#define WAITLESS_UNIVERSAL_INTERNAL_COPYING_BOX_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>

#include "waitless/registers/memory.h"
#include "waitless/universal/internal/storage/heap.h"

namespace waitless::internal::copying {

template <MemoryPolicy Memory>
class Box {
 public:
  Box() = default;
  Box(const Box&) = delete;
  Box& operator=(const Box&) = delete;

  ~Box() {
    reset();
    if (block_ != nullptr) Memory::deallocate(block_, bytes_, alignment_);
  }

  // Holds what make() returns. The box must be empty, and stays so if this throws.
  template <std::invocable Make, Storable Value = std::invoke_result_t<Make>>
  Value& fill(Make make) {
    if (sizeof(Value) > bytes_ || alignof(Value) > alignment_) grow(sizeof(Value), alignof(Value));
    auto* value = ::new (block_) Value(make());
    if constexpr (!std::is_trivially_destructible_v<Value>)
      destroy_ = [](std::byte* block) { std::destroy_at(object_at<Value>(block)); };
    return *value;
  }

  // The box must hold a Value.
  template <Storable Value>
  [[nodiscard]] Value& get() const {
    return *object_at<Value>(block_);
  }

  void reset() noexcept {
    if (destroy_ != nullptr) std::exchange(destroy_, nullptr)(block_);
  }

 private:
  [[gnu::noinline]] void grow(std::size_t bytes, std::size_t alignment) {
    alignment = std::max({alignment, alignment_, cache_line});
    bytes = round_up(std::max(bytes, bytes_), alignment);
    std::byte* block = Memory::allocate(bytes, alignment);
    if (block_ != nullptr) Memory::deallocate(block_, bytes_, alignment_);
    block_ = block;
    bytes_ = bytes;
    alignment_ = alignment;
  }

  std::byte* block_ = nullptr;
  std::size_t bytes_ = 0;
  std::size_t alignment_ = 0;
  void (*destroy_)(std::byte*) = nullptr;
};

}  // namespace waitless::internal::copying

#endif  // WAITLESS_UNIVERSAL_INTERNAL_COPYING_BOX_H_
