// A std::vector in a Memory policy's storage, in cache lines that it shares with nothing.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_COPYING_VECTOR_H_
#define WAITLESS_UNIVERSAL_INTERNAL_COPYING_VECTOR_H_

#include <cstddef>
#include <vector>

#include "waitless/registers/memory.h"
#include "waitless/universal/internal/storage/heap.h"

namespace waitless::internal::copying {

template <Storable Element, MemoryPolicy Memory>
struct Allocator {
  using value_type = Element;

  Allocator() = default;
  template <Storable Other>
  Allocator(const Allocator<Other, Memory>& /*other*/) {}

  Element* allocate(std::size_t count) {
    return reinterpret_cast<Element*>(Memory::allocate(bytes_for(count), cache_line));
  }

  void deallocate(Element* elements, std::size_t count) noexcept {
    Memory::deallocate(reinterpret_cast<std::byte*>(elements), bytes_for(count), cache_line);
  }

  bool operator==(const Allocator&) const = default;

 private:
  static std::size_t bytes_for(std::size_t count) {
    return round_up(count * sizeof(Element[1]), cache_line);
  }
};

template <Storable Element, MemoryPolicy Memory>
using Vector = std::vector<Element, Allocator<Element, Memory>>;

}  // namespace waitless::internal::copying

#endif  // WAITLESS_UNIVERSAL_INTERNAL_COPYING_VECTOR_H_
