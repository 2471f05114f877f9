// A call on a textbook construction: put a node in the log, then run the log up to it.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_TEXTBOOK_CORE_H_
#define WAITLESS_UNIVERSAL_INTERNAL_TEXTBOOK_CORE_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "waitless/consensus/consensus.h"
#include "waitless/consensus/thread_count.h"
#include "waitless/registers/memory.h"
#include "waitless/registers/storage.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/calls/clone.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/calls/response.h"
#include "waitless/universal/internal/storage/scope_exit.h"
#include "waitless/universal/internal/textbook/log.h"
#include "waitless/universal/internal/threads/call_guard.h"
#include "waitless/universal/internal/threads/tally.h"
#include "waitless/universal/options.h"
#include "waitless/universal/replay.h"
#include "waitless/universal/stats.h"

namespace waitless::internal::textbook {

template <Storable T, Consensus Protocol, AppendRule Rule, MemoryPolicy Memory>
class Core {
  using Node = typename Log<Protocol, Memory>::Node;

 public:
  struct Settings {
    Replay replay = Replay::whole_log;
    std::function<Protocol(std::size_t)> make = nullptr;  // Null: the protocol's constructor.
  };

  // Each node has room for every thread, so the default is modest.
  static constexpr std::size_t default_threads = std::min<std::size_t>(Protocol::max_threads, 32);

  template <Initial<T> Make>
  Core(const Make& initial, Options<T>&& options, Settings&& settings)
      : clone_(std::move(options.clone)),
        comparison_(std::move(options.detect_divergence)),
        replay_(settings.replay),
        log_(ThreadCount<Protocol::max_threads>(options.max_threads.value_or(default_threads))
                 .value(),
             settings.make ? std::move(settings.make) : default_factory(), Rule::first_seq),
        initial_(1, [&] { return initial(clone_); }),
        slots_(heap_, log_.threads()) {}

  // An argument's destructor may call the object, so it runs while that is whole. The initial state
  // first runs the log, which then need not be run again.
  ~Core() {
    if (!has_opaque_arguments_.load(advisory)) return;
    attempt([&] {
      trim();
      // Relaxed: every call happens before the destructor.
      const auto after = [](const Node* node) {
        return static_cast<Call*>(node->next.load(std::memory_order_relaxed));
      };
      Node* const first = start_;
      for (; after(start_) != nullptr; start_ = after(start_))
        after(start_)->replay(initial_[0].value, id());
      for (Node* node = first; node != start_; node = after(node)) after(node)->release_arguments();
    });
  }

  template <OperationOn<T> Op, AnyType... Given>
  typename Op::Result perform(Nesting& /*nesting*/, Given&&... given) {
    if (Op::is_opaque) has_opaque_arguments_.store(true, advisory);
    Response<typename Op::Result> response;
    const auto make = [&] {
      return copying_before_effect(
          [&] { return create<Update<Op>, Memory>(log_, std::forward<Given>(given)...); });
    };
    call(make, [&](const Update<Op>& mine, Slot& slot) {
      slot.tallies.updates.add_one();
      T& state = slot.cursor.modify().state->value;
      Instance<T>* twin = nullptr;
      const ScopeExit end_twin([&] { destroying<T, Memory>([&] { destroy<Memory>(twin); }); });
      if (comparison_.enabled()) {
        run_or_drop(slot, true, [&] {
          twin = create<Instance<T>, Memory>([&] { return clone_(std::as_const(state)); });
          mine.replay(twin->value, id());
        });
      }
      ScopeExit spoiled([&] { drop(slot); });
      if (!response.record(*mine.operation, state, id())) throw OutOfMemory(/*took_effect=*/true);
      spoiled.dismiss();
      if (twin != nullptr && comparison_.differ(twin->value, state))
        diverged_.store(slot.cursor.read().updates);
    });
    check_convergence();
    return response.take();
  }

  // A read is ordered as an update is, by a node that changes nothing.
  template <std::invocable<const T&> Look>
  std::invoke_result_t<Look, const T&> look(Look look_at) {
    return call([&] { return make_read_(log_); },
                [&](const Call& /*mine*/, Slot& slot) {
                  slot.tallies.reads.add_one();
                  return look_at(slot.cursor.read().state->value);
                });
  }

  [[nodiscard]] ObjectId id() const { return slots_.id(); }
  [[nodiscard]] const Clone<T>& clone() const { return clone_; }

  [[nodiscard]] Stats stats() const {
    Stats stats{.replicas = 1, .bytes = sizeof(*this) + sizeof(Instance<T>) + heap_.bytes()};
    for (std::uint32_t index = 0; index < slots_.size(); ++index) {
      const Slot& slot = slots_[index];
      slot.tallies.add_to(stats);
      stats.replicas += slot.has_state.load(advisory) ? 1U : 0U;
      stats.bytes += slot.node_bytes.value();
    }
    return stats;
  }

  // The log stays, since every call may have to run it from its start.
  void trim() {
    CallGuard guard(slots_, WithoutSlot());
    guard.for_each_free(drop);
  }

 private:
  struct Call : Node {
    using Node::Node;
    virtual ~Call() = default;

    [[nodiscard]] virtual bool is_update() const { return false; }
    virtual void replay(T& /*state*/, ObjectId /*object*/) const {}
    virtual void release_arguments() noexcept {}
    virtual void dispose() noexcept { destroy<Memory>(this); }

    Call* older = nullptr;  // The last one made in the same slot.
  };

  template <Storable Op>
  struct Update final : Call {
    template <AnyType... Given>
    explicit Update(const Log<Protocol, Memory>& log, Given&&... given)
        : Call(log), operation(std::in_place, std::in_place, std::forward<Given>(given)...) {}

    [[nodiscard]] bool is_update() const override { return true; }
    // What it throws is its own caller's result, unless the replica is the worse for it.
    void replay(T& state, ObjectId object) const override {
      if (attempt_update([&] { operation->run(state, object, nullptr); }).out_of_memory)
        throw std::bad_alloc();
    }
    void release_arguments() noexcept override { operation.reset(); }
    void dispose() noexcept override { destroy<Memory>(this); }

    std::optional<Op> operation;
  };

  struct Cursor {
    std::optional<Instance<T>> state;
    const Node* last = nullptr;  // That the state has run.
    std::uint64_t updates = 0;
  };

  struct Slot : ThreadSlot<Memory> {
    using ThreadSlot<Memory>::ThreadSlot;
    ~Slot() {
      for (Call* each = newest.read(); each != nullptr;)
        std::exchange(each, each->older)->dispose();
    }

    Plain<Memory, Call*> newest;
    Plain<Memory, Cursor> cursor;
    Tallies<Memory> tallies;
    Tally<Memory> node_bytes;
    Atomic<Memory, bool> has_state{false};
  };

  static std::function<Protocol(std::size_t)> default_factory() {
    if constexpr (std::constructible_from<Protocol, std::size_t>) {
      return [](std::size_t threads) { return Protocol(threads); };
    } else {
      throw std::invalid_argument("waitless: this protocol needs a factory to make it");
    }
  }

  // make() returns the node. Calls finish(node, slot) when the slot's state has run everything
  // before it.
  template <std::invocable Make, Storable Finish>
  auto call(Make make, Finish finish) {
    CallGuard guard(slots_);
    Slot& slot = guard.slot();
    check_convergence();
    const ScopeExit forget([&] {
      if (replay_ == Replay::whole_log) drop(slot);
    });
    rewind_if_empty(slot);
    auto* mine = before_effect(make);
    slot.node_bytes.add(sizeof(*mine));
    mine->older = std::exchange(slot.newest.modify(), mine);
    guard.commit_to([&] { Rule::append(log_, Thread(slot.index), mine); });
    catch_up(slot, *mine);
    return finish(*mine, slot);
  }

  void rewind_if_empty(Slot& slot) {
    Cursor& cursor = slot.cursor.modify();
    if (cursor.state) return;
    run_or_drop(slot, false,
                [&] { cursor.state.emplace([&] { return clone_(initial_[0].value); }); });
    slot.has_state.store(true, advisory);
    slot.tallies.copies.add_one();
    cursor.last = start_;
    cursor.updates = 0;
  }

  void catch_up(Slot& slot, const Call& mine) {
    Cursor& cursor = slot.cursor.modify();
    run_or_drop(slot, mine.is_update(), [&] {
      while (true) {
        const auto* current = static_cast<const Call*>(cursor.last->next.load());
        cursor.last = current;
        if (current->is_update()) ++cursor.updates;
        if (current == &mine) return;
        current->replay(cursor.state->value, id());
      }
    });
  }

  static void drop(Slot& slot) {
    slot.has_state.store(false, advisory);
    destroying<T, Memory>([&] { slot.cursor.modify().state.reset(); });
  }

  template <std::invocable Code>
  static void run_or_drop(Slot& slot, bool took_effect, Code code) {
    ScopeExit spoiled([&] { drop(slot); });  // Also if the thread is cancelled.
    const Ending outcome = attempt(code);
    if (outcome.error) report(outcome, took_effect);
    spoiled.dismiss();
  }

  void check_convergence() const {
    if (!comparison_.enabled()) return;
    if (const std::uint64_t updates = diverged_.load()) throw Diverged(updates);
  }

  const Clone<T> clone_;
  const Comparison<T> comparison_;
  const Replay replay_;
  // Through the pointer, a read's node has the vtable of the library that made the object.
  Call* (*const make_read_)(const Log<Protocol, Memory>&) = [](const Log<Protocol, Memory>& log) {
    return create<Call, Memory>(log);
  };
  Atomic<Memory, std::uint64_t> diverged_{0};
  Atomic<Memory, bool> has_opaque_arguments_{false};
  Heap<Memory> heap_;
  Log<Protocol, Memory> log_;
  Array<Instance<T>, Memory> initial_;  // The state at `start_`.
  Node* start_ = &log_.tail;
  SlotTable<Slot, Memory> slots_;
};

}  // namespace waitless::internal::textbook

#endif  // WAITLESS_UNIVERSAL_INTERNAL_TEXTBOOK_CORE_H_
