// The sequential counter and its operation, for the checker and the stress driver.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_COUNTING_DESCRIPTION_H_
#define WAITLESS_EXPERIMENTS_BASELINES_COUNTING_DESCRIPTION_H_

#include <cstdint>
#include "waitless/objects/description.h"
#include "waitless/registers/thread.h"

namespace waitless::baselines {

class CounterModel {
 public:
  std::uint64_t get_and_increment(Thread /*me*/) { return count_++; }

  friend bool operator==(const CounterModel&, const CounterModel&) = default;

 private:
  std::uint64_t count_ = 0;
};

inline auto counter_calls() {
  return describe<CounterModel>(mutator(
      "get_and_increment", [](auto& counter, Thread me) { return counter.get_and_increment(me); }));
}

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_COUNTING_DESCRIPTION_H_
