// A channel with room for `capacity` messages: the asynchronous send of Micheletti's course notes
// (Parallel Programming, ETH, 4.6). A sender waits only while the buffer is full. Any number of
// threads may send and receive, and messages arrive in order.
//
// It is the one-monitor queue of book 8.2, with close().

#ifndef WAITLESS_EXPERIMENTS_BASELINES_CHANNELS_BUFFERED_H_
#define WAITLESS_EXPERIMENTS_BASELINES_CHANNELS_BUFFERED_H_

#include <concepts>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <utility>
#include "waitless/experiments/baselines/monitors/monitor.h"
#include "waitless/registers/native_memory.h"
#include "waitless/registers/storage.h"

namespace waitless::baselines {

template <std::movable Message, BlockingMemoryPolicy Memory = NativeMemory>
class BufferedChannel {
 public:
  explicit BufferedChannel(std::size_t capacity) : slots_(capacity) {
    if (capacity == 0)
      throw std::invalid_argument("a channel with no room for a message is a RendezvousChannel");
  }

  // False if the channel is closed before there is room. The message is then dropped.
  bool send(Message message) {
    auto lock = enter<Memory>(mutex_);
    await<Memory>(lock, not_full_,
                  [this] { return closed_.read() || size_.read() < slots_.size(); });
    if (closed_.read()) return false;
    slots_[wrapped(head_.read() + size_.read())].modify().emplace(std::move(message));
    ++size_.modify();
    not_empty_.notify_one();  // For every message, or a wake-up is lost (book 8.2.2).
    return true;
  }

  // Nothing once the channel is closed and empty.
  std::optional<Message> receive() {
    auto lock = enter<Memory>(mutex_);
    await<Memory>(lock, not_empty_, [this] { return closed_.read() || size_.read() != 0; });
    if (size_.read() == 0) return std::nullopt;
    std::optional<Message> message = std::exchange(slots_[head_.read()].modify(), std::nullopt);
    head_.write(wrapped(head_.read() + 1));
    --size_.modify();
    not_full_.notify_one();
    return message;
  }

  void close() {
    const auto lock = enter<Memory>(mutex_);
    closed_.write(true);
    not_full_.notify_all();
    not_empty_.notify_all();
  }

 private:
  [[nodiscard]] std::size_t wrapped(std::size_t index) const {
    return index < slots_.size() ? index : index - slots_.size();
  }

  typename Memory::Mutex mutex_;
  typename Memory::template Plain<std::size_t> head_;
  typename Memory::template Plain<std::size_t> size_;
  typename Memory::template Plain<bool> closed_;
  Array<typename Memory::template Plain<std::optional<Message>>, Memory> slots_;
  typename Memory::ConditionVariable not_full_;
  typename Memory::ConditionVariable not_empty_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_CHANNELS_BUFFERED_H_
