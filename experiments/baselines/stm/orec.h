// Transactions with ownership records and a global clock (book 20.6.1, after TL2 of Dice, Shalev
// and Shavit). See cell.h for its use.
//
// Two commits can each abort on the other's locks for ever. So transactions that keep aborting take
// turns under a lock, which makes this deadlock-free.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_STM_OREC_H_
#define WAITLESS_EXPERIMENTS_BASELINES_STM_OREC_H_

#include <algorithm>
#include <atomic>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <utility>
#include "waitless/experiments/baselines/fault.h"
#include "waitless/experiments/baselines/locks/test_and_set.h"
#include "waitless/experiments/baselines/stm/cell.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class OrecStm {
  using Word = typename Memory::template Atomic<std::uint64_t>;
  // Twice the time of the last commit, or the low bit and the owner's index.
  using Orec = Word;

 public:
  static constexpr Progress progress = Progress::deadlock_free;

  class Transaction {
   public:
    template <WordSized Value>
    std::optional<Value> read(const Cell<Value, Memory>& cell) {
      if (const auto* write = log_.find(cell.word)) return from_word<Value>(write->value);
      Orec& orec = stm_->orec_of(cell.word);
      const std::uint64_t before = orec.load();
      if (!is_usable(orec, before)) return std::nullopt;
      const std::uint64_t word =
          cell.word.load(std::memory_order_acquire);  // Pairs with write_back().
      if (orec.load() != before) return std::nullopt;
      reads_.push_back(&orec);
      return from_word<Value>(word);
    }

    template <WordSized Value>
    void write(Cell<Value, Memory>& cell, Value value) {
      log_.put(cell.word, to_word(value));
    }

   private:
    friend OrecStm;

    struct Held {
      Orec* orec;
      std::uint64_t before;
    };

    void begin(OrecStm& stm, Thread me) {
      stm_ = &stm;
      mine_ = 2 * me.index() + 1;
      reads_.clear();
      log_.clear();
      Waiter<Memory> waiter;
      while (obstacle_ != nullptr && is_locked(obstacle_->load())) waiter.pause();
      obstacle_ = nullptr;
      start_.write(stm.clock_.load());
    }

    bool is_usable(Orec& orec, std::uint64_t seen) {
      if (is_locked(seen)) obstacle_ = &orec;
      return !is_locked(seen) && seen <= start_.read();
    }

    bool commit() {
      if (log_.writes().empty()) return true;  // Linearization point: begin().
      held_.clear();
      held_.reserve(log_.writes().size());
      if (!lock_writes()) return give_up();
      const std::uint64_t tick = stm_->fault_.is(Fault::unshifted_version) ? 1 : 2;
      const std::uint64_t end = stm_->clock_.fetch_add(tick) + tick;  // Linearization point.
      if (end != start_.read() + tick && !reads_are_valid()) return give_up();
      log_.write_back();
      for (const Held& held : held_)
        held.orec->store(end, std::memory_order_release);  // Pairs with read().
      return true;
    }

    bool lock_writes() {
      for (const auto& write : log_.writes()) {
        Orec& orec = stm_->orec_of(*write.word);
        std::uint64_t seen = orec.load();
        if (seen == mine_) continue;
        if (!is_usable(orec, seen) || !orec.compare_exchange_strong(seen, mine_)) return false;
        held_.push_back({&orec, seen});
      }
      return true;
    }

    bool reads_are_valid() {
      return std::ranges::all_of(reads_, [&](Orec* orec) {
        const std::uint64_t seen = orec->load();
        return seen == mine_ || is_usable(*orec, seen);
      });
    }

    bool give_up() {
      for (const Held& held : held_) held.orec->store(held.before, std::memory_order_release);
      return false;
    }

    OrecStm* stm_ = nullptr;
    std::uint64_t mine_ = 0;
    // As a Plain, it shows the checker that a retry is no idle spin.
    typename Memory::template Plain<std::uint64_t> start_;
    Orec* obstacle_ = nullptr;  // The locked record that ended the last attempt.
    Buffer<Orec*, Memory> reads_;
    Buffer<Held, Memory> held_;
    RedoLog<Memory> log_;
  };

  explicit OrecStm(std::size_t threads, Fault fault = Fault::none)
      : transactions_(threads), orecs_(orec_count), fault_(fault) {}

  template <std::invocable<Transaction&> Body>
  auto atomically(Thread me, Body body) {
    Transaction& transaction = transactions_[me];
    std::unique_lock turn(turns_, std::defer_lock);
    Backoff<Memory> backoff;
    for (std::size_t aborts = 0;;) {
      transaction.begin(*this, me);
      auto result = body(transaction);
      if (result && transaction.commit()) return *std::move(result);
      if (turn.owns_lock()) continue;
      if (++aborts == patience) turn.lock();
      backoff.pause();
    }
  }

 private:
  static constexpr std::size_t orec_count = Memory::simulated ? 4 : std::size_t{1} << 16U;
  static constexpr std::size_t patience = Memory::simulated ? 1 : 8;

  static bool is_locked(std::uint64_t orec) { return (orec & 1U) != 0; }

  Orec& orec_of(const Word& word) {
    return orecs_[std::bit_cast<std::uintptr_t>(&word) / sizeof(Word) % orec_count];
  }

  PerThread<Transaction, Memory> transactions_;
  Array<Orec, Memory> orecs_;
  Injected<Memory> fault_;
  alignas(line<Memory>) Word clock_{0};
  alignas(line<Memory>) TtasLock<Memory> turns_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_STM_OREC_H_
