// What the constructions may spend on a script. A fault that only wastes work passes every other
// claim, so each script has a budget. It is what the code spends today, and is raised only on
// purpose.

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <string>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/meter/meter.h"
#include "waitless/experiments/catalogue/resources/exercised.h"
#include "waitless/experiments/catalogue/resources/stage.h"
#include "waitless/proofs/claims.h"

namespace waitless::catalogue::resources {
namespace {

struct Cost {
  long steps = 0;
  long copies = 0;       // Of the object.
  long runs = 0;         // Of updates, on any replica.
  long allocations = 0;  // But for those of Numbers.
  long held = 0;         // Blocks in use, summed over the moments at which the script looks.
};

struct Budget {
  Setup setup;
  Cost cost;
  std::uint64_t helped = 0;  // Exactly.
};

// An object, with the value that it must have and what has been spent on it.
class Metered {
 public:
  Metered(Stage& stage, const Budget& budget)
      : stage_(stage), budget_(budget), object_(budget.setup, Stage::max_threads) {}

  [[nodiscard]] const Setup& setup() const { return budget_.setup; }
  Exercised* operator->() { return &object_; }

  void look_at_memory() { held_ += storage_now().blocks; }

  Cost spent() {
    const Counts all = object_.ledger().total();
    return {stage_.steps(), all.copies, all.runs, storage_now().allocations - all.cells, held_};
  }

  void settle() {
    object_.ledger().hook = nullptr;
    object_.audit();
    const std::uint64_t helped = object_.subject().stats().helped;
    look_at_memory();
    object_.trim();
    look_at_memory();
    const auto [steps, copies, runs, allocations, held] = spent();
    expect(helped == budget_.helped, "stats() miscounts the help");
    const Cost& most = budget_.cost;
    for (const auto& [what, used, allowed] :
         {std::tuple("steps", steps, most.steps), std::tuple("copies", copies, most.copies),
          std::tuple("runs of updates", runs, most.runs),
          std::tuple("allocations", allocations, most.allocations),
          std::tuple("blocks held", held, most.held)}) {
      if (used > allowed) {
        expect(false, absl::StrCat(std::string(setup().name), " is over its budget: ", used, " ",
                                   what, ", where ", allowed, " are allowed"));
      }
    }
  }

 private:
  Stage& stage_;
  const Budget budget_;
  Exercised object_;
  long held_ = 0;
};

// One thread makes every kind of call.
void alone(Stage& stage) {
  Metered object(stage, any_of<Budget>({
                            {setups::shipped, {1671, 3, 56, 15, 373}},
                            {setups::roomy, {3000, 21, 56, 16, 292}},
                            {setups::tiny, {4645, 30, 56, 16, 297}},
                            {setups::announced, {6162, 30, 56, 18, 339}},
                            {setups::large, {6056, 3, 112, 17, 318}},
                            {setups::tidy, {3463, 21, 56, 15, 284}},
                            {setups::compared, {4913, 3, 112, 16, 292}},
                            {setups::lock_free, {4402, 30, 56, 16, 297}},
                            {setups::realtime, {3954, 3, 112, 16, 292}},
                            {setups::realtime_compared, {7628, 3, 112, 18, 339}},
                            {setups::combining, {1528, 57, 56, 14, 313}},
                            {setups::retrying, {1115, 57, 56, 8, 208}},
                            {setups::textbook, {2598, 59, 131, 215, 2245}},
                            {setups::whole_log, {5510, 76, 2146, 159, 2226}},
                        }));
  const auto round = [&] {
    for (int each = 0; each < 6; ++each) {
      object->small();
      object->owning();
      expect(object->small() == object->get(), "a read misses its own thread's update");
      object.look_at_memory();
    }
  };
  object->trim();
  round();
  object->large();
  object->snapshot();
  object->trim();
  object->trim();
  object.look_at_memory();
  round();

  // Only the constructions with segments count every byte. Others leave out what they keep for
  // arguments and results, or what their protocol allocates.
  const auto counted = [&] { return static_cast<long>(object->subject().stats().bytes); };
  const auto uncounted = [&] {
    const Counts all = object->ledger().total();
    return storage_now().bytes - ((all.states + all.values) * long{sizeof(long)}) - counted();
  };
  const long counted_before = counted();
  const long uncounted_before = uncounted();
  object->large();
  round();
  const long missed = uncounted() - uncounted_before;
  expect(object.setup().has_segments() ? missed == 0 : missed >= 0, "stats() miscounts the bytes");
  expect(object.setup().kind != Kind::textbook || counted() > counted_before,
         "stats() leaves out the log");
  object.settle();
}

// Readers stall while the object moves on by ever more. With the freshest replica held, a thread
// must then catch up with its own.
void behind(Stage& stage) {
  Metered object(stage, any_of<Budget>({
                            {setups::shipped, {2125, 2, 75, 17, 185}},
                            {setups::roomy, {3421, 16, 65, 18, 197}},
                            {setups::announced, {5692, 22, 64, 22, 233}},
                            {setups::large, {5389, 3, 103, 21, 214}},
                            {setups::tidy, {3548, 16, 65, 18, 198}},
                            {setups::compared, {4443, 4, 99, 18, 197}},
                            {setups::realtime, {3223, 7, 85, 16, 175}},
                            {setups::combining, {1513, 38, 38, 30, 307}},
                            {setups::retrying, {1159, 38, 38, 19, 205}},
                            {setups::busy, {6170, 3, 104, 18, 195}},
                        }));
  const auto stall_in_read = [&] {
    object->read([&](const Number& number) {
      const long seen = number.value();
      stage.stall();
      expect(number.value() == seen, "the object changes under a read");
      return seen;
    });
  };
  for (const int lag : {1, 1, 2, 3, 1, 5, 9, 2}) {
    stage.start(1, stall_in_read);
    long newest = 0;
    for (int each = 0; each < lag; ++each) newest = object->small();
    stage.start(2, stall_in_read);
    object.look_at_memory();
    stage.finish(1);
    stage.run(1, [&] {
      expect(object->get() == newest, "a thread that was behind reads an old value");
      if (lag % 2 == 1) object->small();
    });
    object->small();
    stage.finish(2);
  }
  object.settle();
}

// Wherever an update runs the user's code, a rival gets in some updates of its own.
void overtaken(Stage& stage) {
  Metered object(stage, any_of<Budget>({
                            {setups::shipped, {2579, 3, 159, 17, 855}},
                            {setups::roomy, {5867, 37, 107, 20, 895}, 3},
                            {setups::tiny, {7643, 49, 101, 24, 1021}, 3},
                            {setups::announced, {8647, 43, 89, 22, 916}, 4},
                            {setups::large, {7873, 12, 152, 24, 927}, 4},
                            {setups::compared, {7546, 12, 182, 21, 918}, 1},
                            {setups::lock_free, {7392, 50, 109, 21, 954}},
                            {setups::realtime, {6846, 7, 189, 19, 854}},
                            {setups::combining, {1512, 48, 52, 32, 767}, 4},
                            {setups::retrying, {1598, 92, 92, 16, 764}},
                            {setups::busy, {9257, 10, 177, 19, 870}, 2},
                            {setups::patient, {1512, 48, 52, 32, 767}, 4},
                        }));
  int stalls = 0;
  object->ledger().hook = [&](Moment moment, const Number& /*number*/) {
    if (Sim::this_thread().index() == 1 && moment != Moment::destroy && stalls-- > 0) stage.stall();
  };
  for (const int burst : {1, 2, 1, 4}) {
    stalls = 9;
    stage.start(1, [&] { object->owning(); });
    for (; stage.is_stalled(1); stage.resume(1)) {
      for (int each = 0; each < burst; ++each) object->small();
      object.look_at_memory();
    }
    object->owning();
  }
  object.settle();
}

// Two updates stall by turns, and a third thread reads and updates in between.
void crowded(Stage& stage) {
  Metered object(stage, any_of<Budget>({
                            {setups::roomy, {1855, 8, 37, 25, 887}, 1},
                            {setups::tiny, {2545, 12, 41, 26, 1057}, 2},
                            {setups::announced, {2941, 12, 39, 27, 1072}, 2},
                            {setups::large, {2768, 4, 53, 27, 982}, 2},
                            {setups::realtime, {2482, 4, 55, 25, 1133}, 1},
                            {setups::combining, {886, 16, 20, 58, 948}, 6},
                            {setups::retrying, {818, 35, 35, 24, 1167}},
                            {setups::busy, {3660, 5, 54, 24, 999}, 1},
                            {setups::patient, {920, 16, 20, 58, 948}, 6},
                        }));
  object->ledger().hook = [&](Moment moment, const Number& /*number*/) {
    if (Sim::this_thread().index() != 0 && moment != Moment::destroy) stage.stall();
  };
  stage.start(1, [&] {
    for (int each = 0; each < 3; ++each) object->owning();
  });
  stage.start(2, [&] {
    for (int each = 0; each < 6; ++each) object->small();
  });
  for (int turn = 0; stage.is_stalled(1) || stage.is_stalled(2); ++turn) {
    stage.resume(1);
    stage.resume(2);
    if (turn % 3 == 2 && turn < 24) object->small();
    if (turn % 4 == 3) object->get();
    object.look_at_memory();
  }
  object.settle();
}

// Now and then a copy or an update runs out of memory, or its thread is cancelled. Neither may slow
// down the calls that follow.
void failing(Stage& stage) {
  Metered object(stage, any_of<Budget>({
                            {setups::shipped, {3254, 22, 43, 43, 175}},
                            {setups::tiny, {3794, 27, 42, 45, 187}},
                            {setups::announced, {4619, 25, 35, 48, 211}, 4},
                            {setups::large, {4408, 22, 61, 44, 183}},
                            {setups::realtime, {4536, 21, 58, 43, 176}},
                            {setups::combining, {1908, 34, 41, 33, 372}, 9},
                            {setups::retrying, {959, 30, 30, 17, 199}},
                            {setups::whole_log, {1586, 29, 350, 71, 644}},
                        }));
  int moments = 0;
  bool cancels = false;
  object->ledger().hook = [&](Moment moment, const Number& /*number*/) {
    if (moment != Moment::copy && moment != Moment::append) return;
    if (Sim::this_thread().index() == 1) stage.stall();
    if (--moments != 0) return;
    if (cancels) cancel();
    throw std::bad_alloc();
  };
  for (int round = 0; round < 10; ++round) {
    moments = 1 + (round % 7);
    // WaitFreeByCopy would lose the slot, and what it holds.
    cancels = round >= 7 && object.setup().kind != Kind::combining;
    if (!cancels) stage.start(1, [&] { thrown_by([&] { object->small(); }); });
    thrown_by([&] { object->small(); });
    stage.resume(1);
    thrown_by([&] { object->owning(); });
    stage.finish(1);
    thrown_by([&] { object->trim(); });
    object.look_at_memory();
  }
  moments = 0;
  for (int each = 0; each < 4; ++each) object->small();
  object.settle();
}

const Shelf costs({
    Stage::entry("universal/cost-failing",
                 "Each construction keeps to a budget when calls fail and are cancelled", 2,
                 failing),
    Stage::entry("universal/cost-alone",
                 "Each construction keeps to a budget of steps, copies and memory on one thread", 1,
                 alone),
    Stage::entry("universal/cost-behind",
                 "Each construction keeps to a budget when readers stall and fall behind", 3,
                 behind),
    Stage::entry("universal/cost-overtaken",
                 "Each construction keeps to a budget when an update loses race after race", 2,
                 overtaken),
    Stage::entry("universal/cost-crowded",
                 "Each construction keeps to a budget when three threads' updates overlap", 3,
                 crowded),
});

}  // namespace
}  // namespace waitless::catalogue::resources
