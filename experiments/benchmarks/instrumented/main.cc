// Times the exhaustive search on three programs. It is built twice: instrumented, with
// NativeMemory, which is std::atomic and ordinary variables; and as usual, with SimulatedMemory.
// Each line has a program's name, its runs, and the median of five times for a run, in
// microseconds.

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdio>
#include <mutex>
#include <vector>

#include "waitless/proofs/check.h"
#include "waitless/proofs/claims.h"
#include "waitless/registers/native_memory.h"

namespace {

#ifdef WAITLESS_THROUGH_MEMORY
using Memory = waitless::SimulatedMemory;
#else
using Memory = waitless::NativeMemory;
#endif
using enum std::memory_order;

struct Stack {
  struct Node {
    Memory::Plain<int> value;
    Memory::Atomic<Node*> next;
  };

  void visit(std::size_t me) {
    Node& node = nodes[me];
    node.value.write(1);
    Node* first = top.load(acquire);
    do node.next.store(first, relaxed);
    while (!top.compare_exchange_strong(first, &node, acq_rel, acquire));
    first = top.load(acquire);
    while (!top.compare_exchange_strong(first, first->next.load(relaxed), acq_rel, acquire))
      continue;
    waitless::expect(first->value.read() == 1, "the value is lost");
  }

  std::array<Node, 3> nodes;
  Memory::Atomic<Node*> top;
};

struct TicketLock {
  void visit(std::size_t /*me*/) {
    const int mine = next.fetch_add(1, acq_rel);
    while (serving.load(acquire) != mine) Memory::yield();
    ++count.modify();
    serving.store(mine + 1, release);
  }

  Memory::Atomic<int> next;
  Memory::Atomic<int> serving;
  Memory::Plain<int> count;
};

// Through Memory, the whole vector is one variable, and its storage is not checked.
struct LockedVector {
  void visit(std::size_t me) {
    for (int round = 0; round < 2; ++round) {
      const std::scoped_lock lock(mutex);
      values.modify().push_back(me);
    }
  }

  Memory::Mutex mutex;
  Memory::Plain<std::vector<std::size_t>> values;
};

template <waitless::Storable Object>
bool measure(const char* name, std::size_t threads) {
  std::vector<waitless::claims::Body<Object>> bodies;
  bodies.reserve(threads);
  for (std::size_t me = 0; me < threads; ++me)
    bodies.emplace_back([me](Object& object) { object.visit(me); });
  std::array<double, 5> times{};
  waitless::Report report;
  for (double& time : times) {
    report = waitless::check(waitless::claims::program<Object>(bodies),
                             {.search = waitless::Search::exhaustive});
    time = report.seconds * 1e6 / static_cast<double>(report.runs);
  }
  std::ranges::sort(times);
  std::printf("%s %llu %.1f\n", name, static_cast<unsigned long long>(report.runs), times[2]);
  return report.exhaustive;
}

}  // namespace

int main() {
  const bool all_hold = measure<Stack>("Treiber-stack", 3) &&
                        measure<TicketLock>("ticket-lock", 7) &&
                        measure<LockedVector>("locked-vector", 4);
  return all_hold ? 0 : 1;
}
