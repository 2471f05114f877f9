// Refuses an index that an object was not made for.

#ifndef WAITLESS_REGISTERS_INTERNAL_INDEX_H_
#define WAITLESS_REGISTERS_INTERNAL_INDEX_H_

#include <cstddef>
#include <stdexcept>
#include <string>

#include "waitless/registers/thread.h"

namespace waitless::internal {

inline std::size_t checked_index(Thread me, std::size_t threads) {
  if (me.index() >= threads) {
    throw std::out_of_range("waitless: thread " + std::to_string(me.index()) +
                            " called an object made for " + std::to_string(threads) + " threads");
  }
  return me.index();
}

}  // namespace waitless::internal

#endif  // WAITLESS_REGISTERS_INTERNAL_INDEX_H_
