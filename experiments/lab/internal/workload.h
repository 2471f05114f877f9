// What a workload consists of: the state it starts from, and the calls each thread makes.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_WORKLOAD_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_WORKLOAD_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <type_traits>
#include <vector>

#include "waitless/experiments/lab/internal/random.h"
#include "waitless/experiments/lab/internal/state.h"
#include "waitless/experiments/lab/internal/timeline.h"
#include "waitless/experiments/lab/report.h"
#include "waitless/registers/thread.h"

namespace waitless::internal::bench {

using lab::Cell;

// The random choices behind one call. The calling thread makes the arguments from them.
class Draw {
 public:
  static constexpr std::uint32_t key_limit = 1U << 23U;

  constexpr Draw(std::uint32_t key, std::uint32_t extra) : bits_(key << 8U | (extra & 255U)) {}

  [[nodiscard]] constexpr std::uint32_t key() const { return bits_ >> 8U; }
  [[nodiscard]] constexpr std::uint32_t extra() const { return bits_ & 255U; }
  [[nodiscard]] constexpr bool adds() const { return (bits_ & 1U) != 0; }
  [[nodiscard]] constexpr std::uint32_t bits() const { return bits_; }

 private:
  std::uint32_t bits_;
};

// The base of the classes that turn a draw into a call of a subject, with a method and arguments.
// Every thread reads one before every call, so nothing that is written may lie beside it.
struct alignas(padding_bytes) Calls {};

template <class C, class S>
concept CallsOn = requires(const C& calls, S& subject, Thread me, Draw draw) {
  { calls.update(subject, me, draw) } -> std::same_as<Value>;
  calls.read(subject, me, draw);
};

// Makes the compiler produce `result`.
template <Storable Result>
[[gnu::always_inline]] inline void keep(const Result& result) {
  if constexpr (std::is_integral_v<Result>) {
    asm volatile("" : : "r"(result));
  } else {
    asm volatile("" : : "m"(result));
  }
}

// What the callers of `update` saw.
struct Tally {
  std::uint64_t updates = 0;
  Value result_sum = 0;
};

struct Workload {
  State initial;
  std::shared_ptr<const Calls> calls;
  std::uint32_t key_range = Draw::key_limit;
  bool alternates = false;  // A thread adds and takes in turn, so that the size stays put.
  // The digest counts the updates, and each returns its number. Otherwise each returns what it
  // added to the digest.
  bool numbers_updates = false;
  std::vector<std::uint32_t> contents = {};  // The keys that were added to make `initial`.

  // Whether the updates in `tally` can have led to a state with this digest.
  [[nodiscard]] bool explains(Value digest, Tally tally) const;
};

// Zipf's law with exponent 0.99, as in YCSB. Quantiles are interpolated from a table small enough
// to stay in the cache, and ranks are scattered over the keys.
class Zipf {
 public:
  explicit Zipf(std::uint32_t range);
  [[nodiscard]] std::uint32_t rank(std::uint64_t bits) const;
  [[nodiscard]] std::uint32_t key(std::uint64_t bits) const;

 private:
  std::uint32_t range_;
  std::vector<std::uint32_t> quantiles_;  // In 256ths of a rank.
};

// What sets a cell's calls apart from uniform keys with no work between them.
class Shaping {
 public:
  Shaping(const Workload& workload, const Cell& cell);
  // Does the work, and picks the key.
  [[nodiscard]] std::uint32_t key(std::uint64_t bits) const;
  [[nodiscard]] bool is_needed() const { return skewed_ || rounds_ != 0; }

 private:
  std::uint32_t range_;
  bool skewed_;
  Zipf zipf_;
  std::uint64_t rounds_;
};

// One thread's calls, which are the same for every subject.
class CallStream {
 public:
  CallStream(const Workload& workload, double update_percent, std::size_t thread)
      : random_(Random(thread).next()),
        key_range_(workload.key_range),
        update_threshold_(static_cast<std::uint32_t>(update_percent / 100 * (1U << 24U))),
        alternates_(workload.alternates) {}

  // It must outlive the stream.
  void shape_by(const Shaping& shaping) { shaping_ = shaping.is_needed() ? &shaping : nullptr; }

  // Inlined by force, so that the stream stays in registers whatever the size of the subject.
  template <Storable S, CallsOn<S> C>
  [[gnu::always_inline]] void call_next(const C& calls, S& subject, Thread me) {
    // From the top: 24 bits choose update or read, 8 are the draw's extra, and 32 its key.
    const std::uint64_t bits = random_.next();
    std::uint32_t key = Random::scale(bits, key_range_);
    if (shaping_ != nullptr) [[unlikely]]
      key = shaping_->key(bits);
    const Draw draw(key, static_cast<std::uint32_t>(alternates_ ? ~tally_.updates : bits >> 32U));
    if (bits >> 40U < update_threshold_) {
      tally_.result_sum += calls.update(subject, me, draw);
      ++tally_.updates;
    } else {
      calls.read(subject, me, draw);
    }
  }

  [[nodiscard]] Tally tally() const { return tally_; }

 private:
  Random random_;
  std::uint32_t key_range_;
  std::uint32_t update_threshold_;
  bool alternates_;
  const Shaping* shaping_ = nullptr;
  Tally tally_;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_WORKLOAD_H_
