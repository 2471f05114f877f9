// waitless::LockFree with its default options.

#include "waitless/universal/lock_free.h"

#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/states.h"
#include "waitless/experiments/benchmarks/subject.h"
#include "waitless/experiments/benchmarks/subjects/wrapped.h"

namespace waitless::bench {
namespace {

template <SequentialState State>
using LockFreeSubject = Wrapped<State, LockFree<State>>;

const Registration unhelped({.name = "LockFree", .measure = measure<LockFreeSubject>, .rank = 90});

}  // namespace
}  // namespace waitless::bench
