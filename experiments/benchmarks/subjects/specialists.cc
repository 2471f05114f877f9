// The baselines that were written for one job.

#include <atomic>
#include <bit>
#include <optional>
#include <string>
#include <vector>

#include "waitless/experiments/baselines/map/open_addressed.h"
#include "waitless/experiments/baselines/pools/elimination_stack.h"
#include "waitless/experiments/baselines/pools/michael_scott_queue.h"
#include "waitless/experiments/baselines/pools/treiber_stack.h"
#include "waitless/experiments/baselines/pools/two_lock_queue.h"
#include "waitless/experiments/baselines/sets/coarse_list.h"
#include "waitless/experiments/baselines/sets/cuckoo_hash.h"
#include "waitless/experiments/baselines/sets/fine_list.h"
#include "waitless/experiments/baselines/sets/lazy_list.h"
#include "waitless/experiments/baselines/sets/lazy_skiplist.h"
#include "waitless/experiments/baselines/sets/lock_free_list.h"
#include "waitless/experiments/baselines/sets/lock_free_skiplist.h"
#include "waitless/experiments/baselines/sets/optimistic_list.h"
#include "waitless/experiments/baselines/sets/refinable_hash.h"
#include "waitless/experiments/baselines/sets/split_ordered.h"
#include "waitless/experiments/baselines/sets/striped_hash.h"
#include "waitless/experiments/baselines/stm/orec.h"
#include "waitless/experiments/baselines/stm/value_based.h"
#include "waitless/experiments/benchmarks/registry.h"
#include "waitless/experiments/benchmarks/subjects/special.h"

namespace waitless::internal::bench {
namespace {

struct AtomicCounter {
  explicit AtomicCounter(const Setup& /*setup*/) {}
  Value update(Thread /*me*/, Draw /*draw*/) { return ++value; }
  [[nodiscard]] Value read(Thread /*me*/, Draw /*draw*/) const { return value; }
  [[nodiscard]] Value digest() const { return value; }

  std::atomic<Value> value = 0;
};

// It does not grow, so it gets two buckets for each possible key.
struct OpenAddressed : baselines::OpenAddressedMap<int, int> {
  explicit OpenAddressed(const Setup& setup)
      : OpenAddressedMap(setup.threads,
                         std::bit_ceil(2 * (setup.workload.key_range + setup.threads))) {}
};

template <std::constructible_from<std::size_t> Stm>
class TransactionalBank {
 public:
  explicit TransactionalBank(const Setup& setup)
      : stm_(setup.threads), balances_(setup.workload.key_range) {
    for (Balance& balance : balances_) balance.set(Transfer::opening_balance);
  }

  Value update(Thread me, Draw draw) {
    const Transfer transfer(draw, balances_.size());
    return stm_.atomically(me, [&](typename Stm::Transaction& transaction) -> std::optional<Value> {
      const std::optional<Value> from = transaction.read(balances_[transfer.from]);
      if (!from) return std::nullopt;
      if (*from < transfer.amount) return 0;
      const std::optional<Value> to = transaction.read(balances_[transfer.to]);
      if (!to) return std::nullopt;
      transaction.write(balances_[transfer.from], *from - transfer.amount);
      transaction.write(balances_[transfer.to], *to + transfer.amount);
      return transfer.effect();
    });
  }
  Value read(Thread me, Draw draw) {
    return stm_.atomically(me, [&](typename Stm::Transaction& transaction) {
      return transaction.read(balances_[draw.key()]);
    });
  }
  [[nodiscard]] Value digest() const {
    Value sum = 0;
    for (std::size_t account = 0; account < balances_.size(); ++account)
      sum += balances_[account].get() * weight_of(account);
    return sum;
  }

 private:
  using Balance = baselines::Cell<Value, NativeMemory>;

  Stm stm_;
  alignas(padding_bytes) std::vector<Balance> balances_;
};

template <Pooling Pool>
Subject pool_of(const char* name, bool usual) {
  return specialist<PoolSubject<Pool>>(name, Stacking<Pool> ? "stack" : "queue", Pool::progress,
                                       usual, only_updates);
}

// Filling a list takes quadratic time.
template <std::destructible List>
Subject list_of(const char* name) {
  return specialist<SetSubject<List>>(name, "set", List::progress, false,
                                      [](const Cell& cell) { return cell.size <= 2000; });
}

template <std::destructible Table>
Subject table_of(const char* name, bool usual = true) {
  return specialist<SetSubject<Table, NameKeys>>(name, "map", Table::progress, usual);
}

template <std::constructible_from<std::size_t> Stm>
Subject bank_of(const char* name) {
  return specialist<TransactionalBank<Stm>>(name, "bank", Stm::progress, true);
}

using Skiplist = baselines::LockFreeSkiplist<int>;
using LazySkiplist = baselines::LazySkiplist<int>;

const Registration specialist_subjects({
    specialist<AtomicCounter>("std::atomic", "counter", Progress::wait_free, true),
    pool_of<baselines::MichaelScottQueue<Value>>("michael-scott", true),
    pool_of<baselines::TwoLockQueue<Value>>("two-lock", false),
    pool_of<baselines::TreiberStack<Value>>("treiber", true),
    pool_of<baselines::EliminationStack<Value>>("elimination", false),
    specialist<SetSubject<Skiplist>>("skiplist", "set", Skiplist::progress, true),
    specialist<SetSubject<LazySkiplist>>("lazy-skiplist", "set", LazySkiplist::progress, false),
    specialist<SetSubject<OpenAddressed>>("open-addressed", "set", OpenAddressed::progress, false),
    list_of<baselines::CoarseList<int>>("coarse-list"),
    list_of<baselines::FineList<int>>("fine-list"),
    list_of<baselines::OptimisticList<int>>("optimistic-list"),
    list_of<baselines::LazyList<int>>("lazy-list"),
    list_of<baselines::LockFreeList<int>>("lock-free-list"),
    table_of<baselines::StripedHash<std::string>>("striped-hash"),
    table_of<baselines::RefinableHash<std::string>>("refinable-hash", false),
    table_of<baselines::CuckooHash<std::string>>("cuckoo", false),
    table_of<baselines::SplitOrdered<std::string>>("split-ordered"),
    bank_of<baselines::OrecStm<>>("stm/orec"),
    bank_of<baselines::ValueBasedStm<>>("stm/value-based"),
});

}  // namespace
}  // namespace waitless::internal::bench
