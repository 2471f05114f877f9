// An update that is no more than a stateless callable and one small number fits in its slot. It
// then needs no record, and only one cache line has to travel to the other cores.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_SHORTHAND_H_
#define WAITLESS_UNIVERSAL_INTERNAL_SHORTHAND_H_

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <type_traits>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/calls/operation.h"
#include "waitless/universal/internal/entry.h"
#include "waitless/universal/internal/storage/heap.h"

namespace waitless::internal {

// As a lambda without captures is. Any instance is as good as another.
template <class Function>
concept Stateless = std::is_empty_v<Function> && std::is_trivial_v<Function> &&
                    std::is_trivially_default_constructible_v<Function>;

template <std::size_t bytes>
using UnsignedOf = std::conditional_t<
    bytes == 1, std::uint8_t,
    std::conditional_t<bytes == 2, std::uint16_t,
                       std::conditional_t<bytes == 4, std::uint32_t, std::uint64_t>>>;

// Its bits are all that there is to it.
template <class Arg>
concept NumberLike =
    std::has_unique_object_representations_v<Arg> &&
    sizeof(Arg) == sizeof(UnsignedOf<sizeof(Arg)>) && std::is_trivially_copy_constructible_v<Arg> &&
    std::is_trivially_move_constructible_v<Arg>;

// Turns an operation into a number, and back.
template <Storable Op>
struct Packing {};

template <Stateless Function>
struct Packing<Operation<Function>> {
  static std::uint64_t pack(const Operation<Function>& /*operation*/) { return 0; }
  static auto unpack(std::uint32_t /*number*/) {
    return Operation<Function>(std::in_place, Function());
  }
};

template <Stateless Function, NumberLike Arg>
struct Packing<Operation<Function, Arg>> {
  static std::uint64_t pack(const Operation<Function, Arg>& operation) {
    return std::bit_cast<UnsignedOf<sizeof(Arg)>>(std::get<1>(operation.parts()));
  }
  static auto unpack(std::uint32_t number) {
    return Operation<Function, Arg>(
        std::in_place, Function(),
        std::bit_cast<Arg>(static_cast<UnsignedOf<sizeof(Arg)>>(number)));
  }
};

template <class Op>
concept Packable = requires(const Op& operation) { Packing<Op>::pack(operation); };

// The first few such types of update that an object meets each get a code.
template <Sequential T, MemoryPolicy Memory>
class Shorthands {
 public:
  explicit Shorthands(std::uint32_t codes) : codes_(std::min(codes, Entry::codes)) {}

  // The entry that stands for this update, or an empty one if it needs a record.
  template <OperationOn<T> Op>
  [[gnu::always_inline]] Entry entry_for([[maybe_unused]] const Op& operation) {
    if constexpr (Packable<Op>) {
      const std::uint64_t number = Packing<Op>::pack(operation);
      if (number > Entry::max_index) return {};
      for (std::uint32_t code = 0; code < codes_; ++code) {
        const Meaning* found = meanings_[code].load();
        if (found == nullptr && meanings_[code].compare_exchange_strong(found, &meaning<Op>))
            [[unlikely]]
          found = &meaning<Op>;
        if (found == &meaning<Op>)
          return Entry::shorthand(code, static_cast<std::uint32_t>(number));
      }
    }
    return {};
  }

  void replay(Entry entry, T& state) const {
    meanings_[entry.code()].load()->replay(state, entry.index());
  }

 private:
  struct Meaning {
    void (*replay)(T& state, std::uint32_t number);
  };

  template <Packable Op>
  static void replay_as(T& state, std::uint32_t number) {
    Packing<Op>::unpack(number).run(state, Discard{});
  }

  template <Packable Op>
  static constexpr Meaning meaning{&replay_as<Op>};

  const std::uint32_t codes_;
  std::array<Atomic<Memory, const Meaning*>, Entry::codes> meanings_{};
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_SHORTHAND_H_
