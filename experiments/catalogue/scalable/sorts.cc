// The parallel sorts, on every sequence of four zeros and ones. By the 0-1 principle (book theorem
// 12.8.1), a network that sorts those sorts any four items.

#include <array>
#include <cstddef>
#include "waitless/experiments/baselines/sorting/bitonic_sort.h"
#include "waitless/experiments/baselines/sorting/sample_sort.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/proofs/claims.h"

namespace waitless::catalogue::sorts {
namespace {

using namespace baselines;
using Sim = SimulatedMemory;

template <Storable Sorter>
class ZerosAndOnes {
 public:
  // Each thread supplies half of the items, and checks the whole result.
  void sort(Thread me) {
    for (std::size_t index = me.index(); index < items_.size(); index += threads) {
      items_[index].write(Sim::choose(2));
      ones_[me.index()].modify() += items_[index].read();
    }
    sorter_.sort(me, items_);
    const std::size_t zeros = items_.size() - ones_[0].read() - ones_[1].read();
    for (std::size_t index = 0; index < items_.size(); ++index)
      expect(items_[index].read() == (index < zeros ? 0 : 1), "the result is not the sorted input");
  }

 private:
  static constexpr std::size_t threads = 2;

  Sorter sorter_{threads};
  std::array<Sim::Plain<std::size_t>, 4> items_;
  std::array<Sim::Plain<std::size_t>, threads> ones_;
};

template <Storable Sorter>
Claim sorts_zeros_and_ones() {
  using State = ZerosAndOnes<Sorter>;
  return claims::program<State>(
      {[](State& state) { state.sort(Thread(0)); }, [](State& state) { state.sort(Thread(1)); }});
}

const Shelf shelf({
    {.name = "sort/bitonic",
     .about = "Two threads sort four zeros and ones by the bitonic network (book 12.8)",
     .claim = sorts_zeros_and_ones<BitonicSort<std::size_t, Sim>>},
    {.name = "sort/sample",
     .about = "Two threads sort four zeros and ones by sample sort (book 12.9)",
     .claim = sorts_zeros_and_ones<SampleSort<std::size_t, Sim>>,
     .options = {.effort = 100'000, .preemptions = 1}},
});

}  // namespace
}  // namespace waitless::catalogue::sorts
