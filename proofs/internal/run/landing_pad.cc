#include "waitless/proofs/internal/run/landing_pad.h"

#include <array>
#include <bit>
#include <cstddef>
#include <cstring>
#include <string_view>

// The unwinders of GCC and LLVM both export this, though no header of GCC's declares it. It returns
// the function's frame description entry, and puts the function's start in bases[2].
// NOLINTNEXTLINE(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" const std::byte* _Unwind_Find_FDE(std::uintptr_t address, std::uintptr_t* bases);

namespace waitless::internal {
namespace {

// DWARF's DW_EH_PE_ encodings of a number or an address.
enum Encoding : std::uint8_t {
  uleb128 = 0x01,
  absolute4 = 0x03,
  relative4 = 0x1B,
  indirect_relative4 = 0x9B,
  omitted = 0xFF,
};

class TableReader {
 public:
  explicit TableReader(const std::byte* at) : at_(at) {}

  [[nodiscard]] const std::byte* position() const { return at_; }

  std::uint8_t byte() { return std::to_integer<std::uint8_t>(*at_++); }

  std::uint32_t word() {
    std::uint32_t value = 0;
    std::memcpy(&value, at_, sizeof(value));
    at_ += sizeof(value);
    return value;
  }

  std::uint64_t leb128() {
    std::uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
      const std::uint8_t next = byte();
      value |= std::uint64_t{next & 0x7FU} << shift;
      if (next < 0x80) return value;
    }
  }

  std::string_view text() {
    const std::string_view value(reinterpret_cast<const char*>(at_));
    at_ += value.size() + 1;
    return value;
  }

  const std::byte* address(std::uint8_t encoding) {
    const std::byte* const field = at_;
    const std::uint32_t value = word();
    if (value == 0 || encoding == absolute4)
      return std::bit_cast<const std::byte*>(std::uintptr_t{value});
    return field + static_cast<std::int32_t>(value);
  }

 private:
  const std::byte* at_;
};

bool takes_one_word(std::uint8_t encoding) {
  return encoding == absolute4 || encoding == relative4 || encoding == indirect_relative4;
}

// How the entries that share this common information entry point to their call-site tables.
std::optional<std::uint8_t> encoding_of_tables(TableReader common) {
  common.word();  // Length.
  common.word();  // Identifier.
  if (common.byte() != 1) return std::nullopt;
  const std::string_view augmentation = common.text();
  if (augmentation != "zR" && augmentation != "zPLR") return std::nullopt;
  common.leb128();  // Code alignment.
  common.leb128();  // Data alignment.
  common.byte();    // Return address register.
  common.leb128();  // Length of the rest.
  std::uint8_t encoding = omitted;
  if (augmentation == "zPLR") {
    if (!takes_one_word(common.byte())) return std::nullopt;
    common.word();  // Personality routine.
    encoding = common.byte();
    if (encoding != absolute4 && encoding != relative4) return std::nullopt;
  }
  return takes_one_word(common.byte()) ? std::optional(encoding) : std::nullopt;
}

// Both the call and the result count from the start of the function.
std::optional<std::uint64_t> find_landing_pad(TableReader table, std::uint64_t call) {
  if (table.byte() != omitted) return std::nullopt;
  if (table.byte() != omitted) table.leb128();  // The types that are caught.
  if (table.byte() != uleb128) return std::nullopt;
  const std::uint64_t length = table.leb128();
  for (const std::byte* const end = table.position() + length; table.position() < end;) {
    const std::uint64_t begin = table.leb128();
    const std::uint64_t size = table.leb128();
    const std::uint64_t pad = table.leb128();
    table.leb128();  // Action.
    if (begin <= call && call < begin + size) return pad;
  }
  return 0;
}

}  // namespace

std::optional<CallSite> find_call_site(std::uintptr_t return_address) {
  std::array<std::uintptr_t, 3> bases{};
  TableReader entry(_Unwind_Find_FDE(return_address - 1, bases.data()));
  if (entry.position() == nullptr || entry.word() == 0xFFFF'FFFF) return std::nullopt;
  const std::byte* const link = entry.position();
  const std::optional<std::uint8_t> encoding = encoding_of_tables(TableReader(link - entry.word()));
  if (!encoding) return std::nullopt;

  const std::uintptr_t function = bases[2];
  entry.word();  // The same, encoded.
  CallSite site{.ends_function = return_address == function + entry.word()};
  entry.leb128();  // Length of the rest.
  const std::byte* const table = *encoding == omitted ? nullptr : entry.address(*encoding);
  if (table == nullptr) return site;
  const auto pad = find_landing_pad(TableReader(table), return_address - 1 - function);
  if (!pad) return std::nullopt;
  if (*pad != 0) site.landing_pad = function + *pad;
  return site;
}

}  // namespace waitless::internal
