// Which threads share a cluster: a group of processors that reach each other's caches quickly (book
// 7.7). Threads with neighbouring numbers do. Pinning them to match is up to the caller.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_LOCKS_CLUSTERS_H_
#define WAITLESS_EXPERIMENTS_BASELINES_LOCKS_CLUSTERS_H_

#include <cstddef>
#include <stdexcept>
#include "waitless/experiments/baselines/layout.h"

namespace waitless::baselines {

template <MemoryPolicy Memory>
class Clusters {
 public:
  Clusters(std::size_t threads, std::size_t clusters) : cluster_of_(threads) {
    if (clusters == 0) throw std::invalid_argument("a lock needs at least one cluster");
    for (std::size_t index = 0; index < threads; ++index)
      cluster_of_[index] = index * clusters / threads;
  }

  std::size_t of(Thread me) { return cluster_of_[me]; }

 private:
  PerThread<std::size_t, Memory> cluster_of_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_LOCKS_CLUSTERS_H_
