#include "waitless/objects/text.h"

#include <gtest/gtest.h>

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <ostream>
#include <queue>
#include <string>
#include <vector>

namespace waitless::text_test {
namespace {

enum class Colour : std::uint8_t { red, green };
struct Opaque {};
struct Point {
  int x;
  friend std::ostream& operator<<(std::ostream& out, Point p) { return out << "x=" << p.x; }
};

TEST(Text, PrintsNestedValues) {
  EXPECT_EQ(to_text(std::vector<std::optional<int>>{1, {}}), "[1, nil]");
  EXPECT_EQ(to_text(std::map<std::string, bool>{{"a", true}}), "[(\"a\", true)]");
  EXPECT_EQ(to_text(std::tuple(Colour::green, 'c', 0.5, Point{3}, Thread(2))),
            "(1, 'c', 0.5, x=3, 2)");
  EXPECT_EQ(to_text(std::vector<bool>{true, false}), "[true, false]");
  EXPECT_EQ(to_text(std::uint8_t{7}), "7");
}

TEST(Text, KeepsDifferentValuesApart) {
  using Twice = std::optional<std::optional<int>>;
  EXPECT_NE(to_text(Twice()), to_text(Twice(std::in_place)));
  EXPECT_NE(to_text(std::vector<std::string>{"a\", \"b"}),
            to_text(std::vector<std::string>{"a", "b"}));
}

TEST(Text, KnowsWhatItCannotPrint) {
  EXPECT_FALSE(Printable<Opaque>);
  EXPECT_FALSE(Printable<std::vector<Opaque>>);
  EXPECT_FALSE(Printable<std::queue<int>>);
}

}  // namespace
}  // namespace waitless::text_test
