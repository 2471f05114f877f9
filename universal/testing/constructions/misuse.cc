// Each case must fail to compile with one error, and that error must name the cure given here.

#include <memory>

#include "waitless/consensus/rmw.h"
#include "waitless/universal/textbook_wait_free.h"
#include "waitless/universal/wait_free_by_copy.h"

void misuse(waitless::WaitFreeByCopy<int>& copied, int more) {
  using Pair = waitless::TextbookWaitFree<int, waitless::TestAndSetConsensus>;
  Pair logged(more, waitless::for_threads<2>);
  copied.update([](int& sum, int added) { sum += added; }, more);

#ifdef MISUSE_TOO_MANY_THREADS  // expect: a primitive with a higher consensus number
  const Pair three(0, waitless::for_threads<3>);
#endif

#ifdef MISUSE_CAPTURE  // expect: waitless::by_value(callable)
  copied.update([&](int& sum) { sum += more; });
#endif

#ifdef MISUSE_POINTER_RESULT  // expect: return a copy of the data
  logged.read([](const int& sum) { return &sum; });
#endif

#ifdef MISUSE_UNCOPYABLE_CLASS  // expect: give it a copy constructor
  const waitless::TextbookWaitFree<std::unique_ptr<int>> owner;
#endif
}
