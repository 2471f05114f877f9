// The copying constructions, and what they can do that a log cannot.

#include <array>
#include <cstddef>
#include <functional>
#include <new>
#include <stdexcept>
#include <string_view>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/constructions/claims.h"
#include "waitless/universal/by_value.h"
#include "waitless/universal/lock_free_by_copy.h"
#include "waitless/universal/textbook_wait_free.h"
#include "waitless/universal/wait_free_by_copy.h"

namespace waitless::catalogue::by_copy {
namespace {

using Sim = SimulatedMemory;

// Each thread adds a coin to a total, which must end as the sum of the coins that they were told.
template <Construction Object>
struct Tosses {
  void toss(std::size_t me) {
    told[me] = total.update([](long& sum) {
      const auto coin = static_cast<long>(Sim::choose(2));
      sum += coin;
      return coin;
    });
  }

  static Claim claim() {
    return claims::program<Tosses>(
        {[](Tosses& all) { all.toss(0); }, [](Tosses& all) { all.toss(1); }}, [](Tosses& all) {
          expect(all.total.snapshot() == all.told[0] + all.told[1],
                 "the total is not the sum of the tosses");
        });
  }

  Object total{0, {.max_threads = 2}};
  long told[2] = {};
};

// What one thread's copies and updates have done, and whether one of them may still fail.
struct Incidents {
  int copies = 0;
  bool may_fail = false;
  bool gives_way = false;  // In each copy, so that the search loses races without a preemption.
};

// A count whose copy may fail, and whose update may run out of memory half way.
struct Fragile {
  Fragile() = default;
  Fragile(Fragile&&) noexcept = default;
  Fragile(const Fragile& other) : count(other.count) {
    auto& incidents = Sim::local<Incidents>();
    ++incidents.copies;
    if (incidents.gives_way) Sim::yield();
    perhaps_fail();
  }

  int increment() {
    ++count;
    perhaps_fail();
    return count;
  }

  static void perhaps_fail() {
    bool& may_fail = Sim::local<Incidents>().may_fail;
    if (!may_fail || Sim::choose(2) == 0) return;
    may_fail = false;
    throw std::bad_alloc();
  }

  int count = 0;
};

// Threads increment a Fragile, and each may meet one failure. The calls that return must get the
// counts from 1 up, once each. Without failures, no call may copy more than twice.
template <bool with_failures, int... calls>
struct Increments {
  void increment(int times) {
    auto& incidents = Sim::local<Incidents>();
    incidents.may_fail = with_failures;
    incidents.gives_way = !with_failures;
    for (; times > 0; --times) {
      incidents.copies = 0;
      try {
        ++returned.at(static_cast<std::size_t>(object.update(&Fragile::increment)) - 1);
      } catch (const OutOfMemory& error) {
        expect(with_failures && !error.took_effect(), "an update failed wrongly");
      }
      expect(with_failures || incidents.copies <= 2, "an update made a third copy");
    }
  }

  static Claim claim() {
    return claims::program<Increments>(
        {[](Increments& all) { all.increment(calls); }...}, [](Increments& all) {
          int left = all.object.read(&Fragile::count);
          for (const int times : all.returned)
            expect(times == (left-- > 0 ? 1 : 0), "an update was lost or repeated");
        });
  }

  WaitFreeByCopy<Fragile, Sim> object;
  std::array<int, static_cast<std::size_t>((calls + ...))> returned{};
};

// What all constructions share in their handling of arguments and of the option `clone`.
struct Handling {
  using Object = LockFreeByCopy<long, Sim>;

  // Only a literal is kept by its address. Any other array could change, and so is copied.
  static void texts() {
    Object object;
    const auto is_kept = [&](const char(&text)[4]) {
      const auto address = [](long& /*number*/, const char* kept) {
        expect(std::string_view(kept) == "abc", "a text is garbled");
        return by_value(kept);
      };
      return object.update(address, text) == +text;
    };
    static char in_data[] = "abc";
    char on_stack[] = "abc";
    expect(is_kept("abc") == internal::knows_literals, "a literal is not kept by its address");
    expect(!is_kept(in_data) && !is_kept(on_stack), "an array that may change is not copied");
  }

  // An update may return nothing, and consume its arguments.
  static void callables() {
    Object object;
    object.update([](long& number, long&& more) { number += more; }, 2L);
    expect(object.snapshot() == 2, "an update that consumes its argument is lost");
  }

  // This one leaves a mark, although the class could be copied or assigned without it.
  static void clones() {
    Object object(0, {.clone = [](long number) { return number + 1; }});
    for (long copies = 2; copies < 6; ++copies) {
      expect(object.update([](long& number) { return number; }) == copies,
             "a copy is made without the option clone");
    }
    bool is_refused = false;
    try {
      const Options<long> options{.clone = std::function<long(const long&)>()};
    } catch (const std::invalid_argument&) {
      is_refused = true;
    }
    expect(is_refused, "an empty clone is accepted");
  }

  static Claim claim() {
    return claims::program<Handling>({[](Handling& /*none*/) {
      texts();
      callables();
      clones();
    }});
  }
};

const CheckOptions bounds{.max_scenarios = 4, .effort = 0, .crashes = 1, .max_states = 0};

const CheckOptions increments{.effort = 0, .samples = 2000};

const Shelf shelf({
    {.name = "universal/lock-free-by-copy",
     .about = "LockFreeByCopy (Herlihy 1993)",
     .claim = construction_claim<LockFreeByCopy<long, Sim>>,
     .options = bounds,
     .quick = sampled(bounds, 40, 3)},
    {.name = "universal/wait-free-by-copy",
     .about = "WaitFreeByCopy (Fatourou and Kallimanis)",
     .claim = construction_claim<WaitFreeByCopy<long, Sim>>,
     .options = bounds,
     .quick = sampled(bounds, 40, 3)},
    {.name = "universal/wait-free-by-copy-two-tries",
     .about = "WaitFreeByCopy copies at most twice, even if helpers overlook an announcement",
     .claim = Increments<false, 1, 2>::claim,
     .options = increments,
     .quick = sampled(increments, 400)},
    {.name = "universal/wait-free-by-copy-three-threads",
     .about = "WaitFreeByCopy when one thread disturbs the root under another's copy",
     .claim = Increments<false, 1, 2, 2>::claim,
     .options = {.effort = 0, .preemptions = 1, .samples = 2000},
     .quick = sampled(increments, 400)},
    {.name = "universal/wait-free-by-copy-failures",
     .about = "WaitFreeByCopy when copies fail and updates run out of memory",
     .claim = Increments<true, 1, 2>::claim,
     .options = increments,
     .quick = sampled(increments, 400)},
    {.name = "universal/arguments-and-clones",
     .about = "Only a literal is kept by its address, and the option clone makes every copy",
     .claim = Handling::claim,
     .options = {.threads = 1}},
    {.name = "broken/by-copy-claimed-wait-free",
     .about = "LockFreeByCopy, held to wait-freedom; the fix is to run the others' updates too",
     .claim = construction_claim<LockFreeByCopy<long, Sim>, Progress::wait_free>,
     .options = bounds,
     .expected = "wait-freedom",
     .quick = sampled(bounds, 1)},
    {.name = "exercise/6.2",
     .about = "Does the textbook construction work for a class that tosses a coin?",
     .claim = Tosses<TextbookWaitFree<long, CasConsensus, Sim>>::claim,
     .expected = "assertion"},
    {.name = "exercise/6.3",
     .about = "Does WaitFreeByCopy work for a class that tosses a coin?",
     .claim = Tosses<WaitFreeByCopy<long, Sim>>::claim,
     .quick = sampled({}, 200)},
});

}  // namespace
}  // namespace waitless::catalogue::by_copy
