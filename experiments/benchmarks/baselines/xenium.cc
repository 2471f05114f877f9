// xenium's structures, with its default settings.

#include <cassert>  // xenium needs it.
#include <cstddef>
#include <cstdint>
#include <optional>
#include <xenium/harris_michael_list_based_set.hpp>
#include <xenium/michael_scott_queue.hpp>
#include <xenium/reclamation/generic_epoch_based.hpp>
#include <xenium/reclamation/hazard_pointer.hpp>

#include "waitless/experiments/benchmarks/baselines/race.h"

namespace waitless::baselines::peers {
namespace {

template <Storable Reclaimer>
struct XeniumQueue {
  explicit XeniumQueue(std::size_t /*threads*/) {}

  void enqueue(Thread /*me*/, std::uint64_t value) { queue.push(value); }
  std::optional<std::uint64_t> dequeue(Thread /*me*/) {
    std::uint64_t value = 0;
    return queue.try_pop(value) ? std::optional(value) : std::nullopt;
  }

  xenium::michael_scott_queue<std::uint64_t, xenium::policy::reclaimer<Reclaimer>> queue;
};

template <Storable Reclaimer>
struct XeniumList {
  explicit XeniumList(std::size_t /*threads*/) {}

  bool insert(Thread /*me*/, std::uint64_t key) { return list.emplace(key); }
  bool erase(Thread /*me*/, std::uint64_t key) { return list.erase(key); }
  bool contains(Thread /*me*/, std::uint64_t key) { return list.contains(key); }

  xenium::harris_michael_list_based_set<std::uint64_t, xenium::policy::reclaimer<Reclaimer>> list;
};

}  // namespace

void add_xenium() {
  using ByHazards = xenium::reclamation::hazard_pointer<>::with<
      xenium::policy::allocation_strategy<xenium::reclamation::hp_allocation::static_strategy<3>>>;
  using ByEpochs = xenium::reclamation::epoch_based<>;
  add("michael-scott/xenium", time_pool<XeniumQueue<ByHazards>>);
  add("michael-scott-epochs/xenium", time_pool<XeniumQueue<ByEpochs>>);
  add("lock-free-list/xenium", time_set<XeniumList<ByHazards>, list_keys>);
  add("lock-free-list-epochs/xenium", time_set<XeniumList<ByEpochs>, list_keys>);
}

}  // namespace waitless::baselines::peers
