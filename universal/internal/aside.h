// Standing aside. Threads that take the log slot by slot move cache lines at every update. So while
// others keep it busy, an update that has lost books an appointment and waits for that. It then
// asks for help, and its helper stands aside in turn: each busy thread gets a run of the log to
// itself. A thread that updates only now and then has no use for a run, so it books none and waits
// for none.
//
// All of this is advice, and every wait is bounded.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_ASIDE_H_
#define WAITLESS_UNIVERSAL_INTERNAL_ASIDE_H_

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <optional>

#include "waitless/objects/sequential.h"
#include "waitless/registers/memory.h"
#include "waitless/universal/internal/follower.h"
#include "waitless/universal/internal/shared.h"
#include "waitless/universal/internal/storage/scope_exit.h"

namespace waitless::internal {

// A rival that has only just begun its run has cold caches, so less is expected of it.
enum class Rival : bool { cold, warm };

// One serves a whole call, so that its allowances are the call's.
template <Sequential T, MemoryPolicy Memory>
class Aside {
 public:
  Aside(Shared<T, Memory>& shared, Seat<T, Memory>& seat) : shared_(shared), seat_(seat) {}

  // Whether the caller has waited as long as it should, and must now ask for help.
  [[nodiscard]] bool is_overdue() const { return is_overdue_; }

  [[nodiscard]] bool wants_run() const { return wants_run_ == true; }

  // Called when the call meets a rival, before it waits for anything.
  void begin_contest() {
    if (wants_run_.has_value()) return;
    wants_run_ = idle_clock() < seat_.belongings.read().busy_until;
    end_contest();
  }

  // Called after each wait. A caller whose pauses are shorter than its waits for help is busy.
  void end_contest(Duration waited_for_help = {}) {
    seat_.belongings.modify().busy_until =
        idle_clock() + shared_.tuning.aside_interval + waited_for_help;
  }

  // After begin_contest(). Returns when the log falls quiet or the caller is overdue.
  [[gnu::noinline]] void stand(Rival rival) {
    if (!seat_.has_replica() || is_overdue_) return;
    if (!may_look()) {
      is_overdue_ = looks_ != 0;
      return;
    }
    const Duration began = Memory::now();
    seen_ = seat_.place().position();
    const bool is_crowded =
        shared_.announcements.any() || Duration(shared_.booked_until.load(advisory)) > began;
    const bool is_busy = look(shared_.tuning.aside_interval, began,
                              busy(rival == Rival::cold || is_crowded ? 8 : 1));
    if (rival == Rival::warm) seat_.rival_was_busy.write(is_busy);
    is_overdue_ = is_busy && (!wants_run() || await_appointment(began));
    end_contest();
  }

 private:
  static constexpr Duration busy_gap = std::chrono::microseconds(2);
  static constexpr std::uint32_t max_catch_ups = 8;
  static constexpr int longest_queue = 16;  // In runs.

  // A clock that each of the seat's updates puts back, so that it stands still for a busy caller.
  [[nodiscard]] Duration idle_clock() const {
    return Memory::now() - (busy_gap * static_cast<Duration::rep>(seat_.updates.value()));
  }

  // The updates in one interval that show a log worth leaving to others. A crowd cannot make many.
  [[nodiscard]] std::uint64_t busy(std::uint32_t divisor) const {
    return std::max(shared_.tuning.busy_updates / divisor, 1U);
  }

  [[nodiscard]] bool may_look() const {
    return looks_ < shared_.tuning.aside_looks && catch_ups_ < max_catch_ups;
  }

  // False if the log fell quiet first. Runs get shorter as the queue grows. Two threads that book
  // at once may get the same time.
  bool await_appointment(Duration began) {
    const Duration run = shared_.tuning.run;
    const Duration interval = shared_.tuning.aside_interval;
    Duration now = Memory::now();
    const Duration::rep last = shared_.booked_until.load(advisory);
    const Duration queue = std::clamp(Duration(last) - now, Duration(0), run * longest_queue);
    const Duration due = now + queue + std::max(run - (queue / 4), run / 8);
    shared_.booked_until.store(due.count(), advisory);

    // An appointment that is not kept would look like a crowd to the next thread.
    const ScopeExit give_back([&] {
      Duration::rep mine = due.count();
      if (now < due) shared_.booked_until.compare_exchange_strong(mine, last);
    });
    for (; now < due && may_look(); now = Memory::now()) {
      // Each look costs the rival a cache miss. With no replica to keep up, they can be the rarer
      // the longer the wait has been and has still to be.
      const Duration pause =
          trails_ ? interval : std::max(interval, std::min(now - began, due - now) / 2);
      const bool is_crowded =
          queue > Duration(0) || shared_.booked_until.load(advisory) != due.count();
      const auto intervals = static_cast<std::uint64_t>(pause / interval);
      if (!look(pause, due, busy(is_crowded ? 8 : 2) * intervals)) return false;
    }
    return true;
  }

  // Pauses, and says whether others have meanwhile made that many updates, or queue for help.
  bool look(Duration pause, Duration until, std::uint64_t updates) {
    ++looks_;
    shared_.pacer.pause(pause);
    const std::uint64_t expected = seen_ + updates;
    const std::uint64_t checkpoint =
        shared_.pacer.copies_are_slow() ? 0 : shared_.checkpoint_position.load(advisory);
    trails_ = false;
    if (checkpoint >= expected && seat_.has_replica() &&
        shared_.pacer.prefers_copy(checkpoint - seat_.place().position())) {
      seen_ = checkpoint;
      return true;
    }
    trails_ = trail(until);
    if (trails_) return true;
    ++catch_ups_;
    Follower(shared_, seat_).catch_up();
    seen_ = seat_.place().position();
    return seen_ >= expected || shared_.announcements.any();
  }

  // Replays well behind the rival, whose cache lines it would otherwise take away. False unless the
  // log has been busy within the replica's segment.
  bool trail(Duration until) {
    const std::uint64_t before = seen_;
    Follower follower(shared_, seat_);
    for (std::uint64_t step = busy(1); follower.sees_update_at(seen_ + step - 1);
         step = busy(1) * 8) {
      seen_ += step;
      follower.replay_to(seen_ - busy(1));
      if (Memory::now() >= until) break;
    }
    return seen_ != before;
  }

  Shared<T, Memory>& shared_;
  Seat<T, Memory>& seat_;
  std::uint64_t seen_ = 0;  // How far the log is known to have got.
  std::uint32_t looks_ = 0;
  std::uint32_t catch_ups_ = 0;
  std::optional<bool> wants_run_;
  bool trails_ = false;
  bool is_overdue_ = false;
};

}  // namespace waitless::internal

#endif  // WAITLESS_UNIVERSAL_INTERNAL_ASIDE_H_
