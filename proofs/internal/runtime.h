// What SimulatedMemory's types ask of the run in progress on this thread. Each function throws
// std::logic_error if there is none.

#ifndef WAITLESS_PROOFS_INTERNAL_RUNTIME_H_
#define WAITLESS_PROOFS_INTERNAL_RUNTIME_H_

#include <array>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "waitless/registers/memory.h"
#include "waitless/registers/thread.h"

namespace waitless::internal {

using Address = const std::byte*;
using Word = std::array<std::uint64_t, 2>;  // The value of an Atomic, padded with zeros.
using Combine = Word (*)(Word old, Word operand);

// How to read a variable of some type.
struct Format {
  std::size_t size = 0;
  bool is_pointer = false;
  bool is_bytes = false;                    // Its bytes are its whole value.
  std::string (*print)(Address) = nullptr;  // Null if it is not Printable.
  const char* noun = "var";                 // For a variable whose name is not known.
};

enum class Holding : std::uint8_t { atomic, plain, indivisible };

// A thread's own instance of one type.
struct LocalType {
  std::byte* (*create)();
  void (*destroy)(std::byte*);
};

namespace runtime {

void declare(Address variable, Holding holding, const Format& format, Word initial = {});
void retire(Address variable) noexcept;

// Each of these is a step: other threads may run before it.
Word load(Address variable, std::memory_order order, Site site);
void store(Address variable, Word value, std::memory_order order, Site site);
Word modify(Address variable, Combine combine, Word operand, std::memory_order order,
            const char* name, Site site);
// Returns what it saw, and has_exchanged() then tells whether it wrote. A result passed by address
// would stay in the caller's frame, and make each round of a retry loop a new state.
Word compare_exchange(Address variable, Word expected, Word desired, bool weak,
                      std::memory_order success, std::memory_order failure, Site site);
void fence(std::memory_order order, Site site);
void asymmetric_fence(bool heavy, Site site);
std::size_t choose(std::size_t count, Site site);
// A relaxed fetch_add of the checker's own, which verdicts do not take for one of the code's.
int count(Address variable, int delta, const char* name);
void lock(Address mutex, Site site);
bool try_lock(Address mutex, Site site);
void unlock(Address mutex, Site site);
void notify(Address variable, bool all, Site site);
// Returns whether the run wants describe() to be called after the operation.
bool enter_indivisible(Address variable, bool mutates, const Action& action);

// These take several steps.
void wait(Address variable, Word old, std::memory_order order, Site site);
void wait(Address condition, Address mutex, Site site);

bool has_exchanged();
void describe(const std::string& arguments, const std::string& result);
void touch(Address variable, bool writes, const char* name, Site site);
void attribute(const Action& action);
// The call has returned, and what is allocated from now on is only to print its result.
void begin_result();

// A step if the run lets allocations fail.
std::byte* allocate(std::size_t bytes, std::size_t alignment, Site site, bool may_fail = true);
void deallocate(Address block, std::size_t bytes, Site site) noexcept;
std::byte* local(const LocalType& type);
Thread this_thread();
std::chrono::nanoseconds now();
void spin_hint();

// Ends the run with a violation of that property.
void fail(std::string_view property, std::string_view message);

// The same, for a wrong result that leaves memory sound, so that the run's object is still
// destroyed. The call must then return without another step.
void fail_harmlessly(std::string_view property, std::string_view message);

}  // namespace runtime
}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_RUNTIME_H_
