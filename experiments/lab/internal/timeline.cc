#include "waitless/experiments/lab/internal/timeline.h"

#include <ctime>
#include <exception>
#include <latch>
#include <numeric>
#include <thread>
#include <utility>

namespace waitless::internal::bench {

Timeline::Timeline(std::vector<Nanoseconds> lengths)
    : lengths_(std::move(lengths)), starts_(phases() + 1), processor_starts_(phases() + 1) {}

void Timeline::run(std::size_t threads, const Task& prepare, const Task& work, const Task& ended) {
  std::exception_ptr failure;
  const auto guarded = [&](const Task& task, std::size_t argument) {
    try {
      task(argument);
      return true;
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (!failure) failure = std::current_exception();
      while (phase_ < phases()) begin(phase_ + 1);
      return false;
    }
  };
  std::latch prepared(static_cast<std::ptrdiff_t>(threads));
  std::latch started(1);
  std::vector<std::thread> workers;
  const auto serve = [&](std::size_t thread) {
    const bool ready = guarded(prepare, thread);
    prepared.count_down();
    started.wait();
    if (ready) guarded(work, thread);
  };
  const auto launch = [&](std::size_t count) {
    while (workers.size() < count) workers.emplace_back(serve, workers.size());
  };
  if (guarded(launch, threads)) prepared.wait();
  starts_[0] = Clock::now();
  started.count_down();

  for (std::size_t phase = 0; phase < phases(); ++phase) {
    {
      std::unique_lock lock(mutex_);
      if (!changed_.wait_until(lock, starts_[phase] + lengths_[phase],
                               [&] { return phase_ > phase; }))
        begin(phase + 1);
    }
    guarded(ended, phase);
  }
  for (std::thread& worker : workers) worker.join();
  if (failure) std::rethrow_exception(failure);
}

void Timeline::begin(std::size_t phase) {
  processor_starts_[phase] = static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
  starts_[phase] = Clock::now();
  phase_ = phase;
  changed_.notify_all();
}

void Timeline::end(std::size_t phase) {
  const std::scoped_lock lock(mutex_);
  if (phase_ == phase) begin(phase + 1);
}

void Timeline::await(std::size_t phase) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return phase_ >= phase; });
}

Nanoseconds Timeline::planned() const {
  return std::accumulate(lengths_.begin(), lengths_.end(), Nanoseconds(0));
}

double Timeline::seconds_in(std::size_t phase) const {
  return std::chrono::duration<double>(starts_[phase + 1] - starts_[phase]).count();
}

double Timeline::processor_seconds_in(std::size_t phase) const {
  return processor_starts_[phase + 1] - processor_starts_[phase];
}

}  // namespace waitless::internal::bench
