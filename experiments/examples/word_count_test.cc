// Runs the example as a user does, and checks what it prints and its exit status.

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string>

namespace waitless::examples {
namespace {

using namespace std::string_literals;
using testing::ContainsRegex;
using testing::HasSubstr;

class WordCount : public testing::Test {
 protected:
  WordCount() { std::filesystem::create_directories(folder_); }
  ~WordCount() override { std::filesystem::remove_all(folder_); }

  void write_input(const std::string& bytes) const {
    std::ofstream(folder_ / "input", std::ios::binary) << bytes;
  }

  // Returns standard output and standard error together.
  std::string run(const std::string& arguments, int expected_status) const {
    const std::string command =
        "cd '" + folder_.string() + "' && '" WAITLESS_WORD_COUNT "' " + arguments + " 2>&1";
    std::FILE* pipe = popen(command.c_str(), "r");
    if (pipe == nullptr) throw std::runtime_error("cannot run " + command);
    std::string output;
    std::array<char, 256> line{};
    while (std::fgets(line.data(), line.size(), pipe) != nullptr) output += line.data();
    const int status = pclose(pipe);
    EXPECT_TRUE(WIFEXITED(status) && WEXITSTATUS(status) == expected_status) << output;
    return output;
  }

 private:
  std::filesystem::path folder_ = testing::TempDir() + "word_count." + std::to_string(getpid());
};

TEST_F(WordCount, ListsWordsByFrequencyThenAlphabet) {
  write_input("To be, or not to be.\r\n");
  EXPECT_THAT(run("input", 0),
              ContainsRegex("Words: 6, distinct: 4\n +2  be\n +2  to\n +1  not\n +1  or\n"
                            "Every count matches"));
}

TEST_F(WordCount, CountsAcrossBatches) {
  std::string text;
  for (int i = 0; i < 30'000; ++i) text += std::string(50, 'x') + std::to_string(i % 100) + ' ';
  write_input(text);
  EXPECT_THAT(run("input", 0), ContainsRegex("Words: 30000, distinct: 100\n +300  x+0\n"));
}

TEST_F(WordCount, AFrozenThreadStopsOnlyTheMutex) {
  write_input("");
  const std::string output = run("input", 0);
  EXPECT_THAT(output, HasSubstr("Words: 0,"));
  EXPECT_THAT(output, HasSubstr("no words for a thread with a deadline"));
  EXPECT_THAT(output, ContainsRegex(" 0  std::mutex\n +[1-9][0-9]*  waitless::WaitFree\n"));
}

TEST_F(WordCount, ShowsAThreadWithADeadlineBehindEachOfThree) {
  write_input("To be, or not to be.");
  const std::string output = run("input", 0);
  const auto table = [](const std::string& figures) {
    return " +calls +median +p99 +worst +missed\n  std::mutex" + figures + "  waitless::WaitFree" +
           figures + "  waitless::WaitFreeRealtime" + figures;
  };
  EXPECT_THAT(output, HasSubstr("first 6 words"));
  EXPECT_THAT(output, ContainsRegex("Both writers running" + table("( +[0-9.]+){5}\n")));
  EXPECT_THAT(output, ContainsRegex("One frozen for 250 ms" + table("( +[0-9.]+)+\n")));
}

TEST_F(WordCount, ReadsStandardInput) {
  write_input("\xFF\xFEh\0i\0"s);
  EXPECT_THAT(run("- <input", 0), HasSubstr(" 1  hi\n"));
}

TEST_F(WordCount, WarnsOfAGuessedEncoding) {
  write_input("caf\xE9");
  const std::string output = run("input", 0);
  EXPECT_THAT(output, HasSubstr("input: warning: line 1: byte 0xE9"));
  EXPECT_THAT(output, HasSubstr(" 1  café\n"));
}

TEST_F(WordCount, ShortensALongWordBetweenCharacters) {
  write_input(std::string(59, 'x') + "é" + std::string(100'000, 'x'));
  EXPECT_THAT(run("input", 0), HasSubstr(" 1  " + std::string(59, 'x') + "...\n"));
}

TEST_F(WordCount, ExplainsBadInput) {
  write_input("\177ELF\0"s);
  EXPECT_THAT(run("input", 2), HasSubstr("binary data"));
  EXPECT_THAT(run("absent", 2), HasSubstr("absent: No such file"));
  EXPECT_THAT(run(".", 2), HasSubstr("is a directory"));
  EXPECT_THAT(run("- <.", 2), HasSubstr("standard input: line 1: cannot be read"));
  EXPECT_THAT(run("", 2), HasSubstr("Usage"));
  EXPECT_THAT(run("one two", 2), HasSubstr("Usage"));
}

TEST_F(WordCount, PrintsNoControlCharactersFromAFileName) {
  EXPECT_THAT(run("'x\x1B[2J\u009Bé'", 2), HasSubstr("x?[2J?é: No such file"));
}

}  // namespace
}  // namespace waitless::examples
