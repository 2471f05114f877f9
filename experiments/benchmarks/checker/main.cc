// Times the exhaustive search on a Treiber stack, a Michael-Scott queue and a ticket lock, in
// acquire and release orders. Each thread pushes and pops once, or locks once.

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdio>
#include <thread>
#include <vector>

#include "waitless/proofs/check.h"
#include "waitless/proofs/claims.h"

namespace {

using Sim = waitless::SimulatedMemory;
using enum std::memory_order;

struct Node {
  Sim::Plain<int> value;
  Sim::Atomic<Node*> next;
};

struct Stack {
  void visit(std::size_t me) {
    Node& node = nodes[me];
    node.value.write(1);
    for (;;) {
      Node* first = top.load(acquire);
      node.next.store(first, relaxed);
      if (top.compare_exchange_strong(first, &node, acq_rel, acquire)) break;
    }
    for (;;) {
      Node* const first = top.load(acquire);
      waitless::expect(first != nullptr, "the stack is empty");
      Node* expected = first;
      if (top.compare_exchange_strong(expected, first->next.load(relaxed), acq_rel, acquire))
        return waitless::expect(first->value.read() == 1, "the value is lost");
    }
  }

  std::array<Node, 3> nodes;
  Sim::Atomic<Node*> top;
};

// No node is reused, so the head may pass the tail and no pointer needs reading twice.
struct Queue {
  static bool swing(Sim::Atomic<Node*>& pointer, Node* from, Node* to,
                    waitless::Site site = waitless::Site::current()) {
    return pointer.compare_exchange_strong(from, to, acq_rel, acquire, site);
  }

  void push(Node& node) {
    node.value.write(1);
    for (;;) {
      Node* const last = tail.load(acquire);
      Node* const next = last->next.load(acquire);
      if (next != nullptr) {
        swing(tail, last, next);
      } else if (swing(last->next, nullptr, &node)) {
        swing(tail, last, &node);
        return;
      }
    }
  }

  int pop() {
    for (;;) {
      Node* const first = head.load(acquire);
      Node* const next = first->next.load(acquire);
      if (next == nullptr) return 0;
      if (swing(head, first, next)) return next->value.read();
    }
  }

  void visit(std::size_t me) {
    push(nodes[me]);
    waitless::expect(pop() == 1, "the queue is empty");
  }

  std::array<Node, 3> nodes;
  Node sentinel;
  Sim::Atomic<Node*> head = &sentinel;
  Sim::Atomic<Node*> tail = &sentinel;
};

struct TicketLock {
  void visit(std::size_t /*me*/) {
    const int mine = next.fetch_add(1, acq_rel);
    while (serving.load(acquire) != mine) Sim::spin_hint();
    ++count.modify();
    serving.store(mine + 1, release);
  }

  Sim::Atomic<int> next;
  Sim::Atomic<int> serving;
  Sim::Plain<int> count;
};

template <waitless::Storable Object>
bool measure(const char* name, std::size_t threads, std::size_t jobs) {
  std::vector<waitless::claims::Body<Object>> bodies;
  bodies.reserve(threads);
  for (std::size_t me = 0; me < threads; ++me)
    bodies.emplace_back([me](Object& object) { object.visit(me); });
  const waitless::Report report =
      waitless::check(waitless::claims::program<Object>(bodies),
                      {.search = waitless::Search::exhaustive,
                       .limits = {.time = std::chrono::seconds(10), .jobs = jobs}});
  std::printf("%-20s %7zu %4zu %8llu %7.3f %s\n", name, threads, jobs,
              static_cast<unsigned long long>(report.runs), report.seconds,
              report.exhaustive ? "exhaustive" : "unfinished");
  return report.verdict != waitless::Verdict::violated;
}

}  // namespace

int main() {
  std::puts("program              threads jobs     runs seconds");
  bool none_violated = true;
  for (const std::size_t jobs : {1U, std::max(std::thread::hardware_concurrency(), 2U)}) {
    none_violated &= measure<Stack>("Treiber stack", 3, jobs);
    none_violated &= measure<Queue>("Michael-Scott queue", 3, jobs);
    none_violated &= measure<TicketLock>("ticket lock", 6, jobs);
  }
  return none_violated ? 0 : 1;
}
