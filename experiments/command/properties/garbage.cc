// Garbage-freedom: one thread repeats a round of calls, while another is idle or stalled.

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include "waitless/experiments/command/properties/logic.h"

namespace waitless::properties {
namespace {

constexpr std::size_t stages = 3;  // Growth must show from each to the next.
constexpr std::size_t rounds_in_stage = 16;
constexpr std::size_t max_stall_steps = 48;

using Growth = std::array<std::size_t, stages>;

bool keeps_growing(const Growth& sizes) {
  return std::ranges::adjacent_find(sizes, std::greater_equal<>()) == sizes.end();
}

class GarbageMeter {
 public:
  GarbageMeter(const internal::Definition& definition, const Items& calls)
      : definition_(definition),
        threads_(usual_threads(definition)),
        turns_(definition, threads_, /*traces=*/false) {
    for (const std::uint32_t item : calls) {
      round_.push_back({thread_for(definition.menu[item], threads_).value_or(0), item});
      text_ += (text_.empty() ? "" : ", ") + definition.menu[item].text;
    }
  }

  std::optional<std::string> find_growth() {
    start(std::nullopt);
    if (auto growth = repeat()) return growth;
    std::set<std::string> methods;
    for (std::uint32_t item = 0; item < definition_.menu.size(); ++item) {
      const auto thread = thread_for(definition_.menu[item], threads_, round_.front().thread);
      if (!thread || thread == round_.back().thread ||
          !methods.insert(definition_.menu[item].method).second)
        continue;
      for (std::size_t steps = 1; steps <= max_stall_steps; ++steps) {
        start(Turn{*thread, item});
        if (turns_.advance(*thread, steps)) break;
        if (const auto growth = repeat()) {
          return *growth + ", while another thread is stalled at step " + std::to_string(steps) +
                 " of " + definition_.menu[item].text;
        }
      }
    }
    return std::nullopt;
  }

  // An Atomic that keeps taking new values, other than addresses, which the checker never reuses.
  std::optional<std::string> find_counter() {
    start(std::nullopt);
    std::map<internal::Address, std::pair<std::set<internal::Word>, Growth>> values;
    for (std::size_t round = 0; round < stages * rounds_in_stage; ++round) {
      if (!run_round()) return std::nullopt;
      internal::Machine& machine = turns_.machine();
      for (const internal::Variable& variable : machine.variables().all()) {
        if (!variable.alive || variable.holding != internal::Holding::atomic) continue;
        const internal::Word value = machine.memory()[variable.latest].value;
        if (machine.arena().find(value[0]) != nullptr) continue;
        auto& [seen, growth] = values[variable.address];
        seen.insert(value);
        growth[round / rounds_in_stage] = seen.size();
      }
    }
    for (const Access& write : turns_.accesses()) {
      if (keeps_growing(values[write.address].second))
        return write.text() + " keeps writing new values as " + text_ + " repeats";
    }
    return std::nullopt;
  }

 private:
  void start(std::optional<Turn> stalled) {
    std::vector<Turn> script;
    if (stalled) script.push_back(*stalled);
    for (std::size_t round = 0; round < stages * rounds_in_stage; ++round)
      script.insert(script.end(), round_.begin(), round_.end());
    turns_.start(script);
  }

  // False if it must wait for the stalled thread.
  bool run_round() {
    return std::ranges::all_of(round_,
                               [&](const Turn& turn) { return turns_.advance(turn.thread); });
  }

  std::optional<std::string> repeat() {
    Growth peaks{};
    for (std::size_t round = 0; round < stages * rounds_in_stage; ++round) {
      if (!run_round()) return std::nullopt;
      std::size_t& peak = peaks[round / rounds_in_stage];
      peak = std::max(peak, turns_.machine().arena().live_bytes());
    }
    if (!keeps_growing(peaks)) return std::nullopt;
    return "storage grows from " + std::to_string(peaks.front()) + " to " +
           std::to_string(peaks.back()) + " bytes as " + text_ + " repeats";
  }

  const internal::Definition& definition_;
  std::size_t threads_;
  Turns turns_;
  std::vector<Turn> round_;
  std::string text_;
};

// For each method, one call of it; and for each two methods, calls that undo each other.
std::vector<Items> rounds_of(const internal::Definition& definition) {
  Logic logic(definition);
  std::map<std::pair<std::string, std::string>, Items> rounds;
  for (std::uint32_t one = 0; one < definition.menu.size(); ++one) {
    const std::string& method = definition.menu[one].method;
    if (logic.goes_round({one})) rounds.try_emplace({method, ""}, Items{one});
    for (std::uint32_t other = one + 1; other < definition.menu.size(); ++other) {
      const Items both{one, other};
      if (logic.swings(both) && logic.goes_round(both))
        rounds.try_emplace({method, definition.menu[other].method}, both);
    }
  }
  std::vector<Items> all;
  all.reserve(rounds.size());
  for (const auto& [methods, round] : rounds) all.push_back(round);
  return all;
}

Finding look_for_garbage(const internal::Definition& definition) {
  if (definition.safety == internal::Safety::consensus)
    return {Answer::untested, "each thread calls it once"};
  Finding finding;
  bool mutated = false;
  for (const Items& round : rounds_of(definition)) {
    GarbageMeter meter(definition, round);
    if (const auto growth = meter.find_growth()) return {Answer::no, *growth};
    if (const auto counter = meter.find_counter()) finding = {Answer::reasonably, *counter};
    mutated = mutated || definition.menu[round.front()].mutates;
  }
  // A state that never repeats, such as a count, excuses growth. But it need not cause any.
  for (std::uint32_t item = 0; item < definition.menu.size() && !mutated; ++item) {
    if (!definition.menu[item].mutates) continue;
    GarbageMeter meter(definition, {item});
    if (const auto growth = meter.find_growth())
      return {Answer::untested, *growth + ", but the logical state does not repeat"};
    if (const auto counter = meter.find_counter()) finding = {Answer::reasonably, *counter};
  }
  return finding;
}

}  // namespace

Finding garbage_free(const Claim& claim) { return attempt(claim, look_for_garbage); }

}  // namespace waitless::properties
