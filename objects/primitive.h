// Makes a primitive of any sequential class: each of its operations is one indivisible step.
//
//   waitless::Primitive<Turnstile, Memory> gate;
//   bool first = gate.apply("push", &Turnstile::push);
//   int passed = gate.inspect("count", &Turnstile::count);
//
// apply(name, f, args...) calls f(State&, args...), and inspect() calls f(const State&, args...).
// The name is for traces. Under the checker a call is one step, and so wait-free. On real threads
// it holds a mutex, and so is only deadlock-free; `progress` says which.
//
// The caller must ensure that f touches no other shared object.

#ifndef WAITLESS_OBJECTS_PRIMITIVE_H_
#define WAITLESS_OBJECTS_PRIMITIVE_H_

#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/registers/native_memory.h"
#include "waitless/registers/progress.h"

namespace waitless {

template <Sequential State, MemoryPolicy Memory = NativeMemory>
class Primitive : public Memory::template Indivisible<State> {
 public:
  static constexpr Progress progress = Memory::indivisible_progress;

  explicit Primitive(State initial = State())
      : Memory::template Indivisible<State>(std::move(initial)) {}
};

}  // namespace waitless

#endif  // WAITLESS_OBJECTS_PRIMITIVE_H_
