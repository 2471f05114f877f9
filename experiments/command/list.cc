// waitless list

#include <algorithm>
#include <nlohmann/json.hpp>
#include <string>

#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/command/command.h"

namespace waitless::command {
namespace {

class List final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {.name = "list", .summary = "Show the catalogue, with each entry's claim", .rank = 10};
  }

  Exit run(Output& output) override {
    std::size_t width = 0;
    for (const catalogue::Entry& entry : catalogue::entries())
      width = std::max(width, entry.name.size() + 2);
    std::string text;
    Json entries = Json::array();
    for (const catalogue::Entry& entry : catalogue::entries()) {
      const std::string claim = entry.claim().text();
      text += entry.name + std::string(width - entry.name.size(), ' ') + claim + "\n" +
              std::string(width, ' ') + "  " + entry.about + "\n";
      entries.push_back({{"name", entry.name},
                         {"claim", claim},
                         {"about", entry.about},
                         {"threads", entry.options.threads}});
    }
    output.print(text, {{"entries", entries}});
    return Exit::done;
  }
};

const Registration<List> list_verb;

}  // namespace
}  // namespace waitless::command
