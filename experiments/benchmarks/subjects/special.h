// Presents structures that were written for one job as subjects.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_SUBJECTS_SPECIAL_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_SUBJECTS_SPECIAL_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "waitless/experiments/benchmarks/workloads/workloads.h"
#include "waitless/experiments/lab/internal/subject.h"

namespace waitless::internal::bench {

// Their reads would have to look without taking, which they cannot.
inline bool only_updates(const Cell& cell) { return cell.update_percent == 100; }

template <class P>
concept Stacking = requires(P& pool, Thread me) { pool.pop(me); };

template <class P>
concept Pooling = Stacking<P> || requires(P& pool, Thread me) { pool.dequeue(me); };

template <Pooling Pool>
class PoolSubject {
 public:
  explicit PoolSubject(const Setup& setup) : pool_(setup.threads) {
    for (const std::uint32_t key : setup.workload.contents) update(Thread(0), Draw(key, 1));
  }

  // It stores weights, which are never 0.
  Value update(Thread me, Draw draw) {
    if (!draw.adds()) return -take(me);
    const Value weight = weight_of(draw.key());
    if constexpr (Stacking<Pool>) {
      pool_.push(me, weight);
    } else {
      pool_.enqueue(me, weight);
    }
    return weight;
  }
  static Value read(Thread /*me*/, Draw /*draw*/) { return 0; }
  Value digest() {
    Value sum = 0;
    while (const Value taken = take(Thread(0))) sum += taken;
    return sum;
  }

 private:
  Value take(Thread me) {
    if constexpr (Stacking<Pool>) {
      return pool_.pop(me).value_or(0);
    } else {
      return pool_.dequeue(me).value_or(0);
    }
  }

  Pool pool_;
};

// As in the workload's own class, a new item lies beyond the last one taken: here, the last that
// its thread took. An item is its own score.
template <std::constructible_from<const Setup&> Queue>
class EventQueueSubject {
 public:
  explicit EventQueueSubject(const Setup& setup) : last_(setup.threads), queue_(setup) {
    for (const std::uint32_t key : setup.workload.contents) update(Thread(0), Draw(key, 1));
  }

  Value update(Thread me, Draw draw) {
    Value& last = last_[me.index()].value;
    if (draw.adds()) {
      const Value item = last + draw.key();
      queue_.add(me, item, item);
      return weight_of(item);
    }
    const std::optional<Value> item = queue_.remove_min(me);
    if (!item) return 0;
    last = *item;
    return -weight_of(last);
  }
  static Value read(Thread /*me*/, Draw /*draw*/) { return 0; }
  Value digest() {
    Value sum = 0;
    while (const std::optional<Value> item = queue_.remove_min(Thread(0))) sum += weight_of(*item);
    return sum;
  }

 private:
  struct alignas(padding_bytes) Last {
    Value value = 0;
  };

  std::vector<Last> last_;
  alignas(padding_bytes) Queue queue_;
};

struct NumberKeys {
  explicit NumberKeys(std::uint32_t /*range*/) {}
  int operator[](std::uint32_t key) const { return static_cast<int>(key); }
};

struct NameKeys {
  explicit NameKeys(std::uint32_t range) : names(key_names(range)) {}
  const std::string& operator[](std::uint32_t key) const { return (*names)[key]; }

  std::shared_ptr<const std::vector<std::string>> names;
};

// A Set is made from the number of threads, or from the whole Setup.
template <std::destructible Set, std::constructible_from<std::uint32_t> Keys = NumberKeys>
class SetSubject {
 public:
  explicit SetSubject(const Setup& setup)
      : set_(argument(setup)), keys_(setup.workload.key_range), range_(setup.workload.key_range) {
    for (const std::uint32_t key : setup.workload.contents) update(Thread(0), Draw(key, 1));
  }

  Value update(Thread me, Draw draw) {
    const Value weight = weight_of(draw.key());
    if (draw.adds()) return set_.insert(me, keys_[draw.key()]) ? weight : 0;
    return set_.erase(me, keys_[draw.key()]) ? -weight : 0;
  }
  Value read(Thread me, Draw draw) { return set_.contains(me, keys_[draw.key()]) ? 1 : 0; }
  Value digest() {
    Value sum = 0;
    for (std::uint32_t key = 0; key < range_; ++key)
      sum += read(Thread(0), Draw(key, 0)) * weight_of(key);
    return sum;
  }

 private:
  static decltype(auto) argument(const Setup& setup) {
    if constexpr (std::constructible_from<Set, const Setup&>) {
      return (setup);
    } else {
      return setup.threads;
    }
  }

  Set set_;
  alignas(padding_bytes) Keys keys_;
  std::uint32_t range_;
};

// A specialist has methods of its own, and makes their arguments from the draw.
struct SpecialCalls : Calls {
  template <Storable S>
  static Value update(S& subject, Thread me, Draw draw) {
    return subject.update(me, draw);
  }
  template <Storable S>
  static void read(S& subject, Thread me, Draw draw) {
    keep(subject.read(me, draw));
  }
};

template <Measurable S>
std::unique_ptr<Instance> make_specialist(const Setup& setup) {
  static constexpr SpecialCalls calls;
  return std::make_unique<InstanceOf<S, SpecialCalls>>(calls, setup);
}

// Out of line, so that it is compiled once and not for each subject.
[[gnu::noinline]] inline Subject specialist_made_by(std::unique_ptr<Instance> (*make)(const Setup&),
                                                    const char* name, const char* workload,
                                                    Progress progress, bool usual,
                                                    bool (*fits)(const Cell&)) {
  return {.name = name,
          .family = "specialist",
          .progress = progress,
          .make = make,
          .usual = usual,
          .only_workload = workload,
          .fits = fits};
}

template <Measurable S>
Subject specialist(const char* name, const char* workload, Progress progress, bool usual,
                   bool (*fits)(const Cell&) = nullptr) {
  return specialist_made_by(make_specialist<S>, name, workload, progress, usual, fits);
}

inline Subject as_peer(Subject subject, bool on_heap = true) {
  subject.family = "peer";
  subject.on_heap = on_heap;
  return subject;
}

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_SUBJECTS_SPECIAL_H_
