// The core of WaitFreeByCopy. A caller announces its update, copies the object, runs every
// announced update on the copy, and tries to install it. If it fails twice, the second winner began
// after the announcement, and so has run the update.
//
// Invariant: a version's mail is delivered before the version is replaced. So to a thread that has
// pinned the current version and delivered its mail, a ticket means an update that is not in it.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_COPYING_COMBINING_H_
#define WAITLESS_UNIVERSAL_INTERNAL_COPYING_COMBINING_H_

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>

#include "waitless/registers/memory.h"
#include "waitless/registers/storage.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/copying/chain.h"
#include "waitless/universal/internal/copying/mail.h"
#include "waitless/universal/internal/copying/versions.h"
#include "waitless/universal/internal/storage/scope_exit.h"
#include "waitless/universal/internal/threads/call_guard.h"

namespace waitless::internal::copying {

template <Storable T, MemoryPolicy Memory>
class Combining {
 public:
  Combining(T&& initial, std::size_t max_threads)
      : slots_(heap_, max_threads), versions_(heap_, std::move(initial)) {}

  template <AnyType Result, std::invocable Make>
  Result perform(Make make) {
    using Mine = OrderOf<T, std::invoke_result_t<Make>, Result, Memory>;
    CallGuard guard(slots_);
    Slot& slot = guard.slot();
    free_old_orders(slot);
    Mine* order = before_effect([&] { return create<Mine, Memory>(make); });
    slot.desk.modify().orders.push(*order);
    Ending failure;
    std::optional<Mail> mail;
    guard.commit_to([&] { mail = serve(slot, *order, failure); });
    if (!mail) report(failure, /*took_effect=*/false);
    return order->open(*mail);
  }

  // Linearization point: the read of the root that gave the pin.
  template <std::invocable<const T&> Look>
  std::invoke_result_t<Look, const T&> look(Look look_at) {
    const CallGuard guard(slots_);
    return look_at(versions_.state(versions_.pin(guard.slot())));
  }

 private:
  using Store = Versions<T, Mailbag<Memory>, Memory>;
  using Name = typename Store::Name;
  using AnyOrder = Order<T, Memory>;

  static constexpr std::size_t orders_kept = Memory::simulated ? 1 : 16;
  static constexpr unsigned max_patience = Memory::simulated ? 0 : 256;

  struct Desk {
    Chain<AnyOrder> orders;  // A slow helper may still be running one.
    Mail last_ticket = 1;
    unsigned patience = 0;  // How long to wait for help before copying. It grows with contention.
  };

  struct Slot : Store::Slot {
    using Store::Slot::Slot;
    ~Slot() {
      for (Chain<AnyOrder>& orders = desk.modify().orders; orders.size() != 0;)
        orders.pop().dispose();
    }

    alignas(cache_line) Plain<Memory, Desk> desk;
    Atomic<Memory, const AnyOrder*> helping{nullptr};  // A hazard pointer.
    alignas(cache_line) Atomic<Memory, Mail> mailbox{own_answer};
    Atomic<Memory, const AnyOrder*> order{nullptr};
  };

  // Nothing if the update was withdrawn, because of the failure.
  std::optional<Mail> serve(Slot& slot, AnyOrder& order, Ending& failure) {
    Desk& desk = slot.desk.modify();
    const Mail ticket = desk.last_ticket += 2;
    slot.order.store(&order, std::memory_order_release);  // Pairs with the load in run_order().
    slot.mailbox.store(ticket);
    for (unsigned left = desk.patience; left > 0 && slot.mailbox.load() == ticket; --left)
      Memory::spin_hint();
    // At most three turns, and one more for each withdrawal by another thread.
    while (slot.mailbox.load() == ticket) {
      const Name current = pin_and_deliver(slot);
      if (slot.mailbox.load() != ticket) break;
      std::optional<Mail> won;
      failure = attempt([&] { won = combine(slot, order, current); });
      if (failure.error) return withdraw(slot, ticket);
      if (won) {
        slot.mailbox.store(*won);
        desk.patience /= 2;
        return won;
      }
    }
    desk.patience = std::min((2 * desk.patience) + 8, max_patience);
    return slot.mailbox.load();
  }

  Name pin_and_deliver(Slot& slot) {
    const Name current = versions_.pin(slot);
    for (const Letter& letter : versions_[current].note.read().letters()) {
      Atomic<Memory, Mail>& mailbox = slots_[letter.slot].mailbox;
      Mail ticket = letter.ticket;
      if (mailbox.load() == ticket) mailbox.compare_exchange_strong(ticket, letter.mail);
    }
    return current;
  }

  // The caller's own mail, if its copy was installed.
  std::optional<Mail> combine(Slot& slot, AnyOrder& order, Name current) {
    typename Store::Version& draft = versions_.draft(slot, slots_);
    Mailbag<Memory>& bag = draft.note.modify();
    const std::uint32_t count = slots_.size();
    bag.reset(count);
    ScopeExit lost([&] { bag.shred(); });
    for (bool spoilt = true; spoilt;) {
      bag.shred();
      T& state = versions_.copy(current, draft);
      if (!versions_.is_current(current)) return std::nullopt;
      spoilt = false;
      for (std::uint32_t index = 0; index < count && !spoilt; ++index) {
        const std::optional<Letter> letter = run_order(slot, order, slots_[index], state, bag);
        if (!letter) continue;
        bag.add(*letter);
        spoilt = letter->mail == no_memory;  // Copy again, and leave that one out.
      }
    }
    const Letter* mine = bag.find(slot.index);
    if (mine == nullptr) return std::nullopt;  // Already answered, so the version is old.
    const Mail mail = mine->mail;
    if (!versions_.install(slot, current)) return std::nullopt;
    lost.dismiss();
    return mail;
  }

  static std::optional<Letter> run_order(Slot& slot, AnyOrder& own, Slot& owner, T& state,
                                         const Mailbag<Memory>& bag) {
    const Mail ticket = owner.mailbox.load();
    if (!is_ticket(ticket) || bag.find(owner.index) != nullptr) return std::nullopt;
    if (&owner == &slot) return Letter{owner.index, ticket, own.run_as_caller(state)};
    const AnyOrder* order = owner.order.load();
    slot.helping.store(order);
    // While the ticket stands, its order has been neither replaced nor freed.
    if (order == nullptr || owner.mailbox.load() != ticket) return std::nullopt;
    return Letter{owner.index, ticket, order->run_as_helper(state)};
  }

  // Afterwards the update is either in the object, and answered, or in no copy that can win.
  std::optional<Mail> withdraw(Slot& slot, Mail ticket) {
    slot.order.store(nullptr);
    versions_.disturb();
    pin_and_deliver(slot);
    const Mail mail = slot.mailbox.exchange(own_answer);
    if (mail == ticket) return std::nullopt;
    return mail;
  }

  void free_old_orders(Slot& slot) {
    Chain<AnyOrder>& orders = slot.desk.modify().orders;
    if (orders.size() < orders_kept) return;
    Chain<AnyOrder> in_use;
    for (std::uint32_t index = 0, count = slots_.size(); index < count; ++index) {
      const AnyOrder* helped = slots_[index].helping.load();
      orders.pass_to(in_use, [&](const AnyOrder& each) { return &each == helped; });
    }
    while (orders.size() != 0) orders.pop().dispose();
    orders = in_use;
  }

  Heap<Memory> heap_;
  SlotTable<Slot, Memory> slots_;
  Store versions_;
};

}  // namespace waitless::internal::copying

#endif  // WAITLESS_UNIVERSAL_INTERNAL_COPYING_COMBINING_H_
