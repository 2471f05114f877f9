#include "waitless/experiments/catalogue/resources/stage.h"

#include <unwind.h>

#include <exception>
#include <utility>
#include <vector>

#include "waitless/experiments/catalogue/meter/meter.h"
#include "waitless/proofs/claims.h"

namespace waitless::catalogue::resources {

Entry Stage::entry(std::string name, std::string about, std::size_t threads,
                   void (*script)(Stage&)) {
  const auto claim = [=] {
    std::vector<claims::Body<Stage>> bodies(threads, [](Stage& stage) { stage.serve(); });
    bodies.front() = [=](Stage& stage) {
      stage.turn_began_ = steps_so_far();
      script(stage);
      stage.wake(1);
    };
    // A script has an end, so a call that does not return violates this.
    return claims::program<Stage>(bodies).with(Progress::deadlock_free);
  };
  return {.name = std::move(name),
          .about = std::move(about),
          .claim = claim,
          .options = {.threads = threads,
                      .search = Search::bounded,
                      .preemptions = 0,
                      .weak_memory = false,
                      .step_bound = 20'000}};
}

void Stage::start(std::size_t thread, std::function<void()> task) {
  tasks_.at(thread) = std::move(task);
  pass_to(thread);
}

void Stage::resume(std::size_t thread) {
  if (is_stalled(thread)) pass_to(thread);
}

void Stage::finish(std::size_t thread) {
  while (is_stalled(thread)) pass_to(thread);
}

void Stage::run(std::size_t thread, std::function<void()> task) {
  start(thread, std::move(task));
  finish(thread);
}

void Stage::stall() { pass_to(0); }

long Stage::steps() const { return steps_ + steps_so_far() - turn_began_; }

// A turn with no task is the end of the script, and goes on to the next thread.
void Stage::serve() {
  std::function<void()>& task = tasks_.at(Sim::this_thread().index());
  for (await_turn(); task; pass_to(0)) {
    task();
    task = nullptr;
  }
  wake(Sim::this_thread().index() + 1);
}

void Stage::wake(std::size_t thread) {
  if (thread == max_threads) return;
  has_turn_.at(thread).store(true);
  has_turn_.at(thread).notify_one();
}

void Stage::pass_to(std::size_t thread) {
  steps_ = steps();
  wake(thread);
  await_turn();
}

void Stage::await_turn() {
  Sim::Atomic<bool>& mine = has_turn_.at(Sim::this_thread().index());
  mine.wait(false);
  mine.store(false);
  turn_began_ = steps_so_far();
}

std::string thrown_by(absl::FunctionRef<void()> code) {
  try {
    code();
    return "";
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
    return "cancelled";
  }
}

void cancel() { _Unwind_RaiseException(&Sim::local<_Unwind_Exception>()); }

}  // namespace waitless::catalogue::resources
