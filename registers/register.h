// What the registers of this folder have in common (Herlihy, Shavit, Luchangco and Spear, The Art
// of Multiprocessor Programming, 2nd ed., chapter 4). Each construction takes the register below it
// as its parameter, so they stack.
//
//   waitless::AtomicRegister<int> cell(/*threads=*/2, /*initial=*/0);
//   cell.write(waitless::Thread(0), 7);
//   int seven = cell.read(waitless::Thread(1));
//
// A construction has the `progress` of the register below it, and accepts one of any kind, so that
// the checker can say what comes of a weaker one. The caller must keep to each register's number of
// readers and writers, and give each thread an index of its own.

#ifndef WAITLESS_REGISTERS_REGISTER_H_
#define WAITLESS_REGISTERS_REGISTER_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ostream>

#include "waitless/registers/memory.h"
#include "waitless/registers/progress.h"
#include "waitless/registers/thread.h"

namespace waitless {

template <class Cell>
concept Register = MemoryPolicy<typename Cell::Memory> &&
                   std::constructible_from<Cell, std::size_t, typename Cell::Value> &&
                   requires(Cell& cell, Thread me, const typename Cell::Value& value) {
                     { cell.read(me) } -> std::same_as<typename Cell::Value>;
                     cell.write(me, value);
                     { Cell::progress } -> std::convertible_to<Progress>;
                   };

// A value, and a count that orders it among the others.
template <std::copyable Value>
struct Stamped {
  using Bare = Value;

  friend bool operator==(const Stamped&, const Stamped&) = default;

  friend std::ostream& operator<<(std::ostream& out, const Stamped& stamped)
    requires requires(const Value& bare) { out << bare; }
  {
    return out << stamped.value << '@' << stamped.stamp;
  }

  std::uint64_t stamp = 0;
  Value value;
};

template <class Cell>
concept StampedRegister =
    Register<Cell> && std::same_as<typename Cell::Value, Stamped<typename Cell::Value::Bare>>;

}  // namespace waitless

#endif  // WAITLESS_REGISTERS_REGISTER_H_
