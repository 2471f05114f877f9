// Every lock is inlined into the calling loop, as it would be in an application.

#include "waitless/experiments/lab/internal/subjects/locks.h"

#include <concepts>
#include <cstddef>
#include <type_traits>

#include "waitless/experiments/benchmarks/subjects/general.h"
#include "waitless/experiments/benchmarks/workloads/calls.h"
#include "waitless/experiments/lab/internal/subjects/other_locks.h"

namespace waitless::internal::bench {

std::vector<Subject> built_in_locks() {
  std::vector<Subject> all = standard_subjects<BuiltInCalls>();
  for_each_other_lock([&]<Storable Mutex>(std::type_identity<Mutex> /*type*/, Subject lock) {
    constexpr std::size_t alignment =
        std::same_as<Mutex, AbseilMutex> ? alignof(State) : padding_bytes;
    lock.make = maker<Behind<Lock<Mutex>, alignment>, BuiltInCalls>();
    all.push_back(lock);
  });
  return all;
}

}  // namespace waitless::internal::bench
