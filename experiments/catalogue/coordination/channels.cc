// Blocking queues and channels.

#include <cstddef>
#include <optional>
#include "waitless/experiments/baselines/channels/buffered.h"
#include "waitless/experiments/baselines/channels/rendezvous.h"
#include "waitless/experiments/baselines/monitors/bounded_queue.h"
#include "waitless/experiments/baselines/pools/synchronous_dual_queue.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/coordination/channel_claim.h"

namespace waitless::catalogue::coordination::channels {
namespace {

using namespace baselines;
using Sim = SimulatedMemory;
using Message = std::size_t;

// Gives a queue or a channel the members that the claim calls.
template <Storable Inner>
struct Adapted {
  bool send([[maybe_unused]] Thread me, Message message) {
    if constexpr (requires { inner.close(); }) {
      return inner.send(message);
    } else if constexpr (requires { inner.dequeue(); }) {
      inner.enqueue(message);
    } else {
      inner.enqueue(me, message);
    }
    return true;
  }

  std::optional<Message> receive([[maybe_unused]] Thread me) {
    if constexpr (requires { inner.close(); }) {
      return inner.receive();
    } else if constexpr (requires { inner.dequeue(); }) {
      return inner.dequeue();
    } else {
      return inner.dequeue(me);
    }
  }

  void close() {
    if constexpr (requires { inner.close(); }) inner.close();
  }

  Inner inner;
};

Claim bounded(const Traffic& traffic, Fault fault = Fault::none) {
  using Queue = BoundedQueue<Message, Sim>;
  return channel([=](std::size_t) { return Adapted<Queue>{Queue(traffic.capacity, fault)}; },
                 traffic);
}

Claim dual(const Traffic& traffic) {
  using Queue = SynchronousDualQueue<Message, Sim>;
  return channel([](std::size_t threads) { return Adapted<Queue>{Queue(threads)}; }, traffic);
}

Claim buffered(std::size_t capacity, const Traffic& traffic) {
  using Buffered = BufferedChannel<Message, Sim>;
  return channel([=](std::size_t) { return Adapted<Buffered>{Buffered(capacity)}; }, traffic);
}

Claim rendezvous(const Traffic& traffic) {
  return channel([](std::size_t) { return Adapted<RendezvousChannel<Message, Sim>>(); }, traffic);
}

const CheckOptions whole{.search = Search::exhaustive};
const CheckOptions quick{.effort = 100'000};
const CheckOptions crowded{.effort = 200'000, .preemptions = 1, .samples = 500};

const Shelf shelf({
    {.name = "queue/bounded-blocking",
     .about = "A queue of capacity 2 with a monitor for each end, and 3 values (book 10.3)",
     .claim = [] { return bounded({2, {3}, {3}}); },
     .options = whole},
    {.name = "queue/bounded-blocking-consumers",
     .about = "queue/bounded-blocking with two threads that wait to dequeue",
     .claim = [] { return bounded({2, {2}, {1, 1}}); },
     .options = whole},
    {.name = "queue/bounded-blocking-producers",
     .about = "queue/bounded-blocking with two threads that wait to enqueue",
     .claim = [] { return bounded({1, {2, 1}, {3}}); },
     .options = crowded},
    {.name = "broken/lost-wakeup",
     .about = "Book figure 8.6 wakes one consumer, and only if the queue was empty; the fix is to "
              "wake all",
     .claim = [] { return bounded({2, {2}, {1, 1}}, Fault::wakes_one); },
     .options = quick,
     .expected = "deadlock-freedom"},
    {.name = "queue/synchronous-dual",
     .about = "The synchronous dual queue, with 3 values (book 10.7)",
     .claim = [] { return dual({0, {3}, {3}}); },
     .options = quick},
    {.name = "queue/synchronous-dual-consumers",
     .about = "queue/synchronous-dual with two threads that dequeue",
     .claim = [] { return dual({0, {2}, {1, 1}}); },
     .options = crowded},
    {.name = "queue/synchronous-dual-producers",
     .about = "queue/synchronous-dual with two threads that enqueue",
     .claim = [] { return dual({0, {1, 1}, {2}}); },
     .options = crowded},
    {.name = "channel/rendezvous",
     .about = "A channel whose send waits for its receiver, with 3 messages (course notes 4.6)",
     .claim = [] { return rendezvous({0, {3}, {3}}); },
     .options = whole},
    {.name = "channel/rendezvous-closing",
     .about = "channel/rendezvous with a sender, a receiver and a thread that closes it",
     .claim = [] { return rendezvous({0, {2}, {2}, true}); },
     .options = crowded},
    {.name = "channel/rendezvous-senders",
     .about = "channel/rendezvous with two senders",
     .claim = [] { return rendezvous({0, {1, 1}, {2}}); },
     .options = crowded},
    {.name = "channel/buffered",
     .about = "A channel of capacity 2, with 4 messages (course notes 4.6)",
     .claim = [] { return buffered(2, {2, {4}, {4}}); },
     .options = whole},
    {.name = "channel/buffered-crowded",
     .about = "channel/buffered at capacity 1, with two senders and two receivers",
     .claim = [] { return buffered(1, {1, {1, 1}, {1, 1}}); },
     .options = crowded},
    {.name = "channel/buffered-closing",
     .about = "channel/buffered with a sender, a receiver and a thread that closes it",
     .claim = [] { return buffered(1, {1, {3}, {2}, true}); },
     .options = quick},
    {.name = "broken/buffered-claimed-rendezvous",
     .about = "channel/buffered, held to a capacity of 0; the fix is channel/rendezvous",
     .claim = [] { return buffered(1, {0, {1}, {1}}); },
     .expected = "capacity"},
});

}  // namespace
}  // namespace waitless::catalogue::coordination::channels
