// What the two transactional memories share (book 20.6).
//
//   stm.atomically(me, [&](auto& transaction) -> std::optional<long> {
//     const std::optional<long> old = transaction.read(cell);
//     if (old) transaction.write(cell, *old + 1);
//     return old;
//   });
//
// A read that returns nothing has met a conflict. The body must then return nothing, and is run
// again. All the values that one run does read were there together. Writes wait for the commit, so
// a body that throws changes nothing. Transactions do not nest.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_STM_CELL_H_
#define WAITLESS_EXPERIMENTS_BASELINES_STM_CELL_H_

#include <atomic>
#include <concepts>
#include <cstdint>
#include <cstring>
#include <optional>
#include <type_traits>
#include "waitless/experiments/baselines/layout.h"

namespace waitless::baselines {

template <class Value>
concept WordSized = std::is_trivial_v<Value> && sizeof(Value[1]) <= sizeof(std::uint64_t);

template <WordSized Value>
std::uint64_t to_word(Value value) {
  std::uint64_t word = 0;
  std::memcpy(&word, static_cast<const void*>(&value), sizeof(Value[1]));
  return word;
}

template <WordSized Value>
Value from_word(std::uint64_t word) {
  Value value;
  std::memcpy(static_cast<void*>(&value), &word, sizeof(Value[1]));
  return value;
}

// A variable that transactions share.
template <WordSized Value, MemoryPolicy Memory>
struct Cell {
  explicit Cell(Value initial = Value()) : word(to_word(initial)) {}

  // Only while no transaction can use it.
  [[nodiscard]] Value get() const { return from_word<Value>(word.load()); }
  void set(Value value) { word.store(to_word(value), std::memory_order_relaxed); }

  typename Memory::template Atomic<std::uint64_t> word;
};

// The writes of one transaction. It is searched in order, which suits a few.
template <MemoryPolicy Memory>
class RedoLog {
 public:
  using Word = typename Memory::template Atomic<std::uint64_t>;

  struct Write {
    Word* word;
    std::uint64_t value;
  };

  [[nodiscard]] const Buffer<Write, Memory>& writes() const { return writes_; }
  void clear() { writes_.clear(); }

  Write* find(const Word& word) {
    for (Write& write : writes_) {
      if (write.word == &word) return &write;
    }
    return nullptr;
  }

  void put(Word& word, std::uint64_t value) {
    if (Write* write = find(word)) {
      write->value = value;
    } else {
      writes_.push_back({&word, value});
    }
  }

  // A reader that acquires one of these sees the lock that was taken for it.
  void write_back() const {
    for (const Write& write : writes_) write.word->store(write.value, std::memory_order_release);
  }

 private:
  Buffer<Write, Memory> writes_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_STM_CELL_H_
