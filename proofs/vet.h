// Is this class safe to replicate? vet() looks for what types do not show: copies that share memory
// or behave differently, updates that are not deterministic or have effects outside the object, and
// const methods that write.
//
//   const auto cache = waitless::describe<Lru>(
//       waitless::mutator("touch", &Lru::touch, waitless::values(1, 2, 3)),
//       waitless::observer("oldest", &Lru::oldest));
//   const waitless::VetReport report = waitless::vet(cache);
//   EXPECT_TRUE(report.holds()) << report;
//
// It runs seeded sequences of the described calls on originals and on copies, each in a child
// process, so the class may crash, and its effects go no further. It needs Linux. The caller must
// ensure that every sequence of those calls is legal; one may throw. docs/vetting.md has its
// limits.

#ifndef WAITLESS_PROOFS_VET_H_
#define WAITLESS_PROOFS_VET_H_

#include <chrono>
#include <cstddef>
#include <cstdint>

#include "waitless/objects/description.h"
#include "waitless/proofs/vet/internal/search.h"
#include "waitless/proofs/vet/internal/subject.h"
#include "waitless/proofs/vet/report.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/calls/clone.h"

namespace waitless {

template <Storable T>
struct VetOptions {
  std::size_t sequences = 48;
  std::size_t calls = 200;  // In the longest, from 1 to 10,000.
  std::uint64_t seed = 1;
  std::chrono::duration<double> time = std::chrono::seconds(60);  // Then it is inconclusive.
  // False for a class that is only for WaitFree, LockFree and the textbook constructions. A read
  // has its replica to itself there, so a const method may write as long as no result shows it.
  bool shared_reads = true;
  internal::Clone<T> clone = {};  // As Options::clone.
};

// Throws InputError for options out of range, and for a description with nothing to call.
template <Described Class>
VetReport vet(const Class& description, const VetOptions<typename Class::Class>& options = {}) {
  return internal::vetting::search(internal::vetting::subject_of(description, options.clone),
                                   {.sequences = options.sequences,
                                    .calls = options.calls,
                                    .seed = options.seed,
                                    .time = options.time,
                                    .shared_reads = options.shared_reads})
      .report;
}

}  // namespace waitless

#endif  // WAITLESS_PROOFS_VET_H_
