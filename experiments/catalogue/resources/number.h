// The class that this folder's entries wrap. It owns storage, so the checker sees each copy,
// argument and result that is leaked, freed early or used half made.

#ifndef WAITLESS_EXPERIMENTS_CATALOGUE_RESOURCES_NUMBER_H_
#define WAITLESS_EXPERIMENTS_CATALOGUE_RESOURCES_NUMBER_H_

#include <array>
#include <cstdint>
#include <functional>

#include "waitless/proofs/simulated_memory.h"

namespace waitless::catalogue::resources {

using Sim = SimulatedMemory;

class Number;

// What a Number is about to do, or for `append`, is half way through.
enum class Moment : std::uint8_t { copy, move, append, compare, destroy };

struct Counts {
  long states = 0;  // Made, less those destroyed.
  long values = 0;  // The same for arguments and results.
  long shells = 0;  // The same for those that were moved from.
  long copies = 0;  // Of states.
  long failed_copies = 0;
  long runs = 0;   // Of updates.
  long cells = 0;  // That were ever allocated.

  long calls = 0;
  long updates = 0;
  long failures = 0;
  long snapshots = 0;
};

// What all the Numbers of one object share.
class Ledger {
 public:
  Ledger() = default;
  Ledger(const Ledger&) = delete;
  Ledger& operator=(const Ledger&) = delete;

  // Each thread has its own, so that no two write the same bytes.
  Counts& mine() { return counts_.at(Sim::this_thread().index()); }
  [[nodiscard]] Counts total() const;

  // It runs inside the library's calls, where it may stall, call objects, or throw. It must not
  // throw in a move or a destructor.
  std::function<void(Moment, const Number&)> hook;
  // A copy that runs out of memory throws std::length_error instead.
  bool disguises_failures = false;

 private:
  std::array<Counts, 16> counts_{};
};

// One that was moved from has no storage.
class Number {
 public:
  enum class Role : bool { state, value };

  Number(Ledger& ledger, Role role, long value);
  Number(const Number& other);
  Number(Number&& other) noexcept;
  Number& operator=(const Number&) = delete;
  ~Number();

  [[nodiscard]] long value() const { return cell_->read(); }
  [[nodiscard]] bool is_state() const { return role_ == Role::state; }

  // It may run out of memory half way. Each result shows the whole order so far.
  Number append(long digit);

  bool operator==(const Number& other) const;

  static long appended(long number, long digit) { return (number * 10 % 1'000'000'007) + digit; }

 private:
  using Cell = Sim::Plain<long>;

  void reach(Moment moment) const;
  void fill(long value);

  Ledger* ledger_;
  Role role_;
  Cell* cell_ = nullptr;
};

}  // namespace waitless::catalogue::resources

#endif  // WAITLESS_EXPERIMENTS_CATALOGUE_RESOURCES_NUMBER_H_
