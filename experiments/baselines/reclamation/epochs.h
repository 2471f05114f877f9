// Epoch-based reclamation (book 19.7), in Fraser's form, which never waits. A call costs one
// sequentially consistent store, however many nodes it visits. The price is that nothing is freed
// while a thread is stalled inside a call.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_RECLAMATION_EPOCHS_H_
#define WAITLESS_EXPERIMENTS_BASELINES_RECLAMATION_EPOCHS_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/reclamation/reclaimer.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class Epochs {
  static constexpr std::uint64_t idle = 0;

  struct Dated {
    Retired node;
    std::uint64_t epoch;
  };

  struct Local {
    typename Memory::template Atomic<std::uint64_t> announced{idle};
    Buffer<Dated, Memory> retired;  // Oldest first.
    std::size_t fresh = 0;          // Retired since the last collection.
  };

 public:
  static constexpr bool covers_all = true;

  explicit Epochs(std::size_t threads, std::size_t /*slots*/ = 0, Fault fault = Fault::none)
      : locals_(threads), fault_(fault) {}
  Epochs(const Epochs&) = delete;
  Epochs& operator=(const Epochs&) = delete;

  ~Epochs() {
    for (std::size_t index = 0; index < locals_.size(); ++index) {
      for (const Dated& dated : locals_[index].retired) dated.node.free();
    }
  }

  class Guard {
   public:
    Guard(Epochs& domain, Thread me) : domain_(domain), local_(domain.locals_[me]) {
      local_.announced.store(domain.epoch_.load());
    }
    Guard(const Guard&) = delete;
    Guard& operator=(const Guard&) = delete;

    ~Guard() {
      local_.announced.store(idle, std::memory_order_release);  // Pairs with advance().
      if (local_.fresh >= batch) domain_.collect(local_);
    }

    template <Storable Link>
    auto* protect(std::size_t /*slot*/, const Link& link) {
      return link.load();
    }

    template <Storable Node, Storable Link>
    bool hold(std::size_t /*slot*/, Node* /*node*/, const Link& /*link*/, Node* /*expected*/) {
      return true;
    }

    template <Storable Node>
    void retire(Node* node) {
      local_.retired.push_back({Retired::of<Memory>(node), domain_.epoch_.load()});
      ++local_.fresh;
    }

   private:
    Epochs& domain_;
    Local& local_;
  };

 private:
  static constexpr std::size_t batch = Memory::simulated ? 1 : 64;

  // Moves the epoch on, unless a call began in an earlier one.
  bool advance(std::uint64_t& epoch) {
    for (std::size_t index = 0; index < locals_.size(); ++index) {
      const std::uint64_t announced = locals_[index].announced.load();
      if (announced != idle && announced != epoch) return false;
    }
    if (epoch_.compare_exchange_strong(epoch, epoch + 1)) ++epoch;
    return true;
  }

  // A call that could reach a node has ended once the epoch has moved on twice.
  [[gnu::noinline]] void collect(Local& local) {
    local.fresh = 0;
    std::uint64_t epoch = epoch_.load();
    if (advance(epoch)) advance(epoch);
    auto end = local.retired.begin();
    for (; end != local.retired.end() && end->epoch + 2 <= epoch; ++end) end->node.free();
    if (!fault_.is(Fault::list_not_cleared)) local.retired.erase(local.retired.begin(), end);
  }

  PerThread<Local, Memory> locals_;
  Injected<Memory> fault_;
  alignas(line<Memory>) typename Memory::template Atomic<std::uint64_t> epoch_{1};
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_RECLAMATION_EPOCHS_H_
