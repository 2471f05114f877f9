#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "waitless/experiments/command/testing/run.h"

namespace waitless::main_test {
namespace {

using test::run_waitless;
using testing::HasSubstr;

TEST(Command, ExplainsItself) {
  EXPECT_EQ(run_waitless("--help").status, 0);
  EXPECT_THAT(run_waitless("--version").out, HasSubstr("waitless 0."));
  const test::Ran bare = run_waitless("");
  EXPECT_EQ(bare.status, 2);
  EXPECT_THAT(bare.err, HasSubstr("Exit status"));
}

TEST(Command, NeverWritesAPageOverItsInput) {
  const test::Scratch scratch;
  const std::string input = scratch.write("input", "precious");
  const std::string files = input + " --html " + input;
  for (const char* verb :
       {"number ", "synthesize ", "history --model register ", "bench --load "}) {
    const test::Ran ran = run_waitless(verb + files);
    EXPECT_EQ(ran.status, 2);
    EXPECT_THAT(ran.err, testing::AnyOf(HasSubstr("being read"), HasSubstr("not a verb")));
    EXPECT_EQ(test::read_file(input), "precious");
  }
}

TEST(Command, AVerbWithNoPictureWritesItsTextAsAPage) {
  const test::Scratch scratch;
  const std::string table =
      scratch.write("bit.csv", "state,operation,next,response\n0,<b>,1,won\n1,<b>,1,lost\n");
  const std::string to_page = " --json --html " + scratch.file("page.html");
  EXPECT_EQ(run_waitless("list" + to_page).status, 0);
  EXPECT_THAT(test::read_file(scratch.file("page.html")), HasSubstr("consensus/queue"));
  EXPECT_EQ(run_waitless("synthesize " + table + " --threads 2" + to_page).status, 0);
  EXPECT_THAT(test::read_file(scratch.file("page.html")),
              testing::AllOf(HasSubstr("&lt;b&gt;"), testing::Not(HasSubstr("<b>"))));
}

TEST(Command, NamesAnUnknownVerb) {
  const test::Ran ran = run_waitless("frobnicate");
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.err, HasSubstr("frobnicate"));
}

TEST(Command, SuggestsWhatAMistypedNameMeant) {
  const test::Scratch scratch;
  const std::string history = scratch.write("history", "0 :invoke :read nil\n");
  for (const auto& [arguments, meant] : std::vector<std::pair<std::string, std::string>>{
           {"chekc consensus/cas", "check"},
           {"list consensis/", "consensus"},
           {"list michael-scott", "queue/michael-scott"},
           {"check treiber", "stack/treiber"},
           {"check consensus/cas --search exaustive", "exhaustive"},
           {"check consensus/cas --thread=3", "--threads"},
           {"valence consensus/qeueu", "consensus/queue"},
           {"properties lock/MCS", "lock/mcs"},
           {"number test_and_set", "test-and-set"},
           {"number queue stak", "stack"},
           {"synthesize queue --with sliding-windw-2", "sliding-window-K"},
           {"history --model cas-regsiter " + history, "cas-register"}}) {
    const test::Ran ran = run_waitless(arguments);
    EXPECT_EQ(ran.status, 2) << arguments;
    EXPECT_EQ(ran.out, "");
    EXPECT_THAT(ran.err, HasSubstr("Did you mean " + meant + "?"));
  }
  for (const char* arguments : {"frobnicate", "list frobnicate", "check frobnicate"})
    EXPECT_THAT(run_waitless(arguments).err, testing::Not(HasSubstr("Did you mean")));
}

}  // namespace
}  // namespace waitless::main_test
