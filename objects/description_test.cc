#include "waitless/objects/description.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>
#include <string>
#include <vector>

#include "waitless/universal/wait_free.h"

namespace waitless::description_test {
namespace {

using testing::ElementsAre;

struct Table {
  void put(int key, bool value) { entries[key] = value; }
  std::size_t size() const { return entries.size(); }
  std::map<int, bool> entries;
};

auto table() {
  return describe<Table>(mutator("put", &Table::put, values(1, 2), values(false, true)),
                         observer("size", &Table::size),
                         observer("who", [](const auto&, Thread me) { return me; }).only_for({3}));
}

template <class Object>
std::vector<std::string> run_all(Object object) {
  std::vector<std::string> lines;
  table().for_each_invocation([&](const auto& call) {
    lines.push_back(call.text() + "=" + call.text_on(object, Thread(3)));
  });
  return lines;
}

TEST(Descriptions, ListEveryCombinationOfArguments) {
  EXPECT_THAT(run_all(Table()), ElementsAre("put(1, false)=", "put(1, true)=", "put(2, false)=",
                                            "put(2, true)=", "size()=2", "who()=3"));
}

TEST(Descriptions, DriveAConstructionLikeItsClass) {
  EXPECT_EQ(run_all(WaitFree<Table>()), run_all(Table()));
}

TEST(Descriptions, KeepTheInitialStateAndTheThreads) {
  EXPECT_EQ(describe(7, observer("get", [](int n) { return n; })).initial, 7);
  std::vector<std::size_t> last;
  table().for_each_invocation([&](const auto& call) { last = call.threads; });
  EXPECT_THAT(last, ElementsAre(3));
}

}  // namespace
}  // namespace waitless::description_test
