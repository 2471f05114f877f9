// Holds the calls of one run to the claim's safety property.

#ifndef WAITLESS_PROOFS_INTERNAL_RUN_JUDGE_H_
#define WAITLESS_PROOFS_INTERNAL_RUN_JUDGE_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/container/node_hash_map.h"
#include "waitless/proofs/internal/budget.h"
#include "waitless/proofs/internal/definition.h"
#include "waitless/proofs/internal/linearizer.h"
#include "waitless/proofs/internal/run/clock.h"
#include "waitless/proofs/internal/run/trace.h"

namespace waitless::internal {

struct Call {
  [[nodiscard]] bool has_returned() const { return end != Span::never; }

  // It had returned, and the other could have been told so: either this happens before it, or no
  // load from then on missed a store that this call knew of.
  [[nodiscard]] bool precedes(const Call& other) const {
    return end < other.begin &&
           (missed_until < other.begin || other.happened_before[lane] >= last_time);
  }

  std::uint32_t lane = 0;
  std::uint32_t item = 0;
  Thread me{0};
  std::uint64_t begin = 0;  // From 1, at its first step.
  std::uint64_t end = Span::never;
  std::size_t steps = 0;
  std::string result = {};
  bool threw = false;

  Clock happened_before = {};
  Clock knew = {};
  std::int32_t last_time = 0;
  std::uint64_t missed_until = 0;
};

// Whether the order of calls and returns matters to the property.
constexpr bool is_about_real_time(Safety safety) {
  return safety >= Safety::linearizable && safety != Safety::sequentially_consistent;
}

class Judge {
 public:
  Judge(const Definition& definition, std::uint32_t main_lane)
      : definition_(definition), main_lane_(main_lane) {}

  // The calls that began, in the order in which they ended.
  std::optional<Fault> rule(const std::vector<Call>& calls);

 private:
  using Transition = std::pair<std::uint32_t, std::string>;
  class Machine;

  const Transition& apply(std::uint32_t state, const Call& call);
  [[nodiscard]] std::optional<Fault> rule_on_consensus(const std::vector<Call>& calls) const;
  std::optional<Fault> rule_on_register(const std::vector<Call>& calls);
  std::optional<Fault> rule_on_order(const std::vector<Call>& calls);
  [[nodiscard]] bool must_precede(const std::vector<Call>& calls, const Call& first,
                                  const Call& second) const;

  const Definition& definition_;
  std::uint32_t main_lane_;
  Budget unlimited_{{}};
  std::unique_ptr<Specification> specification_;
  absl::node_hash_map<std::tuple<std::uint32_t, std::uint32_t, std::size_t>, Transition>
      transitions_;
  absl::flat_hash_set<std::uint64_t> cleared_;  // Hashes of histories.
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_RUN_JUDGE_H_
