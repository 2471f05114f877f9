// What the run in progress has spent, as the checker counts it. It must not be compiled in one unit
// with the constructions, whose internal names clash with the checker's.

#ifndef WAITLESS_EXPERIMENTS_CATALOGUE_METER_METER_H_
#define WAITLESS_EXPERIMENTS_CATALOGUE_METER_METER_H_

namespace waitless::catalogue {

// Of the calling thread's call. A reading of the clock counts as one.
long steps_so_far();

// Of what is allocated through Memory.
struct Storage {
  long allocations = 0;  // So far.
  long blocks = 0;       // In use.
  long bytes = 0;
};

Storage storage_now();

}  // namespace waitless::catalogue

#endif  // WAITLESS_EXPERIMENTS_CATALOGUE_METER_METER_H_
