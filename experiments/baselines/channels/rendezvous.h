// A channel with no buffer: the synchronous send of Micheletti's course notes (Parallel
// Programming, ETH, 4.6). send() returns only once a receiver has the message. Any number of
// threads may send and receive.
//
// It is the monitor of book 10.6.1, with close(). Its waiters sleep, and are served in no order;
// those of SynchronousDualQueue spin, and are served in turn.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_CHANNELS_RENDEZVOUS_H_
#define WAITLESS_EXPERIMENTS_BASELINES_CHANNELS_RENDEZVOUS_H_

#include <concepts>
#include <optional>
#include <utility>
#include "waitless/experiments/baselines/monitors/monitor.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines {

template <std::movable Message, BlockingMemoryPolicy Memory = NativeMemory>
class RendezvousChannel {
 public:
  // False if the channel is closed before a receiver takes the message, which is then dropped.
  bool send(Message message) {
    auto lock = enter<Memory>(mutex_);
    await<Memory>(lock, changed_, [this] { return closed_.read() || !sending_.read(); });
    if (closed_.read()) return false;
    offer_.modify().emplace(std::move(message));
    sending_.write(true);
    changed_.notify_all();
    await<Memory>(lock, changed_, [this] { return closed_.read() || !offer_.read(); });
    const bool taken = !offer_.read();
    offer_.modify().reset();
    sending_.write(false);
    changed_.notify_all();
    return taken;
  }

  // Nothing once the channel is closed.
  std::optional<Message> receive() {
    auto lock = enter<Memory>(mutex_);
    await<Memory>(lock, changed_, [this] { return closed_.read() || offer_.read(); });
    if (closed_.read()) return std::nullopt;
    changed_.notify_all();
    return std::exchange(offer_.modify(), std::nullopt);
  }

  void close() {
    const auto lock = enter<Memory>(mutex_);
    closed_.write(true);
    changed_.notify_all();
  }

 private:
  typename Memory::Mutex mutex_;
  typename Memory::ConditionVariable changed_;
  typename Memory::template Plain<std::optional<Message>> offer_;
  // Keeps other senders out until this one has learnt what became of its offer.
  typename Memory::template Plain<bool> sending_;
  typename Memory::template Plain<bool> closed_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_CHANNELS_RENDEZVOUS_H_
