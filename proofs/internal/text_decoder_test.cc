#include "waitless/proofs/internal/text_decoder.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <sstream>
#include <string>

namespace waitless::text_decoder_test {
namespace {

using namespace std::string_literals;
using internal::TextDecoder;
using testing::HasSubstr;
using testing::ThrowsMessage;

struct Decoded {
  std::u32string text;
  std::string warning;
};

Decoded decode(const std::string& bytes) {
  std::istringstream input(bytes);
  TextDecoder decoder(input);
  std::u32string text;
  while (const auto c = decoder.next()) text += *c;
  return {text, decoder.warning()};
}

void expect_rejected(const std::string& bytes, const std::string& message) {
  EXPECT_THAT([&] { decode(bytes); }, ThrowsMessage<InputError>(HasSubstr(message)));
}

TEST(TextDecoder, ReadsEmptyInput) {
  EXPECT_EQ(decode("").text, U"");
  EXPECT_EQ(decode("\xFF\xFE").text, U"");
}

TEST(TextDecoder, ReadsEveryUnicodeEncoding) {
  for (const std::string& bytes : {
           "é€😀"s,
           "\xEF\xBB\xBFé€😀"s,
           "\xFF\xFE\xE9\0\xAC\x20\x3D\xD8\0\xDE"s,
           "\xFE\xFF\0\xE9\x20\xAC\xD8\x3D\xDE\0"s,
           "\xFF\xFE\0\0\xE9\0\0\0\xAC\x20\0\0\0\xF6\x01\0"s,
           "\0\0\xFE\xFF\0\0\0\xE9\0\0\x20\xAC\0\x01\xF6\0"s,
       }) {
    const Decoded decoded = decode(bytes);
    EXPECT_EQ(decoded.text, U"é€😀");
    EXPECT_EQ(decoded.warning, "");
  }
}

TEST(TextDecoder, ReadsCharactersThatStraddleBlocks) {
  std::string bytes;
  for (int i = 0; i < 100'000; ++i) bytes += "€";
  EXPECT_TRUE(decode(bytes).text == std::u32string(100'000, U'€'));
}

TEST(TextDecoder, ReadsWindows1252AndSaysSo) {
  const Decoded decoded = decode("un\ncaf\xE9 cr\xE8me\n\x9C\x92\xE0");
  EXPECT_EQ(decoded.text, U"un\ncafé crème\nœ’à");
  EXPECT_THAT(decoded.warning, HasSubstr("line 2: byte 0xE9"));
}

TEST(TextDecoder, DoesNotTakeOverlongFormsOrSurrogatesForUtf8) {
  EXPECT_EQ(decode("\xC1\xA1").text, U"Á¡");
  EXPECT_EQ(decode("\xED\xA1\xA1").text, U"í¡¡");
}

TEST(TextDecoder, RejectsBinaryData) { expect_rejected("a\nb\0"s, "line 2: a zero byte"); }

TEST(TextDecoder, RejectsDamagedUtf16) {
  expect_rejected("\xFF\xFEx", "middle of a character");
  expect_rejected("\xFF\xFE\x3D\xD8x\0"s, "not the UTF-16");
}

}  // namespace
}  // namespace waitless::text_decoder_test
