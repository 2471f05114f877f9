#include "waitless/proofs/internal/budget.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <future>
#include <stdexcept>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"

namespace waitless::internal {
namespace {

std::size_t resident_bytes() {
  std::size_t mapped = 0;
  std::size_t resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  return resident * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

// The most so far, which is much quicker to learn than the present.
std::size_t peak_resident_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::size_t>(usage.ru_maxrss) * 1024;
}

}  // namespace

Budget::Budget(Limits limits, std::function<std::string()> status)
    : limits_(std::move(limits)),
      status_(std::move(status)),
      least_resident_(peak_resident_bytes()) {
  if (limits_.jobs == 0 || limits_.jobs > 1024) {
    throw std::invalid_argument(
        absl::StrCat("waitless: jobs must be from 1 to 1024, not ", limits_.jobs));
  }
}

bool Budget::is_spent() {
  if (spent_.load()) return true;
  const Clock::time_point now = Clock::now();
  if (limits_.interrupt != nullptr && limits_.interrupt->load()) {
    stop("interrupted");
  } else if (limits_.time && now - start_ >= *limits_.time) {
    stop(absl::StrCat("the time limit of ", limits_.time->count(), " s was reached"));
  } else if (Clock::time_point due = next_look_.load();
             now >= due &&
             next_look_.compare_exchange_strong(due, now + std::chrono::milliseconds(5))) {
    look_around(now);
  }
  return spent_.load();
}

void Budget::look_around(Clock::time_point now) {
  const std::size_t resident = resident_bytes();
  const std::size_t least = std::min(least_resident_.load(), resident);
  least_resident_.store(least);
  if (resident - least > limits_.memory) {
    stop(absl::StrCat("the memory limit of ", limits_.memory >> 20U, " MiB was reached"));
  }
  if (!limits_.on_progress || !status_) return;
  const std::scoped_lock lock(mutex_);
  if (now - last_status_ < std::chrono::milliseconds(200)) return;
  last_status_ = now;
  limits_.on_progress(status_());
}

void Budget::stop(const std::string& reason) {
  const std::scoped_lock lock(mutex_);
  if (reason_.empty()) reason_ = reason;
  spent_.store(true);
}

std::string Budget::reason() const {
  const std::scoped_lock lock(mutex_);
  return reason_;
}

std::chrono::duration<double> Budget::elapsed() const { return Clock::now() - start_; }

void run_jobs(std::size_t jobs, const std::function<void(std::size_t)>& work) {
  std::vector<std::future<void>> others;
  for (std::size_t job = 1; job < jobs; ++job)
    others.push_back(std::async(std::launch::async, work, job));
  work(0);
  for (std::future<void>& other : others) other.get();
}

}  // namespace waitless::internal
