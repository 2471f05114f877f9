// Scripts: one function says which thread does what, and where inside a call each stalls. Only one
// thread runs at a time, so a script reaches in a single run what would take many preemptions.
//
//   stage.start(1, [&] { object.read([&](const Number&) { stage.stall(); return 0L; }); });
//   object.small();  // Thread 0, beside a read in flight.
//   stage.finish(1);

#ifndef WAITLESS_EXPERIMENTS_CATALOGUE_RESOURCES_STAGE_H_
#define WAITLESS_EXPERIMENTS_CATALOGUE_RESOURCES_STAGE_H_

#include <array>
#include <cstddef>
#include <functional>
#include <string>

#include "absl/functional/function_ref.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/catalogue/resources/number.h"

namespace waitless::catalogue::resources {

class Stage {
 public:
  static constexpr std::size_t max_threads = 3;

  // Thread 0 runs the script, and the others what it gives them.
  static Entry entry(std::string name, std::string about, std::size_t threads,
                     void (*script)(Stage&));

  // For thread 0. Each returns when the other thread has stalled or ended its task.
  void start(std::size_t thread, std::function<void()> task);
  void resume(std::size_t thread);
  void finish(std::size_t thread);
  void run(std::size_t thread, std::function<void()> task);
  [[nodiscard]] bool is_stalled(std::size_t thread) const { return tasks_.at(thread) != nullptr; }

  // For the other threads.
  void stall();

  // What all threads have taken, but for passing the turn. A reading of the clock counts as one.
  [[nodiscard]] long steps() const;

 private:
  void serve();
  void wake(std::size_t thread);
  void pass_to(std::size_t thread);
  void await_turn();

  std::array<Sim::Atomic<bool>, max_threads> has_turn_;
  std::array<std::function<void()>, max_threads> tasks_;
  long steps_ = 0;       // Of the turns that are over.
  long turn_began_ = 0;  // In the steps of the thread that has it.
};

// The text of what the code throws, or "" if it returns.
std::string thrown_by(absl::FunctionRef<void()> code);

// Unwinds the stack as the cancellation of a thread does, with an exception that is not C++'s. Its
// text is "cancelled".
void cancel();

}  // namespace waitless::catalogue::resources

#endif  // WAITLESS_EXPERIMENTS_CATALOGUE_RESOURCES_STAGE_H_
