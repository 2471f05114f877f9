#include "waitless/objects/primitive.h"

#include <gtest/gtest.h>

#include <limits>
#include <optional>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

#include "waitless/objects/assignment.h"
#include "waitless/objects/bounded_cas.h"
#include "waitless/objects/common2.h"
#include "waitless/objects/ll_sc.h"
#include "waitless/objects/memory_to_memory.h"
#include "waitless/objects/multiword_cas.h"
#include "waitless/objects/priority_queue.h"
#include "waitless/objects/queue.h"
#include "waitless/objects/rmw.h"
#include "waitless/objects/set.h"
#include "waitless/objects/sliding_window.h"
#include "waitless/objects/stack.h"
#include "waitless/objects/sticky_bit.h"
#include "waitless/universal/testing/threads.h"

namespace waitless::primitive_test {
namespace {

struct Multiply {
  using Value = unsigned;
  unsigned operator()(unsigned old) const { return old * factor; }
  unsigned factor;
};

static_assert(primitives::FetchAndAdd<int>::progress == Progress::wait_free);
static_assert(primitives::CompareAndSwap<int>::progress == Progress::wait_free);
static_assert(primitives::Rmw<Multiply>::progress == Progress::lock_free);
static_assert(primitives::Swap<std::string>::progress == Progress::deadlock_free);
static_assert(primitives::Queue<int>::progress == Progress::deadlock_free);

TEST(Primitives, ContainersGiveItemsInTheirOwnOrder) {
  primitives::PeekQueue<int> queue({2});
  primitives::Stack<int> stack({2});
  primitives::PriorityQueue<int> heap({2});
  for (const int item : {1, 3}) {
    queue.enqueue(item);
    stack.push(item);
    heap.add(item);
  }
  EXPECT_EQ(queue.peek(), 2);
  std::string order;
  for (int i = 0; i < 4; ++i)
    order += to_text(std::vector{queue.dequeue(), stack.pop(), heap.remove_min()});
  EXPECT_EQ(order, "[2, 3, 1][1, 1, 2][3, 2, 3][nil, nil, nil]");
  EXPECT_EQ(queue.peek(), std::nullopt);

  primitives::Set<int> set;
  EXPECT_TRUE(set.add(1) && !set.add(1) && set.contains(1));
  EXPECT_TRUE(set.remove(1) && !set.remove(1) && !set.contains(1));
}

TEST(Primitives, SequentialStatesCompareAndPrint) {
  sequential::Queue<int> queue;
  queue.enqueue(1);
  EXPECT_EQ(queue, sequential::Queue<int>({1}));
  EXPECT_LT(queue, sequential::Queue<int>({2}));
  EXPECT_EQ(to_text(queue), "[1]");
  sequential::LlSc<int> word(5);
  word.load_linked(Thread(1));
  EXPECT_NE(word, sequential::LlSc<int>(5));
  EXPECT_EQ(to_text(word), "(5, [1])");
  sequential::StickyBit bit;
  EXPECT_EQ(to_text(bit), "nil");
  bit.write(false);
  bit.write(true);
  EXPECT_EQ(bit.read(), false);
}

template <class Function, class Make>
void expect_instruction_matches_function(Make make) {
  std::mt19937 random(1);
  primitives::Rmw<Function> real;
  sequential::Rmw<Function> model;
  for (int i = 0; i < 200; ++i) {
    const Function function = make(static_cast<int>(random() % 3), static_cast<int>(random() % 3));
    ASSERT_EQ(real.apply(function), model.apply(function));
    ASSERT_EQ(real.read(), model.read());
  }
}

TEST(Primitives, EachInstructionIsItsFunction) {
  expect_instruction_matches_function<rmw::TestAndSet>([](int, int) { return rmw::TestAndSet{}; });
  expect_instruction_matches_function<rmw::Swap<int>>([](int a, int) { return rmw::Swap<int>{a}; });
  expect_instruction_matches_function<rmw::FetchAndAdd<int>>(
      [](int a, int) { return rmw::FetchAndAdd<int>{std::numeric_limits<int>::max() - a}; });
  expect_instruction_matches_function<rmw::CompareAndSwap<int>>(
      [](int a, int b) { return rmw::CompareAndSwap<int>{a, b}; });
  expect_instruction_matches_function<rmw::CompareAndSwap<double>>(
      [](int a, int b) { return rmw::CompareAndSwap<double>{a == 0 ? -0.0 : a, 1.0 * b}; });
}

TEST(Primitives, EmulationsLoseNoUpdate) {
  primitives::Rmw<Multiply> product(1);
  primitives::WeakLlSc<int> linked;
  Primitive<std::vector<int>> mine;
  test::run_threads(3, [&](int index) {
    const Thread me(static_cast<std::size_t>(index));
    for (int i = 0; i < 1000; ++i) {
      product.apply({3});
      while (!linked.store_conditional(me, linked.load_linked(me) + 1)) {
      }
      mine.apply("push", [](std::vector<int>& all, int item) { all.push_back(item); }, i);
    }
  });
  unsigned expected = 1;
  for (int i = 0; i < 3000; ++i) expected *= 3;
  EXPECT_EQ(product.read(), expected);
  EXPECT_EQ(linked.read(), 3000);
  EXPECT_EQ(mine.inspect("size", [](const auto& all) { return all.size(); }), 3000U);
}

TEST(Common2, SwapAndAddAreInItAndCompareAndSwapIsNot) {
  const std::vector values{0, 1, 2};
  EXPECT_TRUE(test_common2(std::vector<rmw::Swap<int>>{{0}, {1}}, values).holds());
  EXPECT_TRUE(test_common2(std::vector<rmw::FetchAndAdd<int>>{{1}, {2}}, values).holds());
  EXPECT_FALSE(test_common2(std::vector<rmw::FetchAndAdd<int>>{{0}}, values).holds());

  const auto cas = test_common2(std::vector<rmw::CompareAndSwap<int>>{{0, 1}, {0, 2}}, values);
  ASSERT_TRUE(cas.counterexample);
  EXPECT_EQ(cas.counterexample->value, 0);
  EXPECT_FALSE(cas.holds());
}

TEST(Primitives, StoreConditionalSeesAba) {
  primitives::LlSc<int> word(0);
  EXPECT_FALSE(word.store_conditional(Thread(0), 1));
  word.load_linked(Thread(0));
  word.load_linked(Thread(1));
  EXPECT_TRUE(word.store_conditional(Thread(1), 0));
  EXPECT_FALSE(word.store_conditional(Thread(0), 1));

  primitives::WeakLlSc<int> outer;
  primitives::WeakLlSc<int> inner;
  outer.load_linked(Thread(0));
  inner.load_linked(Thread(0));
  EXPECT_FALSE(outer.store_conditional(Thread(0), 1));
}

TEST(Primitives, BoundedObjectsKeepToTheirBounds) {
  primitives::BoundedCas<int> word(2);
  EXPECT_EQ(word.compare_and_swap(0, 7), 0);
  EXPECT_EQ(word.compare_and_swap(0, 8), 7);
  EXPECT_EQ(word.compare_and_swap(7, 9), std::nullopt);

  primitives::SlidingWindow<int> window(2);
  for (const int value : {1, 2, 3}) window.write(value);
  EXPECT_EQ(window.read(), (std::vector{2, 3}));
  EXPECT_THROW(primitives::SlidingWindow<int>(0), std::invalid_argument);
}

template <class Cells>
std::vector<int> all_three(const Cells& cells) {
  return {cells.read(0), cells.read(1), cells.read(2)};
}

TEST(Primitives, SeveralCellsChangeTogetherOrNotAtAll) {
  primitives::Assignment<int, 2> assigned({0, 0, 0});
  assigned.assign({{0, 7}, {2, 9}});
  EXPECT_THROW(assigned.assign({{1, 1}, {3, 1}}), std::out_of_range);
  EXPECT_THROW(assigned.assign({{0, 1}, {1, 1}, {2, 1}}), std::invalid_argument);
  EXPECT_EQ(all_three(assigned), (std::vector{7, 0, 9}));

  primitives::MemoryMove<int> moved({1, 2, 3});
  moved.move(0, 2);
  EXPECT_EQ(all_three(moved), (std::vector{1, 2, 1}));
  primitives::MemorySwap<int> swapped({1, 2, 3});
  swapped.swap(0, 2);
  EXPECT_THROW(swapped.swap(0, 3), std::out_of_range);
  EXPECT_EQ(all_three(swapped), (std::vector{3, 2, 1}));

  primitives::Dcas<int> two({0, 0, 0});
  EXPECT_TRUE(two.dcas({0, 0, 7}, {2, 0, 9}));
  EXPECT_FALSE(two.dcas({1, 0, 1}, {2, 0, 1}));
  EXPECT_THROW(two.dcas({1, 0, 1}, {1, 0, 2}), std::invalid_argument);
  EXPECT_EQ(all_three(two), (std::vector{7, 0, 9}));
  primitives::Ncas<int> many({0, 0, 0});
  EXPECT_TRUE(many.ncas({{0, 0, 1}, {1, 0, 2}, {2, 0, 3}}));
  EXPECT_EQ(all_three(many), (std::vector{1, 2, 3}));
  primitives::Kcss<int> guarded({0, 1, 2});
  EXPECT_FALSE(guarded.kcss({0, 0, 8}, {{1, 1}, {2, 0}}));
  EXPECT_TRUE(guarded.kcss({0, 0, 9}, {{1, 1}, {2, 2}}));
  EXPECT_EQ(all_three(guarded), (std::vector{9, 1, 2}));
}

}  // namespace
}  // namespace waitless::primitive_test
