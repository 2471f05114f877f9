// Asks for cache lines before they are needed, so that their misses overlap.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_ADVICE_PREFETCH_H_
#define WAITLESS_UNIVERSAL_INTERNAL_ADVICE_PREFETCH_H_

#include <cstddef>

#include "waitless/registers/memory.h"
#include "waitless/universal/internal/storage/heap.h"

namespace waitless::internal {

enum class Intent : bool { read, update };

template <Storable Value>
void prefetch_to_write(const Value* address) {
#ifdef __x86_64__
  asm("prefetchw %0" : : "m"(*reinterpret_cast<const char*>(address)));
#else
  __builtin_prefetch(address, 1);
#endif
}

inline void prefetch_to_write(const std::byte* begin, const std::byte* end) {
  for (const std::byte* line = begin; line < end; line += cache_line) prefetch_to_write(line);
}

// The lines that the next proposal from a ReplicaSlot will write, which come from a rival together.
template <Storable Slot>
[[gnu::always_inline]] inline void prefetch_proposal(Intent intent, const Slot& slot) {
  if (intent != Intent::update) return;
  const auto& place = slot.place();
  const auto& allotment = slot.contents.read().cells;
  prefetch_to_write(place.segment->consensus_at(place.offset));
  if (allotment.segment == place.number()) prefetch_to_write(place.segment->cell(allotment.next));
}

// The version that a copying construction is about to pin, and what an update will then write.
// A spare is the Versions::Handle of the next draft, if it is before `end`.
template <Storable Version, Storable Root, Storable Spare>
[[gnu::always_inline]] inline void prefetch_pin(Intent intent, const Version& version,
                                                const Root& root, const Spare* spare,
                                                const Spare* end) {
  __builtin_prefetch(&version);
  if (intent != Intent::update) return;
  prefetch_to_write(&root);
  if (spare < end) prefetch_to_write(spare->version);
}

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_ADVICE_PREFETCH_H_
