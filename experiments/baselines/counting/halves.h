// The two networks of half the width from which a network is built. One of width 2 has none.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_COUNTING_HALVES_H_
#define WAITLESS_EXPERIMENTS_BASELINES_COUNTING_HALVES_H_

#include <cstddef>
#include <memory>
#include "waitless/experiments/baselines/fault.h"
#include "waitless/registers/storage.h"

namespace waitless::baselines {

// Network may be incomplete where this is declared, so no concept can constrain it.
template <class Network, MemoryPolicy Memory>
class Halves {
 public:
  // Each is Network(width / 2, args...).
  template <Storable... Args>
  explicit Halves(std::size_t width, const Args&... args) {
    if (width == 2) return;
    for (auto& half : halves_) half.reset(create<Network, Memory>(width / 2, args...));
  }

  Network& operator[](std::size_t index) { return dereference<Memory>(halves_[index].get()); }

 private:
  struct Destroy {
    void operator()(Network* half) const { destroy<Memory>(half); }
  };

  std::unique_ptr<Network, Destroy> halves_[2];
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_COUNTING_HALVES_H_
