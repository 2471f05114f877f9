// A lock, and the section that it is to guard. The section orders nothing by itself.

#ifndef WAITLESS_PROOFS_INTERNAL_CRITICAL_SECTION_H_
#define WAITLESS_PROOFS_INTERNAL_CRITICAL_SECTION_H_

#include <atomic>
#include <cstddef>
#include <string>

#include "waitless/proofs/internal/erasure.h"
#include "waitless/proofs/simulated_memory.h"

namespace waitless::internal {

class CriticalSection {
 public:
  // Enters and leaves, as two steps. Shared visits may overlap with each other.
  void visit(bool shared);

 private:
  SimulatedMemory::Plain<bool> guarded_data_;
  SimulatedMemory::Atomic<int> occupants_;
};

template <Factory Make>
struct Guarded {
  CriticalSection section;  // First, which is how a race on its data is told from any other.
  Made<Make> lock;
};

// Calls member(lock, me) if it takes the thread, and otherwise member(lock).
template <Storable Lock, Storable Member>
auto call_lock(Lock& lock, Thread me, Member member) {
  if constexpr (std::invocable<Member, Lock&, Thread>) {
    return member(lock, me);
  } else {
    return member(lock);
  }
}

// Adds the call "acquire, visit, release", if the lock has those members.
template <Factory Make, Storable Acquire, Storable Release>
void try_add_passage(Definition& definition, const char* name, bool shared, Acquire acquire,
                     Release release) {
  using Lock = Made<Make>;
  if constexpr (std::invocable<Acquire, Lock&> || std::invocable<Acquire, Lock&, Thread>) {
    const auto run = [=](std::byte* object, Thread me) -> std::string {
      auto& [section, lock] = erased_as<Guarded<Make>>(object);
      if constexpr (std::is_void_v<decltype(call_lock(lock, me, acquire))>) {
        call_lock(lock, me, acquire);
      } else if (!call_lock(lock, me, acquire)) {
        return "false";
      }
      section.visit(shared);
      call_lock(lock, me, release);
      return "";
    };
    add_passage(definition, name, shared, run);
  }
}

template <Factory Make>
Definition define_lock(Make make) {
  Definition definition = define(Safety::mutual_exclusion, [make](std::size_t threads) {
    return Guarded<Make>{.section = {}, .lock = make(threads)};
  });
  const auto unlock = [](auto& lock, auto... me) -> decltype(lock.unlock(me...)) {
    lock.unlock(me...);
  };
  try_add_passage<Make>(
      definition, "lock", false,
      [](auto& lock, auto... me) -> decltype(lock.lock(me...)) { lock.lock(me...); }, unlock);
  try_add_passage<Make>(
      definition, "try_lock", false,
      [](auto& lock, auto... me) -> decltype(lock.try_lock(me...)) { return lock.try_lock(me...); },
      unlock);
  try_add_passage<Make>(
      definition, "lock_shared", true,
      [](auto& lock, auto... me) -> decltype(lock.lock_shared(me...)) { lock.lock_shared(me...); },
      [](auto& lock, auto... me) -> decltype(lock.unlock_shared(me...)) {
        lock.unlock_shared(me...);
      });
  return definition;
}

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_CRITICAL_SECTION_H_
