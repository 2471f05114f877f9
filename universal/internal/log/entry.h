// The word that the log decides on at each position.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_LOG_ENTRY_H_
#define WAITLESS_UNIVERSAL_INTERNAL_LOG_ENTRY_H_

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
  };

  constexpr Entry() = default;
  constexpr explicit Entry(std::uint32_t word) : word_(word) {}
  constexpr explicit Entry(Kind kind, std::uint32_t index = 0)
      : word_((index * kinds) + static_cast<std::uint32_t>(kind)) {}

  [[nodiscard]] constexpr std::uint32_t word() const { return word_; }
  [[nodiscard]] constexpr Kind kind() const { return static_cast<Kind>(word_ % kinds); }
  [[nodiscard]] constexpr std::uint32_t index() const { return word_ / kinds; }

  [[nodiscard]] constexpr bool is_empty() const { return word_ == 0; }
  [[nodiscard]] constexpr bool is_seal() const { return *this == Entry(Kind::seal); }
  [[nodiscard]] constexpr bool is_update() const { return word_ > Entry(Kind::seal).word_; }

  friend constexpr bool operator==(Entry, Entry) = default;

 private:
  static constexpr std::uint32_t kinds = 8;

  std::uint32_t word_ = 0;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_LOG_ENTRY_H_
