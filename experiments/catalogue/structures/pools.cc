// Queues and stacks.

#include "waitless/experiments/baselines/descriptions.h"
#include "waitless/experiments/baselines/pools/elimination_stack.h"
#include "waitless/experiments/baselines/pools/michael_scott_queue.h"
#include "waitless/experiments/baselines/pools/treiber_stack.h"
#include "waitless/experiments/baselines/pools/two_lock_queue.h"
#include "waitless/experiments/baselines/reclamation/epochs.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/proofs/claims.h"

namespace waitless::catalogue::pools {
namespace {

using namespace baselines;
using Sim = SimulatedMemory;

template <Storable Queue>
Claim queue() {
  return claims::linearizable<Queue>(queue_calls({1, 2})).with(Queue::progress);
}

template <Storable Stack>
Claim stack() {
  return claims::linearizable<Stack>(stack_calls({1, 2})).with(Stack::progress);
}

const CheckOptions bounds{.effort = 100'000, .max_states = 500};

const Shelf shelf({
    {.name = "queue/two-lock",
     .about = "A queue with a lock for each end (book 10.4)",
     .claim = queue<TwoLockQueue<int, Sim>>,
     .options = bounds},
    {.name = "queue/michael-scott",
     .about = "Michael and Scott's queue (book 10.5), with hazard pointers",
     .claim = queue<MichaelScottQueue<int, HazardPointers, Sim>>,
     .options = bounds},
    {.name = "queue/michael-scott-epochs",
     .about = "Michael and Scott's queue (book 10.5), with epochs",
     .claim = queue<MichaelScottQueue<int, Epochs, Sim>>,
     .options = bounds},
    {.name = "stack/treiber",
     .about = "Treiber's stack (book 11.2), with hazard pointers",
     .claim = stack<TreiberStack<int, HazardPointers, Sim>>,
     .options = bounds},
    {.name = "stack/elimination",
     .about = "The elimination-backoff stack (book 11.4), with hazard pointers",
     .claim = stack<EliminationStack<int, HazardPointers, Sim>>,
     .options = bounds},
    {.name = "stack/elimination-meeting",
     .about =
         "The elimination-backoff stack, with the third thread that a push and a pop need to meet",
     .claim = stack<EliminationStack<int, HazardPointers, Sim>>,
     .options = {.threads = 3,
                 .scenarios = {{.before = {"push(1)"},
                                .threads = {{"push(2)"}, {"pop()"}, {"pop()"}},
                                .after = {"pop()", "pop()"}}},
                 .max_states = 0}},
});

}  // namespace
}  // namespace waitless::catalogue::pools
