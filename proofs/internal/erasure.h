// Builds a Definition from the user's types. Every claim instantiates these templates, so what does
// not depend on those types belongs in definition.cc or described_class.cc.

#ifndef WAITLESS_PROOFS_INTERNAL_ERASURE_H_
#define WAITLESS_PROOFS_INTERNAL_ERASURE_H_

#include <concepts>
#include <cstddef>
#include <functional>
#include <memory>
#include <new>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "waitless/objects/description.h"
#include "waitless/proofs/claim.h"
#include "waitless/proofs/internal/definition.h"
#include "waitless/proofs/internal/described_class.h"
#include "waitless/proofs/simulated_memory.h"

namespace waitless::internal {

// Given the number of threads, returns an object, which need not be movable.
template <class Make>
concept Factory = std::copy_constructible<Make> && std::invocable<const Make&, std::size_t>;

template <Factory Make>
using Made = std::invoke_result_t<const Make&, std::size_t>;

template <Storable Object>
Object make_default([[maybe_unused]] std::size_t threads) {
  if constexpr (std::constructible_from<Object, std::size_t> && !std::is_aggregate_v<Object>) {
    return Object(threads);
  } else {
    static_assert(
        std::default_initializable<Object>,
        "waitless: the checker cannot construct this class from nothing or from the number "
        "of threads; pass the claim a function that takes that number and returns one");
    return Object();
  }
}

template <Storable Object>
Object& erased_as(std::byte* object) {
  return *std::launder(reinterpret_cast<Object*>(object));
}

template <Factory Make>
Definition define(Safety safety, Make make) {
  using Object = Made<Make>;
  Definition definition;
  definition.safety = safety;
  definition.create = [make = std::move(make)](std::size_t threads) {
    std::byte* block = SimulatedMemory::allocate(sizeof(Object), alignof(Object));
    ::new (block) Object(make(threads));
    return block;
  };
  definition.destroy = [](std::byte* object) {
    destroy<SimulatedMemory>(&erased_as<Object>(object));
  };
  return definition;
}

template <Factory Make>
Definition define_consensus(Make make, const std::vector<typename Made<Make>::Value>& proposals) {
  using Protocol = Made<Make>;
  Definition definition = define(Safety::consensus, std::move(make));
  definition.progress = Progress::wait_free;
  definition.max_threads = Protocol::max_threads;
  for (const typename Protocol::Value& value : proposals) {
    add_proposal(definition, to_text(value), [value](std::byte* object, Thread me) {
      return to_text(erased_as<Protocol>(object).decide(me, value));
    });
  }
  return definition;
}

// 1 to `count`; or false and true.
template <std::integral Value>
std::vector<Value> first_values([[maybe_unused]] std::size_t count) {
  if constexpr (std::same_as<Value, bool>) {
    return {false, true};
  } else {
    std::vector<Value> all(count);
    for (std::size_t i = 0; i < count; ++i) all[i] = static_cast<Value>(i + 1);
    return all;
  }
}

// The state of a program that keeps its own.
struct NoState {};

template <Storable Call, Storable Object, Storable State>
class InvocationOf final : public ErasedInvocation {
 public:
  explicit InvocationOf(Call call) : call_(std::move(call)) {}

  std::string on_object(std::byte* bytes, Thread me) const override {
    auto& object = erased_as<Object>(bytes);
    if constexpr (Printable<decltype(call_.on(object, me))>) {
      const auto result = call_.on(object, me);
      runtime::begin_result();
      return to_text(result);
    } else {
      return call_.text_on(object, me);
    }
  }

  std::string on_state(std::byte* state, Thread me) const override {
    return call_.text_on(erased_as<State>(state), me);
  }

 private:
  Call call_;
};

template <Storable State>
std::byte* copy_state(const std::byte* state) {
  return reinterpret_cast<std::byte*>(new State(*reinterpret_cast<const State*>(state)));
}

template <Storable State>
void delete_state(std::byte* state) {
  std::default_delete<State>()(reinterpret_cast<State*>(state));
}

template <Factory Make, Described Class>
Claim claim_object(Safety safety, Make make, const Class& description) {
  using State = typename Class::Class;
  DescribedClass erased(reinterpret_cast<const std::byte*>(std::addressof(description.initial)),
                        &copy_state<State>, &delete_state<State>);
  description.for_each_invocation([&]<Storable Call>(const Call& call) {
    // Not make_unique, which would instantiate a unique_ptr for each method.
    std::unique_ptr<const ErasedInvocation> invocation(
        new InvocationOf<Call, Made<Make>, State>(call));
    erased.add(call.name, call.text(), Call::mutates, call.threads, std::move(invocation));
  });
  Definition definition = define(safety, std::move(make));
  std::move(erased).describe(definition);
  return Claim(std::move(definition));
}

template <Storable Object, Described Class>
auto default_factory([[maybe_unused]] const Class& description) {
  if constexpr (Construction<Object>) {
    return [initial = description.initial](std::size_t /*threads*/) { return Object(initial); };
  } else {
    return &make_default<Object>;
  }
}

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_ERASURE_H_
