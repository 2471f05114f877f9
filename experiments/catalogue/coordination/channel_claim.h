// The claim of a channel or a blocking queue, with the property that each breach violates:
//
//   "delivery"          Each message that was sent arrives once, and no other does.
//   "order"             A receiver gets a sender's messages in the order of their sending.
//   "capacity"          The sends that have ended outnumber the receives that have begun by at
//                       most the capacity. With a capacity of 0, a send waits for its receiver.
//   "data race"         What a sender did before a send happens before the message's receipt.
//   "deadlock-freedom"  Every call returns.

#ifndef WAITLESS_EXPERIMENTS_CATALOGUE_COORDINATION_CHANNEL_CLAIM_H_
#define WAITLESS_EXPERIMENTS_CATALOGUE_COORDINATION_CHANNEL_CLAIM_H_

#include <atomic>
#include <concepts>
#include <cstddef>
#include <optional>
#include <type_traits>
#include <vector>
#include "waitless/experiments/catalogue/coordination/program.h"

namespace waitless::catalogue::coordination {

// How many calls each thread makes. The two sums must be equal, unless the channel is closed.
struct Traffic {
  std::size_t capacity;
  std::vector<std::size_t> sends;
  std::vector<std::size_t> receives;
  bool closes = false;  // One more thread closes the channel, and what is left is then received.
};

template <class Type>
concept Channel = requires(Type channel, Thread me, std::size_t message) {
  { channel.send(me, message) } -> std::same_as<bool>;
  { channel.receive(me) } -> std::same_as<std::optional<std::size_t>>;
  channel.close();
};

// Judges the messages of one run. It orders nothing between threads.
class Ledger {
 public:
  explicit Ledger(const Traffic& traffic)
      : capacity_(traffic.capacity),
        closes_(traffic.closes),
        letters_(most * traffic.sends.size()) {}

  template <Channel Subject>
  void send(Subject& channel, Thread me, std::size_t count) {
    for (std::size_t message = me.index() * most; count > 0; --count, ++message) {
      letters_[message].written.write(true);
      if (!channel.send(me, message)) return require(closes_, "delivery", "A send fails.");
      letters_[message].sent.write(true);
      const int surplus = surplus_.fetch_add(1, std::memory_order_relaxed) + 1;
      require(surplus <= static_cast<int>(capacity_), "capacity",
              "A send ends although the channel has no room for its message.");
    }
  }

  template <Channel Subject>
  void receive(Subject& channel, Thread me, std::size_t count) {
    for (std::size_t seen = 0; count > 0; --count) {  // It has a bit for each message.
      surplus_.fetch_sub(1, std::memory_order_relaxed);
      const std::optional<std::size_t> message = channel.receive(me);
      if (!message) return require(closes_, "delivery", "A receive fails.");
      require(*message < letters_.size() && letters_[*message].written.read(), "delivery",
              "A message arrives that nobody sent.");
      require(!letters_[*message].received.read(), "delivery", "A message arrives twice.");
      letters_[*message].received.write(true);
      require((seen >> *message) % (std::size_t{1} << (most - *message % most)) == 0, "order",
              "A message arrives after a later one of the same sender.");
      seen |= std::size_t{1} << *message;
    }
  }

  template <Channel Subject>
  void settle(Subject& channel, Thread me) {
    if (closes_) receive(channel, me, capacity_ + 1);
    for (const Letter& letter : letters_) {
      require(letter.sent.read() == letter.received.read(), "delivery",
              "A message is lost, or arrives although its send failed.");
    }
  }

 private:
  static constexpr std::size_t most = 4;  // Messages of one sender.

  struct Letter {
    SimulatedMemory::Plain<bool> written, sent, received;
  };

  std::size_t capacity_;
  bool closes_;
  Array<Letter, SimulatedMemory> letters_;
  SimulatedMemory::Atomic<int> surplus_;
};

// A sender sends at most 4 messages.
template <std::invocable<std::size_t> Make>
  requires Channel<std::invoke_result_t<Make, std::size_t>>
Claim channel(const Make& make, const Traffic& traffic) {
  struct State {
    std::invoke_result_t<Make, std::size_t> channel;
    Ledger ledger;
  };
  std::vector<Role<State>> all;
  all.reserve(traffic.sends.size() + traffic.receives.size() + 1);
  for (const std::size_t count : traffic.sends) {
    all.push_back({"send " + to_text(count),
                   [count](State& run, Thread me) { run.ledger.send(run.channel, me, count); }});
  }
  for (const std::size_t count : traffic.receives) {
    all.push_back({"receive " + to_text(count),
                   [count](State& run, Thread me) { run.ledger.receive(run.channel, me, count); }});
  }
  if (traffic.closes) all.push_back({"close", [](State& run, Thread) { run.channel.close(); }});
  return roles<State>(
      "each message arrives once and in order, within the capacity",
      [=](std::size_t threads) { return State{make(threads), Ledger(traffic)}; }, all,
      {"finally", [](State& run, Thread me) { run.ledger.settle(run.channel, me); }});
}

}  // namespace waitless::catalogue::coordination

#endif  // WAITLESS_EXPERIMENTS_CATALOGUE_COORDINATION_CHANNEL_CLAIM_H_
