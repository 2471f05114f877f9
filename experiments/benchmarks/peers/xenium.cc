// xenium's left-right, whose readers are wait-free and whose writers block, and its queues.

#include <array>  // xenium uses it, and does not include it.
#include <cstdint>
#include <functional>
#include <optional>
#include <type_traits>
#include <utility>
#include <xenium/left_right.hpp>
#include <xenium/michael_scott_queue.hpp>
#include <xenium/ramalhete_queue.hpp>
#include <xenium/reclamation/generic_epoch_based.hpp>

#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/subjects/special.h"

namespace waitless::internal::bench {
namespace {

class LeftRight {
 public:
  explicit LeftRight(const Setup& setup)
      : copies_(setup.workload.initial, setup.workload.initial) {}

  // The update runs twice, and the second run may consume the arguments.
  template <Storable Method, Passable... Args>
  auto update(Thread /*me*/, const Method& method, Args&&... args) {
    std::optional<std::invoke_result_t<Method, State&, Args...>> result;
    copies_.update([&](State& state) {
      if (result) {
        std::invoke(method, state, std::forward<Args>(args)...);
      } else {
        result = std::invoke(method, state, args...);
      }
    });
    return *result;
  }
  template <Storable Method, Passable... Args>
  [[nodiscard]] auto read(Thread /*me*/, const Method& method, Args&&... args) const {
    return copies_.read([&](const State& state) {
      return std::invoke(method, state, std::forward<Args>(args)...);
    });
  }
  [[nodiscard]] Value digest() const {
    return copies_.read([](const State& state) { return state.digest(); });
  }

 private:
  xenium::left_right<State> copies_;
};

template <std::default_initializable Queue>
struct XeniumQueue {
  explicit XeniumQueue(std::size_t /*threads*/) {}
  void enqueue(Thread /*me*/, Value value) { queue.push(static_cast<std::uint32_t>(value)); }
  std::optional<Value> dequeue(Thread /*me*/) {
    std::uint32_t value = 0;
    return queue.try_pop(value) ? std::optional<Value>(value) : std::nullopt;
  }

  Queue queue;
};

template <std::default_initializable Queue>
Subject xenium_queue(const char* name, bool usual) {
  return as_peer(specialist<PoolSubject<XeniumQueue<Queue>>>(name, "queue", Progress::lock_free,
                                                             usual, only_updates));
}

using ByEpochs = xenium::policy::reclaimer<xenium::reclamation::epoch_based<>>;

const Registration xenium_subjects({
    {.name = "xenium/left-right",
     .family = "peer",
     .progress = Progress::deadlock_free,
     .make = general<LeftRight>(),
     .usual = true},
    xenium_queue<xenium::michael_scott_queue<std::uint32_t, ByEpochs>>("xenium/michael-scott",
                                                                       false),
    xenium_queue<xenium::ramalhete_queue<std::uint32_t, ByEpochs>>("xenium/ramalhete", true),
});

}  // namespace
}  // namespace waitless::internal::bench
