// Reading an array of registers one by one, for the snapshots.

#ifndef WAITLESS_REGISTERS_INTERNAL_COLLECT_H_
#define WAITLESS_REGISTERS_INTERNAL_COLLECT_H_

#include <cstddef>
#include <vector>

#include "waitless/registers/internal/index.h"
#include "waitless/registers/register.h"
#include "waitless/registers/storage.h"

namespace waitless::internal {

template <Register Cell>
std::vector<typename Cell::Value> collect(Array<Cell, typename Cell::Memory>& table, Thread me) {
  checked_index(me, table.size());
  std::vector<typename Cell::Value> copy;
  copy.reserve(table.size());
  for (std::size_t i = 0; i < table.size(); ++i) copy.push_back(table[i].read(me));
  return copy;
}

// The first position at which the stamps of two collects differ, or their size.
template <Storable Value>
std::size_t first_moved(const std::vector<Stamped<Value>>& before,
                        const std::vector<Stamped<Value>>& after) {
  std::size_t i = 0;
  while (i < before.size() && before[i].stamp == after[i].stamp) ++i;
  return i;
}

}  // namespace waitless::internal

#endif  // WAITLESS_REGISTERS_INTERNAL_COLLECT_H_
