#include "waitless/experiments/benchmarks/workload.h"

#include <malloc.h>

#include "waitless/experiments/benchmarks/cell.h"
#include "waitless/experiments/benchmarks/states.h"

namespace waitless::bench {

const KeySet& initial_set(Workload workload) {
  static const KeySet small(keys_of(Workload::set1k));
  static const KeySet large(keys_of(Workload::set100k));
  return workload == Workload::set1k ? small : large;
}

void defragment_heap() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace waitless::bench
