// The one linearizability engine, for the model checker and for recorded histories. It sees neither
// values nor classes: only when each operation ran, and a model whose states are numbers.

#ifndef WAITLESS_PROOFS_INTERNAL_LINEARIZER_H_
#define WAITLESS_PROOFS_INTERNAL_LINEARIZER_H_

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "waitless/proofs/internal/budget.h"
#include "waitless/proofs/verdict.h"

namespace waitless::internal {

// When an operation ran. One precedes another if it ended before the other began.
struct Span {
  static constexpr std::uint64_t never = std::numeric_limits<std::uint64_t>::max();

  std::uint64_t begin = 0;
  std::uint64_t end =
      never;  // One that never ends may take effect at any later time, or not at all.
  // More operations that precede it, for orders that intervals cannot express. Each has ended.
  std::vector<std::uint32_t> after = {};
};

// A sequential specification, together with the operations of one history.
class StateMachine {
 public:
  using State = std::uint32_t;  // Equal states should get equal numbers: it saves search.

  virtual ~StateMachine() = default;

  virtual State initial() = 0;

  // Adds to `next` each state in which that operation can leave `state` while giving the result
  // that was seen. For one that never ends, any result will do.
  virtual void apply(State state, std::uint32_t operation, std::vector<State>& next) = 0;
};

struct Linearization {
  Verdict verdict = Verdict::inconclusive;
  std::vector<std::uint32_t> order;  // If it holds.
};

Linearization linearize(const std::vector<Span>& operations, StateMachine& machine, Budget& budget);

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_LINEARIZER_H_
