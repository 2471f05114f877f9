// waitless list

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/command/command.h"
#include "waitless/proofs/input_error.h"
#include "waitless/proofs/internal/suggestion.h"

namespace waitless::command {
namespace {

// The part of the name before the slash.
std::string group_of(const catalogue::Entry* entry) {
  return entry->name.substr(0, entry->name.find('/'));
}

std::string heading_of(const std::string& group, std::size_t entries) {
  constexpr auto titles = std::to_array<std::pair<std::string_view, const char*>>({
      {"agreement", "Protocols for set agreement, and for agreement from combined operations"},
      {"barrier", "Barriers"},
      {"broken", "Wrong code and claims that are too strong; a check finds a counterexample"},
      {"channel", "Channels that pass messages"},
      {"consensus", "Consensus protocols"},
      {"counter", "Counters, combining trees and counting networks"},
      {"deque", "Double-ended queues for work stealing"},
      {"diatomic", "Structures built on diatomic operations"},
      {"exercise", "Exercises of The Art of Multiprocessor Programming"},
      {"lock", "Locks"},
      {"map", "Hash maps"},
      {"monitor", "Objects built from locks and conditions"},
      {"pool", "Pools of threads that run tasks"},
      {"priority-queue", "Priority queues"},
      {"queue", "Queues"},
      {"recoverable", "Consensus among threads that crash and restart"},
      {"register", "Registers built from weaker ones"},
      {"set", "Sets, specialised or wrapped in a construction"},
      {"snapshot", "Atomic snapshots"},
      {"sort", "Parallel sorting"},
      {"stack", "Stacks"},
      {"stm", "Software transactional memory"},
      {"universal", "The universal constructions"},
  });
  std::string heading = absl::StrCat(group, "/ (", entries, ")");
  for (const auto& [known, title] : titles) {
    if (known == group) absl::StrAppend(&heading, ": ", title);
  }
  return heading + "\n";
}

class List final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {.name = "list", .summary = "Show the catalogue, with each entry's claim", .rank = 10};
  }

  std::vector<Flag> flags() override {
    return {{"PREFIX", &prefix_, "Show only the names that begin so, such as lock/ or broken/"}};
  }

  Exit run(Output& output) override {
    const std::vector<const catalogue::Entry*> entries = chosen();
    // Names are sorted, so those of a group are neighbours.
    for (auto first = entries.begin(); first != entries.end();) {
      const auto last = std::find_if(first, entries.end(), [&](const catalogue::Entry* entry) {
        return group_of(entry) != group_of(*first);
      });
      add_group({std::exchange(first, last), last});
    }
    if (prefix_.empty())
      text_ += "\n`waitless list PREFIX` shows one part, such as `waitless list broken/`.\n";
    output.print(text_, {{"entries", rows_}});
    return Exit::done;
  }

 private:
  [[nodiscard]] std::vector<const catalogue::Entry*> chosen() const {
    std::vector<const catalogue::Entry*> entries;
    std::vector<std::string> known;
    for (const catalogue::Entry& entry : catalogue::entries()) {
      if (entry.name.starts_with(prefix_)) entries.push_back(&entry);
      known.push_back(entry.name);
      known.push_back(group_of(&entry));
    }
    if (!entries.empty()) return entries;
    const std::string typed = prefix_.substr(0, prefix_.find_last_not_of('/') + 1);
    throw InputError("no name in the catalogue begins with '" + prefix_ + "'." +
                     internal::did_you_mean(typed, known) + " `waitless list` shows them all.");
  }

  void add_group(std::span<const catalogue::Entry* const> entries) {
    const std::string group = group_of(entries.front());
    absl::StrAppend(&text_, text_.empty() ? "" : "\n", heading_of(group, entries.size()));
    std::size_t width = 0;
    for (const catalogue::Entry* entry : entries) width = std::max(width, entry->name.size());
    for (const catalogue::Entry* entry : entries) {
      const std::string claim = entry->claim().text();
      absl::StrAppend(&text_, "  ", column_of(entry->name, width), claim, "\n      ", entry->about,
                      "\n");
      rows_.push_back({{"name", entry->name},
                       {"group", group},
                       {"claim", claim},
                       {"about", entry->about},
                       {"threads", entry->options.threads}});
    }
  }

  std::string prefix_;
  std::string text_;
  Json rows_ = Json::array();
};

const Registration<List> list_verb;

}  // namespace
}  // namespace waitless::command
