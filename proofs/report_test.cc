#include "waitless/proofs/report.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <random>
#include <set>
#include <sstream>
#include <string>

namespace waitless::report_text_test {
namespace {

Report with_step(const std::string& text) {
  Report report;
  report.verdict = Verdict::violated;
  Counterexample& example = report.counterexample.emplace();
  example.scenario.threads = {{"f()"}, {"f()"}};
  example.events = {{.kind = Event::Kind::call, .thread = 1, .text = "f()"},
                    {.kind = Event::Kind::call, .thread = 0, .text = "f()"},
                    {.kind = Event::Kind::step, .thread = 0, .text = text}};
  return report;
}

TEST(ReportText, AWideStepKeepsItsTextAndTheColumnsInLine) {
  constexpr std::array pieces = {"x", "x", "x", "→", " "};
  for (unsigned seed = 0; seed < 200; ++seed) {
    std::mt19937 random(seed);
    std::string text = "x";
    for (unsigned i = 0; i < seed; ++i) text += pieces[random() % (4 + (seed % 2))];
    std::stringstream printed;
    printed << with_step(text);
    std::set<std::ptrdiff_t> bars;
    std::string column;
    for (std::string row; std::getline(printed, row);) {
      if (row.find('|') == std::string::npos) continue;
      row.erase(row.find('|'));
      bars.insert(std::ranges::count_if(row, [](char byte) { return (byte & 0xC0) != 0x80; }));
      column += row;
    }
    EXPECT_EQ(bars.size(), 1U) << printed.str();
    std::erase(column, ' ');
    std::erase(text, ' ');
    EXPECT_EQ(column, "thread0f()" + text);
  }
}

}  // namespace
}  // namespace waitless::report_text_test
