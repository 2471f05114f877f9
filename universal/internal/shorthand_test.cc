#include "waitless/universal/internal/shorthand.h"

#include <gtest/gtest.h>

#include <cstdint>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "waitless/universal/wait_free.h"

namespace waitless::shorthand_test {
namespace {

using internal::Operation;
using internal::Packable;
using Seen = std::vector<long>;

enum class Side : std::uint8_t { left, right };

struct Padded {
  char first;
  short second;
};

template <int tag>
struct Note {
  void operator()(Seen& seen) const { seen.push_back(tag); }
  template <class Arg>
  void operator()(Seen& seen, Arg arg) const {
    seen.insert(seen.end(), {tag, static_cast<long>(arg)});
  }
};

static_assert(Packable<Operation<Note<0>>> && Packable<Operation<Note<0>, Side>>);
static_assert(!Packable<Operation<Note<0>, Padded>> && !Packable<Operation<Note<0>, std::string>>);
static_assert(!Packable<Operation<Note<0>, int, int>> && !Packable<Operation<void (*)(Seen&)>>);

TEST(Shorthands, OnlySmallNumbersAndTheFirstTypesGetOne) {
  internal::Shorthands<Seen, NativeMemory> shorthands(2);
  const auto entry_for = [&]<class Function, class Arg>(Function function, Arg arg) {
    return shorthands.entry_for(Operation<Function, Arg>(std::in_place, function, arg));
  };
  constexpr long most = internal::Entry::max_index;
  EXPECT_TRUE(entry_for(Note<1>(), most + 1).is_empty());
  EXPECT_TRUE(entry_for(Note<1>(), -1L).is_empty());
  Seen seen;
  for (const internal::Entry entry :
       {entry_for(Note<1>(), most), entry_for(Note<2>(), short{-3}), entry_for(Note<1>(), 0L)}) {
    ASSERT_TRUE(entry.is_update() && entry.kind() == internal::Entry::Kind::shorthand);
    shorthands.replay(entry, seen);
  }
  EXPECT_EQ(seen, (Seen{1, most, 2, -3, 1, 0}));
  EXPECT_TRUE(entry_for(Note<3>(), 0L).is_empty());
}

// Every update runs again on a second replica, from the log, and the two are compared.
TEST(Shorthands, ReplayAsTheyRanAmongRecords) {
  std::mt19937_64 random(1);
  WaitFree<Seen> object({}, {.detect_divergence = true}, {.shorthands = 3});
  Seen expected;
  const auto both = [&](auto function, auto... args) {
    object.update(function, args...);
    function(expected, args...);
  };
  for (int round = 0; round < 100; ++round) {
    const std::uint64_t bits = random() >> (random() % 64);
    both(Note<1>(), bits);
    both(Note<2>(), static_cast<int>(bits));
    both(Note<3>());
    both(Note<4>(), static_cast<Side>(bits % 2));
  }
  EXPECT_EQ(object.snapshot(), expected);
}

}  // namespace
}  // namespace waitless::shorthand_test
