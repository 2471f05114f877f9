// The distributor of Micheletti's course notes (Parallel Programming, ETH, example 4.6.1). An actor
// is a thread that shares nothing and reacts to messages. This one forwards each to the next of its
// actors in turn.

#ifndef WAITLESS_EXPERIMENTS_EXAMPLES_PATTERNS_DISTRIBUTOR_H_
#define WAITLESS_EXPERIMENTS_EXAMPLES_PATTERNS_DISTRIBUTOR_H_

#include <cstddef>
#include <deque>
#include <string>
#include <thread>
#include <utility>
#include <vector>
#include "waitless/experiments/baselines/channels/buffered.h"
#include "waitless/experiments/baselines/channels/rendezvous.h"

namespace waitless::examples::patterns {

// Returns what each of the actors received.
inline std::vector<std::vector<std::string>> distribute(const std::vector<std::string>& messages,
                                                        std::size_t actors) {
  using Mailbox = baselines::BufferedChannel<std::string>;
  std::vector<std::vector<std::string>> received(actors);
  baselines::RendezvousChannel<std::string> inbox;
  std::deque<Mailbox> mailboxes;
  for (std::size_t actor = 0; actor < actors; ++actor) mailboxes.emplace_back(8);

  std::vector<std::thread> threads;
  threads.reserve(actors + 1);
  for (std::size_t actor = 0; actor < actors; ++actor) {
    threads.emplace_back([&, actor] {
      while (auto message = mailboxes[actor].receive()) received[actor].push_back(*message);
    });
  }
  threads.emplace_back([&] {
    for (std::size_t next = 0; auto message = inbox.receive(); next = (next + 1) % actors)
      mailboxes[next].send(std::move(*message));
    for (Mailbox& mailbox : mailboxes) mailbox.close();
  });

  for (const std::string& message : messages) inbox.send(message);
  inbox.close();
  for (std::thread& thread : threads) thread.join();
  return received;
}

}  // namespace waitless::examples::patterns

#endif  // WAITLESS_EXPERIMENTS_EXAMPLES_PATTERNS_DISTRIBUTOR_H_
