#include "waitless/consensus/cas.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstddef>
#include <cstdint>
#include <latch>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "waitless/consensus/cas_word.h"
#include "waitless/consensus/consensus.h"

namespace waitless::cas_test {
namespace {

using testing::Contains;
using testing::Each;
using testing::HasSubstr;
using testing::ThrowsMessage;

static_assert(Consensus<CasConsensus<std::string>>);
static_assert(Consensus<CasWordConsensus<std::uint32_t>>);
static_assert(!Consensus<std::string>);
static_assert(sizeof(CasWordConsensus<std::uint32_t>) == 4);

template <Consensus Protocol>
void expect_agreement_and_validity(Protocol& protocol,
                                   const std::vector<typename Protocol::Value>& inputs) {
  std::vector<typename Protocol::Value> decided(inputs.size());
  std::latch start(static_cast<std::ptrdiff_t>(inputs.size()));
  std::vector<std::jthread> threads;
  threads.reserve(inputs.size());
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    threads.emplace_back([&, i] {
      start.arrive_and_wait();
      decided[i] = protocol.decide(Thread(i), inputs[i]);
    });
  }
  threads.clear();
  EXPECT_THAT(decided, Each(decided[0]));
  EXPECT_THAT(inputs, Contains(decided[0]));
}

TEST(CasConsensus, ThreadsAgreeOnAProposal) {
  for (int round = 0; round < 100; ++round) {
    CasConsensus<std::string> text(4);
    expect_agreement_and_validity(text, {"", "b", std::string(100, 'c'), "d"});
    CasWordConsensus<std::uint8_t> word;
    expect_agreement_and_validity(word, {1, 2, 3, 255});
  }
}

TEST(CasConsensus, RefusesMisuse) {
  CasConsensus<int> consensus(2);
  EXPECT_EQ(consensus.decide(Thread(1), 0), 0);
  EXPECT_THAT([&] { consensus.decide(Thread(1), 5); },
              ThrowsMessage<std::logic_error>(HasSubstr("twice")));
  EXPECT_THAT([&] { consensus.decide(Thread(2), 5); },
              ThrowsMessage<std::out_of_range>(HasSubstr("made for 2 threads")));
  EXPECT_EQ(consensus.decide(Thread(0), 5), 0);
}

TEST(CasWordConsensus, OneCallWinsEvenAmongEqualWords) {
  CasWordConsensus<std::uint32_t> slot;
  EXPECT_THROW(slot.win(0), std::invalid_argument);
  EXPECT_EQ(slot.decision(), 0U);
  EXPECT_TRUE(slot.win(9));
  EXPECT_FALSE(slot.win(9));
  EXPECT_EQ(slot.decision(), 9U);
}

}  // namespace
}  // namespace waitless::cas_test
