#include "waitless/experiments/lab/internal/core_latency.h"

#include <sched.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <latch>
#include <optional>
#include <thread>
#include <vector>

#include "waitless/experiments/lab/internal/timeline.h"

namespace waitless::internal::bench {
namespace {

constexpr std::size_t batch_count = 21;
constexpr int round_trips = 5'000;

// A release store of either player pairs with the other's acquire load.
struct alignas(padding_bytes) Ball {
  std::atomic<bool> served = false;

  void await(bool value) const {
    while (served.load(std::memory_order_acquire) != value) {
    }
  }
  void hit(bool value) { served.store(value, std::memory_order_release); }
};

// Returns the median batch's time for one way.
double serve(Ball& ball) {
  std::array<double, batch_count> batches{};
  for (double& nanoseconds : batches) {
    const auto start = std::chrono::steady_clock::now();
    for (int trip = 0; trip < round_trips; ++trip) {
      ball.hit(true);
      ball.await(false);
    }
    const std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
    nanoseconds = time.count() / (2 * round_trips);
  }
  std::ranges::sort(batches);
  return batches[batch_count / 2];
}

void answer(Ball& ball) {
  for (std::size_t trip = 0; trip < batch_count * round_trips; ++trip) {
    ball.await(true);
    ball.hit(false);
  }
}

}  // namespace

std::vector<std::size_t> usable_cores() {
  std::vector<std::size_t> cores;
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof(allowed), &allowed) == 0) {
    for (std::size_t core = 0; core < CPU_SETSIZE; ++core) {
      if (CPU_ISSET(core, &allowed)) {
        cores.push_back(core);
      }
    }
  }
  return cores;
}

bool move_to(std::size_t core) {
  cpu_set_t only;
  CPU_ZERO(&only);
  CPU_SET(core, &only);
  return sched_setaffinity(0, sizeof(only), &only) == 0;
}

std::optional<double> core_to_core_nanoseconds() {
  const std::vector<std::size_t> cores = usable_cores();
  if (cores.size() < 2) {
    return std::nullopt;
  }
  std::atomic<int> placed = 0;
  std::latch tried(2);
  const auto both_placed = [&](std::size_t core) {
    placed += move_to(core) ? 1 : 0;
    tried.arrive_and_wait();
    return placed == 2;
  };

  Ball ball;
  std::optional<double> latency;
  std::thread server([&] {
    if (both_placed(cores[0])) {
      latency = serve(ball);
    }
  });
  std::thread receiver([&] {
    if (both_placed(cores[1])) {
      answer(ball);
    }
  });
  server.join();
  receiver.join();
  return latency;
}

}  // namespace waitless::internal::bench
