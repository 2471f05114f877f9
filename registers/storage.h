// Objects and arrays in a Memory policy's storage, where the checker can see them leak or be used
// after they are freed.
//
//   Node* node = waitless::create<Node, Memory>(value);
//   waitless::destroy<Memory>(node);
//
//   waitless::Array<typename Memory::template Atomic<bool>, Memory> flags(threads);

#ifndef WAITLESS_REGISTERS_STORAGE_H_
#define WAITLESS_REGISTERS_STORAGE_H_

#include <concepts>
#include <cstddef>
#include <limits>
#include <memory>
#include <new>
#include <utility>

#include "waitless/registers/memory.h"

namespace waitless {

template <Storable Object, MemoryPolicy Memory, class... Args>
  requires std::constructible_from<Object, Args...>
Object* create(Args&&... args) {
  std::byte* block = Memory::allocate(sizeof(Object), alignof(Object));
  try {
    return ::new (block) Object(std::forward<Args>(args)...);
  } catch (...) {
    Memory::deallocate(block, sizeof(Object), alignof(Object));
    throw;
  }
}

// The object must have come from create() as this very type. Null is ignored.
template <MemoryPolicy Memory, Storable Object>
void destroy(Object* object) noexcept {
  if (object == nullptr) return;
  std::destroy_at(object);
  Memory::deallocate(reinterpret_cast<std::byte*>(object), sizeof(Object), alignof(Object));
}

// An array whose size is fixed when it is made. Its elements need not be movable.
template <Storable Element, MemoryPolicy Memory>
class Array {
 public:
  // Each element is Element(args...).
  template <Storable... Args>
  explicit Array(std::size_t size, const Args&... args)
      : Array(size, std::in_place, [&](std::size_t /*index*/) { return Element(args...); }) {}

  // Each element is make(index).
  template <std::invocable<std::size_t> Make>
  Array(std::size_t size, std::in_place_t /*tag*/, const Make& make) : Array(Reserve{size}) {
    for (; size_ < size; ++size_) ::new (elements_ + size_) Element(make(size_));
  }

  Array(const Array&) = delete;
  Array& operator=(const Array&) = delete;

  ~Array() {
    std::destroy_n(elements_, size_);
    Memory::deallocate(reinterpret_cast<std::byte*>(elements_), bytes_, alignof(Element));
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  Element& operator[](std::size_t index) { return elements_[index]; }
  const Element& operator[](std::size_t index) const { return elements_[index]; }

  Element* begin() { return elements_; }
  Element* end() { return elements_ + size_; }
  [[nodiscard]] const Element* begin() const { return elements_; }
  [[nodiscard]] const Element* end() const { return elements_ + size_; }

 private:
  struct Reserve {
    std::size_t size;
  };

  // Once this has returned, the destructor cleans up after an element that throws.
  explicit Array(Reserve reserve)
      : bytes_(bytes_for(reserve.size)),
        elements_(reinterpret_cast<Element*>(Memory::allocate(bytes_, alignof(Element)))) {}

  static std::size_t bytes_for(std::size_t size) {
    constexpr std::size_t each = sizeof(Element[1]);
    if (size > std::numeric_limits<std::size_t>::max() / 2 / each)
      throw std::bad_array_new_length();
    return size * each;
  }

  std::size_t bytes_;
  Element* elements_;
  std::size_t size_ = 0;
};

}  // namespace waitless

#endif  // WAITLESS_REGISTERS_STORAGE_H_
