// How a slow update asks for help. Every proposer puts the oldest pending request before its own
// update, so a request waits for at most one request of each other seat.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_ANNOUNCEMENTS_H_
#define WAITLESS_UNIVERSAL_INTERNAL_ANNOUNCEMENTS_H_

#include <cstdint>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/heap.h"
#include "waitless/universal/internal/pool.h"
#include "waitless/universal/internal/ref.h"
#include "waitless/universal/internal/request.h"
#include "waitless/universal/internal/seats.h"
#include "waitless/universal/internal/table.h"

namespace waitless::internal {

enum class Helping : bool { off, on };

// A seat's announcement has a ticket in its high bits, and the request's index plus one below.
template <Sequential T, MemoryPolicy Memory>
class Announcements {
 public:
  struct Announced {
    Ref<Request<T, Memory>> request;
    const Seat<T, Memory>* seat = nullptr;
    std::uint64_t word = 0;
    std::uint64_t updates = 0;  // The seat's count while the request was pending.
  };

  Announcements(Helping helping, Seats<T, Memory>& seats,
                Pool<Request<T, Memory>, Memory>& requests)
      : helping_(helping), seats_(seats), requests_(requests) {}

  [[nodiscard]] bool enabled() const { return helping_ == Helping::on; }

  // All that helping costs an update when nobody needs it.
  [[nodiscard]] bool any() const { return pending_.load() != 0; }

  // The seat must hold the request until it has erased the announcement.
  void post(Seat<T, Memory>& seat, const Request<T, Memory>& request) {
    if (!enabled()) return;
    pending_.fetch_add(1);  // First, so that the count is never too low.
    seat.announcement.store(tickets_.fetch_add(index_mask + 1) | (request.index() + 1));
  }

  // Called once for each request, by the thread that ended its wait.
  void answered() {
    if (enabled()) pending_.fetch_sub(1);
  }

  static void erase(Seat<T, Memory>& seat) { seat.announcement.store(0); }

  [[nodiscard]] Announced oldest() const {
    Announced oldest;
    for (std::uint32_t index = 0; index < seats_.size(); ++index) {
      const Seat<T, Memory>& seat = seats_[index];
      const std::uint64_t word = seat.announcement.load();
      if (word == 0 || (oldest.request && is_before(oldest.word, word))) continue;
      auto request = Ref<Request<T, Memory>>::share(requests_[request_in(word)]);
      // If it is still announced, its owner still held it when this reference was counted.
      const std::uint64_t updates = seat.updates.value();
      if (seat.announcement.load() == word && request->is_pending()) {
        oldest = {.request = std::move(request), .seat = &seat, .word = word, .updates = updates};
      }
    }
    return oldest;
  }

 private:
  static std::uint32_t request_in(std::uint64_t word) {
    return static_cast<std::uint32_t>(word & index_mask) - 1;
  }

  // Tickets wrap around.
  static bool is_before(std::uint64_t one, std::uint64_t other) {
    return static_cast<std::int64_t>(one - other) < 0;
  }

  const Helping helping_;
  Seats<T, Memory>& seats_;
  Pool<Request<T, Memory>, Memory>& requests_;
  Atomic<Memory, std::uint32_t> pending_{0};
  Atomic<Memory, std::uint64_t> tickets_{0};
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_ANNOUNCEMENTS_H_
