// The thread slots alone, without the advice that usually finds a caller a free one.

#include <cstdint>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/proofs/claims.h"
#include "waitless/universal/internal/threads/call_guard.h"

namespace waitless::catalogue::slots {
namespace {

using Sim = SimulatedMemory;

// Two threads share two slots, so no call may be refused. One goes from slot to slot, as the advice
// may tell it to, and so can be in the way wherever the other's search looks.
class Hopping {
 public:
  static Claim claim() {
    return claims::program<Hopping>({[](Hopping& all) { all.search(); },
                                     [](Hopping& all) {
                                       for (const std::uint32_t slot : {0U, 1U, 0U, 1U})
                                         all.prefer(slot);
                                     }});
  }

  Hopping() {
    auto& first = slots_.search(2, 0);
    slots_.search(4, 0).lock.unlock(4);
    first.lock.unlock(2);
  }

 private:
  void search() { internal::CallGuard(slots_, internal::WithoutSlot()).take_any(0); }

  void prefer(std::uint32_t slot) {
    internal::CallGuard guard(slots_, internal::WithoutSlot());
    if (!guard.try_take(slot)) guard.take_any(0);
  }

  internal::Heap<Sim> heap_;
  internal::SlotTable<internal::ThreadSlot<Sim>, Sim> slots_{heap_, 2};
};

const Shelf shelf({
    {.name = "universal/thread-slots-hopping",
     .about = "No thread that goes from slot to slot makes another's search fail",
     .claim = Hopping::claim,
     .options = {.search = Search::exhaustive}},
});

}  // namespace
}  // namespace waitless::catalogue::slots
