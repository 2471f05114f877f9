// A program that uses NativeMemory but none of its asymmetric fences must not register for
// membarrier(2), which a sandbox may forbid. The kernel refuses an unregistered process's barrier.

#include <linux/membarrier.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "waitless/registers/native_memory.h"

int main() {
  waitless::NativeMemory::spin_hint();
  return syscall(SYS_membarrier, MEMBARRIER_CMD_PRIVATE_EXPEDITED, 0, 0) == 0 ? 1 : 0;
}
