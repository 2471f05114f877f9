// Purcell's open-addressed hash table (Scaling Mount Concurrency, ch. 5). Lock-free. It never
// allocates after it is made, and a lookup writes nothing.
//
// Inserters of one key agree by whack-a-mole (5.3 and 5.5): each shows its attempt, and then knocks
// down those later in the probe sequence, or gives way to an earlier one and helps it.
//
// Values are replaced in place (5.6.2): the new one is published in a spare bucket, and then copied
// home. Purcell elects the spare by another round of whack-a-mole; here its index fits in the
// member's tag, so one CAS does.
//
// It does not grow. An insert() or replace() needs an empty bucket; if it finds none it throws
// std::length_error, and has changed nothing. Versions wrap after 2^40 changes to one bucket.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_MAP_OPEN_ADDRESSED_H_
#define WAITLESS_EXPERIMENTS_BASELINES_MAP_OPEN_ADDRESSED_H_

#include <atomic>
#include <bit>
#include <concepts>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include "waitless/experiments/baselines/hash.h"
#include "waitless/experiments/baselines/map/probe_bound.h"
#include "waitless/experiments/baselines/map/tag.h"
#include "waitless/registers/native_memory.h"
#include "waitless/registers/storage.h"

namespace waitless::baselines {

template <class Value>
concept FitsAtomic = std::semiregular<Value> && std::is_trivially_copyable_v<Value> &&
                     std::atomic<Value>::is_always_lock_free;

template <Hashable Key, FitsAtomic Value, MemoryPolicy Memory = NativeMemory>
  requires FitsAtomic<Key>
class OpenAddressedMap {
 public:
  static constexpr Progress progress = Progress::lock_free;

  explicit OpenAddressedMap(std::size_t /*threads*/,
                            std::size_t buckets = Memory::simulated ? 8 : 16384)
      : buckets_(checked(buckets)) {}

  std::optional<Value> find(Thread /*me*/, Key key) {
    const Sighting seen = find_member(key);
    return seen.bucket == nullptr ? std::nullopt : std::optional(seen.value);
  }

  bool contains(Thread me, Key key) { return find(me, key).has_value(); }

  // False, and no change, if the key is there.
  bool insert(Thread me, Key key, Value value = Value()) {
    if (contains(me, key)) return false;
    const std::size_t home = home_of(key);
    auto [step, tag] = reserve(home);
    Bucket& mine = probe(home, step);
    mine.key.store(key, std::memory_order_release);  // These pair with the loads in look().
    mine.value.store(value, std::memory_order_release);
    for (;; tag = tag.next(Phase::busy)) {
      mine.tag.store(tag.as(Phase::visible));
      buckets_[home].bound.raise(step);
      mine.tag.store(tag.as(Phase::inserting));
      const bool was_absent = assist(key, step, tag.as(Phase::inserting));
      if (mine.tag.load() != tag.as(Phase::collided)) return true;
      if (!was_absent) break;
    }
    vacate(home, step, tag);
    return false;
  }

  bool erase(Thread /*me*/, Key key) {
    while (true) {
      Sighting seen = find_member(key);
      if (seen.bucket == nullptr) return false;
      const bool copying = seen.tag.phase() == Phase::replaced;
      // Linearization point.
      if (!change(*seen.bucket, seen.tag, seen.tag.as(copying ? Phase::erased : Phase::busy)))
        continue;
      if (copying) {
        release_spare(seen.tag.spare());
      } else {
        vacate(home_of(key), seen.step, seen.tag);
      }
      return true;
    }
  }

  // Returns the old value. Nothing, and no change, if the key is not there.
  std::optional<Value> replace(Thread /*me*/, Key key, Value value) {
    Sighting seen = find_member(key);
    if (seen.bucket == nullptr) return std::nullopt;
    const std::size_t home = home_of(key);
    const std::size_t spare = index_of(home, reserve(home).step);
    buckets_[spare].value.store(value, std::memory_order_release);  // Pairs with look().
    // Linearization point.
    while (!change(*seen.bucket, seen.tag, seen.tag.next(Phase::replaced, spare))) {
      seen = find_member(key);
      if (seen.bucket == nullptr) {
        release_spare(spare);
        return std::nullopt;
      }
    }
    // Whoever takes a spare's index out of a tag releases that spare.
    if (seen.tag.phase() == Phase::replaced) {
      release_spare(seen.tag.spare());
    } else {
      copy_home(home, seen.step);
    }
    return seen.value;
  }

 private:
  // Two to a cache line, with the bound of the sequence that starts here.
  struct alignas(32) Bucket {
    typename Memory::template Atomic<Tag> tag;
    typename Memory::template Atomic<Key> key;
    typename Memory::template Atomic<Value> value;
    ProbeBound<Memory> bound;
  };

  // A bucket at one moment.
  struct Sighting {
    Bucket* bucket = nullptr;
    std::size_t step = 0;
    Tag tag{};
    Key key{};
    Value value{};
  };

  struct Reservation {
    std::size_t step;
    Tag tag;
  };

  static std::size_t checked(std::size_t buckets) {
    if (std::has_single_bit(buckets) && buckets <= Tag::max_buckets) return buckets;
    throw std::invalid_argument("the number of buckets must be a power of two, at most 2^21");
  }

  static bool change(Bucket& bucket, Tag from, Tag to) {
    return bucket.tag.compare_exchange_strong(from, to);
  }

  [[nodiscard]] std::size_t home_of(Key key) const {
    return hash_of<Memory>(key) & (buckets_.size() - 1);
  }

  // Triangular steps visit each bucket once.
  [[nodiscard]] std::size_t index_of(std::size_t home, std::size_t step) const {
    return (home + step * (step + 1) / 2) & (buckets_.size() - 1);
  }

  Bucket& probe(std::size_t home, std::size_t step) { return buckets_[index_of(home, step)]; }

  Sighting look(std::size_t home, std::size_t step) {
    Bucket& bucket = probe(home, step);
    Sighting seen{.bucket = &bucket, .step = step, .tag = bucket.tag.load()};
    while (seen.tag.shows_key()) {
      Bucket& holder = seen.tag.phase() == Phase::replaced ? buckets_[seen.tag.spare()] : bucket;
      seen.key = bucket.key.load(std::memory_order_acquire);
      seen.value = holder.value.load(std::memory_order_acquire);
      const Tag again = bucket.tag.load();
      if (again == seen.tag) break;
      seen.tag = again;
    }
    return seen;
  }

  // A member never moves, so one pass that misses it overlaps a moment without it.
  Sighting find_member(Key key) {
    const std::size_t home = home_of(key);
    const std::size_t bound = buckets_[home].bound.get();
    for (std::size_t step = 0; step <= bound; ++step) {
      const Sighting seen = look(home, step);
      if (seen.tag.is_member() && seen.key == key) return seen;
    }
    return {};
  }

  Reservation reserve(std::size_t home) {
    for (std::size_t step = 0; step < buckets_.size(); ++step) {
      Bucket& bucket = probe(home, step);
      const Tag tag = bucket.tag.load();
      if (tag.phase() == Phase::empty && change(bucket, tag, tag.as(Phase::busy)))
        return {step, tag};
    }
    throw std::length_error("the hash table is full");
  }

  // Settles the attempt at `step`, or an earlier one. False if it saw the key as a member.
  bool assist(Key key, std::size_t step, Tag attempt) {
    const std::size_t home = home_of(key);
    std::size_t bound = buckets_[home].bound.get();
    for (std::size_t other = 0; other <= bound;) {
      Bucket& favourite = probe(home, step);
      Sighting seen = other == step ? Sighting() : look(home, other);
      if (seen.tag.phase() == Phase::inserting && seen.key == key) {
        if (other < step) {
          change(favourite, attempt, attempt.as(Phase::collided));
          step = std::exchange(other, 0);
          attempt = seen.tag;
          bound = buckets_[home].bound.get();
          continue;
        }
        if (favourite.tag.load() == attempt)
          change(*seen.bucket, seen.tag, seen.tag.as(Phase::collided));
        seen = look(home, other);
      }
      if (seen.tag.is_member() && seen.key == key) {
        change(favourite, attempt, attempt.as(Phase::collided));
        return false;
      }
      ++other;
    }
    change(probe(home, step), attempt, attempt.as(Phase::member));  // Linearization point.
    return true;
  }

  // Only the thread that took a member's value away from home writes it there, so nobody can help.
  // Nobody needs to: other calls use the spare meanwhile.
  void copy_home(std::size_t home, std::size_t step) {
    while (true) {
      const Sighting seen = look(home, step);
      if (seen.tag.phase() == Phase::erased) return vacate(home, step, seen.tag);
      seen.bucket->value.store(seen.value, std::memory_order_release);  // Pairs with look().
      if (change(*seen.bucket, seen.tag, seen.tag.next(Phase::member)))
        return release_spare(seen.tag.spare());
    }
  }

  // The stores of Phase::empty pair with reserve().
  void release_spare(std::size_t spare) {
    auto& tag = buckets_[spare].tag;
    tag.store(tag.load().next(Phase::empty), std::memory_order_release);
  }

  void vacate(std::size_t home, std::size_t step, Tag tag) {
    buckets_[home].bound.lower(step, [&](std::size_t other) {
      const Sighting seen = look(home, other);
      return seen.tag.shows_key() && home_of(seen.key) == home;
    });
    probe(home, step).tag.store(tag.next(Phase::empty), std::memory_order_release);
  }

  Array<Bucket, Memory> buckets_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_MAP_OPEN_ADDRESSED_H_
