// The core of WaitFreeByCopy. A caller announces its update, copies the object, runs every
// announced update on the copy, and tries to install it. If it sees no other announcement, its
// first try runs its own update directly, with the response on its stack.
//
// Safety. A version's responses are delivered before the version is replaced. So to a thread that
// has pinned the current version and delivered them, a ticket means an update that is not in it.
//
// Progress. A try reads the root, and installs only if the root is unchanged. In between it reads
// the announcements, which it may skip only if the root was undisturbed. A caller that loses its
// first try disturbs the root. Whoever installs the next version has therefore seen the
// announcement and run the update, so the second try is the last. A disturbance does not end a
// second try, which looks for new announcements and goes on with the copy that it has. Between two
// installations a slot disturbs at most twice, and at most twice more for each update that it
// withdraws.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_COPYING_COMBINING_H_
#define WAITLESS_UNIVERSAL_INTERNAL_COPYING_COMBINING_H_

#include <algorithm>
#include <chrono>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <variant>

#include "waitless/registers/memory.h"
#include "waitless/registers/storage.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/advice/max_wait.h"
#include "waitless/universal/internal/advice/turns.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/calls/response.h"
#include "waitless/universal/internal/copying/announcement.h"
#include "waitless/universal/internal/copying/batch.h"
#include "waitless/universal/internal/copying/versions.h"
#include "waitless/universal/internal/storage/scope_exit.h"
#include "waitless/universal/internal/storage/vector.h"
#include "waitless/universal/internal/threads/call_guard.h"
#include "waitless/universal/options.h"

namespace waitless::internal::copying {

template <Storable T, MemoryPolicy Memory>
class Combining {
 public:
  using Settings = std::monostate;

  template <Initial<T> Make>
  Combining(const Make& initial, Options<T>&& options, Settings /*none*/)
      : max_wait_(checked_max_wait(options.max_wait)),
        slots_(heap_, options.max_threads),
        versions_(heap_, initial, std::move(options.clone)) {}

  // An argument's destructor may call the object, so it runs while that is whole.
  ~Combining() {
    attempt([&] { release_arguments(); });
  }

  template <OperationOn<T> Op, AnyType... Given>
  typename Op::Result perform(Nesting& nesting, Given&&... given) {
    using Result = typename Op::Result;
    CallGuard guard(slots_);
    Slot& slot = guard.slot();
    WaitBudget<Memory> budget(max_wait_);
    slot.local.modify().turns.before_update(budget);

    AnyRequest& request = unused_request(slot);
    const Op& operation = copying_before_effect([&]() -> const Op& {
      return request.fill([&] { return Op(std::in_place, std::forward<Given>(given)...); });
    });
    Response<Result> response;
    Status cell = no_cell;
    Ending failure;
    guard.commit_to([&] {
      const Status ticket = slot.local.modify().last_ticket += 2;
      slot.announcement.announce(request, ticket);
      FirstTry first = FirstTry::not_alone;
      attempt([&] { first = try_alone(slot, ticket, operation, nesting, response); }, failure);
      if (first != FirstTry::won) [[unlikely]]
        cell = finish(slot, ticket, first, failure, budget);
    });
    if (cell != no_cell) [[unlikely]] {
      if (ResponseCell<Memory>::at(cell).empty()) throw OutOfMemory(/*took_effect=*/false);
      slot.tallies.updates.add_one();
      return ResponseCell<Memory>::at(cell).template take<Result>();
    }
    if (failure.error) [[unlikely]]
      report(failure, /*took_effect=*/false);
    slot.tallies.updates.add_one();
    return response.take();
  }

  template <std::invocable<const T&> Look>
  std::invoke_result_t<Look, const T&> look(Look look_at) {
    return versions_.read(slots_, look_at);
  }

  [[nodiscard]] ObjectId id() const { return slots_.id(); }
  [[nodiscard]] const Clone<T>& clone() const { return versions_.clone(); }
  [[nodiscard]] Stats stats() const {
    return versions_.stats(slots_, sizeof(*this) + heap_.bytes());
  }

  void trim() {
    release_arguments();
    versions_.trim(slots_);
  }

 private:
  using Store = Versions<T, Batch<T, Memory>, Memory>;
  using Version = typename Store::Version;
  using Root = typename Store::Root;
  using AnyRequest = Request<T, Memory>;

  // What only the holder of a slot uses.
  struct Local {
    ~Local() {
      for (AnyRequest* request : requests) destroy<Memory>(request);
    }

    Vector<AnyRequest*, Memory> requests;  // The last is the one that was announced last.
    Status last_ticket = 1;
    Turns<Memory> turns;
    Patience<Memory> patience;
    ResponseCells<Memory> cells;
  };

  struct Slot : Store::Slot {
    using Store::Slot::Slot;

    alignas(cache_line) Plain<Memory, Local> local;
    alignas(cache_line) Announcement<T, Memory> announcement;
    // A hazard pointer, which counts only while `helpers_` counts this slot.
    alignas(cache_line) Atomic<Memory, const AnyRequest*> helping{nullptr};
  };

  enum class FirstTry : std::uint8_t {
    won,
    not_alone,  // It made no copy.
    lost,
    out_of_memory,  // In the update itself.
  };

  template <OperationOn<T> Op, AnyType Result>
  FirstTry try_alone(Slot& slot, Status ticket, const Op& operation, Nesting& nesting,
                     Response<Result>& response) {
    const Version& current = pin_and_deliver(slot);
    const Root root = versions_.root();
    if (Store::index_in(root) != current.index || slot.announcement.status() != ticket)
      return FirstTry::not_alone;
    const std::uint32_t count = slots_.size();
    if (count > 1 &&
        (root != Store::undisturbed(current) || slot.local.read().turns.should_look(count))) {
      for (std::uint32_t index = 0; index < count; ++index) {
        if (index != slot.index && is_ticket(slots_[index].announcement.status()))
          return FirstTry::not_alone;
      }
    }
    Version& draft = versions_.draft(slot, slots_);
    draft.note.modify().reset(count, &slot.announcement, ticket);
    if (!response.record_inline(operation, versions_.copy(slot, current, draft), nesting, id()))
      return FirstTry::out_of_memory;
    if (!versions_.install(slot, root)) return FirstTry::lost;
    slot.announcement.answer_self();
    return FirstTry::won;
  }

  // Gives the cell that holds the response, or `no_cell` if the update was withdrawn because of a
  // failure to copy or to allocate.
  [[gnu::noinline]] Status finish(Slot& slot, Status ticket, FirstTry first, Ending& failure,
                                  WaitBudget<Memory> budget) {
    if (failure.error) return withdraw(slot);
    Local& local = slot.local.modify();
    const auto answered = [&] { return slot.announcement.status() != ticket; };
    Collision<Memory> collision(local.turns, local.patience, first != FirstTry::out_of_memory,
                                slots_, budget, answered);
    bool insisted = false;
    bool won = false;
    for (bool tried = first != FirstTry::not_alone; !answered(); tried = true) {
      const Version* current = &pin_and_deliver(slot);
      if (tried && !answered() && !std::exchange(insisted, true)) current = &insist(slot);
      if (answered()) break;
      failure = attempt([&] { won = combine(slot, *current, ticket, first); });
      if (failure.error) return withdraw(slot);
    }
    if (!won) slot.tallies.helped.add_one();
    collision.end(/*was_helped=*/!won);
    return slot.announcement.status();
  }

  const Version& pin_and_deliver(Slot& slot) {
    const Version& current = versions_.pin(slot, Intent::update);
    current.note.read().deliver();
    return current;
  }

  // Makes whoever replaces the version that this returns see the slot's announcement as it now is.
  const Version& insist(Slot& slot) {
    versions_.disturb();
    return pin_and_deliver(slot);
  }

  // One try. An update that runs out of memory spoils the copy, which is made again without it.
  bool combine(Slot& slot, const Version& current, Status ticket, FirstTry first) {
    Version& draft = versions_.draft(slot, slots_);
    Batch<T, Memory>& batch = draft.note.modify();
    batch.reset(slots_.size(), nullptr, no_cell);
    ScopeExit lost([&] { batch.discard(); });
    if (first == FirstTry::out_of_memory)
      batch.add(slot.announcement, ticket, slot.local.modify().cells.reach(slot.index));
    T* state = &versions_.copy(slot, current, draft);
    for (;;) {
      const Root root = versions_.root();
      // A withdrawal that this misses has yet to change the root.
      if (Store::index_in(root) != current.index || !batch.is_all_wanted()) return false;
      if (!run_announced(slot, root, *state, batch)) {
        batch.discard_responses();
        state = &versions_.copy(slot, current, draft);
      } else if (versions_.install(slot, root)) {
        lost.dismiss();
        return true;
      }
    }
  }

  // Runs the announced updates that are not yet in the batch. False if one spoilt the state.
  bool run_announced(Slot& slot, Root root, T& state, Batch<T, Memory>& batch) {
    bool is_helping = false;
    const ScopeExit done([&] {
      if (is_helping) helpers_.fetch_sub(1);
    });
    for (std::uint32_t index = 0, count = slots_.size(); index < count; ++index) {
      Announcement<T, Memory>& announcement = slots_[index].announcement;
      const Status ticket = announcement.status();
      const AnyRequest* request = is_ticket(ticket) ? announcement.request_for(ticket) : nullptr;
      if (request == nullptr) continue;
      if (index != slot.index) {
        if (!std::exchange(is_helping, true)) helpers_.fetch_add(1);
        slot.helping.store(request);
        // A call cannot end unless the root changes. If it has, this try will fail to install.
        if (versions_.root() != root) break;
      }
      auto& cell = slot.local.modify().cells.reach(index);
      if (cell.ticket.read() == ticket) continue;
      batch.add(announcement, ticket, cell);
      request->run(state, id(), cell.response);
      if (cell.response.empty()) return false;
    }
    return true;
  }

  // Afterwards the update is either in the object, with its response in the cell that this returns,
  // or in no copy that can win.
  Status withdraw(Slot& slot) {
    slot.announcement.hide_request();
    insist(slot);
    const Status status = slot.announcement.withdraw();
    return is_ticket(status) ? no_cell : status;
  }

  // One that no helper is running. That is nearly always the one that the slot used last.
  AnyRequest& unused_request(Slot& slot) {
    Vector<AnyRequest*, Memory>& requests = slot.local.modify().requests;
    if (requests.empty() || helpers_.load() != 0) [[unlikely]]
      find_unused_request(requests);
    return *requests.back();
  }

  // Puts first the requests that a helper may be running, and gives the first of the others.
  auto sort_out_unused(Vector<AnyRequest*, Memory>& requests) {
    auto unused = requests.begin();
    if (helpers_.load() == 0) return unused;
    for (std::uint32_t index = 0, count = slots_.size(); index < count; ++index) {
      const auto helped = std::find(unused, requests.end(), slots_[index].helping.load());
      if (helped != requests.end()) std::iter_swap(helped, unused++);
    }
    return unused;
  }

  void release_arguments() {
    CallGuard guard(slots_, WithoutSlot());
    guard.for_each_free([&](Slot& slot) {
      Vector<AnyRequest*, Memory>& requests = slot.local.modify().requests;
      for (auto each = sort_out_unused(requests); each != requests.end(); ++each) (*each)->clear();
    });
  }

  // Puts last a request that no helper is running, and makes one if there is none.
  [[gnu::noinline]] void find_unused_request(Vector<AnyRequest*, Memory>& requests) {
    if (sort_out_unused(requests) != requests.end()) return;
    before_effect([&] {
      requests.reserve(requests.size() + 1);
      requests.push_back(create<AnyRequest, Memory>());
    });
  }

  const std::chrono::nanoseconds max_wait_;
  Heap<Memory> heap_;
  SlotTable<Slot, Memory> slots_;
  Store versions_;
  // The slots that may be running another's request. While there is none, no update reads the
  // hazard pointers.
  alignas(cache_line) Atomic<Memory, std::uint32_t> helpers_{0};
};

}  // namespace waitless::internal::copying

#endif  // WAITLESS_UNIVERSAL_INTERNAL_COPYING_COMBINING_H_
