// Records what threads do to a concurrent object, to be checked afterwards.
//
//   waitless::Recorder recorder(4);
//   recorder.record(me, "enqueue", 7, [&] { queue.push(7); });  // On each thread.
//   recorder.record(me, "dequeue", [&] { return queue.try_pop(); });
//   waitless::check_history(recorder.history(), "queue");       // After joining them.
//
// Each thread writes only to its own buffer and reads the monotonic clock, so recording makes
// nothing in one thread happen before anything in another, and ThreadSanitizer misses no race. The
// clock is read before a call can have started and after its stores are visible, so an interval
// always holds the call. That takes a fence after the call, which could hide a missing fence
// between two calls. So calls can be recorded in bursts: they share one interval, have nothing
// between them, and are ordered by their thread's program order.
//
// The caller must ensure that each Thread is used by one thread at a time.

#ifndef WAITLESS_PROOFS_HISTORY_RECORDER_H_
#define WAITLESS_PROOFS_HISTORY_RECORDER_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "waitless/objects/text.h"
#include "waitless/proofs/history/history.h"
#include "waitless/registers/thread.h"

namespace waitless {

struct RecorderOptions {
  std::size_t burst = 1;    // Calls of a thread that share one interval.
  std::size_t reserve = 0;  // Calls of each thread to make room for beforehand.
};

class Recorder {
 public:
  // Throws std::invalid_argument for a burst of 0.
  explicit Recorder(std::size_t threads, RecorderOptions options = {});

  // Makes the call and returns its result. One that throws is recorded as unfinished. Pass several
  // arguments as a tuple. Throws std::out_of_range for a thread that there is no room for.
  template <Printable Argument, std::invocable Function>
  std::invoke_result_t<Function&> record(Thread me, std::string_view name, const Argument& argument,
                                         Function function) {
    begin(me, name, to_text(argument));
    if constexpr (std::is_void_v<std::invoke_result_t<Function&>>) {
      function();
      end(me, std::nullopt);
    } else {
      std::invoke_result_t<Function&> result = function();
      end(me, to_text(result));
      return result;
    }
  }

  template <std::invocable Function>
  std::invoke_result_t<Function&> record(Thread me, std::string_view name, Function function) {
    return record(me, name, std::optional<int>(), std::move(function));
  }

  // The two halves of record(), for values that are text already.
  void begin(Thread me, std::string_view name, std::string_view argument);
  void end(Thread me, std::optional<std::string_view> result);

  // Ends the thread's burst now. Otherwise its last one lasts to the end of the history.
  void flush(Thread me);

  // Every recording must happen before this call, as it does once the threads are joined.
  [[nodiscard]] History history() const;

 private:
  struct Slot {
    std::uint64_t begin;
    std::uint64_t end;
    std::uint32_t name_size;
    std::uint32_t argument_size;
    std::uint32_t result_size;
    bool returned;
    bool has_result;
  };

  // Aligned, so that no two threads write to one cache line or to a prefetched pair.
  struct alignas(128) Lane {
    std::vector<Slot> slots;
    std::string text;
    std::size_t closed = 0;  // The slots before this one have their ends.
    std::uint64_t last_end = 0;
  };

  std::vector<Lane> lanes_;
  std::size_t burst_;
};

}  // namespace waitless

#endif  // WAITLESS_PROOFS_HISTORY_RECORDER_H_
