// A call on a textbook construction: put a node in the log, then run the log up to it.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_TEXTBOOK_CORE_H_
#define WAITLESS_UNIVERSAL_INTERNAL_TEXTBOOK_CORE_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <type_traits>
#include <utility>

#include "waitless/consensus/consensus.h"
#include "waitless/consensus/thread_count.h"
#include "waitless/registers/memory.h"
#include "waitless/registers/storage.h"
#include "waitless/universal/errors.h"
#include "waitless/universal/internal/calls/facade.h"
#include "waitless/universal/internal/calls/failure.h"
#include "waitless/universal/internal/storage/scope_exit.h"
#include "waitless/universal/internal/textbook/log.h"
#include "waitless/universal/internal/threads/call_guard.h"
#include "waitless/universal/options.h"
#include "waitless/universal/replay.h"

namespace waitless::internal::textbook {

template <Storable T, Consensus Protocol, AppendRule Rule, MemoryPolicy Memory>
class Core {
  using Node = typename Log<Protocol, Memory>::Node;

 public:
  Core(T&& initial, Options<T>&& options, Replay replay,
       std::function<Protocol(std::size_t)>&& make)
      : initial_(std::move(initial)),
        comparison_(std::move(options.detect_divergence)),
        replay_(replay),
        slots_(heap_, options.max_threads),
        log_(*options.max_threads, std::move(make), Rule::first_seq) {}

  template <AnyType Result, std::invocable Make>
  Result perform(Make make) {
    Response<Result> response;
    call<Update<std::invoke_result_t<Make>>>(make, [&](const auto& mine, Slot& slot) {
      std::optional<T>& state = slot.cursor.modify().state;
      std::optional<T> twin;
      if (comparison_.enabled())
        run_or_drop(slot, true, [&] { mine.replay(twin.emplace(*state)); });
      if (!response.record(mine.operation, *state)) {
        state.reset();
        throw OutOfMemory(/*took_effect=*/true);
      }
      if (twin && comparison_.differ(*twin, *state)) diverged_.store(slot.cursor.read().updates);
    });
    check_convergence();
    return response.take();
  }

  // A read is ordered as an update is, by a node that changes nothing.
  template <std::invocable<const T&> Look>
  std::invoke_result_t<Look, const T&> look(Look look_at) {
    return call<Call>(nullptr, [&](const Call& /*mine*/, Slot& slot) {
      return look_at(*slot.cursor.read().state);
    });
  }

 private:
  struct Call : Node {
    Call(const Log<Protocol, Memory>& log, std::nullptr_t /*make*/) : Node(log) {}
    virtual ~Call() = default;

    [[nodiscard]] virtual bool is_update() const { return false; }
    virtual void replay(T& /*state*/) const {}
    virtual void dispose() noexcept { destroy<Memory>(this); }

    Call* older = nullptr;  // The last one made in the same slot.
  };

  template <Storable Op>
  struct Update final : Call {
    template <std::invocable Make>
    Update(const Log<Protocol, Memory>& log, Make& make) : Call(log, nullptr), operation(make()) {}

    [[nodiscard]] bool is_update() const override { return true; }
    // What it throws is its own caller's result, unless the replica is the worse for it.
    void replay(T& state) const override {
      if (attempt([&] { operation.run(state, Discard{}); }).out_of_memory) throw std::bad_alloc();
    }
    void dispose() noexcept override { destroy<Memory>(this); }

    const Op operation;
  };

  struct Cursor {
    std::optional<T> state;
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
  };

  // Calls finish(node, slot) when the slot's state has run everything before the node.
  template <std::derived_from<Call> Mine, Storable Make, std::invocable<const Mine&, Slot&> Finish>
  auto call(Make make, Finish finish) {
    CallGuard guard(slots_);
    Slot& slot = guard.slot();
    check_convergence();
    const ScopeExit forget([&] {
      if (replay_ == Replay::whole_log) slot.cursor.modify().state.reset();
    });
    rewind_if_empty(slot);
    Mine* mine = before_effect([&] { return create<Mine, Memory>(log_, make); });
    mine->older = std::exchange(slot.newest.modify(), mine);
    guard.commit_to([&] { Rule::append(log_, Thread(slot.index), mine); });
    catch_up(slot, *mine);
    return finish(*mine, slot);
  }

  void rewind_if_empty(Slot& slot) {
    Cursor& cursor = slot.cursor.modify();
    if (cursor.state) return;
    run_or_drop(slot, false, [&] { cursor.state.emplace(initial_); });
    cursor.last = &log_.tail;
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
        current->replay(*cursor.state);
      }
    });
  }

  template <std::invocable Code>
  static void run_or_drop(Slot& slot, bool took_effect, Code code) {
    const Ending outcome = attempt(code);
    if (!outcome.error) return;
    slot.cursor.modify().state.reset();
    report(outcome, took_effect);
  }

  void check_convergence() const {
    if (!comparison_.enabled()) return;
    if (const std::uint64_t updates = diverged_.load()) throw Diverged(updates);
  }

  const T initial_;
  const Comparison<T> comparison_;
  const Replay replay_;
  Atomic<Memory, std::uint64_t> diverged_{0};
  Heap<Memory> heap_;
  SlotTable<Slot, Memory> slots_;
  Log<Protocol, Memory> log_;
};

// The constructors and constants of both constructions.
template <Storable T, Consensus Protocol, AppendRule Rule, MemoryPolicy Memory>
class Textbook : public FacadeFor<T, Core<T, Protocol, Rule, Memory>> {
 public:
  using Slot = Protocol;  // The consensus object in each node.
  static constexpr Progress progress = weakest(Rule::progress, progress_of<Slot>);
  static constexpr std::size_t max_threads = Slot::max_threads;
  // Each node has room for every thread, so the default is modest.
  static constexpr std::size_t default_threads = max_threads < 32 ? max_threads : 32;

  Textbook()
    requires std::default_initializable<T>
      : Textbook(T()) {}

  // NOLINTNEXTLINE(performance-unnecessary-value-param): it is moved, by the delegation.
  explicit Textbook(T initial, Options<T> options = {}, Replay replay = Replay::whole_log)
      : Textbook(std::move(initial), std::move(options), replay,
                 [](std::size_t threads) { return Slot(threads); }) {}

  template <std::size_t count>
  Textbook(T initial, ForThreads<count> threads, Replay replay = Replay::whole_log)
      : Textbook(std::move(initial), {.max_threads = ThreadCount<max_threads>(threads).value()},
                 replay) {}

  // make(threads) is called for each node, by several threads at once.
  template <FactoryOf<Slot> Make>
  Textbook(T initial, Options<T> options, Replay replay, Make make)
      : FacadeFor<T, Core<T, Slot, Rule, Memory>>(std::in_place, std::move(initial),
                                                  servable(std::move(options)), replay,
                                                  std::move(make)) {}

 private:
  static Options<T> servable(Options<T> options) {
    options.max_threads =
        ThreadCount<max_threads>(options.max_threads.value_or(default_threads)).value();
    return options;
  }
};

}  // namespace waitless::internal::textbook

#endif  // WAITLESS_UNIVERSAL_INTERNAL_TEXTBOOK_CORE_H_
