// How a textbook construction works out a call's result.
//
//   waitless::TextbookWaitFree<Map> map({}, {.max_threads = 4}, waitless::Replay::from_cursor);

#ifndef WAITLESS_UNIVERSAL_REPLAY_H_
#define WAITLESS_UNIVERSAL_REPLAY_H_

#include <cstdint>

namespace waitless {

enum class Replay : std::uint8_t {
  whole_log,    // As in the book: from the initial state, so the k-th call runs k operations.
  from_cursor,  // Each of the n threads keeps a copy of the object, and runs only what is new.
};

}  // namespace waitless

#endif  // WAITLESS_UNIVERSAL_REPLAY_H_
