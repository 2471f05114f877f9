// Counts one thread's system calls, with Linux's syscall user dispatch on x86-64.
//
// While counting is on, the kernel turns each system call into a SIGSYS, whose handler counts it
// and makes it. That takes a microsecond or more. Code that makes no system call runs as fast as
// ever.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_SYSTEM_CALLS_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_SYSTEM_CALLS_H_

#include <csignal>

namespace waitless::internal::bench {

// Adds to counts.system_calls, on the thread that made it. One may exist at a time. Meanwhile it
// handles SIGSYS, and other threads get the process's signals.
class SystemCallCounter {
 public:
  SystemCallCounter();
  SystemCallCounter(const SystemCallCounter&) = delete;
  SystemCallCounter& operator=(const SystemCallCounter&) = delete;
  ~SystemCallCounter();

  // Whether it saw a trial system call.
  [[nodiscard]] bool works() const { return works_; }

  // It starts off. A call that starts a thread or process, or changes how signals are handled, is
  // counted and turns it off.
  static void turn(bool on);

 private:
  struct sigaction earlier_action_ = {};
  sigset_t earlier_mask_ = {};
  bool works_ = false;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_SYSTEM_CALLS_H_
