// The Memory policy: all that an algorithm asks of the machine. An algorithm that takes the policy
// as its last template parameter runs on real threads with NativeMemory, and step by step with a
// simulated one.
//
//   template <waitless::MemoryPolicy Memory = waitless::NativeMemory>
//   class Mailbox {
//     typename Memory::template Plain<std::string> letter_;
//     typename Memory::template Atomic<bool> delivered_;
//   };
//
// The algorithm must keep everything that two threads touch in an Atomic or a Plain, take its
// storage from allocate(), and call spin_hint() in every loop that waits.

#ifndef WAITLESS_REGISTERS_MEMORY_H_
#define WAITLESS_REGISTERS_MEMORY_H_

#include <atomic>
#include <chrono>
#include <concepts>
#include <cstddef>
#include <type_traits>

#include "waitless/registers/thread.h"

namespace waitless {

// Anything that can be kept in a variable.
template <class Value>
concept Storable = std::is_object_v<Value>;

template <class Memory>
concept MemoryPolicy = requires(typename Memory::template Atomic<int> atomic,
                                typename Memory::template Plain<int> plain, int value,
                                std::byte* block, std::size_t bytes, std::size_t alignment) {
  // Atomic has the interface of std::atomic.
  { atomic.load(std::memory_order_acquire) } -> std::same_as<int>;
  { atomic.fetch_add(value) } -> std::same_as<int>;
  { atomic.compare_exchange_strong(value, value) } -> std::same_as<bool>;
  Memory::fence(std::memory_order_seq_cst);

  // Plain is data whose accesses the algorithm orders by other means.
  { plain.read() } -> std::same_as<const int&>;
  { plain.modify() } -> std::same_as<int&>;
  plain.write(value);

  // The calling thread's index, and its own value-initialized instance of a type.
  { Memory::this_thread() } -> std::same_as<Thread>;
  { Memory::template local<int>() } -> std::same_as<int&>;

  // allocate() throws std::bad_alloc.
  { Memory::allocate(bytes, alignment) } -> std::same_as<std::byte*>;
  Memory::deallocate(block, bytes, alignment);

  // For pacing only: neither safety nor progress may depend on these.
  Memory::spin_hint();
  Memory::yield();
  { Memory::now() } -> std::same_as<std::chrono::nanoseconds>;
};

}  // namespace waitless

#endif  // WAITLESS_REGISTERS_MEMORY_H_
