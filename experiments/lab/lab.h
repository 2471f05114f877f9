// Measures your own class and mix of operations behind each lock and construction, and says which
// suits it. Link with waitless::lab.
//
//   const auto account = waitless::describe<Account>(
//       waitless::mutator("deposit", &Account::deposit, waitless::values(1, 5)),
//       waitless::observer("balance", &Account::balance));
//   std::cout << waitless::lab::measure(account, {.mix = {{"deposit", 1}, {"balance", 9}}}).text();
//
// A call picks a method by its weight, and each argument evenly from that method's values. It
// travels as four bytes that stand for those picks, so the cost of copying arguments is not
// measured. What a method throws counts as its result. One that asks for its caller gets Thread(0).
//
// The caller must ensure that the methods are deterministic, that the mix does not grow the object
// past what memory holds, and that nothing else keeps the machine busy, another measure() included.
// Compile with optimisation.

#ifndef WAITLESS_EXPERIMENTS_LAB_LAB_H_
#define WAITLESS_EXPERIMENTS_LAB_LAB_H_

#include <chrono>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "waitless/experiments/lab/internal/described.h"
#include "waitless/experiments/lab/report.h"
#include "waitless/objects/description.h"

namespace waitless::lab {

struct Settings {
  std::string name = "your class";
  // A weight for each method that is to be called. Empty: all, equally.
  std::map<std::string, double> mix = {};
  std::vector<std::size_t> threads = {};  // Empty: one, and one for each core.
  // Names, families, "usual" or "all".
  std::vector<std::string> subjects = {"usual"};
  std::size_t repeats = 3;
  std::chrono::milliseconds warm_up{20};
  std::chrono::milliseconds duration{60};
  std::chrono::nanoseconds work{0};  // Between a thread's calls.
  // Calls a second for each thread while latency is measured. Empty: half of std::mutex's most.
  std::optional<double> rate = std::nullopt;
  // How long a thread is frozen in the stall experiment, if there is to be one.
  std::optional<std::chrono::milliseconds> stall = std::nullopt;
  std::function<void(std::string_view)> on_progress = nullptr;
};

}  // namespace waitless::lab

namespace waitless::internal::bench {

lab::Report measure_state(State initial, double update_percent, const lab::Settings& settings);

}  // namespace waitless::internal::bench

namespace waitless::lab {

// Throws InputError for settings that make no sense, before it measures anything.
template <Described Class>
Report measure(const Class& description, const Settings& settings = {}) {
  namespace bench = internal::bench;
  const bench::Menu<typename Class::Class> menu(description, settings.mix);
  return bench::measure_state(
      bench::State(std::in_place, bench::DescribedBody(description.initial, menu)),
      menu.update_percent(), settings);
}

}  // namespace waitless::lab

#endif  // WAITLESS_EXPERIMENTS_LAB_LAB_H_
