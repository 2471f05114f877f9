// What the measurements need to know of the sequential class, found by trying its calls.

#ifndef WAITLESS_EXPERIMENTS_PROPERTIES_LOGIC_H_
#define WAITLESS_EXPERIMENTS_PROPERTIES_LOGIC_H_

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>
#include "waitless/experiments/command/properties/turns.h"

namespace waitless::properties {

class Logic {
 public:
  explicit Logic(const internal::Definition& definition);

  // Ways to reach a few states: no call, each mutator, and all the calls of each mutating method.
  [[nodiscard]] const std::vector<Items>& beginnings() const { return beginnings_; }

  // A call's key is its first argument. Two keys are unrelated if the calls on each change the
  // results of calls on the same key, and never those on the other.
  bool have_unrelated_keys(std::uint32_t one, std::uint32_t other);

  // Whether repeating these calls keeps bringing the object back to one state.
  bool goes_round(const Items& calls);

  // Whether, as they are repeated, the state after the first call differs from that after the last.
  bool swings(const Items& calls);

 private:
  std::uint32_t after(std::uint32_t state, const Items& calls);
  std::vector<std::string> behaviour(std::uint32_t state);
  bool key_affects(const std::string& cause, const std::string& effect);

  std::unique_ptr<internal::Specification> specification_;  // Null for a lock, or for consensus.
  std::vector<Items> beginnings_;
  std::vector<std::string> keys_;  // By item.
  std::map<std::pair<std::string, std::string>, bool> affects_;
};

}  // namespace waitless::properties

#endif  // WAITLESS_EXPERIMENTS_PROPERTIES_LOGIC_H_
