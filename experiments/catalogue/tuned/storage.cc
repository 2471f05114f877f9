// The containers under the constructions, each alone and at sizes that whole calls do not reach.

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/constructions/claims.h"
#include "waitless/proofs/claims.h"
#include "waitless/registers/storage.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/pool.h"
#include "waitless/universal/internal/storage/table.h"

namespace waitless::catalogue::storage {
namespace {

using Sim = SimulatedMemory;

// One thread grows a table, and another uses what it finds there.
struct Growing {
  struct Element {
    explicit Element(std::uint32_t position) : index(1, std::in_place, position) {}
    Array<Sim::Plain<std::uint32_t>, Sim> index;
  };

  static Claim claim() {
    const auto grow = [](Growing& all) { all.reach(2); };
    const auto follow = [](Growing& all) {
      if (const std::uint32_t size = all.table.size())
        expect(all.table[size - 1].index[0].read() == size - 1, "an element has another's index");
      all.reach(1);
    };
    return claims::program<Growing>({grow, follow}, [](Growing& all) { all.reach(9); });
  }

  void reach(std::uint32_t count) {
    for (std::uint32_t index = 0; index < count; ++index)
      expect(table.reach(index).index[0].read() == index, "an element has another's index");
    expect(table.size() >= count && table.size() <= std::max(count, 2U), "the size is wrong");
  }

  internal::Heap<Sim> heap;
  internal::Table<Element, Sim> table{heap};
};

// Two threads take nodes and let them go, and a third retains one late, as a helper may.
struct Pooling {
  struct Node : internal::Pooled<Node, Sim> {
    explicit Node(std::uint32_t position) : Pooled(position) {}
    void clear() noexcept { is_full.write(false); }
    Sim::Plain<bool> is_full;
  };

  static Claim claim() {
    const auto use = [](Pooling& all) {
      const internal::Ref<Node> node = all.pool.take();
      expect(!node->is_full.read(), "a node that is in use is taken");
      node->is_full.write(true);
    };
    const auto retain = [](Pooling& all) { internal::Ref<Node>::share(all.pool[0]); };
    return claims::program<Pooling>({use, use, retain}, [](Pooling& all) {
      for (std::uint32_t index = 0; index < all.pool.size(); ++index)
        expect(!all.pool[index].is_full.read() && all.pool[index].claim(), "a node is not let go");
    });
  }

  Pooling() { pool.take(); }

  internal::Heap<Sim> heap;
  internal::Pool<Node, Sim> pool{heap};
};

// Blocks pass from thread to thread, and one of another size is not handed out.
struct Recycling {
  static Claim claim() {
    return claims::program<Recycling>(
        {[](Recycling& all) { all.use(8); }, [](Recycling& all) { all.use(8); }},
        [](Recycling& all) {
          all.use(100);
          expect(all.heap.bytes() == 128, "a spare of the wrong size is kept");
          all.blocks.free_spares();
          expect(all.heap.bytes() == 0, "a spare is not freed");
        });
  }

  void use(std::size_t bytes) {
    std::byte* block = blocks.take(bytes);
    blocks.give_back(internal::vacate(::new (block) Sim::Plain<int>()), bytes);
  }

  internal::Heap<Sim> heap;
  internal::Recycler<Sim> blocks{heap, 1, 1};
};

const Shelf shelf({
    {.name = "universal/storage-table",
     .about = "The table of slots and nodes grows while other threads use it",
     .claim = Growing::claim},
    {.name = "universal/storage-pool",
     .about = "The pool of replicas and requests gives a node to one thread at a time",
     .claim = Pooling::claim,
     .options = {.threads = 3},
     .quick = sampled({.threads = 3}, 1000)},
    {.name = "universal/storage-recycler",
     .about = "Spare blocks pass between threads without a race or a leak",
     .claim = Recycling::claim},
});

}  // namespace
}  // namespace waitless::catalogue::storage
