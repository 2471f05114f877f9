// Records a million operations of four threads on each construction and on other projects' queues,
// and checks them. A queue with a planted race must fail.

#include <oneapi/tbb/concurrent_queue.h>

#include <atomic>
#include <chrono>
#include <cstdio>
#include <deque>
#include <latch>
#include <mutex>
#include <optional>
#include <random>
#include <sstream>
#include <thread>
#include <vector>
#include <xenium/michael_scott_queue.hpp>
#include <xenium/ramalhete_queue.hpp>
#include <xenium/reclamation/generic_epoch_based.hpp>

#include "waitless/proofs/history/check.h"
#include "waitless/proofs/history/recorder.h"
#include "waitless/universal/lock_free.h"
#include "waitless/universal/lock_free_by_copy.h"
#include "waitless/universal/wait_free.h"
#include "waitless/universal/wait_free_by_copy.h"

namespace waitless::histories {
namespace {

constexpr std::size_t thread_count = 4;
constexpr unsigned calls_each = 250'000;

using Items = std::deque<unsigned>;

std::optional<unsigned> take_front(Items& items) {
  if (items.empty()) return std::nullopt;
  const unsigned front = items.front();
  items.pop_front();
  return front;
}

template <Construction Object>
struct WrappedQueue {
  void push(unsigned value) {
    object.update([](Items& items, unsigned v) { items.push_back(v); }, value);
  }

  // A read decides when it is empty, so that reads are checked too.
  std::optional<unsigned> pop() {
    if (object.read([](const Items& items) { return items.empty(); })) return std::nullopt;
    return object.update([](Items& items) { return take_front(items); });
  }

  Object object;
};

template <Storable Queue>
struct PeerQueue {
  void push(unsigned value) { queue.push(value); }

  std::optional<unsigned> pop() {
    unsigned value = 0;
    return queue.try_pop(value) ? std::optional(value) : std::nullopt;
  }

  Queue queue;
};

// Looks at the front and removes it in two steps.
struct RacyQueue {
  void push(unsigned value) {
    const std::scoped_lock lock(mutex);
    items.push_back(value);
  }

  std::optional<unsigned> pop() {
    std::unique_lock lock(mutex);
    if (items.empty()) return std::nullopt;
    const unsigned front = items.front();
    lock.unlock();
    lock.lock();
    take_front(items);
    return front;
  }

  std::mutex mutex;
  Items items;
};

template <Storable Queue>
void use_queue(Queue& queue, Recorder& recorder, Thread me) {
  std::mt19937_64 random(me.index());
  for (unsigned i = 1; i <= calls_each; ++i) {
    // Slightly more pops than pushes keep the queue short and often empty.
    if (random() % 100 < 48) {
      const unsigned value = static_cast<unsigned>(me.index()) * calls_each + i;
      recorder.record(me, "enqueue", value, [&] { queue.push(value); });
    } else {
      recorder.record(me, "dequeue", [&] { return queue.pop(); });
    }
  }
}

std::size_t count_overlapping(const History& history) {
  std::size_t count = 0;
  std::uint64_t busy_until = 0;
  for (std::size_t i = 0; i < history.size(); ++i) {
    if (history[i].begin < busy_until) ++count;
    busy_until = std::max(busy_until, history[i].end.value_or(0));
  }
  return count;
}

template <Storable Queue>
bool try_queue(const char* name, Verdict expected = Verdict::holds) {
  Queue queue;
  Recorder recorder(thread_count, {.reserve = calls_each});
  std::latch start(thread_count);
  std::vector<std::jthread> threads;
  threads.reserve(thread_count);
  for (std::size_t i = 0; i < thread_count; ++i) {
    threads.emplace_back([&, i] {
      start.arrive_and_wait();
      use_queue(queue, recorder, Thread(i));
    });
  }
  threads.clear();
  const HistoryReport report = check_history(recorder.history(), "queue");
  std::ostringstream text;
  text << report;
  std::printf("%-24s %7zu overlapping, %s", name, count_overlapping(report.history),
              text.str().c_str());
  return report.verdict == expected;
}

int run_all() {
  using Epochs = xenium::policy::reclaimer<xenium::reclamation::new_epoch_based<>>;
  const std::vector<bool> as_expected = {
      try_queue<WrappedQueue<WaitFree<Items>>>("WaitFree"),
      try_queue<WrappedQueue<LockFree<Items>>>("LockFree"),
      try_queue<WrappedQueue<WaitFreeByCopy<Items>>>("WaitFreeByCopy"),
      try_queue<WrappedQueue<LockFreeByCopy<Items>>>("LockFreeByCopy"),
      try_queue<PeerQueue<tbb::concurrent_queue<unsigned>>>("oneTBB concurrent_queue"),
      try_queue<PeerQueue<xenium::michael_scott_queue<unsigned, Epochs>>>("xenium Michael-Scott"),
      try_queue<PeerQueue<xenium::ramalhete_queue<unsigned, Epochs>>>("xenium Ramalhete"),
      try_queue<RacyQueue>("planted race", Verdict::violated)};
  const bool is_well = std::ranges::count(as_expected, false) == 0;
  std::puts(is_well ? "\nAll as expected" : "\nNOT as expected");
  return is_well ? 0 : 1;
}

}  // namespace
}  // namespace waitless::histories

int main() { return waitless::histories::run_all(); }
