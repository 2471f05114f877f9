// Population obliviousness: the same calls, on objects made for few threads and for more.

#include <set>
#include "waitless/experiments/command/properties/turns.h"

namespace waitless::properties {
namespace {

constexpr std::size_t more_threads = 4;
constexpr std::size_t least_calls = 32;

// How many variables have been touched, after each call.
std::vector<std::size_t> reach_of(const internal::Definition& definition, std::size_t threads,
                                  const std::vector<Turn>& script) {
  Turns turns(definition, threads, /*traces=*/true);
  turns.start(script);
  std::set<internal::Address> touched;
  std::vector<std::size_t> reach;
  for (const Turn& turn : script) {
    for (const Access& access : turns.footprint(turn.thread)) touched.insert(access.address);
    reach.push_back(touched.size());
  }
  return reach;
}

Finding compare_populations(const internal::Definition& definition) {
  const std::size_t few = usual_threads(definition);
  const std::size_t many = few + more_threads;
  if (definition.max_threads < many)
    return {Answer::no, "it is for at most " + std::to_string(definition.max_threads) + " threads"};
  std::vector<Turn> script;
  while (script.size() < least_calls) {
    for (std::uint32_t item = 0; item < definition.menu.size(); ++item)
      script.push_back({thread_for(definition.menu[item], few).value_or(0), item});
  }
  if (definition.safety == internal::Safety::consensus) script.resize(1);
  const std::vector<std::size_t> small = reach_of(definition, few, script);
  std::vector<std::size_t> large;
  try {
    large = reach_of(definition, many, script);
  } catch (const std::invalid_argument&) {
    return {Answer::no, "it cannot be made for " + std::to_string(many) + " threads"};
  }
  for (std::size_t call = 0; call < script.size(); ++call) {
    if (small[call] == large[call]) continue;
    return {Answer::no, "by call " + std::to_string(call + 1) + ", " +
                            definition.menu[script[call].item].text + ", it has touched " +
                            std::to_string(small[call]) + " variables if made for " +
                            std::to_string(few) + " threads, and " + std::to_string(large[call]) +
                            " if made for " + std::to_string(many)};
  }
  return {};
}

}  // namespace

Finding population_oblivious(const Claim& claim) { return attempt(claim, compare_populations); }

}  // namespace waitless::properties
