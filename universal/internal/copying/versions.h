// The copies of an object, of which the root names the current one. A copy never changes while it
// is current or pinned. Pins are hazard pointers (Michael), made wait-free by helping: whoever
// looks for reusable copies finishes any pin that it finds under way.
//
// A slot gives up one copy for each that it installs, and takes a new one only when fewer than
// `batch` of its own are unpinned. So with n slots there are at most n(n + batch) + 1.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_COPYING_VERSIONS_H_
#define WAITLESS_UNIVERSAL_INTERNAL_COPYING_VERSIONS_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>

#include "waitless/objects/internal/parts.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/copying/chain.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/table.h"
#include "waitless/universal/internal/threads/call_guard.h"

namespace waitless::internal::copying {

template <AnyType Type>
struct IsUnassignable : std::negation<std::is_copy_assignable<Type>> {};

// Assignment can reuse a spare copy's storage. A vector claims to have it even if its elements do
// not; a container of nodes does not need theirs.
template <class T>
concept Reassignable = std::is_copy_assignable_v<T> &&
                       (requires { typename T::node_type; } || !any_part<IsUnassignable, T>());

// The Note is what else is installed with the state.
template <Storable T, std::default_initializable Note, MemoryPolicy Memory>
class Versions {
 public:
  // A version's index above a zero bit, and above that the times that it was disturbed.
  using Name = std::uint64_t;

  struct alignas(std::max(cache_line, alignof(T))) Version {
    explicit Version(std::uint32_t position) : index(position) {}

    const std::uint32_t index;
    Atomic<Memory, bool> claimed{false};
    Plain<Memory, Version*> link;
    Plain<Memory, Note> note;
    Plain<Memory, std::optional<T>> state;
  };

  struct Stock {
    Chain<Version> spare;
    Chain<Version> retired;  // Replaced, but perhaps still pinned.
    std::uint64_t slow_pins = 0;
  };

  struct Slot : ThreadSlot<Memory> {
    using ThreadSlot<Memory>::ThreadSlot;

    Plain<Memory, Stock> stock;
    // A name, or an odd number that asks for one. It outlasts the call, to spare the next a write.
    alignas(cache_line) Atomic<Memory, Name> pin{~Name{1}};
  };

  Versions(Heap<Memory>& heap, T&& initial) : table_(heap) {
    claim().state.modify().emplace(std::move(initial));
  }

  const Version& operator[](Name name) const { return table_[index_of(name)]; }
  [[nodiscard]] const T& state(Name name) const { return *(*this)[name].state.read(); }
  [[nodiscard]] bool is_current(Name name) const { return root_.load() == name; }

  // Pins a version that was current at some moment of this call, in place of the slot's last.
  Name pin(Slot& slot) {
    const Name name = root_.load();
    if (slot.pin.load() == name) return name;
    slot.pin.store(name);
    if (is_current(name)) return name;
    const Name request = (++slot.stock.modify().slow_pins * 2) + 1;
    slot.pin.store(request);
    return finish_pin(slot, request);
  }

  // A version that nobody else can reach. It stays the slot's until it is installed.
  template <std::derived_from<Slot> AnySlot>
  Version& draft(Slot& slot, const SlotTable<AnySlot, Memory>& slots) {
    Stock& stock = slot.stock.modify();
    if (stock.spare.size() == 0 && stock.retired.size() >= batch) {
      Chain<Version> pinned;
      for (std::uint32_t i = 0, count = slots.size(); i < count; ++i) {
        Name name = slots[i].pin.load();
        if (name % 2 == 1) name = finish_pin(slots[i], name);
        // A request that is newer still can get only a version that was not yet retired.
        if (name % 2 == 1) continue;
        stock.retired.pass_to(pinned,
                              [&](const Version& each) { return each.index == index_of(name); });
      }
      stock.spare = std::exchange(stock.retired, pinned);
    }
    if (stock.spare.size() == 0) stock.spare.push(claim());
    return *stock.spare.top();
  }

  T& copy(Name from, Version& to) {
    std::optional<T>& target = to.state.modify();
    if constexpr (Reassignable<T>) {
      if (target) return *target = state(from);
    }
    return target.emplace(state(from));
  }

  // Makes the slot's draft current, if the pinned version still is.
  bool install(Slot& slot, Name pinned) {
    Stock& stock = slot.stock.modify();
    Version& next = stock.spare.pop();
    Name expected = pinned;
    if (!root_.compare_exchange_strong(expected, Name{next.index} * 2)) {  // Linearization point.
      stock.spare.push(next);
      return false;
    }
    stock.retired.push(table_[index_of(pinned)]);
    return true;
  }

  // After this, no draft that was begun before it can be installed.
  void disturb() {
    Name name = root_.load();
    root_.compare_exchange_strong(name, name + (Name{2} << index_bits));
  }

 private:
  // Small objects are worth a few more copies, to look at the other slots less often.
  static constexpr std::size_t batch =
      !Memory::simulated && std::is_trivially_copyable_v<T> && sizeof(T[1]) <= 256 ? 16 : 1;

  static std::uint32_t index_of(Name name) {
    return static_cast<std::uint32_t>((name / 2) & index_mask);
  }

  // Nobody reuses the root that is read here before answering the same request, and only the first
  // answer counts.
  Name finish_pin(Slot& slot, Name request) {
    const Name name = root_.load();
    return slot.pin.compare_exchange_strong(request, name) ? name : request;
  }

  Version& claim() {
    for (std::uint32_t index = table_.size();; ++index) {
      Version& version = table_.reach(index);
      if (!version.claimed.exchange(true)) return version;
    }
  }

  Table<Version, Memory> table_;
  alignas(cache_line) Atomic<Memory, Name> root_{0};
};

}  // namespace waitless::internal::copying

#endif  // WAITLESS_UNIVERSAL_INTERNAL_COPYING_VERSIONS_H_
