// Each case must fail to compile with one error, and that error must name the cure given here.

#include "waitless/consensus/rmw.h"

void misuse() {
  const waitless::TestAndSetConsensus<int> two(waitless::for_threads<2>);

#ifdef MISUSE_TOO_MANY_THREADS  // expect: a primitive with a higher consensus number
  const waitless::TestAndSetConsensus<int> three(waitless::for_threads<3>);
#endif
}
