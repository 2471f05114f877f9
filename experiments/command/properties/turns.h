// Runs calls one at a time on simulated threads, and tells what each touched.

#ifndef WAITLESS_EXPERIMENTS_PROPERTIES_TURNS_H_
#define WAITLESS_EXPERIMENTS_PROPERTIES_TURNS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>
#include "waitless/experiments/command/properties/properties.h"
#include "waitless/proofs/internal/run/execution.h"

namespace waitless::properties {

using Items = std::vector<std::uint32_t>;  // Indices into a claim's menu.

struct Turn {
  std::uint32_t thread;
  std::uint32_t item;
};

struct Access {
  [[nodiscard]] bool conflicts_with(const Access& other) const {
    return address == other.address && (parts & other.parts) != 0 && (writes || other.writes);
  }

  // "exchange at mcs.h:24"
  [[nodiscard]] std::string text() const;

  internal::Address address;
  std::uint64_t parts;
  bool writes;
  const char* member;
  Site site;
};

// The code under test has a fault, or a call does not end alone.
struct Unmeasurable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Turns {
 public:
  Turns(const internal::Definition& definition, std::size_t threads, bool traces);

  // Makes a new object. Throws std::invalid_argument if its constructor does.
  void start(const std::vector<Turn>& turns);

  // Takes that many steps of the thread's call. Returns whether the call ended.
  bool advance(std::uint32_t thread, std::size_t steps = patience);

  // Makes the thread's next call. It needs `traces`.
  std::vector<Access> footprint(std::uint32_t thread);

  // Makes the next call of each, step for step.
  void overlap(std::uint32_t one, std::uint32_t other);

  internal::Machine& machine() { return execution_.machine(); }
  // Since start(). Without `traces`, only the steps that may write.
  [[nodiscard]] const std::vector<Access>& accesses() const { return accesses_; }

 private:
  // A call that takes more steps alone is waiting for another.
  static constexpr std::size_t patience = 4000;

  void require_no_fault() const;

  std::size_t threads_;
  bool traces_;
  internal::Execution execution_;
  std::vector<Access> accesses_;
};

// Enough for each call to have a thread, and most of them two.
std::size_t usual_threads(const internal::Definition& definition);

// The first thread that may make the call, other than `taken`.
std::optional<std::uint32_t> thread_for(const internal::Item& item, std::size_t threads,
                                        std::optional<std::uint32_t> taken = std::nullopt);

// Runs a measurement. One that cannot be made is untested.
Finding attempt(const Claim& claim, Finding (*measure)(const internal::Definition&));

}  // namespace waitless::properties

#endif  // WAITLESS_EXPERIMENTS_PROPERTIES_TURNS_H_
