// The copies of an object, of which the root names the current one. A copy never changes while it
// is current or pinned. Pins are hazard pointers (Michael), made wait-free by helping: whoever
// looks for reusable copies finishes any pin that it finds under way.
//
// A slot gives up one copy for each that it installs, and takes a new one only when fewer than
// a batch of its own are unpinned. So with n slots there are at most n(n + batch) + 1.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_COPYING_VERSIONS_H_
#define WAITLESS_UNIVERSAL_INTERNAL_COPYING_VERSIONS_H_

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>

#include "waitless/objects/internal/parts.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/advice/prefetch.h"
#include "waitless/universal/internal/calls/clone.h"
#include "waitless/universal/internal/calls/footprint.h"
#include "waitless/universal/internal/calls/nesting.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/scope_exit.h"
#include "waitless/universal/internal/storage/table.h"
#include "waitless/universal/internal/storage/vector.h"
#include "waitless/universal/internal/threads/call_guard.h"
#include "waitless/universal/internal/threads/tally.h"
#include "waitless/universal/stats.h"

namespace waitless::internal::copying {

template <AnyType Type>
struct IsUnassignable : std::negation<std::is_copy_assignable<Type>> {};

// Assignment can reuse a spare copy's storage. But a class with a copy constructor of its own still
// gets an implicit, shallow assignment, and no trait tells that from a written one. So only plain
// data and the standard library's containers of it are assigned. A vector claims to be assignable
// even if its elements are not; a container of nodes does not need them to be.
template <class T>
concept Reassignable = !any_part<IsOpaque, T>() && std::is_copy_assignable_v<T> &&
                       (requires { typename T::node_type; } || !any_part<IsUnassignable, T>());

// The Note is what else is installed with the state.
template <Storable T, std::default_initializable Note, MemoryPolicy Memory>
class Versions {
 public:
  // The current version's index, and above it the times that the root was disturbed since.
  using Root = std::uint64_t;

  struct alignas(std::max(cache_line, alignof(T))) Version {
    explicit Version(std::uint32_t position) : index(position) {}

    [[nodiscard]] const T& state() const { return instance.read()->value; }

    const std::uint32_t index;
    Atomic<Memory, bool> claimed{false};
    Plain<Memory, Note> note;
    Plain<Memory, std::optional<Instance<T>>> instance;
  };

  // It repeats the index, because the version's own cache line may be in another core.
  struct Handle {
    Version* version = nullptr;
    std::uint32_t index = index_mask;
  };

  // What only the holder of a slot uses.
  struct Holdings {
    Handle pinned;
    // The first `retired` of these were replaced, but may still be pinned. The rest are spare.
    Vector<Handle, Memory> owned;
    std::size_t retired = 0;
    std::uint64_t slow_pins = 0;
    Vector<std::uint32_t, Memory> pinned_by_others;  // Kept only for its storage.
  };

  struct Slot : ThreadSlot<Memory> {
    using ThreadSlot<Memory>::ThreadSlot;

    Plain<Memory, Holdings> holdings;
    Tallies<Memory> tallies;
    // The indices of two versions, or an odd number that asks for the current one. It outlasts the
    // call, so that the next needs no fence if the object has not changed.
    alignas(cache_line) Atomic<Memory, std::uint64_t> hazard{hazard_for(index_mask, index_mask)};
  };

  template <Initial<T> Make>
  Versions(Heap<Memory>& heap, const Make& initial, Clone<T>&& clone)
      : clone_(std::move(clone)), table_(heap) {
    claim().instance.modify().emplace([&] { return initial(clone_); });
  }

  [[nodiscard]] const Clone<T>& clone() const { return clone_; }

  static Root undisturbed(const Version& version) { return version.index; }
  [[nodiscard]] Root root() const { return root_.load(); }

  static std::uint32_t index_in(std::uint64_t word) {
    return static_cast<std::uint32_t>(word & index_mask);
  }

  // Pins a version that was current at some moment of this call, in place of the slot's last.
  const Version& pin(Slot& slot, Intent intent) {
    Holdings& holdings = slot.holdings.modify();
    const std::uint32_t index = index_in(root_.load());
    if (holdings.pinned.index != index) move_pin(slot, index, intent);
    return *holdings.pinned.version;
  }

  // A version that nobody else can reach. It stays the slot's until it is installed.
  template <std::derived_from<Slot> AnySlot>
  Version& draft(Slot& slot, const SlotTable<AnySlot, Memory>& slots) {
    Holdings& holdings = slot.holdings.modify();
    if (!has_spare(holdings)) [[unlikely]]
      find_spares(slot, slots);
    return *holdings.owned[holdings.retired].version;
  }

  [[gnu::always_inline]] T& copy(Slot& slot, const Version& from, Version& to) {
    std::optional<Instance<T>>& target = to.instance.modify();
    slot.tallies.copies.add_one();
    if constexpr (Reassignable<T>) {
      if (target && clone_.is_copy_constructor()) return target->value = from.state();
    }
    return copy_anew(from, target);
  }

  // Calls look(const T&) on the current version.
  // Linearization point: the read of the root that gave the pin.
  template <std::derived_from<Slot> AnySlot, std::invocable<const T&> Look>
  std::invoke_result_t<Look, const T&> read(SlotTable<AnySlot, Memory>& slots, Look look) {
    const CallGuard guard(slots);
    guard.slot().tallies.reads.add_one();
    return look(pin(guard.slot(), Intent::read).state());
  }

  // Destroys the T in every version that is neither current nor in use by a call.
  template <std::derived_from<Slot> AnySlot>
  void trim(SlotTable<AnySlot, Memory>& slots) {
    CallGuard guard(slots, WithoutSlot());
    guard.for_each_free([](Slot& slot) {
      slot.holdings.modify().pinned = {};
      slot.hazard.store(hazard_for(index_mask, index_mask));
    });
    guard.for_each_free([&](Slot& slot) {
      before_effect([&] { sort_out_spares(slot, slots); });
      const Holdings& holdings = slot.holdings.read();
      for (std::size_t index = holdings.retired; index < holdings.owned.size(); ++index) {
        std::optional<Instance<T>>& spare = holdings.owned[index].version->instance.modify();
        if (spare) alive_.fetch_sub(1, advisory);
        destroying<T, Memory>([&] { spare.reset(); });
      }
    });
  }

  template <std::derived_from<Slot> AnySlot>
  [[nodiscard]] Stats stats(const SlotTable<AnySlot, Memory>& slots, std::size_t bytes) const {
    Stats stats{.replicas = alive_.load(advisory), .bytes = bytes};
    for (std::uint32_t index = 0; index < slots.size(); ++index) slots[index].tallies.add_to(stats);
    return stats;
  }

  // Makes the slot's draft current and pins it, if the root is as expected. That must name the
  // pinned version.
  bool install(Slot& slot, Root expected) {
    Holdings& holdings = slot.holdings.modify();
    Handle& next = holdings.owned[holdings.retired];
    // Release: pairs with the load in sort_out_spares(). It needs no fence, because whoever
    // retires the draft has read the root that the next line writes.
    slot.hazard.store(hazard_for(holdings.pinned.index, next.index), std::memory_order_release);
    if (!root_.compare_exchange_strong(expected, next.index)) return false;  // Linearization point.
    std::swap(holdings.pinned, next);
    ++holdings.retired;
    return true;
  }

  // Changes the root but not the version, so that whoever installs next must read the root again.
  void disturb() { root_.fetch_add(Root{1} << index_bits); }

 private:
  // Small objects are worth a few more copies, to look at the other slots less often.
  static std::size_t batch_for(std::uint32_t slots) {
    constexpr bool is_small = std::is_trivially_copyable_v<T> && sizeof(T[1]) <= 256;
    return is_small && !Memory::simulated ? std::max(16U, slots) : 1;
  }

  T& copy_anew(const Version& from, std::optional<Instance<T>>& target) {
    if (!target) alive_.fetch_add(1, advisory);
    ScopeExit failed([&] { alive_.fetch_sub(1, advisory); });
    destroying<T, Memory>([&] { target.reset(); });
    T& state = target.emplace([&] { return clone_(from.state()); }).value;
    failed.dismiss();
    return state;
  }

  static bool has_spare(const Holdings& holdings) {
    return holdings.retired < holdings.owned.size();
  }

  static std::uint64_t hazard_for(std::uint64_t first, std::uint64_t second) {
    return (first | (second << index_bits)) * 2;
  }

  // Another thread has changed the object, so each line that follows is a miss. They overlap.
  [[gnu::noinline]] void move_pin(Slot& slot, std::uint32_t index, Intent intent) {
    Holdings& holdings = slot.holdings.modify();
    if constexpr (!Memory::simulated) {
      const Handle* owned = holdings.owned.data();
      prefetch_pin(intent, table_[index], root_, owned + holdings.retired,
                   owned + holdings.owned.size());
    }
    index = protect(slot, index);
    holdings.pinned = {&table_[index], index};
  }

  // Gives the index that it did protect, which may be of a later version.
  std::uint32_t protect(Slot& slot, std::uint32_t index) {
    slot.hazard.store(hazard_for(index, index));
    if (index_in(root_.load()) == index) return index;
    const std::uint64_t request = (++slot.holdings.modify().slow_pins * 2) + 1;
    slot.hazard.store(request);
    return index_in(finish_pin(slot, request) / 2);
  }

  // Nobody reuses the version that is read here before answering the same request, and only the
  // first answer counts.
  std::uint64_t finish_pin(Slot& slot, std::uint64_t request) {
    const std::uint32_t index = index_in(root_.load());
    const std::uint64_t hazard = hazard_for(index, index);
    return slot.hazard.compare_exchange_strong(request, hazard) ? hazard : request;
  }

  // Of the two versions that another slot protects, one is its own draft or its own to retire. So
  // each slot holds back at most one of these.
  template <std::derived_from<Slot> AnySlot>
  void sort_out_spares(Slot& slot, const SlotTable<AnySlot, Memory>& slots) {
    Holdings& holdings = slot.holdings.modify();
    Vector<Handle, Memory>& owned = holdings.owned;
    Vector<std::uint32_t, Memory>& pinned = holdings.pinned_by_others;
    pinned.clear();
    for (std::uint32_t i = 0, count = slots.size(); i < count; ++i) {
      if (i == slot.index) continue;  // It uses nothing that it has retired.
      std::uint64_t hazard = slots[i].hazard.load();
      if (hazard % 2 == 1) hazard = finish_pin(slots[i], hazard);
      // A request that is newer still can get only a version that was not yet retired.
      if (hazard % 2 == 1) continue;
      pinned.reserve(std::size_t{2} * count);
      for (const std::uint32_t index : {index_in(hazard / 2), index_in((hazard / 2) >> index_bits)})
        if (pinned.empty() || pinned.back() != index) pinned.push_back(index);
    }
    holdings.retired = 0;
    if (pinned.empty()) return;
    std::ranges::sort(pinned);
    const auto spare = std::partition(owned.begin(), owned.end(), [&](const Handle& each) {
      return std::ranges::binary_search(pinned, each.index);
    });
    holdings.retired = static_cast<std::size_t>(spare - owned.begin());
  }

  template <std::derived_from<Slot> AnySlot>
  [[gnu::noinline]] void find_spares(Slot& slot, const SlotTable<AnySlot, Memory>& slots) {
    Holdings& holdings = slot.holdings.modify();
    const std::size_t batch = batch_for(slots.size());
    if (holdings.owned.size() >= batch) sort_out_spares(slot, slots);
    if (has_spare(holdings)) return;
    holdings.owned.reserve(std::max(batch, holdings.owned.size() + 1));
    Version& version = claim();
    holdings.owned.push_back({&version, version.index});
  }

  Version& claim() {
    for (std::uint32_t index = table_.size();; ++index) {
      Version& version = table_.reach(index);
      // Relaxed: a version is claimed once, so it has no earlier owner to pair with.
      if (!version.claimed.exchange(true, std::memory_order_relaxed)) return version;
    }
  }

  const Clone<T> clone_;
  Table<Version, Memory> table_;
  Atomic<Memory, std::size_t> alive_{1};  // Versions that hold a T.
  alignas(cache_line) Atomic<Memory, Root> root_{0};
};

}  // namespace waitless::internal::copying

#endif  // WAITLESS_UNIVERSAL_INTERNAL_COPYING_VERSIONS_H_
