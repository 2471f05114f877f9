#include "waitless/experiments/catalogue/catalogue.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <set>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "waitless/proofs/check.h"
#include "waitless/proofs/input_error.h"

namespace waitless::catalogue_test {
namespace {

using catalogue::Entry;
using testing::HasSubstr;

std::vector<std::string> names() {
  std::vector<std::string> all;
  for (const Entry& entry : catalogue::entries()) all.push_back(entry.name);
  return all;
}

// A table of published verdicts. Each row has a name, threads, a verdict and a remark.
struct Published {
  const char* file;
  bool remark_names_property;  // Otherwise it names the source.
};
constexpr std::array<Published, 2> tables{{{"catalogue.csv", true}, {"catalogue-more.csv", false}}};

std::vector<std::vector<std::string>> rows_of(const Published& table) {
  std::vector<std::vector<std::string>> rows;
  std::ifstream file(std::string(WAITLESS_SHARED_DIR "/") + table.file);
  std::string line;
  for (std::getline(file, line); std::getline(file, line);) {
    std::istringstream cells(line);
    for (std::string& cell : rows.emplace_back(4)) std::getline(cells, cell, ',');
  }
  return rows;
}

void expect_verdict(const Entry& entry, const Report& report) {
  ASSERT_EQ(report.verdict, entry.expected.empty() ? Verdict::holds : Verdict::violated) << report;
  EXPECT_EQ(report.violated(), entry.expected);
  if (report.counterexample) {
    EXPECT_EQ(replay(entry.claim(), report.counterexample->schedule).violated(), entry.expected);
  }
}

class EachEntry : public testing::TestWithParam<std::string> {};

TEST_P(EachEntry, GetsItsVerdict) {
  const Entry& entry = catalogue::find(GetParam());
  // NOLINTNEXTLINE(concurrency-mt-unsafe)
  const bool is_full = std::getenv("WAITLESS_FULL_BOUNDS") != nullptr;
  if (is_full && !entry.quick) GTEST_SKIP() << "the usual run checks it at its full bounds";
  const Report report =
      check(entry.claim(), entry.quick && !is_full ? *entry.quick : entry.options);
  expect_verdict(entry, report);
  for (const Published& table : tables) {
    for (const std::vector<std::string>& row : rows_of(table)) {
      if (row[0] != entry.name) continue;
      EXPECT_EQ(report.bounds.at("threads"), row[1]);
      EXPECT_EQ(name_of(report.verdict), row[2]);
      if (table.remark_names_property) {
        EXPECT_THAT(row[3], HasSubstr(report.violated()));
      }
      EXPECT_TRUE(report.exhaustive || !entry.name.starts_with("consensus/")) << report;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(, EachEntry, testing::ValuesIn(names()), [](const auto& test) {
  std::string name = test.param;
  std::ranges::replace_if(name, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  return name;
});

void expect_every_entry_of(const Published& table) {
  const auto rows = rows_of(table);
  if (rows.empty()) GTEST_SKIP() << "there is no ../shared/" << table.file;
  for (const std::vector<std::string>& row : rows) EXPECT_THAT(names(), testing::Contains(row[0]));
}

TEST(Catalogue, HasEveryPublishedEntry) { expect_every_entry_of(tables[0]); }
TEST(Catalogue, HasEveryEntryOfTheSecondTable) { expect_every_entry_of(tables[1]); }

TEST(Catalogue, ReplaysSchedulesPrintedByTheFirstRelease) {
  for (const auto& [name, schedule] : {
           std::pair("broken/composite-one-node", "v1:w1000::0.0,1::0x8.1p.1r.0r:0x2:end"),
           std::pair("broken/peterson-release-acquire", "v1:w1000::0,0::0r.1x2.1s2.1x::end"),
           std::pair("broken/regular-claimed-atomic", "v1:w1000::1,2.2::0x.1x.1p.1r.0r::end"),
           std::pair("broken/tas-claimed-fair", "v1:se1000::0,0::1x:0x.1r.1x:end"),
       }) {
    const Entry& entry = catalogue::find(name);
    EXPECT_EQ(replay(entry.claim(), schedule).violated(), entry.expected) << name;
  }
  // The same lock, once its orders have been mended.
  EXPECT_THAT(
      [] { replay(catalogue::find("lock/peterson").claim(), "v1:w1000::0,0::0r.1x2.1s2.1x::end"); },
      testing::ThrowsMessage<InputError>(HasSubstr("has changed since")));
}

TEST(Catalogue, HasEachNameOnce) {
  const std::vector<std::string> all = names();
  EXPECT_EQ(std::set(all.begin(), all.end()).size(), all.size());
}

TEST(Catalogue, SuggestsCloseNames) {
  EXPECT_THAT([] { catalogue::find("universal/waitfree"); },
              testing::ThrowsMessage<InputError>(HasSubstr("mean universal/wait-free")));
}

}  // namespace
}  // namespace waitless::catalogue_test
