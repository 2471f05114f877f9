#include "waitless/experiments/examples/word_reader.h"

#include <gtest/gtest.h>

#include <sstream>
#include <string>
#include <vector>

namespace waitless::examples {
namespace {

using Words = std::vector<std::string>;

Words split(const std::string& bytes) {
  std::istringstream input(bytes);
  internal::TextDecoder text(input);
  return WordReader(text).read(1000);
}

TEST(WordReader, SplitsAtSpacesPunctuationAndAnyLineEnd) {
  EXPECT_EQ(split("One,\ttwo\r\n(3)\rfour\u00A0five—six"),
            (Words{"one", "two", "3", "four", "five", "six"}));
  EXPECT_EQ(split(" ... \n"), Words{});
}

TEST(WordReader, KeepsApostrophesOnlyInsideWords) {
  EXPECT_EQ(split("don't Don’t 'quoted' a''b"), (Words{"don't", "don't", "quoted", "a", "b"}));
}

TEST(WordReader, ReadsAnyScript) {
  EXPECT_EQ(split("ÉTÉ «Привет» 日本語。𐐀"), (Words{"été", "привет", "日本語", "𐐨"}));
}

TEST(WordReader, KeepsCombiningMarks) {
  EXPECT_EQ(split("e\u0301te\u0301 हिन्दी"), (Words{"e\u0301te\u0301", "हिन्दी"}));
}

TEST(WordReader, DropsControlCharacters) {
  EXPECT_EQ(split("a\x1B[b\u009Bc\u202Ed"), (Words{"a", "b", "c", "d"}));
}

TEST(WordReader, EndsBatchesBetweenWords) {
  std::istringstream input("ab cdef g");
  internal::TextDecoder text(input);
  WordReader reader(text);
  EXPECT_EQ(reader.read(3), (Words{"ab", "cdef"}));
  EXPECT_EQ(reader.read(3), Words{"g"});
  EXPECT_EQ(reader.read(3), Words{});
}

}  // namespace
}  // namespace waitless::examples
