// How the built-in workloads call a subject: through a member pointer, with the arguments and the
// result that an application would have. Each subject is compiled once for each class here, so
// workloads whose methods have the same signatures share one.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_WORKLOADS_CALLS_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_WORKLOADS_CALLS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "waitless/experiments/lab/internal/subject.h"

namespace waitless::internal::bench {

// The element that a key stands for, which is also what it adds to a digest. It is never 0.
constexpr Value weight_of(std::uint64_t key) { return key + 1; }

// Where there are two updates, the first takes and the second adds.
struct NumberCalls : Calls {
  template <Storable S>
  Value update(S& subject, Thread me, Draw draw) const {
    return subject.update(me, updates[draw.adds()], static_cast<int>(weight_of(draw.key())));
  }
  template <Storable S>
  void read(S& subject, Thread me, Draw draw) const {
    keep(subject.read(me, look, static_cast<int>(weight_of(draw.key()))));
  }

  std::array<Value (State::*)(int), 2> updates;
  Value (State::*look)(int) const;
};

struct PairCalls : Calls {
  template <Storable S>
  Value update(S& subject, Thread me, Draw draw) const {
    return subject.update(me, change, long{draw.key()}, long{draw.bits()});
  }
  template <Storable S>
  void read(S& subject, Thread me, Draw draw) const {
    keep(subject.read(me, look, long{draw.key()}));
  }

  Value (State::*change)(long, long);
  Value (State::*look)(long) const;
};

// The caller makes each string before the call, and moves it in.
struct StringCalls : Calls {
  template <Storable S>
  Value update(S& subject, Thread me, Draw draw) const {
    return subject.update(me, updates[draw.adds()], std::string((*names)[draw.key()]),
                          weight_of(draw.key()));
  }
  template <Storable S>
  void read(S& subject, Thread me, Draw draw) const {
    keep(subject.read(me, look, std::string((*names)[draw.key()])));
  }

  std::array<Value (State::*)(std::string, Value), 2> updates;
  Value (State::*look)(std::string) const;
  std::shared_ptr<const std::vector<std::string>> names;
};

struct Transfer {
  static constexpr Value opening_balance = 1000;

  Transfer(Draw draw, std::size_t accounts) : from(draw.key()) {
    const std::uint64_t bits = Random(draw.bits()).next();
    to = from + 1 + Random::scale(bits, static_cast<std::uint32_t>(accounts - 1));
    if (to >= accounts) to -= accounts;
    amount = bits >> 58U;
  }

  [[nodiscard]] Value effect() const { return amount * (weight_of(to) - weight_of(from)); }

  std::size_t from;
  std::size_t to;
  Value amount;
};

struct BankCalls : Calls {
  template <Storable S>
  Value update(S& subject, Thread me, Draw draw) const {
    return subject.update(me, transfer, Transfer(draw, accounts));
  }
  template <Storable S>
  void read(S& subject, Thread me, Draw draw) const {
    keep(subject.read(me, balance, long{draw.key()}));
  }

  Value (State::*transfer)(Transfer);
  Value (State::*balance)(long) const;
  std::size_t accounts;
};

struct Order {
  explicit Order(Draw draw)
      : id(draw.bits()), price(draw.key()), quantity(1 + (draw.extra() / 2)) {}

  [[nodiscard]] Value weight() const { return id + quantity; }

  std::uint64_t id;
  long price;
  std::uint64_t quantity;
};
static_assert(sizeof(Order) == 24);

struct Level {
  long price = 0;
  std::size_t orders = 0;
};

// An update returns the order that it placed or filled.
struct OrderCalls : Calls {
  template <Storable S>
  Value update(S& subject, Thread me, Draw draw) const {
    const Value weight = subject.update(me, updates[draw.adds()], Order(draw)).weight();
    return draw.adds() ? weight : -weight;
  }
  template <Storable S>
  void read(S& subject, Thread me, Draw draw) const {
    keep(subject.read(me, look, long{draw.key()}));
  }

  std::array<Order (State::*)(Order), 2> updates;
  Level (State::*look)(long) const;
};

struct BuiltInCalls : Calls {
  static constexpr std::size_t update_bytes =
      sizeof(&State::digest) + sizeof(std::string) + sizeof(Value);

  template <Storable Visitor>
  static auto visit(const Workload& workload, const Visitor& visitor) {
    return std::visit(visitor, static_cast<const BuiltInCalls&>(*workload.calls).calls);
  }

  std::variant<NumberCalls, PairCalls, StringCalls, BankCalls, OrderCalls> calls;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_WORKLOADS_CALLS_H_
