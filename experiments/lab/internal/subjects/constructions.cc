// The tuned and the copying constructions.

#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "waitless/experiments/lab/internal/subject.h"
#include "waitless/experiments/lab/internal/subjects/wrapped.h"
#include "waitless/universal/lock_free.h"
#include "waitless/universal/lock_free_by_copy.h"
#include "waitless/universal/wait_free.h"
#include "waitless/universal/wait_free_by_copy.h"

namespace waitless::internal::bench {
namespace {

// Every variant runs the same machine code, so their ratios owe nothing to where the linker put it.
struct Variant : Wrapped<WaitFree<State>> {
  explicit Variant(const Setup& setup)
      : Wrapped(std::in_place, [&] {
          return WaitFree<State>(setup.workload.initial, {.max_threads = max_threads}, tuning);
        }) {}

  static inline thread_local std::size_t max_threads = 0;
  static inline thread_local Tuning tuning;
};

template <std::size_t limit, bool in_shorthand = true>
Subject wait_free_with(const std::string& name, const std::string& family) {
  const auto build = [](const Setup& setup) {
    Variant::max_threads = limit == 0 ? default_max_threads : limit;
    Variant::tuning.shorthands = in_shorthand ? Tuning().shorthands : 0;
    return make<Variant>(setup);
  };
  return {.name = name,
          .family = family,
          .progress = WaitFree<State>::progress,
          .make = build,
          .usual = limit == 0 && in_shorthand,
          .max_threads = limit == 0 ? most_threads : limit};
}

template <WrapsState Object>
Subject construction(const std::string& name) {
  return {.name = name,
          .family = "construction",
          .progress = Object::progress,
          .make = make<Wrapped<Object>>,
          .usual = true};
}

}  // namespace

std::vector<Subject> construction_subjects() {
  return {wait_free_with<0>("WaitFree", "construction"),
          construction<LockFree<State>>("LockFree"),
          construction<WaitFreeByCopy<State>>("WaitFreeByCopy"),
          construction<LockFreeByCopy<State>>("LockFreeByCopy"),
          wait_free_with<0, false>("WaitFree/records", "variant"),
          wait_free_with<2>("WaitFree/max_threads=2", "variant"),
          wait_free_with<128>("WaitFree/max_threads=128", "variant"),
          wait_free_with<4096>("WaitFree/max_threads=4096", "variant")};
}

}  // namespace waitless::internal::bench
