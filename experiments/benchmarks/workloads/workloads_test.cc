#include "waitless/experiments/benchmarks/workloads/workloads.h"

#include <gtest/gtest.h>

#include "waitless/experiments/benchmarks/subjects/general.h"

namespace waitless::workloads_test {
namespace {

using namespace internal::bench;

TEST(Workloads, ResultsExplainTheFinalStateAndNoOther) {
  for (const std::string& name : workload_names()) {
    for (const std::size_t size : {2U, 10U, 1000U}) {
      const auto workload = workload_for({.workload = name, .size = size});
      const auto instance = built_in_locks().front().make({*workload, 1, {}});
      CallStream stream(*workload, 50, size);
      const Phase always = 0;
      ASSERT_EQ(instance->run(Thread(0), stream, always, 0, 5000), 5000U);
      const Tally tally = stream.tally();
      EXPECT_NEAR(static_cast<double>(tally.updates), 2500, 150);
      EXPECT_TRUE(workload->explains(instance->digest(), tally)) << name;
      // Updates that nobody accounts for.
      instance->run(Thread(0), stream, always, 0, size == 1000 ? 100 : 0);
      EXPECT_EQ(workload->explains(instance->digest(), tally), size != 1000) << name;
    }
  }
}

}  // namespace
}  // namespace waitless::workloads_test
