#include "waitless/experiments/command/properties/turns.h"

#include <algorithm>
#include <filesystem>
#include <utility>

namespace waitless::properties {

std::string_view name_of(Answer answer) {
  switch (answer) {
    case Answer::yes:
      return "yes";
    case Answer::reasonably:
      return "reasonably";
    case Answer::no:
      return "no";
    case Answer::untested:
      break;
  }
  return "untested";
}

std::string Access::text() const {
  if (site.line() == 0) return member;
  return std::string(member) + " at " +
         std::filesystem::path(site.file_name()).filename().string() + ":" +
         std::to_string(site.line());
}

Turns::Turns(const internal::Definition& definition, std::size_t threads, bool traces)
    : threads_(threads), traces_(traces), execution_(definition, threads) {}

void Turns::start(const std::vector<Turn>& turns) {
  internal::Plan plan{.threads = std::vector<Items>(threads_)};
  for (const Turn& turn : turns) plan.threads[turn.thread].push_back(turn.item);
  execution_.start(plan, {.traces = traces_, .checks = false});
  require_no_fault();
  accesses_.clear();
}

void Turns::require_no_fault() const {
  if (execution_.fault())
    throw Unmeasurable("a run ends in a fault: " + execution_.fault()->property);
}

bool Turns::advance(std::uint32_t thread, std::size_t steps) {
  std::vector<internal::Row>& rows = machine().rows();
  for (; steps > 0; --steps) {
    const std::size_t first = rows.size();
    const internal::PendingStep request = execution_.lane(thread).request;
    const Action& action = request.action;
    const internal::Step step = execution_.step({thread});
    require_no_fault();
    if (!traces_ && request.may_write()) {
      accesses_.push_back({request.address, action.parts, true, action.name, action.site});
    }
    for (std::size_t index = first; index < rows.size(); ++index) {
      const internal::Row& row = rows[index];
      if (row.variable == internal::no_index) continue;
      const std::uint64_t parts = row.kind == Event::Kind::step ? action.parts : Action::all_parts;
      accesses_.push_back({row.address, parts, row.writes, row.member, row.site});
    }
    if (step.returned) return true;
  }
  return false;
}

std::vector<Access> Turns::footprint(std::uint32_t thread) {
  if (!advance(thread)) throw Unmeasurable("a call that runs alone does not end");
  return std::exchange(accesses_, {});
}

void Turns::overlap(std::uint32_t one, std::uint32_t other) {
  for (std::size_t steps = 0; !advance(one, 1); ++steps) {
    if (steps == patience) throw Unmeasurable("two calls do not end");
    std::swap(one, other);
  }
  footprint(other);
}

std::size_t usual_threads(const internal::Definition& definition) {
  std::size_t threads = 2;
  for (const internal::Item& item : definition.menu) {
    if (item.threads.empty()) continue;
    threads = std::max(
        threads, std::ranges::min(item.threads) + std::min<std::size_t>(item.threads.size(), 2));
  }
  return std::min(threads, definition.max_threads);
}

std::optional<std::uint32_t> thread_for(const internal::Item& item, std::size_t threads,
                                        std::optional<std::uint32_t> taken) {
  for (std::uint32_t thread = 0; thread < threads; ++thread) {
    if (thread != taken && (item.threads.empty() || std::ranges::count(item.threads, thread) != 0))
      return thread;
  }
  return std::nullopt;
}

Finding attempt(const Claim& claim, Finding (*measure)(const internal::Definition&)) {
  if (claim.definition().safety == internal::Safety::program)
    return {Answer::untested, "it is a program, not an object"};
  try {
    return measure(claim.definition());
  } catch (const Unmeasurable& problem) {
    return {Answer::untested, problem.what()};
  } catch (const std::invalid_argument& refusal) {
    return {Answer::untested, refusal.what()};
  }
}

}  // namespace waitless::properties
