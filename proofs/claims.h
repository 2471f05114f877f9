// The claims that the checker can hold code to. The code must use SimulatedMemory, or be
// compiled with waitless::instrumented.
//
//   using Sim = waitless::SimulatedMemory;
//   waitless::claims::consensus<waitless::CasConsensus<int, Sim>>();
//   waitless::claims::linearizable<MyStack<Sim>>(description).with(waitless::Progress::lock_free);
//
// Each run makes a new object: a construction from the description's initial state, and any other
// class from the number of threads or from nothing. Or pass `make`, a function that takes the
// number of threads and returns the object. Every claim also says that there is no data race, use
// after free, double free, leak, deadlock or crash. Only consensus has a progress condition unless
// given one.

#ifndef WAITLESS_PROOFS_CLAIMS_H_
#define WAITLESS_PROOFS_CLAIMS_H_

#include <concepts>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "waitless/consensus/consensus.h"
#include "waitless/objects/description.h"
#include "waitless/proofs/claim.h"
#include "waitless/proofs/internal/critical_section.h"
#include "waitless/proofs/internal/erasure.h"
#include "waitless/proofs/simulated_memory.h"

namespace waitless {

// Inside code under test: if the condition is false, the claim is violated, with this message.
inline void expect(bool condition, std::string_view message) {
  if (!condition) internal::runtime::fail("assertion", message);
}

namespace claims {

// Agreement, validity and wait-freedom, for every way to give the threads these proposals.
template <internal::Factory Make>
  requires Consensus<internal::Made<Make>>
Claim consensus(Make make, const std::vector<typename internal::Made<Make>::Value>& proposals) {
  internal::Definition definition = internal::define_consensus(std::move(make), proposals);
  definition.chosen_proposals = true;
  return Claim(std::move(definition));
}

// The proposals are false and true, or 1 to the number of threads.
template <internal::Factory Make>
  requires Consensus<internal::Made<Make>> && std::integral<typename internal::Made<Make>::Value>
Claim consensus(Make make) {
  using Value = typename internal::Made<Make>::Value;
  return Claim(internal::define_consensus(std::move(make), internal::first_values<Value>(64)));
}

template <Consensus Protocol>
Claim consensus() {
  return consensus(&internal::make_default<Protocol>);
}

// k-set agreement: as consensus, but up to `k` different values may be decided. Throws
// std::invalid_argument unless k is at least 1 and there are more proposals than that.
template <internal::Factory Make>
  requires Consensus<internal::Made<Make>>
Claim set_agreement(Make make, std::size_t k,
                    const std::vector<typename internal::Made<Make>::Value>& proposals) {
  internal::require_set_agreement(k, proposals.size());
  internal::Definition definition = consensus(std::move(make), proposals).definition();
  definition.agreement = k;
  return Claim(std::move(definition));
}

// The proposals are 1 to k + 1, and k is at most 13.
template <internal::Factory Make>
  requires Consensus<internal::Made<Make>> && std::integral<typename internal::Made<Make>::Value>
Claim set_agreement(Make make, std::size_t k) {
  using Value = typename internal::Made<Make>::Value;
  static_assert(!std::same_as<Value, bool>, "waitless: set agreement needs more than two values");
  return set_agreement(std::move(make), k,
                       internal::first_values<Value>(internal::usual_proposals(k)));
}

template <Consensus Protocol>
Claim set_agreement(std::size_t k) {
  return set_agreement(&internal::make_default<Protocol>, k);
}

// Each call seems to take effect at one moment between its start and its end.
template <internal::Factory Make, Described Class>
Claim linearizable(Make make, const Class& description) {
  return internal::claim_object(internal::Safety::linearizable, std::move(make), description);
}
template <Storable Object, Described Class>
Claim linearizable(const Class& description) {
  return linearizable(internal::default_factory<Object>(description), description);
}

// Calls seem to take effect in some order that keeps each thread's own.
template <internal::Factory Make, Described Class>
Claim sequentially_consistent(Make make, const Class& description) {
  return internal::claim_object(internal::Safety::sequentially_consistent, std::move(make),
                                description);
}
template <Storable Object, Described Class>
Claim sequentially_consistent(const Class& description) {
  return sequentially_consistent(internal::default_factory<Object>(description), description);
}

// Calls seem to take effect in some order that keeps those apart which a quiet moment separates.
template <internal::Factory Make, Described Class>
Claim quiescently_consistent(Make make, const Class& description) {
  return internal::claim_object(internal::Safety::quiescently_consistent, std::move(make),
                                description);
}
template <Storable Object, Described Class>
Claim quiescently_consistent(const Class& description) {
  return quiescently_consistent(internal::default_factory<Object>(description), description);
}

// An observer sees the last mutator that ended before it, or one that it overlaps. All mutators
// must be only_for one thread.
template <internal::Factory Make, Described Class>
Claim regular(Make make, const Class& description) {
  return internal::claim_object(internal::Safety::regular, std::move(make), description);
}
template <Storable Object, Described Class>
Claim regular(const Class& description) {
  return regular(internal::default_factory<Object>(description), description);
}

// As regular, but an observer that overlaps a mutator may return anything.
template <internal::Factory Make, Described Class>
Claim safe(Make make, const Class& description) {
  return internal::claim_object(internal::Safety::safe, std::move(make), description);
}
template <Storable Object, Described Class>
Claim safe(const Class& description) {
  return safe(internal::default_factory<Object>(description), description);
}

// Critical sections neither overlap nor race. The lock has lock() and unlock(), and may have
// try_lock(), lock_shared() and unlock_shared(); each may take the caller's Thread. For progress, a
// call is one whole passage.
template <internal::Factory Make>
Claim mutual_exclusion(Make make) {
  return Claim(internal::define_lock(std::move(make)));
}
template <Storable Lock>
Claim mutual_exclusion() {
  return mutual_exclusion(&internal::make_default<Lock>);
}

// What one thread of a program does. It may return something Printable.
template <Storable State>
class Body {
 public:
  template <std::invocable<State&> Function>
  Body(Function function)
      : run_([function = std::move(function)](std::byte* bytes, Thread /*me*/) -> std::string {
          auto& state = internal::erased_as<State>(bytes);
          if constexpr (std::is_void_v<std::invoke_result_t<const Function&, State&>>) {
            function(state);
            return "";
          } else {
            return to_text(function(state));
          }
        }) {}

  std::string operator()(std::byte* state, Thread me) const { return run_(state, me); }

 private:
  internal::ErasedRun run_;
};

// One thread for each body, on a shared State, and no expect() fails. Report::outcomes has what the
// bodies can return.
template <Storable State>
Claim program(const std::vector<Body<State>>& threads) {
  internal::Definition definition =
      internal::define(internal::Safety::program, [](std::size_t /*threads*/) { return State(); });
  definition.max_threads = threads.size();
  for (const Body<State>& body : threads) internal::add_body(definition, body);
  return Claim(std::move(definition));
}

// `finally` runs when each thread has ended or crashed.
template <Storable State>
Claim program(const std::vector<Body<State>>& threads, const Body<State>& finally) {
  internal::Definition definition = program(threads).definition();
  internal::add_final_body(definition, finally);
  return Claim(std::move(definition));
}

// A function that starts and joins its own threads, at most 13 in all, and no expect() fails. It
// needs waitless::instrumented. Report::outcomes has what the function can return.
template <std::invocable Function>
Claim program(Function function) {
  using State = internal::NoState;
  internal::Definition definition =
      internal::define(internal::Safety::program, &internal::make_default<State>);
  internal::add_main_function(
      definition, Body<State>([function = std::move(function)](State&) { return function(); }));
  return Claim(std::move(definition));
}

}  // namespace claims
}  // namespace waitless

#endif  // WAITLESS_PROOFS_CLAIMS_H_
