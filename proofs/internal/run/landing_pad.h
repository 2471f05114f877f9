// Where a function goes on when a call in it throws. This reads the unwind tables that GCC and
// Clang write for x86-64 (Linux Standard Base, "Exception Frames", and the Itanium C++ ABI's
// call-site table).

#ifndef WAITLESS_PROOFS_INTERNAL_RUN_LANDING_PAD_H_
#define WAITLESS_PROOFS_INTERNAL_RUN_LANDING_PAD_H_

#include <cstdint>
#include <optional>

namespace waitless::internal {

struct CallSite {
  std::uintptr_t landing_pad = 0;  // 0 if an exception just leaves the function.
  bool ends_function = false;      // Nothing follows the call, which therefore never returns.
};

// Nothing if the function has no tables, or tables in an encoding that is not known here.
std::optional<CallSite> find_call_site(std::uintptr_t return_address);

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_RUN_LANDING_PAD_H_
