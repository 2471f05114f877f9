// A thread with a deadline sleeps, wakes and looks up one word, while two writers count a text over
// and over. After a while one writer is frozen in the middle of an update.

#ifndef WAITLESS_EXPERIMENTS_EXAMPLES_DEADLINE_H_
#define WAITLESS_EXPERIMENTS_EXAMPLES_DEADLINE_H_

#include <atomic>
#include <chrono>
#include <cstddef>
#include <future>
#include <span>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "waitless/experiments/examples/counting.h"
#include "waitless/experiments/examples/latency.h"
#include "waitless/experiments/examples/shared_counts.h"

namespace waitless::examples {

struct Deadline {
  std::chrono::milliseconds period;
  std::size_t normal_calls;  // The freeze comes after so many.
  std::chrono::milliseconds freeze;
};

struct DeadlineResult {
  Latency normal;
  Latency frozen;
  // No lookup went back in time, and in the end every update had taken effect exactly once.
  bool exact = false;
};

// There must be at least one word.
DeadlineResult deadline_with_mutex(const Deadline& plan, std::span<const std::string> words);
DeadlineResult deadline_with_wait_free(const Deadline& plan, std::span<const std::string> words);
DeadlineResult deadline_with_realtime(const Deadline& plan, std::span<const std::string> words);

template <SharedCounts Shared>
class DeadlineRun {
 public:
  // The map starts with the words counted once through.
  static DeadlineResult measure(const Deadline& plan, std::span<const std::string> words) {
    return DeadlineRun(plan, words).run();
  }

 private:
  using Clock = std::chrono::steady_clock;
  enum class Phase { normal, freeze_wanted, frozen, over };

  DeadlineRun(const Deadline& plan, std::span<const std::string> words)
      : plan_(plan), words_(words), expected_(counted(words)), counts_(expected_) {}

  static Counts counted(std::span<const std::string> words) {
    Counts counts;
    for (const std::string& word : words) ++counts[word];
    return counts;
  }

  DeadlineResult run() {
    std::future<std::size_t> steady;
    std::future<std::size_t> freezing;
    const Finish finish{phase_};  // Before the futures wait, even if a thread cannot be started.
    steady = std::async(std::launch::async, [&] { return write(/*freezes=*/false); });
    freezing = std::async(std::launch::async, [&] { return write(/*freezes=*/true); });
    DeadlineResult result = look_up_periodically();
    for (const std::size_t updates : {steady.get(), freezing.get()}) {
      for (std::size_t i = 0; i < updates; ++i) ++expected_[word(i)];
    }
    result.exact = result.exact && counts_.snapshot() == expected_;
    return result;
  }

  // Gives the number of updates that it made.
  std::size_t write(bool freezes) {
    const Finish finish{phase_};
    std::size_t updates = 0;
    for (; phase_ != Phase::over; ++updates) {
      if (freezes && phase_ == Phase::freeze_wanted) interruption = [&] { freeze(); };
      counts_.update(add_word, word(updates));
    }
    interruption = nullptr;
    return updates;
  }

  void freeze() {
    if (advance(Phase::freeze_wanted, Phase::frozen)) std::this_thread::sleep_for(plan_.freeze);
    phase_ = Phase::over;
  }

  DeadlineResult look_up_periodically() {
    std::vector<std::chrono::nanoseconds> normal;
    std::vector<std::chrono::nanoseconds> frozen;
    Counts seen = expected_;
    bool in_order = true;
    Clock::time_point wake = Clock::now();
    for (std::size_t call = 0;; ++call) {
      if (call == plan_.normal_calls) advance(Phase::normal, Phase::freeze_wanted);
      while (wake <= Clock::now()) wake += plan_.period;
      std::this_thread::sleep_until(wake);
      if (phase_ == Phase::over) break;

      const std::string& wanted = word(call);
      const Clock::time_point start = Clock::now();
      const int count = counts_.read(look_up, wanted);
      const Clock::time_point end = Clock::now();

      // A call that the freeze overtook belongs to the freeze.
      (phase_ >= Phase::frozen ? frozen : normal).push_back(end - start);
      in_order = std::exchange(seen[wanted], count) <= count && in_order;
    }
    return {summarize(normal, plan_.period), summarize(frozen, plan_.period), in_order};
  }

  bool advance(Phase from, Phase to) { return phase_.compare_exchange_strong(from, to); }

  const std::string& word(std::size_t number) const { return words_[number % words_.size()]; }

  // Stops the other threads when one ends, as it may with an exception.
  struct Finish {
    ~Finish() { phase = Phase::over; }

    std::atomic<Phase>& phase;
  };

  const Deadline plan_;
  const std::span<const std::string> words_;
  Counts expected_;
  Shared counts_;
  alignas(64) std::atomic<Phase> phase_{Phase::normal};  // Away from the mutex's cache line.
};

}  // namespace waitless::examples

#endif  // WAITLESS_EXPERIMENTS_EXAMPLES_DEADLINE_H_
