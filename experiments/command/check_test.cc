#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>
#include <string>

#include "waitless/experiments/command/testing/run.h"

namespace waitless::check_command_test {
namespace {

using test::Ran;
using test::run_waitless;
using testing::HasSubstr;

TEST(ListCommand, GivesNamesAndClaims) {
  EXPECT_THAT(run_waitless("list").out,
              testing::ContainsRegex("universal/wait-free +linearizable, wait-free"));
  const nlohmann::json json = run_waitless("list --json").json();
  EXPECT_EQ(json["format"], 1);
  EXPECT_THAT(json["entries"][0]["name"].get<std::string>(), HasSubstr("/"));
}

TEST(ListCommand, GivesEachGroupOneHeading) {
  const std::string text = "\n" + run_waitless("list").out;
  const nlohmann::json json = run_waitless("list --json").json();
  std::map<std::string, int> sizes;
  for (const nlohmann::json& entry : json["entries"]) {
    const std::string group = entry["group"];
    EXPECT_THAT(entry["name"].get<std::string>(), testing::StartsWith(group + "/"));
    ++sizes[group];
  }
  for (const auto& [group, size] : sizes)
    EXPECT_THAT(text, HasSubstr("\n" + group + "/ (" + std::to_string(size) + ")"));
}

TEST(ListCommand, ShowsOnlyWhatBeginsWithThePrefix) {
  const Ran ran = run_waitless("list consensus/memory");
  EXPECT_EQ(ran.status, 0);
  EXPECT_THAT(ran.out, testing::StartsWith("consensus/ (2): Consensus protocols\n"));
  const nlohmann::json entries = run_waitless("list consensus/memory --json").json()["entries"];
  ASSERT_EQ(entries.size(), 2U);
  EXPECT_EQ(entries[0]["name"], "consensus/memory-move");
  EXPECT_EQ(entries[1]["name"], "consensus/memory-swap");
}

TEST(CheckCommand, SaysWhatItCovered) {
  const Ran ran = run_waitless("check consensus/cas --threads 3 --json");
  EXPECT_EQ(ran.status, 0);
  EXPECT_EQ(ran.err, "");
  EXPECT_EQ(ran.json()["verdict"], "holds");
  EXPECT_EQ(ran.json()["exhaustive"], true);
  EXPECT_EQ(ran.json()["bounds"]["threads"], "3");
  EXPECT_EQ(
      run_waitless("check consensus/cas --threads 3 --search bounded --json").json()["exhaustive"],
      false);
}

TEST(CheckCommand, ReplaysItsCounterexample) {
  const test::Scratch scratch;
  const Ran found =
      run_waitless("check broken/racing-registers --json --html " + scratch.file("page.html"));
  EXPECT_EQ(found.status, 1);
  EXPECT_THAT(test::read_file(scratch.file("page.html")), HasSubstr("class=\"timeline\""));
  const Ran again = run_waitless("check broken/racing-registers --json --replay " +
                                 found.json()["schedule"].get<std::string>());
  EXPECT_EQ(again.status, 1);
  EXPECT_EQ(again.json()["violated"], "wait-freedom");
  EXPECT_EQ(again.json()["events"], found.json()["events"]);
}

TEST(CheckCommand, ClaimsNoMoreThanItRan) {
  EXPECT_THAT(run_waitless("check consensus/queue --shard 99/100").out,
              HasSubstr("none: no search"));
  EXPECT_THAT(run_waitless("check register/atomic-srsw --threads 8 --calls 1").out,
              HasSubstr("the other 6 have no call"));
  // What starves the lock-free construction does not starve the wait-free one.
  EXPECT_EQ(
      run_waitless("check universal/textbook-wait-free --replay v1:se1000::0.1,0.1:::0x.1r:end")
          .status,
      0);
}

TEST(CheckCommand, IsInconclusiveWhenCutShort) {
  const std::string endless = "check universal/wait-free --threads 4 --search exhaustive --json";
  const Ran timed = run_waitless(endless + " --time-limit 0.05");
  EXPECT_EQ(timed.status, 3);
  EXPECT_EQ(timed.json()["verdict"], "inconclusive");
  const Ran interrupted = test::run_shell(
      "timeout --foreground --preserve-status -s INT 1 '" WAITLESS_COMMAND "' " + endless);
  EXPECT_EQ(interrupted.status, 3);
  EXPECT_EQ(interrupted.json()["reason"], "interrupted");
}

TEST(CheckCommand, NamesTheCauseOfBadUsage) {
  for (const auto& [arguments, cause] :
       {std::pair{"check consensus/cass", "Did you mean"},
        {"check consensus/queue --threads 3", "at most 2 threads"},
        {"check consensus/cas --threads -1", "not a whole number"},
        {"check consensus/cas --threads 15", "from 1 to 14"},
        {"check consensus/cas --shard 2", "K/N"},
        {"check consensus/cas --jobs 0", "jobs"},
        {"check consensus/approximate --threads 9", "fixed program"},
        {"check consensus/cas --replay v1:se9::0,0:::0x.1r:end", "calls once"},
        {"valence consensus/cas --inputs 0,1", "run from 1"},
        {"check consensus/cas --replay nonsense", "not a schedule"},
        {"check consensus/cas --html /nonexistent/page.html", "cannot write"},
        {"valence universal/wait-free", "not one"}}) {
    const Ran ran = run_waitless(arguments);
    EXPECT_EQ(ran.status, 2) << arguments;
    EXPECT_EQ(ran.out, "");
    EXPECT_THAT(ran.err, HasSubstr(cause));
  }
}

TEST(ValenceCommand, CountsAndDrawsTheStates) {
  const test::Scratch scratch;
  const Ran ran =
      run_waitless("valence consensus/queue --json --html " + scratch.file("page.html"));
  EXPECT_EQ(ran.status, 0);
  EXPECT_GT(ran.json()["states"], 2);
  EXPECT_EQ(ran.json()["critical"], 1);
  EXPECT_THAT(test::read_file(scratch.file("page.html")),
              testing::AllOf(HasSubstr("<svg"), HasSubstr(">critical<")));
  EXPECT_EQ(run_waitless("valence broken/racing-registers --max-states 50").status, 3);
  EXPECT_THAT(test::run_shell("PATH= '" WAITLESS_COMMAND "' valence consensus/queue --html " +
                              scratch.file("page.html"))
                  .err,
              HasSubstr("install graphviz"));
}

TEST(ValenceCommand, ThePageSaysWhatItsPictureLeavesOut) {
  const test::Scratch scratch;
  for (const auto& [arguments, phrase] :
       {std::pair{"consensus/ll-sc --threads 3", "Every bivalent state is drawn"},
        {"consensus/tournament --threads 3", "All bivalent states"},
        {"consensus/cas --inputs 2,2", "No bivalent state"},
        {"broken/queue-three-threads", "threads decided 1 and 2"},
        {"broken/racing-registers --max-states 2000", "Inconclusive"}}) {
    run_waitless(std::string("valence ") + arguments + " --html " + scratch.file("page.html"));
    EXPECT_THAT(test::read_file(scratch.file("page.html")), HasSubstr(phrase)) << arguments;
  }
}

}  // namespace
}  // namespace waitless::check_command_test
