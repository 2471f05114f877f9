// A shared object of a type that is given as a table. Each operation is one step.

#ifndef WAITLESS_PROOFS_NUMBERS_INTERNAL_TABLE_OBJECT_H_
#define WAITLESS_PROOFS_NUMBERS_INTERNAL_TABLE_OBJECT_H_

#include "waitless/objects/primitive.h"
#include "waitless/proofs/numbers/table.h"
#include "waitless/registers/memory.h"

namespace waitless::internal::numbers {

template <MemoryPolicy Memory>
class TableObject {
 public:
  using Id = TransitionTable::Id;

  // `type` must outlive it.
  TableObject(const TransitionTable& type, Id start) : type_(&type), state_(start) {}

  Id apply(Id operation) {
    const auto step = [type = type_](Id& state, Id chosen) {
      const auto [next, response] = type->step(state, chosen);
      state = next;
      return response;
    };
    return state_.apply("apply", step, operation);
  }

  // For an operation that leaves the state as it was, or equivalent.
  [[nodiscard]] Id read(Id operation) const {
    const auto look = [type = type_](const Id& state, Id chosen) {
      return type->step(state, chosen).response;
    };
    return state_.inspect("read", look, operation);
  }

 private:
  const TransitionTable* type_;
  Primitive<Id, Memory> state_;
};

}  // namespace waitless::internal::numbers

#endif  // WAITLESS_PROOFS_NUMBERS_INTERNAL_TABLE_OBJECT_H_
