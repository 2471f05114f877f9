// Michael's hazard pointers (book 19.6), in the form that never waits: a node that is in use stays
// on its thread's list. A stalled thread pins only the nodes in its slots. The price is a
// sequentially consistent store for each node visited.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_RECLAMATION_HAZARD_POINTERS_H_
#define WAITLESS_EXPERIMENTS_BASELINES_RECLAMATION_HAZARD_POINTERS_H_

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <functional>
#include "waitless/experiments/baselines/layout.h"
#include "waitless/experiments/baselines/reclamation/reclaimer.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <MemoryPolicy Memory = NativeMemory>
class HazardPointers {
  using Slot = typename Memory::template Atomic<std::byte*>;

  struct Local {
    Buffer<Retired, Memory> retired;
    Buffer<std::byte*, Memory> in_use;  // Scratch for a scan.
  };

 public:
  static constexpr bool covers_all = false;

  HazardPointers(std::size_t threads, std::size_t slots, Fault /*fault*/ = Fault::none)
      : locals_(threads),
        slots_each_(slots),
        // A scan frees at least half of a batch.
        batch_(Memory::simulated ? 1 : 2 * threads * slots + 64),
        slots_(gap + threads * (slots + gap)) {
    for (std::size_t index = 0; index < threads; ++index) {
      locals_[index].retired.reserve(batch_ + threads * slots);
      locals_[index].in_use.reserve(threads * slots);
    }
  }
  HazardPointers(const HazardPointers&) = delete;
  HazardPointers& operator=(const HazardPointers&) = delete;

  ~HazardPointers() {
    for (std::size_t index = 0; index < locals_.size(); ++index) {
      for (const Retired& node : locals_[index].retired) node.free();
    }
  }

  class Guard {
   public:
    Guard(HazardPointers& domain, Thread me)
        : domain_(domain), local_(domain.locals_[me]), slots_(domain.slots_of(me.index())) {}
    Guard(const Guard&) = delete;
    Guard& operator=(const Guard&) = delete;

    ~Guard() {
      // Pairs with the loads in scan().
      for (std::size_t slot = 0; slot < used_; ++slot)
        slots_[slot].store(nullptr, std::memory_order_release);
      if (has_retired_ && local_.retired.size() >= domain_.batch_) domain_.scan(local_);
    }

    template <Storable Link>
    auto* protect(std::size_t slot, const Link& link) {
      auto* node = link.load();
      while (!hold(slot, node, link, node)) node = link.load();
      return node;
    }

    template <Storable Node, Storable Link>
    bool hold(std::size_t slot, Node* node, const Link& link, Node* expected) {
      if (node == nullptr) return true;
      used_ = std::max(used_, slot + 1);
      slots_[slot].store(reinterpret_cast<std::byte*>(node));
      return link.load() == expected;
    }

    template <Storable Node>
    void retire(Node* node) {
      if (local_.retired.size() == local_.retired.capacity()) domain_.scan(local_);
      local_.retired.push_back(Retired::of<Memory>(node));
      has_retired_ = true;
    }

   private:
    HazardPointers& domain_;
    Local& local_;
    Slot* slots_;
    std::size_t used_ = 0;
    bool has_retired_ = false;
  };

 private:
  // Unused slots keep the threads' own on separate lines.
  static constexpr std::size_t gap = Memory::simulated ? 0 : line<Memory> / sizeof(Slot);

  Slot* slots_of(std::size_t thread) { return &slots_[gap + thread * (slots_each_ + gap)]; }

  [[gnu::noinline]] void scan(Local& local) {
    local.in_use.clear();
    for (std::size_t thread = 0; thread < locals_.size(); ++thread) {
      for (std::size_t slot = 0; slot < slots_each_; ++slot) {
        if (std::byte* node = slots_of(thread)[slot].load()) local.in_use.push_back(node);
      }
    }
    std::sort(local.in_use.begin(), local.in_use.end(), std::less<>());
    std::erase_if(local.retired, [&](const Retired& node) {
      if (std::binary_search(local.in_use.begin(), local.in_use.end(), node.address, std::less<>()))
        return false;
      node.free();
      return true;
    });
  }

  PerThread<Local, Memory> locals_;
  std::size_t slots_each_;
  std::size_t batch_;
  Array<Slot, Memory> slots_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_RECLAMATION_HAZARD_POINTERS_H_
