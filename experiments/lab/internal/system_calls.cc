#include "waitless/experiments/lab/internal/system_calls.h"

#include <pthread.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cerrno>
#include <cstdint>

#include "waitless/experiments/lab/internal/state.h"

namespace waitless::internal::bench {

#if defined(__x86_64__) && defined(PR_SET_SYSCALL_USER_DISPATCH)

namespace {

// The kernel reads it at each system call.
constinit thread_local volatile char selector = SYSCALL_DISPATCH_FILTER_ALLOW;

// Made in a handler, these would act on its stack or its signal mask.
constexpr std::array<long, 8> calls_to_retry = {
    SYS_clone,          SYS_clone3,       SYS_fork,         SYS_vfork,
    SYS_rt_sigprocmask, SYS_rt_sigreturn, SYS_rt_sigaction, SYS_sigaltstack};

void count_and_make(long number, gregset_t& registers) {
  selector = SYSCALL_DISPATCH_FILTER_ALLOW;
  ++counts.system_calls;
  if (std::ranges::count(calls_to_retry, number) != 0) {
    registers[REG_RIP] -= 2;  // The length of the syscall instruction.
    return;
  }
  const int saved = errno;
  const long result = syscall(number, registers[REG_RDI], registers[REG_RSI], registers[REG_RDX],
                              registers[REG_R10], registers[REG_R8], registers[REG_R9]);
  registers[REG_RAX] = result == -1 ? -errno : result;
  errno = saved;
  selector = SYSCALL_DISPATCH_FILTER_BLOCK;
}

}  // namespace

SystemCallCounter::SystemCallCounter() {
  // Another handler's system calls would be counted too, and be fatal if it blocked SIGSYS.
  sigset_t others;
  sigfillset(&others);
  for (const int fault : {SIGSYS, SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP})
    sigdelset(&others, fault);
  pthread_sigmask(SIG_SETMASK, &others, &earlier_mask_);

  struct sigaction action = {};
  action.sa_flags = SA_SIGINFO;
  action.sa_sigaction = [](int /*signal*/, siginfo_t* info, auto* context) {
    count_and_make(info->si_syscall, static_cast<ucontext_t*>(context)->uc_mcontext.gregs);
  };
  sigaction(SIGSYS, &action, &earlier_action_);
  // The handler returns through a system call in the C library's restorer, which must be exempt.
  sigaction(SIGSYS, nullptr, &action);
  constexpr std::uintptr_t restorer_bytes = 16;
  if (action.sa_restorer == nullptr ||
      prctl(PR_SET_SYSCALL_USER_DISPATCH, PR_SYS_DISPATCH_ON,
            std::bit_cast<std::uintptr_t>(action.sa_restorer), restorer_bytes, &selector) != 0)
    return;
  const std::uint64_t before = counts.system_calls;
  turn(true);
  syscall(SYS_getppid);
  turn(false);
  works_ = counts.system_calls == before + 1;
}

SystemCallCounter::~SystemCallCounter() {
  turn(false);
  prctl(PR_SET_SYSCALL_USER_DISPATCH, PR_SYS_DISPATCH_OFF, 0UL, 0UL, 0UL);
  sigaction(SIGSYS, &earlier_action_, nullptr);
  pthread_sigmask(SIG_SETMASK, &earlier_mask_, nullptr);
}

void SystemCallCounter::turn(bool on) {
  selector = on ? SYSCALL_DISPATCH_FILTER_BLOCK : SYSCALL_DISPATCH_FILTER_ALLOW;
  std::atomic_signal_fence(std::memory_order_seq_cst);
}

#else

SystemCallCounter::SystemCallCounter() = default;
SystemCallCounter::~SystemCallCounter() = default;
void SystemCallCounter::turn(bool /*on*/) {}

#endif

}  // namespace waitless::internal::bench
