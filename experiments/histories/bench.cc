// How the time and memory to read and check a history grow from 100,000 operations to a million.
// Each sample is a process of its own, so that its peak memory is its own too.

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <deque>
#include <filesystem>
#include <fstream>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "waitless/proofs/history/check.h"

namespace waitless::histories {
namespace {

// Four simulated threads. Each call begins, takes effect and ends at random times of its own.
class Simulation {
 public:
  explicit Simulation(std::string model) : model_(std::move(model)) {}

  void write(std::ostream& out, std::size_t calls) {
    for (std::size_t begun = 0, ended = 0; ended < calls;) {
      const std::size_t process = random_() % threads_.size();
      Call& call = threads_[process];
      const auto event = [&](const char* type, const std::string& value) {
        out << R"({"process":)" << process << R"(,"type":")" << type << R"(","f":")" << call.name
            << R"(","value":)" << value << "}\n";
      };
      if (call.name.empty()) {
        if (begun++ >= calls) continue;
        call = pick();
        event("invoke", call.name == "dequeue" ? "null" : to_text(call.value));
      } else if (call.result.empty()) {
        call.result = apply(call);
      } else {
        event("ok", call.result);
        call = {};
        ++ended;
      }
    }
  }

 private:
  struct Call {
    std::string name;
    std::size_t value = 0;
    std::string result = {};
  };

  Call pick() {
    if (model_ == "queue") return random_() % 2 == 0 ? Call{"enqueue", ++newest_} : Call{"dequeue"};
    const std::size_t kind = random_() % 3;
    if (kind == 0) return {"add", ++newest_};
    return {kind == 1 ? "remove" : "contains", newest_ - random_() % 8};
  }

  std::string apply(const Call& call) {
    if (call.name == "add") return to_text(set_.insert(call.value).second);
    if (call.name == "remove") return to_text(set_.erase(call.value) == 1);
    if (call.name == "contains") return to_text(set_.contains(call.value));
    if (call.name == "enqueue") queue_.push_back(call.value);
    if (call.name == "enqueue" || queue_.empty()) return "null";
    const std::size_t front = queue_.front();
    queue_.pop_front();
    return to_text(front);
  }

  std::string model_;
  std::mt19937_64 random_{1};
  std::array<Call, 4> threads_;
  std::size_t newest_ = 8;
  std::deque<std::size_t> queue_;
  std::set<std::size_t> set_;
};

struct Sample {
  double seconds = 0;
  double mebibytes = 0;
};

template <std::predicate Work>
Sample in_child(Work work) {
  const auto start = std::chrono::steady_clock::now();
  const pid_t child = fork();
  if (child == 0) _exit(work() ? 0 : 1);
  int status = 1;
  rusage usage{};
  if (child < 0 || wait4(child, &status, 0, &usage) != child || status != 0) {
    throw std::runtime_error("a history could not be written, or did not hold");
  }
  return {std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
          static_cast<double>(usage.ru_maxrss) / 1024};
}

Sample median(std::vector<Sample> samples) {
  std::ranges::sort(samples, {}, &Sample::seconds);
  return {samples[samples.size() / 2].seconds,
          std::ranges::max(samples, {}, &Sample::mebibytes).mebibytes};
}

bool measure(const std::string& model, const std::string& folder) {
  constexpr std::array<std::size_t, 2> sizes = {100'000, 1'000'000};
  const auto path = [&](std::size_t size) { return folder + "/" + to_text(size); };
  for (const std::size_t size : sizes) {
    in_child([&] {
      std::ofstream out(path(size));
      Simulation(model).write(out, size);
      return out.flush().good();
    });
  }
  std::array<std::vector<Sample>, 2> samples;
  for (std::size_t turn = 0; turn < 10; ++turn) {
    samples[turn % 2].push_back(in_child([&] {
      std::ifstream file(path(sizes[turn % 2]));
      return check_history(read_history(file), model, {.limits = {.jobs = 2}}).verdict ==
             Verdict::holds;
    }));
  }
  const Sample small = median(samples[0]);
  const Sample large = median(samples[1]);
  const bool is_met = large.seconds <= 15 * small.seconds && large.mebibytes < 1024;
  std::printf("%-6s %10.3f %12.3f %6.1f %9.0f  %s\n", model.c_str(), small.seconds, large.seconds,
              large.seconds / small.seconds, large.mebibytes, is_met ? "met" : "MISSED");
  return is_met;
}

}  // namespace
}  // namespace waitless::histories

int main() {
  std::string folder = std::filesystem::temp_directory_path() / "waitless-XXXXXX";
  int status = 0;
  try {
    if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("cannot make " + folder);
    std::puts("model  100,000, s 1,000,000, s  ratio peak, MiB  at most 15 times, under 1 GiB");
    for (const char* model : {"queue", "set"}) {
      if (!waitless::histories::measure(model, folder)) status = 1;
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    status = 2;
  }
  std::filesystem::remove_all(folder);
  return status;
}
