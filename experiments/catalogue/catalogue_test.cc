#include "waitless/experiments/catalogue/catalogue.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <set>
#include <sstream>
#include <string>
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

// The published verdicts: name, threads, verdict, violated property.
std::vector<std::vector<std::string>> published_rows() {
  std::vector<std::vector<std::string>> rows;
  std::ifstream file(WAITLESS_SHARED_DIR "/catalogue.csv");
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
  const Report report = check(entry.claim(), entry.options);
  expect_verdict(entry, report);
  for (const std::vector<std::string>& row : published_rows()) {
    if (row[0] != entry.name) continue;
    EXPECT_EQ(report.bounds.at("threads"), row[1]);
    EXPECT_EQ(name_of(report.verdict), row[2]);
    EXPECT_THAT(row[3], HasSubstr(report.violated()));
    EXPECT_TRUE(report.exhaustive || !entry.name.starts_with("consensus/")) << report;
  }
}

INSTANTIATE_TEST_SUITE_P(, EachEntry, testing::ValuesIn(names()), [](const auto& test) {
  std::string name = test.param;
  std::ranges::replace_if(name, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  return name;
});

TEST(Catalogue, HasEveryPublishedEntry) {
  const auto rows = published_rows();
  if (rows.empty()) GTEST_SKIP() << "there is no ../shared/catalogue.csv";
  for (const std::vector<std::string>& row : rows) EXPECT_THAT(names(), testing::Contains(row[0]));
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
