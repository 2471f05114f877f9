// Any construction round a Number, behind one interface. Each construction is compiled once, and so
// is each scenario.

#ifndef WAITLESS_EXPERIMENTS_CATALOGUE_RESOURCES_SUBJECT_H_
#define WAITLESS_EXPERIMENTS_CATALOGUE_RESOURCES_SUBJECT_H_

#include <chrono>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "waitless/experiments/catalogue/resources/number.h"
#include "waitless/experiments/catalogue/tuned/tunings.h"
#include "waitless/universal/replay.h"
#include "waitless/universal/stats.h"

namespace waitless::catalogue::resources {

enum class Kind : std::uint8_t { wait_free, lock_free, realtime, combining, retrying, textbook };

// A construction and its options.
struct Setup {
  [[nodiscard]] bool copies() const { return kind == Kind::combining || kind == Kind::retrying; }
  [[nodiscard]] bool has_segments() const { return !copies() && kind != Kind::textbook; }

  std::string_view name;
  Kind kind;
  internal::Tuning tuning = {};
  bool compares = false;  // Options::detect_divergence.
  std::chrono::microseconds max_wait = {};
  Replay replay = Replay::from_cursor;
};

namespace setups {

inline constexpr Setup shipped{"WaitFree as shipped", Kind::wait_free};
inline constexpr Setup roomy{"WaitFree", Kind::wait_free, tunings::roomy};
inline constexpr Setup tiny{"WaitFree with one fast round", Kind::wait_free, tunings::tiny};
inline constexpr Setup announced{"WaitFree's slow path", Kind::wait_free, tunings::announced};
inline constexpr Setup large{"WaitFree for a large object", Kind::wait_free,
                             tunings::with_entries(tunings::large, 5)};
inline constexpr Setup tidy{"WaitFree with housekeeping", Kind::wait_free, tunings::tidy};
inline constexpr Setup busy{"WaitFree with busy threads", Kind::wait_free, tunings::eager, false,
                            std::chrono::microseconds(3)};
inline constexpr Setup compared{"WaitFree with detect_divergence", Kind::wait_free, tunings::roomy,
                                true};
inline constexpr Setup lock_free{"LockFree", Kind::lock_free, tunings::tiny};
inline constexpr Setup realtime{"WaitFreeRealtime", Kind::realtime, tunings::roomy};
inline constexpr Setup realtime_compared{"WaitFreeRealtime with detect_divergence", Kind::realtime,
                                         tunings::announced, true};
inline constexpr Setup combining{"WaitFreeByCopy", Kind::combining};
inline constexpr Setup patient{.name = "WaitFreeByCopy with waiting",
                               .kind = Kind::combining,
                               .max_wait = std::chrono::microseconds(20)};
inline constexpr Setup retrying{"LockFreeByCopy", Kind::retrying};
inline constexpr Setup textbook{
    "TextbookWaitFree with detect_divergence", Kind::textbook, {}, true};
inline constexpr Setup whole_log{
    .name = "TextbookWaitFree", .kind = Kind::textbook, .replay = Replay::whole_log};

}  // namespace setups

// Too large for a record, and more aligned than a cache line.
struct alignas(128) Padded {
  Number number;
};

// The search tries each.
template <std::copy_constructible Item>
Item any_of(std::initializer_list<Item> items) {
  return std::data(items)[Sim::choose(items.size())];
}

class Subject {
 public:
  struct Disposer {
    void operator()(Subject* subject) const { subject->dispose(); }
  };
  using Owner = std::unique_ptr<Subject, Disposer>;

  // Its Number starts at 0. Throws what the construction's constructor does.
  static Owner make(const Setup& setup, Ledger& ledger, std::size_t max_threads);

  Subject(const Subject&) = delete;
  Subject& operator=(const Subject&) = delete;

  // The updates: one whose record is as small as any, one whose argument and result own storage,
  // and one whose argument and result are large and over-aligned.
  virtual long update(long (*function)(Number&)) = 0;
  virtual Number append(const Number& digit) = 0;
  virtual long append(const Padded& digit) = 0;

  virtual long read(absl::FunctionRef<long(const Number&)> look) = 0;
  virtual Number snapshot() = 0;
  virtual Stats stats() = 0;
  virtual void trim() = 0;

  long get() {
    return read([](const Number& number) { return number.value(); });
  }
  long append_one() {
    return update([](Number& number) { return number.append(1).value(); });
  }

 protected:
  Subject() = default;
  ~Subject() = default;

 private:
  virtual void dispose() = 0;
};

}  // namespace waitless::catalogue::resources

#endif  // WAITLESS_EXPERIMENTS_CATALOGUE_RESOURCES_SUBJECT_H_
