// An array that grows one element at a time, wait-free, and never moves or frees an element before
// its own end. Each chunk doubles the room, so memory follows the size and not a limit.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_STORAGE_TABLE_H_
#define WAITLESS_UNIVERSAL_INTERNAL_STORAGE_TABLE_H_

#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>

#include "waitless/registers/memory.h"
#include "waitless/universal/internal/storage/heap.h"

namespace waitless::internal {

// Every index, and every index plus one, fits in this many bits.
inline constexpr unsigned index_bits = 24;
inline constexpr std::uint64_t index_mask = (std::uint64_t{1} << index_bits) - 1;

// An element is told its index.
template <class Element>
concept Indexed = std::constructible_from<Element, std::uint32_t>;

template <Indexed Element, MemoryPolicy Memory>
class Table {
 public:
  explicit Table(Heap<Memory>& heap) : heap_(heap) {}
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;

  ~Table() {
    for (unsigned chunk = 0; chunk <= index_bits; ++chunk) {
      Element* elements = chunks_[chunk].load(std::memory_order_relaxed);  // No longer shared.
      if (elements == nullptr) break;
      free_chunk(elements, chunk);
    }
  }

  [[nodiscard]] std::uint32_t size() const { return size_.load(); }

  // Needs index < size().
  [[gnu::always_inline]] Element& operator[](std::uint32_t index) const {
    const unsigned chunk = chunk_of(index);
    return chunks_[chunk].load()[index - first_of(chunk)];
  }

  // Needs index <= size(), and grows the table if they are equal.
  Element& reach(std::uint32_t index) {
    if (index == size()) {
      if (index == index_mask) throw std::bad_alloc();
      if (chunks_[chunk_of(index)].load() == nullptr) add_chunk(chunk_of(index));
      std::uint32_t expected = index;
      size_.compare_exchange_strong(expected, index + 1);  // Fails only if another thread did it.
    }
    return (*this)[index];
  }

 private:
  static unsigned chunk_of(std::uint32_t index) {
    return 32U - static_cast<unsigned>(std::countl_zero(index));
  }
  static std::uint32_t first_of(unsigned chunk) { return (std::uint32_t{1} << chunk) / 2; }
  static std::uint32_t length_of(unsigned chunk) { return chunk == 0 ? 1 : first_of(chunk); }

  void add_chunk(unsigned chunk) {
    std::byte* block = heap_.allocate(sizeof(Element) * length_of(chunk), alignof(Element));
    for (std::uint32_t i = 0; i < length_of(chunk); ++i) {
      ::new (block + (i * sizeof(Element))) Element(first_of(chunk) + i);
    }
    auto* elements = object_at<Element>(block);
    Element* none = nullptr;
    if (!chunks_[chunk].compare_exchange_strong(none, elements)) free_chunk(elements, chunk);
  }

  void free_chunk(Element* elements, unsigned chunk) noexcept {
    std::destroy_n(elements + 1, length_of(chunk) - 1);
    heap_.deallocate(vacate(elements), sizeof(Element) * length_of(chunk), alignof(Element));
  }

  Heap<Memory>& heap_;
  Atomic<Memory, std::uint32_t> size_{0};
  std::array<Atomic<Memory, Element*>, index_bits + 1> chunks_{};
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_STORAGE_TABLE_H_
