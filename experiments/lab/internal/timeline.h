// Runs threads by the clock, through phases that all of them share.
//
// A fixed number of calls for each thread would hide starvation, and would time a tail in which the
// last thread runs alone.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_TIMELINE_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_TIMELINE_H_

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <functional>
#include <mutex>
#include <vector>

namespace waitless::internal::bench {

// Two cache lines, since processors fetch them in pairs.
inline constexpr std::size_t padding_bytes = 128;

using Clock = std::chrono::steady_clock;
using Nanoseconds = std::chrono::nanoseconds;
using Phase = std::atomic<std::size_t>;

class Timeline {
 public:
  explicit Timeline(std::vector<Nanoseconds> lengths);

  // Calls `prepare` and then `work` on each of `threads` new threads. Phase 0 starts once all have
  // prepared; `work` must return when the last is over. This thread calls `ended` with each phase
  // that has ended. Rethrows what a thread throws.
  using Task = std::function<void(std::size_t)>;
  void run(std::size_t threads, const Task& prepare, const Task& work, const Task& ended);

  // Ends the phase now, unless it is over.
  void end(std::size_t phase);
  // Sleeps until the phase has begun.
  void await(std::size_t phase);

  [[nodiscard]] const Phase& phase() const { return phase_; }
  [[nodiscard]] std::size_t phases() const { return lengths_.size(); }
  [[nodiscard]] Nanoseconds planned(std::size_t phase) const { return lengths_[phase]; }
  [[nodiscard]] Nanoseconds planned() const;

  // Valid once the phase has begun, and the next two once it has ended.
  [[nodiscard]] Clock::time_point start_of(std::size_t phase) const { return starts_[phase]; }
  [[nodiscard]] double seconds_in(std::size_t phase) const;
  [[nodiscard]] double processor_seconds_in(std::size_t phase) const;

 private:
  void begin(std::size_t phase);

  // Every thread reads this before every call, so nothing that is written may lie beside it. A
  // store publishes the phase's start.
  alignas(padding_bytes) Phase phase_ = 0;
  alignas(padding_bytes) std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Nanoseconds> lengths_;
  std::vector<Clock::time_point> starts_;
  std::vector<double> processor_starts_;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_TIMELINE_H_
