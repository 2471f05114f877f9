// Load-linked and store-conditional. The consensus number is infinite.
//
//   waitless::primitives::LlSc<int> word(0);
//   int old = word.load_linked(me);
//   bool stored = word.store_conditional(me, old + 1);
//
// With LlSc, a store succeeds exactly if no store has since the thread's last load_linked(), even
// one of the same value. With WeakLlSc it also fails if the thread has linked to another WeakLlSc
// since, and under the checker it may fail for no reason, though never twice in a row.
//
// C++ cannot reach these instructions, so see primitive.h for the progress.

#ifndef WAITLESS_OBJECTS_LL_SC_H_
#define WAITLESS_OBJECTS_LL_SC_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <set>
#include <utility>

#include "waitless/objects/internal/contents.h"
#include "waitless/objects/primitive.h"
#include "waitless/registers/thread.h"

namespace waitless {
namespace sequential {

// It holds the value, and the threads that are linked.
template <std::copyable Value>
class LlSc : public internal::Contents<std::pair<Value, std::set<Thread>>> {
 public:
  explicit LlSc(Value initial = Value()) : LlSc::Contents({std::move(initial), {}}) {}

  Value load_linked(Thread me) {
    this->held_.second.insert(me);
    return read();
  }

  bool store_conditional(Thread me, const Value& value) {
    if (!this->held_.second.contains(me)) return false;
    this->held_ = {value, {}};
    return true;
  }

  [[nodiscard]] Value read() const { return this->held_.first; }
};

}  // namespace sequential

namespace primitives {

template <std::copyable Value, MemoryPolicy Memory = NativeMemory>
class LlSc {
 public:
  static constexpr Progress progress = Memory::indivisible_progress;

  explicit LlSc(Value initial = Value()) : word_(State(std::move(initial))) {}

  // Links of different threads commute. Only a store changes the value, and it touches all parts.
  Value load_linked(Thread me, Site site = Site::current()) {
    return word_.apply({"load_linked", site, internal::part_bit(me.index())}, &State::load_linked,
                       me);
  }
  bool store_conditional(Thread me, const Value& value, Site site = Site::current()) {
    return word_.apply({"store_conditional", site}, &State::store_conditional, me, value);
  }
  [[nodiscard]] Value read(Site site = Site::current()) const {
    return word_.inspect({"read", site, internal::part_bit(63)}, &State::read);
  }

 private:
  using State = sequential::LlSc<Value>;

  Primitive<State, Memory> word_;
};

}  // namespace primitives

namespace internal {

// A processor's one reservation.
struct Reservation {
  std::uintptr_t address = 0;
  bool just_failed = false;
};

}  // namespace internal

namespace primitives {

template <std::copyable Value, MemoryPolicy Memory = NativeMemory>
class WeakLlSc {
 public:
  static constexpr Progress progress = Memory::indivisible_progress;

  explicit WeakLlSc(Value initial = Value()) : word_(std::move(initial)) {}

  Value load_linked(Thread me, Site site = Site::current()) {
    Memory::template local<internal::Reservation>().address = address();
    return word_.load_linked(me, site);
  }

  bool store_conditional(Thread me, const Value& value, Site site = Site::current()) {
    auto& reservation = Memory::template local<internal::Reservation>();
    if (std::exchange(reservation.address, 0) != address()) return false;
    reservation.just_failed =
        Memory::simulated && !reservation.just_failed && Memory::choose(2) == 1;
    return !reservation.just_failed && word_.store_conditional(me, value, site);
  }

  [[nodiscard]] Value read(Site site = Site::current()) const { return word_.read(site); }

 private:
  [[nodiscard]] std::uintptr_t address() const { return reinterpret_cast<std::uintptr_t>(this); }

  LlSc<Value, Memory> word_;
};

}  // namespace primitives
}  // namespace waitless

#endif  // WAITLESS_OBJECTS_LL_SC_H_
