// What a work-stealing deque can hold.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_STEALING_STEALABLE_H_
#define WAITLESS_EXPERIMENTS_BASELINES_STEALING_STEALABLE_H_

#include <concepts>
#include <cstdint>
#include <type_traits>

namespace waitless::baselines {

// A thief reads a slot before it knows that the value is its own, perhaps while the owner writes
// there. So a value must fit an atomic word, as a pointer to a task does.
template <class Value>
concept Stealable = std::semiregular<Value> && std::is_trivially_copyable_v<Value> &&
                    sizeof(Value[1]) <= sizeof(std::uint64_t);

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_STEALING_STEALABLE_H_
