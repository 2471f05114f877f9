#include <gtest/gtest.h>

#include <set>
#include <string>

#include "waitless/experiments/command/testing/run.h"

namespace waitless::bench_test {
namespace {

test::Ran run_briefly(const std::string& arguments) {
  return test::run_waitless("bench --repeats 1 --warm-up 0 --duration 1 --rate 100000 " +
                            arguments);
}

TEST(Bench, EverySubjectEndsEveryWorkloadInTheRightState) {
  std::set<std::string> seen;
  for (const std::string which :
       {"--subjects all --workloads set", "--subjects usual,specialist,peer"}) {
    const test::Ran ran = run_briefly(
        which + " --experiments latency --sizes 10 --updates 100 --threads 2 --keys zipf --json");
    ASSERT_EQ(ran.status, 0) << ran.out << ran.err;
    const nlohmann::json run = ran.json();
    for (const nlohmann::json& result : run["results"])
      seen.insert(result["subject"].get<std::string>());
  }
  const nlohmann::json list = test::run_waitless("bench --list --json").json();
  EXPECT_EQ(seen.size(), list["subjects"].size());
}

TEST(Bench, SavesLoadsAndCompares) {
  const test::Scratch scratch;
  const std::string saved = scratch.file("run.json");
  const test::Ran first = run_briefly(
      "--subjects std::mutex,WaitFree --workloads bank --updates 10 --threads 1 --work 50 --stall "
      "20 --simulated-threads 2 --sizes 10 --calls read --wake-ups 2 --json --save " +
      saved + " --csv " + scratch.file("csv") + " --deadlines-csv " + scratch.file("deadlines") +
      " --html " + scratch.file("html") + " --raw " + scratch.file("raw"));
  ASSERT_EQ(first.status, 0) << first.err;
  const nlohmann::json run = first.json();
  EXPECT_EQ(run["format"], 1);
  EXPECT_EQ(run["results"].size(), 2U);
  EXPECT_TRUE(run["results"][0]["helps_per_call"].is_null());
  EXPECT_EQ(run["stalls"].size(), 2U);
  EXPECT_EQ(run["simulated"].size(), 1U);
  EXPECT_EQ(run["simulated"][0]["work_ns"], 50);
  EXPECT_EQ(run["deadlines"].size(), 2U);
  EXPECT_TRUE(run["warnings"].is_array());
  EXPECT_NE(test::read_file(scratch.file("deadlines")).find(",p90_ns,"), std::string::npos);
  EXPECT_NE(test::read_file(scratch.file("html")).find("1 read every 1 ms"), std::string::npos);
  EXPECT_EQ(test::run_waitless("bench --json --load " + saved).out, first.out);
  EXPECT_TRUE(test::read_file(scratch.file("csv")).starts_with("workload,size,"));
  EXPECT_NE(test::read_file(scratch.file("html")).find("Simulated"), std::string::npos);
  EXPECT_EQ(nlohmann::json::parse(test::read_file(scratch.file("raw")))["benchmarks"].size(), 9U);
  EXPECT_EQ(test::run_waitless("bench --json --load " + saved + " --compare " + saved)
                .json()["changes"]
                .size(),
            2U);

  const auto status_with = [&](const std::string& pointer, const nlohmann::json& value) {
    nlohmann::json changed = run;
    changed[nlohmann::json::json_pointer(pointer)] = value;
    return test::run_waitless("bench --load " + scratch.write("changed", changed.dump())).status;
  };
  EXPECT_EQ(status_with("/results/0/error", "wrong"), 1);
  EXPECT_EQ(status_with("/deadlines/0/error", "wrong"), 1);
  EXPECT_EQ(status_with("/warnings", 5), 2);
  EXPECT_EQ(status_with("/conditions/complete", false), 3);
  EXPECT_EQ(status_with("/results/0/threads", -1), 2);
}

TEST(Bench, RefusesBadInputBeforeItMeasures) {
  const test::Scratch scratch;
  const std::pair<std::string, std::string> cases[] = {
      {"--subjects nothing", "no subject 'nothing'"},
      {"--subjects waitfree", "Did you mean WaitFree?"},
      {"--subjects mutex", "Did you mean std::mutex or absl::Mutex?"},
      {"--workloads tree", "tree"},
      {"--workloads conuter", "Did you mean counter?"},
      {"--preset overveiw", "Did you mean overview?"},
      {"--sizes 4000001", "size must be"},
      {"--updates 101", "share of updates"},
      {"--threads 0", "threads must be"},
      {"--duration 999999999999999999", "duration must be"},
      {"--rate nan", "rate must be"},
      {"--periods 0", "period must be"},
      {"--bursts 101", "burst must be"},
      {"--wake-ups 0", "wake-ups must be"},
      {"--calls write", "write"},
      {"--simulated-threads 65", "simulated threads"},
      {"--subjects treiber --workloads set", "none of these subjects"},
      {"--save " + scratch.file("no/folder"), "cannot write"},
      {"--compare " + scratch.file("absent"), "cannot read"},
      {"--load " + scratch.write("junk", "{"), "not a saved run"},
  };
  for (const auto& [arguments, cause] : cases) {
    const test::Ran ran = test::run_waitless("bench " + arguments);
    EXPECT_EQ(ran.status, 2) << arguments;
    EXPECT_NE(ran.err.find(cause), std::string::npos) << ran.err;
  }
}

}  // namespace
}  // namespace waitless::bench_test
