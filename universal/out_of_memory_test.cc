// Fails each allocation of a scenario in turn: the library's, the copies' and the operations'.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <exception>
#include <list>
#include <map>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "waitless/universal/testing/threads.h"
#include "waitless/universal/wait_free.h"
#include "waitless/universal/wait_free_realtime.h"

namespace waitless::out_of_memory_test {
namespace {

using test::Frozen;
using testing::HasSubstr;

// While armed, this thread's allocations from number `first` to `last` fail.
struct Shortage {
  bool armed = false;
  long first = 0;
  long last = 0;
  long seen = 0;
};
thread_local Shortage shortage;
std::atomic<long> live_blocks = 0;

struct ScarceMemory : NativeMemory {
  static std::byte* allocate(std::size_t bytes, std::size_t alignment) {
    if (shortage.armed) ++shortage.seen;
    if (shortage.armed && shortage.seen >= shortage.first && shortage.seen <= shortage.last) {
      throw std::bad_alloc();
    }
    ++live_blocks;
    return NativeMemory::allocate(bytes, alignment);
  }
  static void deallocate(std::byte* block, std::size_t bytes, std::size_t alignment) noexcept {
    --live_blocks;
    NativeMemory::deallocate(block, bytes, alignment);
  }
};

template <class Value>
struct Scarce {
  using value_type = Value;
  Scarce() = default;
  template <class Other>
  Scarce(const Scarce<Other>& /*other*/) {}
  Value* allocate(std::size_t n) {
    return reinterpret_cast<Value*>(ScarceMemory::allocate(n * sizeof(Value), alignof(Value)));
  }
  void deallocate(Value* block, std::size_t n) {
    ScarceMemory::deallocate(reinterpret_cast<std::byte*>(block), n * sizeof(Value),
                             alignof(Value));
  }
  bool operator==(const Scarce&) const = default;
};

using Text = std::basic_string<char, std::char_traits<char>, Scarce<char>>;
using Lines = std::vector<Text, Scarce<Text>>;
using Replicated = WaitFree<Lines, ScarceMemory>;
using Realtime = WaitFreeRealtime<Lines, ScarceMemory>;

// Two allocations apart, so that a failure can leave it half done.
Text add_twice(Lines& lines, const Text& line) {
  lines.push_back(line);
  lines.push_back(line);
  return lines.front();
}

// Makes a call under the shortage, and says whether it took effect.
template <class Call>
bool took_effect(Call call) {
  bool effect = true;
  shortage.armed = true;
  try {
    call();
  } catch (const OutOfMemory& error) {
    effect = error.took_effect();
  }
  shortage.armed = false;
  return effect;
}

// Updates go to two replicas in turn, so that each replays the other's.
template <class Object>
void run_scenario(const internal::Tuning& tuning, bool audited) {
  Object object({}, {.detect_divergence = audited}, tuning);
  Lines model;
  std::optional<Frozen> reader;
  for (char letter = 'a'; letter < 'k'; ++letter) {
    if (letter % 3 == 0) {
      reader.reset();
      reader.emplace([&] { object.read([](const Lines&) { Frozen::here(); }); });
    }
    const Text line(30, letter);
    const bool effect = took_effect([&] {
      if (letter % 4 != 0) {
        object.update(add_twice, line);
      } else {
        object.update([](Lines& all, const Text& text, auto) { add_twice(all, text); }, line,
                      std::array<char, 200>{});
      }
    });
    if (effect) add_twice(model, line);
    took_effect([&] { ASSERT_TRUE(object.snapshot() == model); });
  }
  ASSERT_TRUE(object.snapshot() == model);
  reader.reset();
  const Frozen other([&] { object.read([](const Lines&) { Frozen::here(); }); });
  ASSERT_TRUE(object.snapshot() == model);
}

// Returns how many allocations the scenario has.
template <class Object = Replicated>
long fail_each_allocation(const internal::Tuning& tuning, long run_length, bool audited) {
  for (long first = 1;; ++first) {
    SCOPED_TRACE("allocation " + std::to_string(first));
    shortage = {.first = first, .last = first + run_length - 1};
    run_scenario<Object>(tuning, audited);
    EXPECT_EQ(live_blocks, 0);
    if (shortage.seen < first || testing::Test::HasFailure()) return first - 1;
  }
}

TEST(OutOfMemory, AtEachAllocationInTurn) {
  for (const internal::Tuning& tuning : test::all_tunings()) {
    EXPECT_GT(fail_each_allocation(tuning, 1, false), 100);
  }
  EXPECT_GT(fail_each_allocation(test::tiny_log(), 1, true), 100);
}

TEST(OutOfMemory, ForAWhileFromEachAllocationOn) {
  for (const internal::Tuning& tuning : test::all_tunings()) {
    EXPECT_GT(fail_each_allocation(tuning, 5, false), 100);
  }
}

TEST(OutOfMemory, AtEachAllocationOfARealtimeObject) {
  for (const internal::Tuning& tuning : test::all_tunings()) {
    EXPECT_GT(fail_each_allocation<Realtime>(tuning, 1, false), 100);
  }
  EXPECT_GT(fail_each_allocation<Realtime>(test::tiny_log(), 5, true), 100);
}

TEST(OutOfMemory, InTheConstructorLeaksNothing) {
  int failures = 0;
  for (long first = 1; failures == first - 1; ++first) {
    shortage = {.armed = true, .first = first, .last = first};
    try {
      const Replicated object;
    } catch (const std::bad_alloc&) {
      ++failures;
    }
    shortage.armed = false;
    EXPECT_EQ(live_blocks, 0);
  }
  EXPECT_GE(failures, 3);
}

TEST(OutOfMemory, AnUpdateThatAlwaysRunsOutAffectsOnlyItsCaller) {
  for (const internal::Tuning& tuning : test::all_tunings()) {
    WaitFree<long> counter(0, {}, tuning);
    test::run_threads(4, [&](int me) {
      for (int i = 0; i < 1000; ++i) {
        if (me % 2 == 0) {
          ASSERT_LE(counter.update([](long& n) { return ++n; }), 2000);
          continue;
        }
        ASSERT_FALSE(took_effect([&] {
          counter.update([](long& n) {
            n += 1000000;
            throw std::bad_alloc();
          });
        }));
      }
    });
    EXPECT_EQ(counter.snapshot(), 2000);
  }
}

thread_local bool runs_out = false;

void increment_unless_out(long& n) {
  ++n;
  Frozen::here();
  if (runs_out) throw std::bad_alloc();
}

TEST(OutOfMemory, SaysThatAnUpdateTookEffectIfAnotherThreadRanIt) {
  WaitFree<long> counter;
  std::optional<OutOfMemory> error;
  {
    const Frozen caller([&] {
      runs_out = true;
      try {
        counter.update(increment_unless_out);
      } catch (const OutOfMemory& caught) {
        error = caught;
      }
    });
    EXPECT_EQ(counter.snapshot(), 1);
  }
  ASSERT_TRUE(error.has_value());
  EXPECT_TRUE(error->took_effect());
  EXPECT_THAT(error->what(), HasSubstr("took effect"));
  EXPECT_EQ(counter.snapshot(), 1);
}

TEST(OutOfMemory, OnAnotherThreadFirstAnnulsTheUpdateForAll) {
  WaitFree<long> counter;
  bool effect = true;
  {
    const Frozen caller(
        [&] { effect = took_effect([&] { counter.update(increment_unless_out); }); });
    runs_out = true;
    EXPECT_EQ(counter.snapshot(), 0);
    runs_out = false;
  }
  EXPECT_FALSE(effect);
  EXPECT_EQ(counter.snapshot(), 0);
}

struct Fragile {
  static inline bool breaks = false;
  Fragile() = default;
  Fragile(const Fragile& other) : n(breaks ? throw std::domain_error("no handles") : other.n) {}
  int n = 0;
};

TEST(CopyFailed, IsThrownForASnapshotAndForAnArgument) {
  WaitFree<Fragile> object;
  const auto add = [](Fragile& state, const Fragile& /*argument*/) { return ++state.n; };
  const Fragile argument;
  object.update(add, argument);
  Fragile::breaks = true;
  EXPECT_THROW(static_cast<void>(object.snapshot()), CopyFailed);
  EXPECT_THROW(object.update(add, argument), CopyFailed);
  Fragile::breaks = false;
  EXPECT_EQ(object.update(add, argument), 2);
}

TEST(CopyFailed, CarriesTheCauseAndChangesNothing) {
  WaitFree<Fragile> object;
  Fragile::breaks = true;
  try {
    object.update([](Fragile& state) { ++state.n; });
    ADD_FAILURE() << "no exception";
  } catch (const CopyFailed& error) {
    EXPECT_FALSE(error.took_effect());
    EXPECT_THROW(std::rethrow_if_nested(error), std::domain_error);
  }
  Fragile::breaks = false;
  EXPECT_EQ(object.update([](Fragile& state) { return ++state.n; }), 1);
}

TEST(Allocation, NoneInSteadyState) {
  for (const internal::Tuning& tuning : test::all_tunings()) {
    WaitFree<long, ScarceMemory> counter(0, {}, tuning);
    const auto run = [&] {
      for (int i = 0; i < 2000; ++i) {
        counter.update([](long& n, const auto& steps) { n += steps[0]; }, std::array<long, 6>{1});
      }
    };
    run();
    shortage = {.armed = true};
    run();
    shortage.armed = false;
    EXPECT_EQ(shortage.seen, 0);
    EXPECT_EQ(counter.snapshot(), 4000);
  }
}

TEST(Allocation, NoneForRealtimeUpdatesWhileReadersComeAndStall) {
  using Samples = std::array<long, 1000>;
  WaitFreeRealtime<Samples, ScarceMemory> samples({}, {}, test::tiny_log());
  const auto run = [&] {
    std::list<Frozen> readers;
    for (int i = 0; i < 8; ++i) {
      readers.emplace_back([&] { samples.read([](const Samples&) { Frozen::here(); }); });
      for (int j = 0; j < 50; ++j) samples.update([](Samples& all, long n) { all[0] += n; }, 1);
    }
  };
  run();
  run();
  shortage = {.armed = true};
  run();
  run();
  shortage.armed = false;
  EXPECT_EQ(shortage.seen, 0);
  EXPECT_EQ(samples.snapshot()[0], 4 * 8 * 50);
}

}  // namespace
}  // namespace waitless::out_of_memory_test
