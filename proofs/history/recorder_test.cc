#include "waitless/proofs/history/recorder.h"

#include <gtest/gtest.h>

#include <atomic>
#include <stdexcept>
#include <thread>

#include "waitless/proofs/history/check.h"
#include "waitless/proofs/history/testing/parse.h"

namespace waitless::recorder_test {

TEST(Recorder, KeepsArgumentsResultsAndOrder) {
  Recorder recorder(2);
  recorder.record(Thread(0), "put", std::tuple("k", 1), [] {});
  EXPECT_EQ(recorder.record(Thread(0), "get", [] { return 4; }), 4);
  EXPECT_THROW(recorder.record(Thread(0), "get", []() -> int { throw std::range_error(""); }),
               std::range_error);
  EXPECT_EQ(test::history_json(recorder.history()),
            R"({"process":0,"type":"invoke","f":"put","value":["k",1]}
{"process":0,"type":"ok","f":"put"}
{"process":0,"type":"invoke","f":"get","value":null}
{"process":0,"type":"ok","f":"get","value":4}
{"process":0,"type":"invoke","f":"get","value":null}
)");
  EXPECT_THROW(recorder.record(Thread(2), "get", [] {}), std::out_of_range);
  EXPECT_THROW(recorder.end(Thread(1), "1"), std::logic_error);
  EXPECT_THROW(Recorder(1, {.burst = 0}), std::invalid_argument);
}

TEST(Recorder, ACallThatThrowsMayHaveTakenEffect) {
  Recorder recorder(1);
  EXPECT_THROW(recorder.record(Thread(0), "write", 1, [] { throw std::range_error(""); }),
               std::range_error);
  recorder.record(Thread(0), "read", [] { return 1; });
  recorder.record(Thread(0), "write", 2, [] {});
  recorder.record(Thread(0), "read", [] { return 2; });
  EXPECT_TRUE(
      check_history(test::parse_history(test::history_json(recorder.history())), "register"));
}

TEST(Recorder, KeepsProgramOrderInABurst) {
  for (const bool is_stale : {false, true}) {
    Recorder recorder(1, {.burst = 8});
    recorder.record(Thread(0), "write", 1, [] {});
    recorder.record(Thread(0), "write", 2, [] {});
    recorder.record(Thread(0), "read", [&] { return is_stale ? 1 : 2; });
    const History history = recorder.history();
    EXPECT_LT(history[2].begin, history[0].end);
    for (const History& each : {history, test::parse_history(test::history_json(history))}) {
      EXPECT_EQ(check_history(each, "register").verdict,
                is_stale ? Verdict::violated : Verdict::holds);
    }
  }
}

// A release store can still be in the store buffer when it returns.
TEST(Recorder, RaisesNoFalseAlarmOverAStoreBuffer) {
  for (const std::size_t burst : {1U, 3U}) {
    constexpr int calls = 20'000;
    Recorder recorder(2, {.burst = burst, .reserve = calls});
    std::atomic<int> cell = 0;
    std::thread writer([&] {
      for (int i = 1; i <= calls; ++i) {
        recorder.record(Thread(0), "write", i, [&] { cell.store(i, std::memory_order_release); });
      }
    });
    while (cell.load() == 0) std::this_thread::yield();
    for (int i = 0; i < calls; ++i) {
      recorder.record(Thread(1), "read", [&] { return cell.load(std::memory_order_acquire); });
    }
    writer.join();
    const auto report = check_history(recorder.history(), "register", {}, "0");
    EXPECT_TRUE(report) << report;
  }
}

}  // namespace waitless::recorder_test
