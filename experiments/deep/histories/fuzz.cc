// A libFuzzer target. Any bytes give an InputError, or a history that can be written, read back,
// checked and drawn, or a table that can serve as a model. Packing them with gzip changes nothing.

#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <sstream>
#include <string>

#include "waitless/proofs/history/check.h"
#include "waitless/proofs/history/testing/gzip.h"
#include "waitless/proofs/history/testing/parse.h"
#include "waitless/proofs/numbers/csv.h"

namespace {

using waitless::History;
using waitless::test::history_json;
using waitless::test::input_error_of;
using waitless::test::parse_history;

waitless::TransitionRelation table_of(const std::string& csv) {
  std::istringstream input(csv);
  return waitless::read_relation(input, "table");
}

void draw(const waitless::HistoryReport& report) {
  if (waitless::to_html(report, "title").empty()) std::abort();
}

// An InputError says that it is a history of another model.
void try_models(const History& history, const waitless::HistoryOptions& options) {
  for (const std::string& model : waitless::history_models()) {
    const auto initial = model == "bank" ? std::optional<std::string>("[2 1]") : std::nullopt;
    input_error_of([&] { draw(waitless::check_history(history, model, options, initial)); });
  }
  static const waitless::TransitionRelation lossy = table_of(
      "state,operation,next,response\n0,write(1),0,ok\n0,write(1),1,ok\n0,read,0,0\n"
      "1,write(1),1,ok\n1,read,1,1\n");
  input_error_of([&] { draw(waitless::check_history(history, lossy, options)); });
}

void try_history(const std::string& bytes) {
  History history;
  if (!input_error_of([&] { history = parse_history(bytes); }).empty()) return;
  const std::string written = history_json(history);
  if (history.size() > 0 && parse_history(written).size() != history.size()) std::abort();
  const bool is_packed = bytes.starts_with("\x1F\x8B");
  if (!is_packed && history_json(parse_history(waitless::test::gzipped(bytes))) != written)
    std::abort();
  const waitless::Limits limits{.time = std::chrono::milliseconds(20)};
  try_models(history, {.limits = limits, .nil_read_is_unknown = bytes.size() % 2 == 0});
  try_models(history, {.limits = limits, .independent = true});
}

void try_table(const std::string& bytes) {
  static const History history =
      parse_history("0 :invoke :write 1\n1 :invoke :read nil\n1 :ok :read 1\n");
  input_error_of([&] { draw(waitless::check_history(history, table_of(bytes))); });
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name for it.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  try_history(bytes);
  try_table(bytes);
  return 0;
}
