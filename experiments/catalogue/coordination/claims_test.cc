// Each property of the barrier's and the channel's claims can be violated. The catalogue's broken/
// entries show the rest.

#include <gtest/gtest.h>

#include <atomic>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include "waitless/experiments/catalogue/coordination/barrier_claim.h"
#include "waitless/experiments/catalogue/coordination/channel_claim.h"
#include "waitless/proofs/check.h"

namespace waitless::coordination_claims_test {
namespace {

using namespace catalogue::coordination;
using Sim = SimulatedMemory;

// It counts arrivals and never resets the count, so it works once.
struct OneShotBarrier {
  void await(Thread /*me*/) {
    arrivals.fetch_add(1);
    while (arrivals.load() < 2) Sim::spin_hint();
  }

  Sim::Atomic<int> arrivals;
};

TEST(BarrierClaim, CatchesABarrierThatCannotBeUsedAgain) {
  const auto make = [](std::size_t /*threads*/) { return OneShotBarrier(); };
  EXPECT_TRUE(check(barrier(make, 2, 1)).holds());
  EXPECT_EQ(check(barrier(make, 2, 2)).violated(), "barrier");
  EXPECT_EQ(barrier(make, 2).text(), "no thread passes a barrier before all have reached it");
}

// Once two messages are sent, it delivers the two that it was told to, or fails.
struct ScriptedChannel {
  bool send(Thread /*me*/, std::size_t /*message*/) {
    sent.fetch_add(1, order);
    return true;
  }

  std::optional<std::size_t> receive(Thread /*me*/) {
    while (sent.load() < 2) Sim::spin_hint();
    return std::exchange(first, std::exchange(second, std::nullopt));
  }

  void close() {}

  std::optional<std::size_t> first, second;
  std::memory_order order;
  Sim::Atomic<int> sent{0};
};

std::string fault_of(std::optional<std::size_t> first, std::optional<std::size_t> second,
                     bool closes = false, std::memory_order order = std::memory_order_release) {
  const auto make = [=](std::size_t /*threads*/) { return ScriptedChannel{first, second, order}; };
  const Report report = check(channel(make, {2, {2}, {2}, closes}));
  return report.holds() ? "holds" : report.violated();
}

TEST(ChannelClaim, CatchesEachWrongDelivery) {
  EXPECT_EQ(fault_of(0, 1), "holds");
  EXPECT_EQ(fault_of(1, 0), "order");
  EXPECT_EQ(fault_of(0, 0), "delivery");
  EXPECT_EQ(fault_of(0, 2), "delivery");
  EXPECT_EQ(fault_of(0, std::nullopt), "delivery");
  EXPECT_EQ(fault_of(0, std::nullopt, /*closes=*/true), "delivery");
  EXPECT_EQ(fault_of(0, 1, /*closes=*/false, std::memory_order_relaxed), "data race");
}

}  // namespace
}  // namespace waitless::coordination_claims_test
