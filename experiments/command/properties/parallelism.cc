// Read parallelism and disjoint-access parallelism: pairs of calls that need not communicate.

#include <algorithm>
#include <functional>
#include "waitless/experiments/command/properties/logic.h"

namespace waitless::properties {
namespace {

// With `warm`, the two threads first call an observer at once, so each gets what a thread keeps.
std::optional<std::string> find_conflict(const internal::Definition& definition, Turns& turns,
                                         const Items& before, Turn first, Turn second, bool warm) {
  const auto& menu = definition.menu;
  std::vector<Turn> script;
  for (const Turn& turn : {first, second}) {
    const auto observer = std::ranges::find_if(
        menu, [&](const internal::Item& item) { return !item.mutates && item.threads.empty(); });
    if (warm && observer != menu.end())
      script.push_back({turn.thread, static_cast<std::uint32_t>(observer - menu.begin())});
  }
  const std::size_t warm_calls = script.size();
  std::string text;
  for (const std::uint32_t item : before) {
    script.push_back({thread_for(menu[item], usual_threads(definition)).value_or(0), item});
    text += (text.empty() ? "after " : "") + menu[item].text + ", ";
  }
  script.insert(script.end(), {first, second});
  turns.start(script);
  if (warm_calls != 0) turns.overlap(first.thread, second.thread);
  std::vector<Access> earlier;
  for (std::size_t turn = warm_calls; turn + 1 < script.size(); ++turn)
    earlier = turns.footprint(script[turn].thread);
  for (const Access& late : turns.footprint(second.thread)) {
    for (const Access& early : earlier) {
      if (early.conflicts_with(late))
        return text + early.text() + " in " + menu[first.item].text + " meets " + late.text() +
               " in " + menu[second.item].text;
    }
  }
  return std::nullopt;
}

Finding try_pairs(const internal::Definition& definition, const Logic& logic,
                  const std::function<bool(std::uint32_t, std::uint32_t)>& is_wanted,
                  const std::string& if_none) {
  const std::size_t threads = usual_threads(definition);
  std::vector<std::pair<Turn, Turn>> pairs;
  for (std::uint32_t one = 0; one < definition.menu.size(); ++one) {
    for (std::uint32_t other = 0; other < definition.menu.size(); ++other) {
      const auto first = thread_for(definition.menu[one], threads);
      const auto second = thread_for(definition.menu[other], threads, first);
      if (first && second && is_wanted(one, other))
        pairs.emplace_back(Turn{*first, one}, Turn{*second, other});
    }
  }
  if (pairs.empty()) return {Answer::untested, if_none};
  Turns turns(definition, threads, /*traces=*/true);
  for (const bool warm : {true, false}) {
    for (const Items& before : logic.beginnings()) {
      for (const auto& [first, second] : pairs) {
        const auto conflict = find_conflict(definition, turns, before, first, second, warm);
        if (!conflict) continue;
        return warm ? Finding{Answer::no, *conflict}
                    : Finding{Answer::reasonably, "only in a thread's first call: " + *conflict};
      }
    }
  }
  return {};
}

}  // namespace

Finding read_parallel(const Claim& claim) {
  return attempt(claim, [](const internal::Definition& definition) {
    const auto both_read = [&](std::uint32_t one, std::uint32_t other) {
      return !definition.menu[one].mutates && !definition.menu[other].mutates;
    };
    return try_pairs(definition, Logic(definition), both_read, "no two threads can call observers");
  });
}

Finding disjoint_access_parallel(const Claim& claim) {
  return attempt(claim, [](const internal::Definition& definition) {
    Logic logic(definition);
    const auto disjoint = [&](std::uint32_t one, std::uint32_t other) {
      return logic.have_unrelated_keys(one, other);
    };
    return try_pairs(definition, logic, disjoint, "no two calls are about unrelated keys");
  });
}

}  // namespace waitless::properties
