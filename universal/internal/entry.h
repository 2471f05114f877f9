// The word that a slot of the log decides on.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_ENTRY_H_
#define WAITLESS_UNIVERSAL_INTERNAL_ENTRY_H_

#include <cstdint>

namespace waitless::internal {

class Entry {
 public:
  enum class Kind : std::uint8_t {
    empty,           // Undecided.
    seal,            // The segment ends here.
    trivial_record,  // index() is a cell of the segment's arena.
    owning_record,   // The same, for a record that must be destroyed.
    request,         // index() is a node of the request pool.
    shorthand = 8,   // This plus code(), with index() as the argument: see shorthand.h.
  };

  static constexpr unsigned kind_bits = 4;
  static constexpr std::uint32_t codes = 8;
  static constexpr std::uint32_t max_index = ~std::uint32_t{0} >> kind_bits;

  static constexpr Entry shorthand(std::uint32_t code, std::uint32_t number) {
    return Entry(Entry(Kind::shorthand, number).word_ | code);
  }

  constexpr Entry() = default;
  constexpr explicit Entry(std::uint32_t word) : word_(word) {}
  constexpr explicit Entry(Kind kind, std::uint32_t index = 0)
      : word_((index << kind_bits) | static_cast<std::uint32_t>(kind)) {}

  [[nodiscard]] constexpr std::uint32_t word() const { return word_; }
  [[nodiscard]] constexpr std::uint32_t index() const { return word_ >> kind_bits; }
  [[nodiscard]] constexpr Kind kind() const {
    return static_cast<Kind>(word_ & (is_shorthand() ? codes : codes - 1));
  }
  [[nodiscard]] constexpr std::uint32_t code() const { return word_ % codes; }

  [[nodiscard]] constexpr bool is_empty() const { return word_ == 0; }
  [[nodiscard]] constexpr bool is_shorthand() const { return (word_ & codes) != 0; }
  [[nodiscard]] constexpr bool is_seal() const { return *this == Entry(Kind::seal); }
  [[nodiscard]] constexpr bool is_update() const { return word_ > Entry(Kind::seal).word_; }

  friend constexpr bool operator==(Entry, Entry) = default;

 private:
  std::uint32_t word_ = 0;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_ENTRY_H_
