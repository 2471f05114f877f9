#include "waitless/experiments/lab/internal/core_latency.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <latch>
#include <optional>
#include <thread>
#include <tuple>
#include <vector>

#include "waitless/experiments/lab/internal/timeline.h"

namespace waitless::internal::bench {
namespace {

constexpr std::size_t most_batches = 201;
constexpr int round_trips = 500;
// On a busy machine the two threads seldom run at once, and all the batches would take minutes.
constexpr std::chrono::milliseconds time_limit(200);

// A release store of either player pairs with the other's acquire load.
struct alignas(padding_bytes) Ball {
  enum class State : std::uint8_t { returned, served, out };

  [[nodiscard]] State await_change(State from) const {
    for (;;) {
      if (const State now = state.load(std::memory_order_acquire); now != from) return now;
    }
  }
  void hit(State to) { state.store(to, std::memory_order_release); }

  std::atomic<State> state = State::returned;
};

// Returns the median batch's time for one way.
double serve(Ball& ball) {
  std::vector<double> batches;
  const auto end = std::chrono::steady_clock::now() + time_limit;
  do {
    const auto start = std::chrono::steady_clock::now();
    for (int trip = 0; trip < round_trips; ++trip) {
      ball.hit(Ball::State::served);
      std::ignore = ball.await_change(Ball::State::served);
    }
    const std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
    batches.push_back(time.count() / (2 * round_trips));
  } while (batches.size() < most_batches && std::chrono::steady_clock::now() < end);
  ball.hit(Ball::State::out);
  std::ranges::sort(batches);
  return batches[batches.size() / 2];
}

void answer(Ball& ball) {
  while (ball.await_change(Ball::State::returned) == Ball::State::served)
    ball.hit(Ball::State::returned);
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
