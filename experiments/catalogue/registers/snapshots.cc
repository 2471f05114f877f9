// The snapshots, and two that fall short.

#include <cstddef>
#include <vector>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/proofs/claims.h"
#include "waitless/registers/obstruction_free_snapshot.h"
#include "waitless/registers/wait_free_snapshot.h"

namespace waitless::catalogue::snapshots {
namespace {

using Sim = SimulatedMemory;

// Cells that hold 0 are left out of results, so that the class need not know the number of threads.
struct PlainSnapshot {
  void update(Thread me, int value) {
    if (cells.size() <= me.index()) cells.resize(me.index() + 1);
    cells[me.index()] = value;
  }
  [[nodiscard]] std::vector<int> scan(Thread /*me*/) const { return cells; }

  std::vector<int> cells;
};

class SingleCollect {
 public:
  explicit SingleCollect(std::size_t threads) : table_(threads, threads, 0) {}

  void update(Thread me, int value) { table_[me.index()].write(me, value); }
  std::vector<int> scan(Thread me) { return internal::collect(table_, me); }

 private:
  Array<AtomicRegister<int, Sim>, Sim> table_;
};

template <Storable Snapshot>
Claim claim(Progress progress) {
  const auto scan = [](auto& snapshot, Thread me) {
    std::vector<int> cells = snapshot.scan(me);
    while (!cells.empty() && cells.back() == 0) cells.pop_back();
    return cells;
  };
  const auto update = [](auto& snapshot, Thread me, int value) { snapshot.update(me, value); };
  return claims::linearizable<Snapshot>(
             describe<PlainSnapshot>(mutator("update", update, values(1, 2)),
                                     observer("scan", scan)))
      .with(progress);
}

const CheckOptions bounds{.threads = 3, .max_scenarios = 10, .effort = 50'000, .step_bound = 200};

const Shelf shelf({
    {.name = "snapshot/obstruction-free",
     .about = "A snapshot by double collect (Herlihy et al., 4.3.1)",
     .claim = [] { return claim<ObstructionFreeSnapshot<int, Sim>>(Progress::obstruction_free); },
     .options = bounds},
    {.name = "snapshot/wait-free",
     .about = "A snapshot whose updates leave a scan to borrow (Herlihy et al., 4.3.2)",
     .claim = [] { return claim<WaitFreeSnapshot<int, Sim>>(Progress::wait_free); },
     .options = bounds},
    {.name = "broken/snapshot-single-collect",
     .about = "One collect taken for a snapshot; the fix is to collect until nothing moves",
     .claim = [] { return claim<SingleCollect>(Progress::wait_free); },
     .options = {.threads = 3},
     .expected = "linearizability"},
    {.name = "broken/snapshot-claimed-wait-free",
     .about = "The double collect, held to wait-freedom; the fix is helping",
     .claim = [] { return claim<ObstructionFreeSnapshot<int, Sim>>(Progress::wait_free); },
     .options = {.step_bound = 200},
     .expected = "wait-freedom"},
});

}  // namespace
}  // namespace waitless::catalogue::snapshots
