// Compare-and-swap on many objects, from diatomic operations (Purcell 6.5.1, figure 6.19).
// Deadlock-free. It locks, in order, only the objects that change. One that is merely compared is
// seen unlocked in the last snapshot, so calls that change nothing write nothing.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_DIATOMIC_MULTI_CAS_H_
#define WAITLESS_EXPERIMENTS_BASELINES_DIATOMIC_MULTI_CAS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include "waitless/experiments/baselines/diatomic/memory.h"

namespace waitless::baselines::diatomic {

struct Swap {
  Word object;
  Word expected;
  Word desired;
};

template <MemoryPolicy Memory>
class MultiCas {
 public:
  static constexpr Progress progress = Progress::deadlock_free;
  static constexpr Word objects = memory_words / 2;  // All start as zero.

  // Throws std::invalid_argument unless the objects are in rising order, and exist.
  bool compare_and_swap(std::span<const Swap> swaps) {
    Attempt attempt{swaps};
    std::uint64_t parts = 0;
    for (const Swap& swap : swaps) {
      if (swap.object >= objects || parts >= Words::part(lock_of(swap))) {
        throw std::invalid_argument("the objects must be in rising order, and below 32");
      }
      parts |= Words::part(lock_of(swap)) | Words::part(value_of(swap));
      if (swap.expected != swap.desired) attempt.wanted |= bit_of(swap);
    }
    while (true) {
      // Linearization point, if it finds a mismatch or nothing left to lock.
      const Sight sight =
          memory_.snapshot([&](const View& view) { return survey(view, attempt); }, parts);
      if (sight.mismatch || (sight.obstacle == 0 && sight.next == 0)) {
        release(attempt, attempt.held, /*writes=*/!sight.mismatch);
        return !sight.mismatch;
      }
      if (sight.obstacle != 0) {
        // Waits with earlier objects only, so that no cycle of waiters can form.
        attempt.wanted |= sight.obstacle;
        release(attempt, attempt.held & ~(sight.obstacle - 1), /*writes=*/false);
        Memory::spin_hint();
      } else if (memory_.update(sight.link, 1)) {
        attempt.held |= sight.next;
      }
    }
  }

 private:
  using Words = DiatomicMemory<Memory>;

  struct Attempt {
    std::span<const Swap> swaps;
    Word wanted = 0;  // These sets have a bit for each object.
    Word held = 0;
  };

  struct Sight {
    bool mismatch = false;
    Word obstacle = 0;  // The first object that another call holds.
    Word next = 0;      // The first that is still to be locked, and its lock.
    Link link = {};
  };

  static Word lock_of(const Swap& swap) { return 2 * swap.object; }
  static Word value_of(const Swap& swap) { return 2 * swap.object + 1; }
  static Word bit_of(const Swap& swap) { return Word{1} << swap.object; }

  static Sight survey(const View& view, const Attempt& attempt) {
    Sight sight;
    for (const Swap& swap : attempt.swaps) {
      if ((attempt.held & bit_of(swap)) != 0) continue;
      if (view.read(lock_of(swap)) != 0) {
        if (sight.obstacle == 0) sight.obstacle = bit_of(swap);
      } else if (view.read(value_of(swap)) != swap.expected) {
        return {.mismatch = true};
      } else if (sight.next == 0 && (attempt.wanted & bit_of(swap)) != 0) {
        sight.next = bit_of(swap);
        sight.link = view.link(lock_of(swap));
      }
    }
    return sight;
  }

  void release(Attempt& attempt, Word which, bool writes) {
    for (const Swap& swap : attempt.swaps) {
      if ((which & bit_of(swap)) == 0) continue;
      if (writes && swap.expected != swap.desired) memory_.store(value_of(swap), swap.desired);
      memory_.store(lock_of(swap), 0);
    }
    attempt.held &= ~which;
  }

  Words memory_{memory_words};
};

}  // namespace waitless::baselines::diatomic

#endif  // WAITLESS_EXPERIMENTS_BASELINES_DIATOMIC_MULTI_CAS_H_
