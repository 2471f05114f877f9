// `waitless properties`: Purcell's four properties of catalogue entries, in one table.

#include "waitless/experiments/command/properties/properties.h"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "waitless/experiments/catalogue/catalogue.h"
#include "waitless/experiments/command/command.h"

namespace waitless::command {
namespace {

struct PropertyColumn {
  const char* title;
  const char* field;
  properties::Finding (*measure)(const Claim&);
};

constexpr std::array<PropertyColumn, 4> property_columns{{
    {"read parallel", "read_parallel", properties::read_parallel},
    {"disjoint-access parallel", "disjoint_access_parallel", properties::disjoint_access_parallel},
    {"population oblivious", "population_oblivious", properties::population_oblivious},
    {"garbage-free", "garbage_free", properties::garbage_free},
}};

class PropertiesCommand final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {.name = "properties",
            .summary = "Measure Purcell's four properties of scalable objects",
            .rank = 75};
  }

  std::vector<Flag> flags() override {
    return {
        {"NAME", &names_, "Catalogue entries; by default, the constructions and the baselines"}};
  }

  Exit run(Output& output) override {
    const std::vector<const catalogue::Entry*> entries = chosen();
    std::size_t width = 0;
    for (const catalogue::Entry* entry : entries) width = std::max(width, entry->name.size());
    std::string table = column_of("", width);
    for (const PropertyColumn& column : property_columns) table += column_of(column.title, 0);
    std::string notes;
    Json rows = Json::array();
    for (const catalogue::Entry* entry : entries) {
      output.show_progress(entry->name);
      end_line(table);
      table += column_of(entry->name, width);
      rows.push_back(measure(*entry, table, notes));
    }
    end_line(table);
    output.print(table + notes, {{"entries", rows}});
    return Exit::done;
  }

 private:
  static void end_line(std::string& text) {
    text.replace(text.find_last_not_of(' ') + 1, std::string::npos, "\n");
  }

  Json measure(const catalogue::Entry& entry, std::string& table, std::string& notes) const {
    const Claim claim = entry.claim();
    Json row{{"name", entry.name}};
    std::string own_notes;
    for (const PropertyColumn& column : property_columns) {
      const properties::Finding finding = column.measure(claim);
      const std::string answer(name_of(finding.answer));
      row[column.field] = {{"answer", answer}, {"evidence", finding.evidence}};
      const bool untested = finding.answer == properties::Answer::untested;
      table += column_of(untested ? "-" : answer, std::string_view(column.title).size());
      // The whole table would repeat the same few reasons for a dash.
      if (finding.evidence.empty() || (untested && names_.empty())) continue;
      absl::StrAppend(&own_notes, "  ", column.title, ": ", answer, "; ", finding.evidence, "\n");
    }
    if (!own_notes.empty()) absl::StrAppend(&notes, "\n", entry.name, "\n", own_notes);
    return row;
  }

  [[nodiscard]] std::vector<const catalogue::Entry*> chosen() const {
    constexpr std::array<std::string_view, 8> families{"universal/", "lock/", "set/", "queue/",
                                                       "stack/",     "stm/",  "map/", "diatomic/"};
    std::vector<const catalogue::Entry*> entries;
    entries.reserve(names_.size());
    for (const std::string& name : names_) entries.push_back(&catalogue::find(name));
    if (!names_.empty()) return entries;
    for (const std::string_view family : families) {
      for (const catalogue::Entry& entry : catalogue::entries()) {
        if (entry.name.starts_with(family)) entries.push_back(&entry);
      }
    }
    return entries;
  }

  std::vector<std::string> names_;
};

const Registration<PropertiesCommand> properties_command;

}  // namespace
}  // namespace waitless::command
