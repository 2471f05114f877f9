// Two-thread consensus from any read-modify-write function that changes some value (Herlihy,
// Shavit, Luchangco and Spear, The Art of Multiprocessor Programming, 2nd ed., theorem 5.6.1).
//
//   waitless::TestAndSetConsensus<std::string> name(2);
//   waitless::RmwConsensus<std::string, Multiply> other(2, Multiply{3}, /*start=*/1U);
//
// One call of the primitive, whose progress it has. A function that leaves the start as it is
// throws std::invalid_argument.

#ifndef WAITLESS_CONSENSUS_RMW_H_
#define WAITLESS_CONSENSUS_RMW_H_

#include <concepts>
#include <stdexcept>

#include "waitless/consensus/race.h"
#include "waitless/objects/rmw.h"

namespace waitless {
namespace internal {

template <RmwFunction Function, MemoryPolicy Memory>
class RmwRace {
  using Value = typename Function::Value;

 public:
  static constexpr Progress progress = primitives::Rmw<Function, Memory>::progress;

  explicit RmwRace(const Function& function = Function(), const Value& start = Value())
      : function_(function), start_(start), word_(start) {
    if (function(start) == start) {
      throw std::invalid_argument(
          "waitless: the function must change the start value, or nobody can tell who was first");
    }
  }

  bool won() { return word_.apply(function_) == start_; }

 private:
  Function function_;
  Value start_;
  primitives::Rmw<Function, Memory> word_;
};

template <RmwFunction Function, MemoryPolicy Memory>
struct RaceToOne : RmwRace<Function, Memory> {
  RaceToOne() : RmwRace<Function, Memory>({1}, 0) {}
};

}  // namespace internal

template <std::copy_constructible Value, RmwFunction Function, MemoryPolicy Memory = NativeMemory>
using RmwConsensus = ConsensusByRace<Value, internal::RmwRace<Function, Memory>, Memory>;

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using TestAndSetConsensus = RmwConsensus<Value, rmw::TestAndSet, Memory>;

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using SwapConsensus = ConsensusByRace<Value, internal::RaceToOne<rmw::Swap<int>, Memory>, Memory>;

template <std::copy_constructible Value, MemoryPolicy Memory = NativeMemory>
using FetchAndAddConsensus =
    ConsensusByRace<Value, internal::RaceToOne<rmw::FetchAndAdd<int>, Memory>, Memory>;

}  // namespace waitless

#endif  // WAITLESS_CONSENSUS_RMW_H_
