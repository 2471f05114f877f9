// A sandbox may forbid system calls at any time. Under the strict mode of seccomp(2), any but read,
// write and exit kills the process, so this one exits with 0 only if its calls make none.

#include <linux/membarrier.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdio>

#include "waitless/universal/wait_free_realtime.h"

int main() {
  waitless::WaitFreeRealtime<long> number(7);
  waitless::NativeMemory::light_fence();
  waitless::NativeMemory::heavy_fence();
  // The kernel refuses the barrier of a process that has not registered for it.
  if (syscall(SYS_membarrier, MEMBARRIER_CMD_PRIVATE_EXPEDITED, 0, 0) == 0) return 1;
  if (prctl(PR_SET_SECCOMP, SECCOMP_MODE_STRICT) != 0) {
    std::puts("skipped: this kernel has no strict seccomp mode");
    return 77;
  }
  // That mode also forbids the instruction behind the clock.
  long sum = 0;
  for (int i = 0; i < 1000; ++i) sum += number.read([](long n) { return n; });
  syscall(SYS_exit, sum == 7000 ? 0 : 1);
}
