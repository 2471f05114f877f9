#include "waitless/proofs/history/history.h"

#include <gtest/gtest.h>

#include <atomic>

#include "waitless/proofs/history/testing/parse.h"
#include "waitless/proofs/history/testing/random_history.h"

namespace waitless::history_test {

using test::history_json;
using test::parse_history;

constexpr const char* as_lines = R"({"process":0,"type":"invoke","f":"write","value":[1,"é\n😀"]}
{"process":1,"type":"invoke","f":"read","value":null}
{"process":1,"type":"ok","f":"read","value":-2}
)";

constexpr const char* as_edn = R"(; A comment.
[#jepsen.history.Op{:process 0, :type :invoke, :f :write, :value (+1N "\u00e9
\ud83d\ude00"), :time 1/2}
 {:process :nemesis :type :info :f :start :value [:isolated {"n1" #{"n2"}}]}
 #_{:process 7} {:type :invoke :f :write :process 5 :value 9 :at #inst "2020"}
 {:process 1 :type :invoke :f :read :more [\] ##Inf #"a\d" #object[Foo 0x1f "x"] #:a{:b 1}]}
 {:process 5 :type :fail :f :write}
 {:process 0 :type :info :f :write :value :timed-out}
 {:process 1 :type :ok :f :read :value -2}])";

constexpr const char* as_array = R"([
 {"f": "write", "process": 0, "type": "invoke", "value": [1.0, "\u00e9\n😀"], "x": {"y": []}},
 {"process": "nemesis", "type": "info", "f": "start"},
 {"process": 1, "type": "invoke", "f": "read"},
 {"process": 1, "type": "ok", "f": "read", "value": -2}
])";

constexpr const char* as_log =
    "[2020-01-01] INFO jepsen.core - Worker 0 starting\n"
    "INFO  jepsen.util - 0\t:invoke\t:write\t[1 \"é\\n😀\"]\n"
    "INFO  jepsen.util - :nemesis\t:info\t:start\tnil\n"
    "INFO [2020] jepsen worker 1 - jepsen.util 1   :invoke :read nil\n"
    "0\t:info\t:write\t:timed-out\tindeterminate: (no reply\n"
    "1\t:ok\t:read\t-2\n";

std::string error_in(const std::string& text) {
  return test::input_error_of([&] { parse_history(text); });
}

TEST(ReadHistory, GivesOneHistoryForEveryFormat) {
  for (const char* text : {as_lines, as_edn, as_array, as_log}) {
    const History history = parse_history(text);
    EXPECT_EQ(history_json(history), as_lines) << text;
    EXPECT_TRUE(history.warnings().empty());
  }
  EXPECT_EQ(parse_history(as_edn).line(1), 6U);
  EXPECT_EQ(parse_history(as_log).text(1), "read() -> -2");
}

TEST(ReadHistory, IgnoresEncodingAndLineEnds) {
  for (const std::string text :
       {"\n; 1\n{:process 0 :type :invoke :f :read}\n", "\n\n0 :invoke :read nil\n",
        "\n\n{\"process\":0,\"type\":\"invoke\",\"f\":\"read\"}\n"}) {
    std::vector<std::string> forms = {"\xEF\xBB\xBF" + text, "", "", "\xFF\xFE", "\xFE\xFF"};
    for (const char c : text) {
      forms[1] += c == '\n' ? std::string("\r\n") : std::string(1, c);
      forms[2] += c == '\n' ? '\r' : c;
      forms[3] += {c, '\0'};
      forms[4] += {'\0', c};
    }
    for (const std::string& form : forms) {
      EXPECT_EQ(history_json(parse_history(form)), history_json(parse_history(text)));
      EXPECT_EQ(parse_history(form).line(0), 3U);
    }
  }
  EXPECT_EQ(parse_history("0 :invoke :write \"\xE9\"\n").warnings().size(), 1U);
}

TEST(ReadHistory, ComparesSetsAndMapsWithoutOrder) {
  const History history =
      parse_history("0 :invoke :f {:b #{2 10} :a 1}\n0 :ok :f {:a 1, :b #{10 2}}\n");
  EXPECT_EQ(history[0].argument, "{:a 1, :b #{2, 10}}");
  EXPECT_EQ(history[0].result, history[0].argument);
}

TEST(ReadHistory, NamesEachFaultAndItsPlace) {
  const std::string call = "{:process 0 :type :invoke :f :read}\n";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {" \n", "line 1: the history is empty"},
      {"[]", "line 1: the history has no operations"},
      {"hello", "line 1, column 1: this is not EDN or JSON"},
      {std::string(20, '\0'), "line 1: a zero byte"},
      {"[" + call, "line 2, column 1: the text is cut off: expected ']'"},
      {call + "{:f \"é", "line 2, column 7: the text is cut off"},
      {call + "{:f 1]", "line 2, column 6: expected another item or the closing bracket, not ']'"},
      {call + "{:f}", "line 2, column 1: this map has a key with no value"},
      {call + "3", "line 2, column 1: expected an event"},
      {call + call, "line 2, column 1: process 0 calls again, but its call on line 1 has not"},
      {call + "{:process 1 :type :ok :f :read}",
       "line 2, column 1: process 1 returns with no call"},
      {call + "{:process 0 :type :ok :f :cas}", "line 2, column 1: process 0 returns from another"},
      {call + "{:process 0 :type :done :f :read}", "line 2, column 19: the type is invoke, ok"},
      {"{:process 0 :f :read}", "line 1, column 1: this event has no 'type'"},
      {"{:process 0 :process 1}", "line 1, column 13: this event has 'process' twice"},
      {"{:process 0.5}", "line 1, column 11: 0.5 is not a whole number"},
      {R"({"process": "0"})", "line 1, column 13: a process is a number with no quotes"},
      {R"({"process" 0})", "line 1, column 12: expected ':'"},
      {"0 :invoke :read nil\n0 :o", "line 2, column 5: the text is cut off"},
      {"INFO - 0 :invoke :read nil\nINFO - 0", "line 2, column 9: the text is cut off"}};
  for (const auto& [text, message] : cases)
    EXPECT_EQ(error_in(text).substr(0, message.size()), message);
}

TEST(ReadHistory, RefusesDeepNesting) {
  for (const auto& [start, opener] :
       {std::pair("", "["), std::pair("", "("), std::pair("", "#_"), std::pair("", "#a "),
        std::pair("{\"a\":", "["), std::pair("0 :invoke :f ", "#{")}) {
    std::string text = start;
    for (int i = 0; i < 100'000; ++i) text += opener;
    EXPECT_NE(error_in(text).find("nested more than 64 deep"), std::string::npos) << opener;
  }
}

TEST(ReadHistory, RefusesAListThatIsCutAnywhere) {
  for (const std::string text : {as_edn, as_array}) {
    for (std::size_t size = 0; size < text.size(); ++size) {
      EXPECT_EQ(error_in(text.substr(0, size)).substr(0, 5), "line ") << size;
    }
  }
}

TEST(ReadHistory, StopsAtALimit) {
  const std::atomic<bool> stop = true;
  std::istringstream input(as_lines);
  EXPECT_THROW(read_history(input, {.interrupt = &stop}), HistoryLimitReached);
}

TEST(WriteHistory, IsReadBackTheSame) {
  for (unsigned seed = 0; seed < 100; ++seed) {
    const History history =
        test::RandomHistory({seed % 2 == 0 ? "kv" : "multi-register"}, seed).history();
    EXPECT_EQ(history_json(parse_history(history_json(history))), history_json(history));
  }
}

TEST(History, KeepsDifferentTextsApart) {
  std::set<std::string> kept;
  const std::vector<std::string> texts = {"",   "a b", "[a,b]", "[1 2]", "[1, 2]",  "[1",
                                          "01", "1",   "1.5",   "1;2",   R"("\"")", "\x01"};
  for (const std::string& text : texts) {
    const History history({{.name = "f", .argument = text}});
    EXPECT_EQ(parse_history(history_json(history))[0].argument, history[0].argument);
    kept.emplace(history[0].argument);
  }
  EXPECT_EQ(kept.size(), texts.size());
}

TEST(History, InventsNoOrderOnATie) {
  const History history({{0, "f", "nil", "nil", 1, 5}, {1, "f", "nil", "nil", 5, 9}});
  EXPECT_LT(history[1].begin, history[0].end);
  EXPECT_THROW(History({{0, "f", "nil", "nil", 5, 1}}), std::invalid_argument);
}

}  // namespace waitless::history_test
