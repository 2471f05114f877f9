// Checks other people's libraries as Debian ships them, and prints a table. Given part of a name,
// it prints the whole reports for the libraries that match.

#include <atomic_queue/atomic_queue.h>
#include <concurrentqueue/concurrentqueue.h>
#include <readerwriterqueue/readerwriterqueue.h>

#include <boost/lockfree/queue.hpp>
#include <boost/lockfree/spsc_queue.hpp>
#include <boost/lockfree/stack.hpp>
#include <chrono>
#include <cstddef>
#include <deque>
#include <iostream>
#include <string>
#include <thread>
#include <utility>
#include <vector>
#include <xenium/left_right.hpp>
#include <xenium/michael_scott_queue.hpp>
#include <xenium/reclamation/hazard_pointer.hpp>
#include <xenium/seqlock.hpp>
#include <xenium/vyukov_bounded_queue.hpp>

#include "waitless/proofs/check.h"
#include "waitless/proofs/claims.h"

namespace {

using waitless::Progress;

// No scenario fills a container of this size. A pop gives 0 if it finds nothing.
constexpr std::size_t capacity = 16;

template <bool is_stack>
struct Sequence {
  bool push(int value) {
    is_stack ? values.push_front(value) : values.push_back(value);
    return true;
  }
  int pop() {
    const int value = values.empty() ? 0 : values.front();
    if (!values.empty()) values.pop_front();
    return value;
  }
  std::deque<int> values;
};

template <waitless::Storable Container>
struct Adapter {
  bool push(int value) {
    if constexpr (requires { container.try_push(value); }) {
      return container.try_push(value);
    } else if constexpr (requires { container.enqueue(value); }) {
      return container.enqueue(value);
    } else if constexpr (requires { container.try_pop(value); }) {
      container.push(value);
      return true;
    } else {
      return container.push(value);
    }
  }
  int pop() {
    int value = 0;
    if constexpr (requires { container.try_pop(value); }) {
      return container.try_pop(value) ? value : 0;
    } else if constexpr (requires { container.try_dequeue(value); }) {
      return container.try_dequeue(value) ? value : 0;
    } else {
      return container.pop(value) ? value : 0;
    }
  }
  Container container;
};

template <waitless::Storable Container>
struct Sized : Container {
  Sized() : Container(capacity) {}
};

// Two words that must be seen to change together.
struct Pair {
  void write(int value) { low = high = value; }
  [[nodiscard]] int read() const { return static_cast<int>((low * 10) + high); }
  long low = 0;
  long high = 0;
};

struct Seqlock {
  void write(int value) { pair.store({value, value}); }
  [[nodiscard]] int read() const { return pair.load().read(); }
  xenium::seqlock<Pair> pair{Pair()};
};

struct LeftRight {
  void write(int value) {
    pair.update([value](Pair& each) { each.write(value); });
  }
  [[nodiscard]] int read() const {
    return pair.read([](const Pair& each) { return each.read(); });
  }
  xenium::left_right<Pair> pair;
};

// For progress, results are dropped, so that a wrong one does not end the check.
bool drops_results = false;

using Threads = std::vector<std::size_t>;

template <bool is_stack>
auto sequence(const Threads& pushers = {}, const Threads& poppers = {}) {
  const auto push = [](auto& object, int value) { return object.push(value) || drops_results; };
  const auto pop = [](auto& object) { return object.pop() * (drops_results ? 0 : 1); };
  return waitless::describe<Sequence<is_stack>>(
      waitless::mutator("push", push, waitless::values(1, 2, 3)).only_for(pushers),
      waitless::mutator("pop", pop).only_for(poppers));
}

auto pair() {
  const auto write = [](auto& object, int value) { object.write(value); };
  const auto read = [](const auto& object) { return object.read() * (drops_results ? 0 : 1); };
  return waitless::describe<Pair>(waitless::mutator("write", write, waitless::values(1, 2)),
                                  waitless::observer("read", read));
}

class Table {
 public:
  explicit Table(std::string wanted) : wanted_(std::move(wanted)) {
    std::cout << "| Library | Races | Linearizable | The same, under SC | Progress |\n"
                 "|---|---|---|---|---|\n";
  }

  // Checks the condition that its authors claim, and if that fails, weaker ones.
  template <waitless::Storable Object, waitless::Described Class>
  void add(const std::string& name, const Class& description, Progress claimed) const {
    if (name.find(wanted_) != std::string::npos)
      add_row(name, waitless::claims::linearizable<Object>(description), claimed);
  }

 private:
  [[nodiscard]] waitless::Report run(const waitless::Claim& claim, bool weak_memory) const {
    const bool is_about_progress = claim.definition().progress != Progress::none;
    drops_results = is_about_progress;
    const waitless::Report report =
        waitless::check(claim, {.max_scenarios = is_about_progress ? 4U : 32U,
                                .effort = 50'000,
                                .weak_memory = weak_memory,
                                .max_states = 500,
                                .limits = {.time = std::chrono::seconds(60)}});
    if (!wanted_.empty()) std::cout << report << '\n';
    return report;
  }

  static std::string cell(const waitless::Report& report) {
    if (report.holds()) return "holds";
    return report.counterexample ? "violated: " + report.violated() : "inconclusive";
  }

  void add_row(const std::string& name, waitless::Claim claim, Progress claimed) const {
    waitless::Report weak = run(claim, /*weak_memory=*/true);
    const bool has_race = weak.violated() == "data race";
    if (has_race) {
      claim = claim.ignoring_races();
      weak = run(claim, /*weak_memory=*/true);
    }
    const std::string strong = cell(run(claim, /*weak_memory=*/false));
    std::string progress;
    for (const Progress condition :
         {Progress::wait_free, Progress::lock_free, Progress::deadlock_free}) {
      if (!implies(claimed, condition)) continue;
      const waitless::Report report = run(claim.with(condition), /*weak_memory=*/false);
      progress.append(progress.empty() ? "" : "; ");
      progress.append(report.holds() ? std::string(name_of(condition)) : cell(report));
      if (report.holds()) break;
    }
    std::cout << "| " << name << " | " << (has_race ? "found" : "none found") << " | " << cell(weak)
              << " | " << strong << " | " << progress << " |\n"
              << std::flush;
  }

  std::string wanted_;
};

}  // namespace

int main(int argc, char** argv) {
  namespace lockfree = boost::lockfree;
  using HazardPointers = xenium::policy::reclaimer<xenium::reclamation::hazard_pointer<>>;
  const auto queue = sequence<false>();
  const auto channel = sequence<false>({0}, {1});
  const Table table(argc > 1 ? argv[1] : "");
  table.add<Adapter<Sized<lockfree::queue<int>>>>("Boost queue", queue, Progress::lock_free);
  table.add<Adapter<Sized<lockfree::stack<int>>>>("Boost stack", sequence<true>(),
                                                  Progress::lock_free);
  table.add<Adapter<Sized<lockfree::spsc_queue<int>>>>("Boost spsc_queue", channel,
                                                       Progress::wait_free);
  table.add<Adapter<Sized<moodycamel::ConcurrentQueue<int>>>>("concurrentqueue", queue,
                                                              Progress::lock_free);
  table.add<Adapter<Sized<moodycamel::ReaderWriterQueue<int>>>>("readerwriterqueue", channel,
                                                                Progress::wait_free);
  table.add<Adapter<atomic_queue::AtomicQueue<int, capacity>>>("atomic_queue", queue,
                                                               Progress::lock_free);
  table.add<Adapter<xenium::michael_scott_queue<int, HazardPointers>>>("xenium michael_scott_queue",
                                                                       queue, Progress::lock_free);
  table.add<Adapter<Sized<xenium::vyukov_bounded_queue<int>>>>("xenium vyukov_bounded_queue", queue,
                                                               Progress::lock_free);
  table.add<Seqlock>("xenium seqlock", pair(), Progress::lock_free);
  table.add<LeftRight>("xenium left_right", pair(), Progress::lock_free);
}
