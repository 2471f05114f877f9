// The exercises of chapter 4 of Herlihy, Shavit, Luchangco and Spear, The Art of Multiprocessor
// Programming, 2nd ed., that ask whether something works. Each entry claims that it does.

#include <cstddef>
#include <vector>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/registers/claims.h"
#include "waitless/registers/atomic_mrsw.h"
#include "waitless/registers/base.h"
#include "waitless/registers/regular_boolean.h"
#include "waitless/registers/regular_multivalued.h"
#include "waitless/registers/safe_mrsw.h"

namespace waitless::catalogue::register_exercises {
namespace {

using Sim = SimulatedMemory;
using SafeCell = SafeRegister<RangeDomain<3>, Sim>;

struct OfInts {
  using Value = int;
  using Memory = Sim;
  static constexpr Progress progress = Progress::wait_free;
};

// Exercise 4.8, with a decimal digit in each half.
class TwoHalves : public OfInts {
 public:
  TwoHalves(std::size_t threads, int initial)
      : high_(threads, initial / 10), low_(threads, initial % 10) {}

  int read(Thread me) {
    const int high = high_.read(me);
    return (high * 10) + low_.read(me);
  }
  void write(Thread me, int value) {
    high_.write(me, value / 10);
    low_.write(me, value % 10);
  }

 private:
  AtomicRegister<int, Sim> high_;
  AtomicRegister<int, Sim> low_;
};

// Exercise 4.11. The reader goes the other way, so it can meet the write at only one copy.
class WriteOnce : public OfInts {
 public:
  WriteOnce(std::size_t threads, int initial) : copies_(3, threads, initial) {}

  int read(Thread me) {
    const int third = copies_[2].read(me);
    const int second = copies_[1].read(me);
    const int first = copies_[0].read(me);
    return second == third ? second : first;
  }
  void write(Thread me, int value) {
    for (std::size_t i = 0; i < 3; ++i) copies_[i].write(me, value);
  }

 private:
  Array<SafeCell, Sim> copies_;
};

const CheckOptions one_write{.scenarios = {{.threads = {{"write(1)"}, {"read()", "read()"}}}}};

const Shelf shelf({
    {.name = "exercise/4.1",
     .about = "Is a safe M-valued copy for each reader a safe M-valued register?",
     .claim = [] { return register_claim<SafeMrswRegister<SafeCell>>(Kind::safe, {0, 1, 2}); },
     .options = {.threads = 3, .max_scenarios = 8}},
    {.name = "exercise/4.2",
     .about = "Is a regular bit for each reader a regular bit?",
     .claim =
         [] {
           return register_claim<SafeMrswRegister<RegularRegister<bool, Sim>>>(Kind::regular,
                                                                               {false, true});
         },
     .options = {.threads = 3, .max_scenarios = 8}},
    {.name = "exercise/4.3",
     .about = "Is a regular M-valued copy for each reader a regular M-valued register?",
     .claim =
         [] {
           return register_claim<SafeMrswRegister<RegularRegister<int, Sim>>>(Kind::regular,
                                                                              {0, 1, 2});
         },
     .options = {.threads = 3, .max_scenarios = 8}},
    {.name = "exercise/4.4",
     .about = "Does skipping writes that change nothing make a safe M-valued register regular?",
     .claim =
         [] { return register_claim<RegularBooleanRegister<SafeCell>>(Kind::regular, {0, 1, 2}); },
     .expected = "regularity"},
    {.name = "exercise/4.5",
     .about = "Is the register whose readers tell each other still atomic on regular cells?",
     .claim =
         [] {
           return register_claim<AtomicMrswRegister<RegularRegister<Stamped<int>, Sim>>>(
               Kind::atomic, {0, 1});
         },
     .expected = "linearizability"},
    {.name = "exercise/4.7",
     .about = "Is the unary register atomic if its bits are?",
     .claim =
         [] {
           return register_claim<
               RegularMultivaluedRegister<RangeDomain<3>, AtomicRegister<bool, Sim>>>(
               Kind::atomic, {2, 0, 1}, Users::one_reader);
         },
     .expected = "linearizability"},
    {.name = "exercise/4.8-safe",
     .about = "Is a register made of two atomic halves safe?",
     .claim = [] { return register_claim<TwoHalves>(Kind::safe, {0, 11, 22}); }},
    {.name = "exercise/4.8-regular",
     .about = "Is a register made of two atomic halves regular?",
     .claim = [] { return register_claim<TwoHalves>(Kind::regular, {0, 11, 22}); },
     .expected = "regularity"},
    {.name = "exercise/4.11-regular",
     .about = "Is a write-once register made of three safe copies regular?",
     .claim = [] { return register_claim<WriteOnce>(Kind::regular, {0, 1}); },
     .options = one_write},
    {.name = "exercise/4.11-atomic",
     .about = "Is a write-once register made of three safe copies atomic?",
     .claim = [] { return register_claim<WriteOnce>(Kind::atomic, {0, 1}); },
     .options = one_write,
     .expected = "linearizability"},
});

}  // namespace
}  // namespace waitless::catalogue::register_exercises
