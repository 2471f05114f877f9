// Transactions with one sequence lock, which validate by reading their values again (book 20.6.2,
// after NOrec of Dalessandro, Spear and Scott). See cell.h for its use. Deadlock-free: a
// transaction aborts only when another has committed.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_STM_VALUE_BASED_H_
#define WAITLESS_EXPERIMENTS_BASELINES_STM_VALUE_BASED_H_

#include <atomic>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include "waitless/experiments/baselines/fault.h"
#include "waitless/experiments/baselines/pacing.h"
#include "waitless/experiments/baselines/stm/cell.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class ValueBasedStm {
  using Word = typename Memory::template Atomic<std::uint64_t>;

 public:
  static constexpr Progress progress = Progress::deadlock_free;

  class Transaction {
   public:
    template <WordSized Value>
    std::optional<Value> read(const Cell<Value, Memory>& cell) {
      if (const auto* write = log_.find(cell.word)) return from_word<Value>(write->value);
      while (true) {
        const std::uint64_t word =
            cell.word.load(std::memory_order_acquire);  // Pairs with write_back().
        if (sequence_->load() == time_.read()) {
          reads_.push_back({&cell.word, word});
          return from_word<Value>(word);
        }
        if (!validate()) return std::nullopt;
      }
    }

    template <WordSized Value>
    void write(Cell<Value, Memory>& cell, Value value) {
      log_.put(cell.word, to_word(value));
    }

   private:
    friend ValueBasedStm;

    struct Read {
      const Word* word;
      std::uint64_t value;
    };

    void begin(Word& sequence) {
      sequence_ = &sequence;
      reads_.clear();
      log_.clear();
      time_.write(quiet_time());
    }

    std::uint64_t quiet_time() {
      for (Waiter<Memory> waiter;; waiter.pause()) {
        const std::uint64_t time = sequence_->load();
        if (time % 2 == 0) return time;
      }
    }

    // The caller must then see the sequence still at time_.
    bool validate() {
      time_.write(quiet_time());
      for (const Read& read : reads_) {
        if (read.word->load(std::memory_order_acquire) != read.value) return false;
      }
      return true;
    }

    bool commit() {
      if (log_.writes().empty()) return true;  // Linearization point: the last read.
      while (!sequence_->compare_exchange_strong(time_.modify(),
                                                 time_.read() + 1)) {  // Linearization point.
        if (!validate()) return false;
      }
      log_.write_back();
      sequence_->store(time_.read() + 2, std::memory_order_release);  // Pairs with quiet_time().
      return true;
    }

    Word* sequence_ = nullptr;
    // When all of reads_ held. As a Plain, it shows the checker that a retry is no idle spin.
    typename Memory::template Plain<std::uint64_t> time_;
    Buffer<Read, Memory> reads_;
    RedoLog<Memory> log_;
  };

  explicit ValueBasedStm(std::size_t threads, Fault /*fault*/ = Fault::none)
      : transactions_(threads) {}

  template <std::invocable<Transaction&> Body>
  auto atomically(Thread me, Body body) {
    Transaction& transaction = transactions_[me];
    for (Backoff<Memory> backoff;; backoff.pause()) {
      transaction.begin(sequence_);
      auto result = body(transaction);
      if (result && transaction.commit()) return *std::move(result);
    }
  }

 private:
  PerThread<Transaction, Memory> transactions_;
  alignas(line<Memory>) Word sequence_{0};  // Odd while a commit writes.
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_STM_VALUE_BASED_H_
