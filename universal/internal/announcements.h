// How a slow update asks for help. The positions of the log belong to the seats in rotation, as in
// Herlihy's construction, and every proposer puts the request of a position's seat before its own
// update.
//
// The rotation's length is the number of seats, rounded up to a power of two. Proposers may see
// different lengths, but a position that is a seat's in the longest is also in each shorter one.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_ANNOUNCEMENTS_H_
#define WAITLESS_UNIVERSAL_INTERNAL_ANNOUNCEMENTS_H_

#include <bit>
#include <cstdint>
#include <utility>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/request.h"
#include "waitless/universal/internal/seats.h"
#include "waitless/universal/internal/storage/heap.h"
#include "waitless/universal/internal/storage/pool.h"
#include "waitless/universal/internal/storage/ref.h"

namespace waitless::internal {

enum class Helping : bool { off, on };

// A seat's announcement is the request's index plus one, above a bit for `wants_run`.
template <Sequential T, MemoryPolicy Memory>
class Announcements {
 public:
  struct Announced {
    Ref<Request<T, Memory>> request;
    const Seat<T, Memory>* seat = nullptr;
    std::uint64_t requests = 0;  // The seat's count while this one was pending.
    bool wants_run = false;      // See aside.h.
  };

  Announcements(Helping helping, Seats<T, Memory>& seats,
                Pool<Request<T, Memory>, Memory>& requests)
      : helping_(helping), seats_(seats), requests_(requests) {}

  [[nodiscard]] bool enabled() const { return helping_ == Helping::on; }

  // All that helping costs an update when nobody needs it.
  [[nodiscard]] bool any() const { return pending_.load() != 0; }

  [[nodiscard]] std::uint32_t count() const { return pending_.load(advisory); }

  // The seat must hold the request until it has erased the announcement.
  void post(Seat<T, Memory>& seat, const Request<T, Memory>& request, bool wants_run) {
    if (!enabled()) return;
    pending_.fetch_add(1);  // First, so that the count is never too low.
    seat.announcement.store(((request.index() + 1) * 2) + (wants_run ? 1 : 0));
  }

  // Called once for each request, by the thread that ended its wait.
  void answered() {
    if (enabled()) pending_.fetch_sub(1);
  }

  static void erase(Seat<T, Memory>& seat) { seat.announcement.store(0); }

  // The pending request that has first claim to this position, if there is one.
  [[nodiscard]] Announced due_at(std::uint64_t position) const {
    if (!any()) return {};
    const std::uint32_t seats = seats_.size();
    const auto index = static_cast<std::uint32_t>(position & (std::bit_ceil(seats) - 1));
    if (index >= seats) return {};
    const Seat<T, Memory>& seat = seats_[index];
    const std::uint32_t word = seat.announcement.load();
    if (word == 0) return {};
    auto request = Ref<Request<T, Memory>>::share(requests_[(word / 2) - 1]);
    const std::uint64_t requests = seat.requests.value();
    // If it is announced now, its owner holds it, and this reference keeps it from being reused.
    if (seat.announcement.load() != word || !request->is_pending()) return {};
    return {std::move(request), &seat, requests, word % 2 == 1};
  }

 private:
  const Helping helping_;
  Seats<T, Memory>& seats_;
  Pool<Request<T, Memory>, Memory>& requests_;
  Atomic<Memory, std::uint32_t> pending_{0};
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_ANNOUNCEMENTS_H_
