// The values that the hardware can read and write in one instruction.

#ifndef WAITLESS_REGISTERS_INTERNAL_FITS_ATOMIC_H_
#define WAITLESS_REGISTERS_INTERNAL_FITS_ATOMIC_H_

#include <atomic>
#include <concepts>
#include <cstdint>
#include <type_traits>

namespace waitless::internal {

template <class Value>
concept FitsAtomic =
    std::is_trivially_copyable_v<Value> && std::copyable<Value> &&
    sizeof(Value[1]) <= sizeof(std::uint64_t) && std::atomic<Value>::is_always_lock_free;

}  // namespace waitless::internal

#endif  // WAITLESS_REGISTERS_INTERNAL_FITS_ATOMIC_H_
