#include "waitless/proofs/history/internal/models.h"

#include <algorithm>
#include <array>

#include "absl/container/flat_hash_set.h"
#include "waitless/proofs/internal/suggestion.h"

namespace waitless::internal::history {
namespace {

struct NamedModel {
  std::string_view name;
  std::unique_ptr<BuiltIn> (*make)(const Log&);
};

constexpr std::array<NamedModel, 12> named_models = {{
    {"register", make_register},
    {"cas-register", make_cas_register},
    {"multi-register", make_multi_register},
    {"mutex", make_mutex},
    {"kv", make_kv},
    {"counter", make_counter},
    {"set", make_set},
    {"queue", make_queue},
    {"stack", make_stack},
    {"unordered-queue", make_unordered_queue},
    {"priority-queue", make_priority_queue},
    {"bank", make_bank},
}};

std::string joined(std::span<const std::string_view> names) {
  std::string text;
  for (const std::string_view name : names) text.append(text.empty() ? "" : ", ").append(name);
  return text;
}

}  // namespace

Value read_initial(std::string_view text, Values& values) {
  std::string problem;
  // JSON goes first, for EDN would take the colon in {"x":1} for the start of a keyword.
  for (const Syntax syntax : {Syntax::json, Syntax::edn}) {
    try {
      std::vector<Form> forms;
      std::string_view rest = text;
      read_form(rest, syntax, forms);
      skip_blanks(rest, syntax);
      if (rest.empty()) return values.of_form(forms[0]);
      problem = "there is more than one value";
    } catch (const SyntaxError& error) {
      problem = error.what();
    }
  }
  throw InputError("the initial value is not EDN or JSON: " + problem);
}

std::vector<std::string> model_names() {
  std::vector<std::string> names;
  names.reserve(named_models.size());
  for (const NamedModel& each : named_models) names.emplace_back(each.name);
  return names;
}

std::unique_ptr<Model> make_model(std::string_view name, const Log& log,
                                  const ModelOptions& options) {
  std::vector<std::string_view> names;
  for (const NamedModel& each : named_models) {
    names.push_back(each.name);
    if (each.name != name) continue;
    std::unique_ptr<BuiltIn> model = each.make(log);
    model->load(name, options);
    return model;
  }
  throw InputError("there is no model '" + std::string(name) + "'." +
                   did_you_mean(name, {names.begin(), names.end()}) + " There are " +
                   joined(names));
}

void BuiltIn::load(std::string_view name, const ModelOptions& options) {
  nil_read_is_unknown_ = options.nil_read_is_unknown;
  if (options.initial) initial_ = read_initial(*options.initial, values_);
  if (const char* wanted = objection_to(initial_); initial_ != nil && wanted != nullptr) {
    throw InputError("the initial value of the " + std::string(name) + " model must be " + wanted);
  }
  const std::vector<std::string_view> known = operations();
  const Call* stranger = nullptr;
  for (const std::vector<Call>* calls : {&log_.calls, &log_.failed}) {
    const auto found = std::ranges::find_if(*calls, [&](const Call& call) {
      return std::ranges::find(known, values_.text(call.name)) == known.end();
    });
    if (found != calls->end() && (stranger == nullptr || found->begin < stranger->begin))
      stranger = &*found;
  }
  if (stranger != nullptr) {
    refuse(stranger->line, "the " + std::string(name) + " model has no operation '" +
                               shorten(values_.text(stranger->name), 40) + "'; it has " +
                               joined(known));
  }
  prepare();
  actions_.reserve(log_.calls.size());
  for (const Call& call : log_.calls) {
    const bool is_unknown = nil_read_is_unknown_ && call.result == nil && is_named(call, "read");
    actions_.push_back(is_unknown ? Action() : decode(call, values_.text(call.name)));
  }
}

bool BuiltIn::repeats_a_value(Part part) const {
  absl::flat_hash_set<Value> seen;
  return std::ranges::any_of(part, [&](std::uint32_t call) {
    const Action& it = actions_[call];
    const bool puts_in = it.code == Code::set || it.code == Code::add || it.code == Code::swap;
    return puts_in && !seen.insert(it.code == Code::swap ? it.b : it.a).second;
  });
}

Model::Key BuiltIn::key_of(std::uint32_t call) const {
  return {log_.calls[call].key, actions_[call].key};
}

std::string BuiltIn::list(std::string_view open, std::span<const Value> items,
                          std::string_view close) const {
  std::string text(open);
  for (const Value item : items) {
    text.append(text.size() > open.size() ? ", " : "").append(values_.text(item));
  }
  return text.append(close);
}

void BuiltIn::refuse_argument(const Call& call, std::string_view wanted) const {
  refuse(call.line, std::string(values_.text(call.name)).append(" takes ").append(wanted) +
                        ", not " + shorten(values_.text(call.argument), 60));
}

void BuiltIn::refuse_result(const Call& call, std::string_view wanted) const {
  refuse(call.end_line, std::string(values_.text(call.name)).append(" returns ").append(wanted) +
                            ", not " + shorten(values_.text(call.result), 60));
}

std::uint32_t BuiltInMachine::twin(std::uint32_t operation) {
  if (observes(operation)) return operation;
  const Action& it = action(operation);
  return twins_.try_emplace({std::uint64_t{it.a} << 32U | it.b, it.code}, operation).first->second;
}

}  // namespace waitless::internal::history
