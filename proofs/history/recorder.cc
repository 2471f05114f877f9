#include "waitless/proofs/history/recorder.h"

#include <atomic>
#include <chrono>
#include <limits>
#include <stdexcept>

namespace waitless {
namespace {

std::uint64_t read_clock() {
  return static_cast<std::uint64_t>(std::chrono::steady_clock::now().time_since_epoch().count());
}

// Reading the clock is no memory access, so memory orders say nothing about it. This keeps the
// processor from running later instructions before earlier ones. It drains no store buffer.
void finish_instructions() {
#if defined(__x86_64__)
  asm volatile("lfence" ::: "memory");
#elif defined(__aarch64__)
  asm volatile("isb" ::: "memory");
#else
  std::atomic_thread_fence(std::memory_order_seq_cst);
#endif
}

// Waits until this thread's stores are visible to all. ThreadSanitizer does not see it.
void finish_stores() {
#if defined(__x86_64__)
  asm volatile("lock orq $0, (%%rsp)" ::: "memory", "cc");
#elif defined(__aarch64__)
  asm volatile("dsb ish" ::: "memory");
#endif
  finish_instructions();
}

}  // namespace

Recorder::Recorder(std::size_t threads, RecorderOptions options)
    : lanes_(threads), burst_(options.burst) {
  if (burst_ == 0) throw std::invalid_argument("waitless: a burst has at least one call");
  for (Lane& lane : lanes_) {
    lane.slots.reserve(options.reserve);
    lane.text.reserve(options.reserve * 24);
  }
}

void Recorder::begin(Thread me, std::string_view name, std::string_view argument) {
  if (me.index() >= lanes_.size()) {
    throw std::out_of_range("waitless: the Recorder was made for " + std::to_string(lanes_.size()) +
                            " threads, so it has no thread " + std::to_string(me.index()));
  }
  Lane& lane = lanes_[me.index()];
  lane.text.append(name).append(argument);
  lane.slots.push_back({0, std::numeric_limits<std::uint64_t>::max(),
                        static_cast<std::uint32_t>(name.size()),
                        static_cast<std::uint32_t>(argument.size()), 0, false, false});
  Slot& slot = lane.slots.back();
  if (lane.closed + 1 < lane.slots.size()) {
    slot.begin = lane.slots[lane.closed].begin;
    return;
  }
  // A coarse clock must tick, or this call would seem to overlap the thread's last one.
  while (slot.begin <= lane.last_end) slot.begin = read_clock();
  finish_instructions();
}

void Recorder::end(Thread me, std::optional<std::string_view> result) {
  Lane& lane = lanes_.at(me.index());
  if (lane.slots.empty() || lane.slots.back().returned) {
    throw std::logic_error("waitless: Recorder::end() with no begin()");
  }
  Slot& slot = lane.slots.back();
  slot.returned = true;
  if (lane.slots.size() - lane.closed >= burst_) flush(me);
  if (!result) return;
  lane.text.append(*result);
  slot.has_result = true;
  slot.result_size = static_cast<std::uint32_t>(result->size());
}

void Recorder::flush(Thread me) {
  Lane& lane = lanes_.at(me.index());
  finish_stores();
  lane.last_end = read_clock();
  // A call that is still running keeps its burst open.
  const bool is_running = !lane.slots.empty() && !lane.slots.back().returned;
  const std::size_t ended = lane.slots.size() - (is_running ? 1 : 0);
  while (lane.closed < ended) lane.slots[lane.closed++].end = lane.last_end;
}

History Recorder::history() const {
  std::size_t count = 0;
  for (const Lane& lane : lanes_) count += lane.slots.size();
  std::vector<HistoryEntry> entries;
  entries.reserve(count);
  for (std::size_t thread = 0; thread < lanes_.size(); ++thread) {
    std::string_view text = lanes_[thread].text;
    const auto take = [&](std::size_t size) {
      return std::exchange(text, text.substr(size)).substr(0, size);
    };
    for (const Slot& slot : lanes_[thread].slots) {
      entries.push_back({.process = static_cast<std::int64_t>(thread),
                         .name = take(slot.name_size),
                         .argument = take(slot.argument_size),
                         .begin = slot.begin});
      if (slot.has_result) entries.back().result = take(slot.result_size);
      if (slot.returned) entries.back().end = slot.end;
    }
  }
  return History(entries);
}

}  // namespace waitless
