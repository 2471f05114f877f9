// These run on the simulated threads' stacks.

#include "waitless/proofs/internal/runtime.h"

#include <algorithm>
#include <array>
#include <exception>
#include <new>
#include <stdexcept>
#include <utility>

#include "absl/strings/str_cat.h"
#include "waitless/proofs/internal/mix.h"
#include "waitless/proofs/internal/run/on_lane.h"

namespace waitless::internal {

std::string current_exception_text() {
  try {
    throw;
  } catch (const std::exception& error) {
    return absl::StrCat("throws \"", error.what(), "\"");
  } catch (...) {
    return "throws something that is no std::exception";
  }
}

namespace runtime {

void refuse_outside_check() {
  throw std::logic_error(
      "waitless: SimulatedMemory works only inside a check; make the object in the claim, or use "
      "NativeMemory");
}

[[gnu::noinline]] void wipe_stack() {
  std::array<std::byte, 1024> beyond{};
  asm volatile("" : : "r"(beyond.data()) : "memory");
}

namespace {

// The point at which a run goes one of several ways. The reply has the number that was picked, and
// if `may_fail`, whether the scheduler spent one of the call's failures here.
const Reply& branch(std::size_t count, bool may_fail, Action action) {
  PendingStep& request = prepare(PendingStep::Kind::choose, nullptr, action);
  request.operand[0] = count;
  request.weak = may_fail;
  return take_step();
}

// For a function that does nothing but take this step, and is not inlined into its caller.
[[gnu::always_inline]] inline const Reply& take_only_step(PendingStep& request) {
  request.caller = static_cast<Address>(__builtin_dwarf_cfa());
  return take_step();
}

}  // namespace

[[gnu::noinline]] Word load(Address variable, std::memory_order order, Site site) {
  PendingStep& request = prepare(PendingStep::Kind::load, variable, {"load", site});
  request.order = order;
  return take_only_step(request).value;
}

[[gnu::noinline]] void store(Address variable, Word value, std::memory_order order, Site site) {
  PendingStep& request = prepare(PendingStep::Kind::store, variable, {"store", site});
  request.order = order;
  request.operand = value;
  take_only_step(request);
}

[[gnu::noinline]] Word modify(Address variable, Combine combine, Word operand,
                              std::memory_order order, const char* name, Site site) {
  PendingStep& request = prepare(PendingStep::Kind::modify, variable, {name, site});
  request.order = order;
  request.operand = operand;
  request.combine = combine;
  return take_only_step(request).value;
}

[[gnu::noinline]] Word compare_exchange(Address variable, Word expected, Word desired, bool weak,
                                        std::memory_order success, std::memory_order failure,
                                        Site site) {
  PendingStep& request =
      prepare(PendingStep::Kind::compare_exchange, variable,
              {weak ? "compare_exchange_weak" : "compare_exchange_strong", site});
  request.order = success;
  request.failure_order = failure;
  request.operand = desired;
  request.expected = expected;
  request.weak = weak;
  return take_only_step(request).value;
}

bool has_exchanged() { return execution().running().reply.succeeded; }

[[gnu::noinline]] void fence(std::memory_order order, Site site) {
  PendingStep& request = prepare(PendingStep::Kind::fence, nullptr, {"fence", site});
  request.order = order;
  take_only_step(request);
}

void asymmetric_fence(bool heavy, Site site) {
  prepare(heavy ? PendingStep::Kind::heavy_fence : PendingStep::Kind::light_fence, nullptr,
          {heavy ? "heavy_fence" : "light_fence", site});
  take_step();
}

std::size_t choose(std::size_t count, Site site) {
  constexpr std::size_t max_choices = 1024;
  if (count == 0 || count > max_choices) {
    throw std::invalid_argument(absl::StrCat("waitless: the checker can try from 1 to ",
                                             max_choices, " choices, not ", count));
  }
  if (count == 1) return 0;
  return branch(count, /*may_fail=*/false, {"choose", site}).value[0];
}

int count(Address variable, int delta, const char* name) {
  PendingStep& request = prepare(PendingStep::Kind::modify, variable, {name, Site()});
  request.order = std::memory_order_relaxed;
  request.operand[0] = static_cast<std::uint32_t>(delta);
  request.combine = [](Word old, Word more) {
    return Word{static_cast<std::uint32_t>(old[0] + more[0]), 0};
  };
  request.is_ghost = true;
  return static_cast<int>(take_step().value[0]);
}

void lock(Address mutex, Site site) {
  prepare(PendingStep::Kind::lock, mutex, {"lock", site});
  take_step();
}

bool try_lock(Address mutex, Site site) {
  prepare(PendingStep::Kind::try_lock, mutex, {"try_lock", site}).weak = true;
  return take_step().succeeded;
}

void unlock(Address mutex, Site site) {
  prepare(PendingStep::Kind::unlock, mutex, {"unlock", site});
  take_step();
}

void notify(Address variable, bool all, Site site) {
  if (!execution().rules().wait_blocks) return;
  prepare(all ? PendingStep::Kind::notify_all : PendingStep::Kind::notify_one, variable,
          {all ? "notify_all" : "notify_one", site});
  take_step();
}

// A spurious wake-up only loads again, as a waiter that came later would, so none is tried.
void wait(Address variable, Word old, std::memory_order order, Site site) {
  for (;;) {
    prepare(PendingStep::Kind::load, variable, {"wait", site}).order = order;
    if (take_step().value != old) return;
    if (!execution().rules().wait_blocks) {
      spin_hint();
      continue;
    }
    prepare(PendingStep::Kind::block, variable, {"wait", site}).expected = old;
    if (!take_step().succeeded) continue;
    prepare(PendingStep::Kind::wake, variable, {"wait", site});
    take_step();
  }
}

void wait(Address condition, Address mutex, Site site) {
  prepare(PendingStep::Kind::block, condition, {"wait", site}).weak = true;
  take_step();
  unlock(mutex, site);
  prepare(PendingStep::Kind::wake, condition, {"wait", site});
  take_step();
  lock(mutex, site);
}

bool enter_indivisible(Address variable, bool mutates, const Action& action) {
  prepare(mutates ? PendingStep::Kind::apply : PendingStep::Kind::inspect, variable, action);
  take_step();
  Execution& run = execution();
  run.running().in_indivisible = true;
  return run.rules().traces || run.rules().observes || run.instrumentation() != nullptr;
}

void describe(const std::string& arguments, const std::string& result) {
  quietly([&](Execution& run, Lane& lane) {
    Machine& machine = run.machine();
    lane.in_indivisible = false;
    if (run.rules().traces)
      absl::StrAppend(&machine.rows().back().text, "(", arguments, ")", result.empty() ? "" : " → ",
                      result);
    if (!run.rules().observes) return;
    const bool is_opaque = result == "?" || result == "pointer";
    const Address address = lane.request.address;
    // The version stands for the state before the step, on which an unprintable result may depend.
    const std::uint64_t seen =
        is_opaque ? machine.variables().all()[machine.variables().find(address)].version
                  : mix_text(0, result);
    run.observe(lane, address, lane.request.action.site, seen);
  });
}

void declare(Address variable, Holding holding, const Format& format, Word initial) {
  quietly([&](Execution& run, Lane& lane) {
    run.machine().declare(lane.index, variable, holding, format, initial);
  });
}

void retire(Address variable) noexcept {
  if (Execution::current() == nullptr) return;  // A static, which the check reported as a leak.
  quietly([&](Execution& run, Lane& lane) { run.machine().retire(lane.index, variable); });
}

void touch(Address variable, bool writes, const char* name, Site site) {
  quietly([&](Execution& run, Lane& lane) {
    const Action action =
        std::exchange(lane.attribution, std::nullopt).value_or(Action(name, site));
    const std::uint32_t number = run.machine().touch(lane.index, variable, writes, action);
    lane.changed |= writes;
    if (run.rules().observes && !writes && number != no_index)
      run.observe(lane, variable, site, run.machine().hash_of(number));
  });
}

void attribute(const Action& action) {
  const ObservedScope unobserved(false);
  execution().running().attribution = action;
}

void begin_result() { execution().running().may_lack_memory = false; }

std::byte* allocate(std::size_t bytes, std::size_t alignment, Site site, bool may_fail) {
  if (may_fail && execution().rules().allocation_failures != 0 &&
      execution().running().may_lack_memory &&
      !branch(1, /*may_fail=*/true, {"allocation", site}).succeeded)
    throw std::bad_alloc();
  std::byte* block = nullptr;
  quietly([&](Execution& run, Lane& lane) {
    lane.changed = true;
    block = run.machine().allocate(lane.index, bytes, alignment, lane.in_call, site);
  });
  return block;
}

void deallocate(Address block, std::size_t bytes, Site site) noexcept {
  quietly([&](Execution& run, Lane& lane) {
    lane.changed = true;
    run.machine().deallocate(lane.index, block, bytes, site);
  });
}

std::byte* local(const LocalType& type) {
  Lane& lane = execution().running();
  lane.changed = true;
  for (const auto& [its_type, value] : lane.locals) {
    if (its_type == &type) return value;
  }
  std::byte* const value = type.create();
  const ObservedScope unobserved(false);
  lane.locals.emplace_back(&type, value);
  return value;
}

Thread this_thread() { return execution().running().call.me; }

std::chrono::nanoseconds now() {
  Lane& lane = execution().running();
  lane.changed = true;
  return lane.now += std::chrono::microseconds(1);
}

void spin_hint() { execution().running().hinted = true; }

void fail_harmlessly(std::string_view property, std::string_view message) {
  execution().machine().fail_harmlessly({std::string(property), std::string(message)});
}

void fail(std::string_view property, std::string_view message) {
  quietly([&](Execution& run, Lane& lane) {
    if (run.instrumentation() != nullptr && run.rules().traces) {
      run.machine().add_row({.kind = Event::Kind::note,
                             .when = {lane.index},
                             .site = run.instrumentation()->site_of_caller(),
                             .text = std::string(property) + " fails"});
    }
    run.machine().fail({std::string(property), std::string(message)});
  });
}

}  // namespace runtime
}  // namespace waitless::internal
