#include "waitless/proofs/internal/run/weak_memory.h"

#include <limits>

namespace waitless::internal {
namespace {

constexpr std::int32_t unseen = std::numeric_limits<std::int32_t>::max();

bool acquires(std::memory_order order) {
  return order != std::memory_order_relaxed && order != std::memory_order_release;
}

bool releases(std::memory_order order) {
  return order == std::memory_order_release || order == std::memory_order_acq_rel ||
         order == std::memory_order_seq_cst;
}

}  // namespace

void WeakMemory::reset(std::size_t lanes, bool keeps_history) {
  keeps_history_ = keeps_history;
  minds_.assign(lanes, {});
  stores_.clear();
  fenced_ = lightly_fenced_ = heavily_fenced_ = {};
  seq_cst_time_ = 0;
}

Epoch WeakMemory::tick(std::uint32_t lane) {
  View& view = minds_[lane].view;
  return {lane, view.known[lane] = ++view.happened[lane]};
}

std::uint32_t WeakMemory::initialize(Word value) {
  stores_.emplace_back().value = value;  // Seen by all at time 0.
  return static_cast<std::uint32_t>(stores_.size() - 1);
}

bool WeakMemory::hides_older(std::uint32_t store, std::uint32_t lane, Order order) const {
  if (order == std::memory_order_seq_cst &&
      (stores_[store].first_seen[Clock::seq_cst_slot] != unseen || is_known_to(store, fenced_))) {
    return true;
  }
  return is_known_to(store, minds_[lane].view.known);
}

bool WeakMemory::mark_seen(Store& store, std::uint32_t lane, Order order) {
  store.first_seen[lane] = std::min(store.first_seen[lane], minds_[lane].view.happened[lane]);
  if (order != std::memory_order_seq_cst || store.first_seen[Clock::seq_cst_slot] != unseen)
    return false;
  store.first_seen[Clock::seq_cst_slot] = ++seq_cst_time_;
  return true;
}

bool WeakMemory::read(std::uint32_t store, std::uint32_t lane, Order order, bool is_stale) {
  Store& source = stores_[store];
  Mind& mind = minds_[lane];
  (acquires(order) ? mind.view : mind.awaiting_acquire_fence).join(source.released);
  if (is_stale) ++source.stale_reads[lane];
  return keeps_history_ && mark_seen(source, lane, order);
}

std::uint32_t WeakMemory::write(std::uint32_t latest, std::uint32_t lane, Order order, Word value,
                                bool modifies, std::uint32_t step) {
  View released = releases(order) ? minds_[lane].view : minds_[lane].at_release_fence;
  if (modifies) released.join(stores_[latest].released);
  if (!keeps_history_) {
    stores_[latest].value = value;
    stores_[latest].released = released;
    return latest;
  }
  Store& store = stores_.emplace_back(
      Store{.value = value, .previous = latest, .step = step, .released = released});
  store.first_seen.fill(unseen);
  mark_seen(store, lane, order);
  return static_cast<std::uint32_t>(stores_.size() - 1);
}

void WeakMemory::fence(std::uint32_t lane, Order order) {
  Mind& mind = minds_[lane];
  if (acquires(order)) mind.view.join(mind.awaiting_acquire_fence);
  if (order == std::memory_order_seq_cst) {
    fenced_.join(mind.view.happened);
    mind.view.known.join(fenced_);
    mind.view.known[Clock::seq_cst_slot] = seq_cst_time_;
  }
  if (releases(order)) mind.at_release_fence = mind.view;
}

void WeakMemory::light_fence(std::uint32_t lane) {
  lightly_fenced_.join(minds_[lane].view.happened);
  minds_[lane].view.known.join(heavily_fenced_);
}

void WeakMemory::heavy_fence(std::uint32_t lane) {
  fence(lane, std::memory_order_seq_cst);
  heavily_fenced_.join(minds_[lane].view.happened);
  minds_[lane].view.known.join(lightly_fenced_);
}

}  // namespace waitless::internal
