// A fence that costs nothing where it runs often, paired with one that costs a microsecond where it
// runs rarely (Goldblatt, "Asymmetric fences", P1202).
//
// On Linux the heavy one is membarrier(2), which interrupts the cores that run this process. It
// waits for those cores, never for a thread. Elsewhere, where the kernel refuses at start-up, or
// with WAITLESS_NO_MEMBARRIER defined throughout the program, both are seq_cst fences.

#ifndef WAITLESS_REGISTERS_INTERNAL_ASYMMETRIC_FENCES_H_
#define WAITLESS_REGISTERS_INTERNAL_ASYMMETRIC_FENCES_H_

#include <atomic>

#if defined(__linux__) && !defined(WAITLESS_NO_MEMBARRIER) && __has_include(<linux/membarrier.h>)
#define WAITLESS_HAS_MEMBARRIER
#include <linux/membarrier.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#endif

namespace waitless::internal {

// A template, so that only a program that uses the fences registers for them.
template <bool used = true>
class AsymmetricFences {
 public:
  [[gnu::always_inline]] static void light() noexcept {
    if (is_registered_) [[likely]] {
      std::atomic_signal_fence(std::memory_order_seq_cst);
    } else {
      full();
    }
  }

  // Another shared library may have registered before this one, so it always asks the kernel.
  static void heavy() noexcept {
    full();
#ifdef WAITLESS_HAS_MEMBARRIER
    while (!ask(MEMBARRIER_CMD_PRIVATE_EXPEDITED) && is_registered_) {
      if (errno == ENOMEM) continue;
      static_cast<void>(
          std::fputs("waitless: membarrier(2) was forbidden after start-up; allow it, or define "
                     "WAITLESS_NO_MEMBARRIER\n",
                     stderr));
      std::abort();
    }
    full();
#endif
  }

 private:
  [[gnu::noinline]] static void full() noexcept {
#ifdef __SANITIZE_THREAD__
    static std::atomic<int> word;  // GCC's ThreadSanitizer refuses fences.
    word.fetch_add(0);
#else
    std::atomic_thread_fence(std::memory_order_seq_cst);
#endif
  }

#ifdef WAITLESS_HAS_MEMBARRIER
  static bool ask(int command) noexcept { return syscall(SYS_membarrier, command, 0, 0) == 0; }

  // At start-up, when it is quick. Until then it is false, which is safe.
  static inline const bool is_registered_ = ask(MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED);
#else
  static constexpr bool is_registered_ = false;
#endif
};

}  // namespace waitless::internal

#endif  // WAITLESS_REGISTERS_INTERNAL_ASYMMETRIC_FENCES_H_
