#include "waitless/proofs/history/internal/events.h"

#include <algorithm>
#include <charconv>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "waitless/proofs/history/history.h"

namespace waitless::internal::history {
namespace {

// A keyword, a symbol or a string, without its marks.
std::string_view word_of(const Form& form) {
  if (form.kind == Form::Kind::string) return form.text.substr(1, form.text.size() - 2);
  if (form.kind != Form::Kind::token) return {};
  return form.text.substr(form.text.starts_with(':') ? 1 : 0);
}

// Nothing if it is no number. A number that is not whole is refused, lest its events be lost.
std::optional<std::int64_t> whole_number(const Form& form, Values& values) {
  if (form.kind != Form::Kind::token) return std::nullopt;
  const char* const begin = form.text.data();
  const char* const end = begin + form.text.size();
  std::int64_t number = 0;
  const auto [stop, error] = std::from_chars(begin, end, number);
  if (stop == end && error == std::errc()) return number;
  if (const auto spelled_otherwise = values.integer(values.of_form(form))) return spelled_otherwise;
  if (stop == begin) return std::nullopt;
  throw SyntaxError(form.text, shorten(form.text, 40) + " is not a whole number of 64 bits");
}

const Form** field_named(Event& event, std::string_view name) {
  if (name == "process") return &event.process;
  if (name == "type") return &event.type;
  if (name == "f") return &event.name;
  if (name == "value") return &event.value;
  if (name == "key") return &event.key;
  return name == "burst_step" ? &event.step : nullptr;
}

const Form& required(const Event& event, const Form* field, const char* name) {
  if (field == nullptr)
    throw SyntaxError(event.where, absl::StrCat("this event has no '", name, "'"));
  return *field;
}

}  // namespace

std::uint32_t count_lines(std::string_view text) {
  std::uint32_t count = 0;
  for (std::size_t at = text.find('\n'); at < text.size(); at = text.find('\n', at + 1)) ++count;
  for (std::size_t at = text.find('\r'); at < text.size(); at = text.find('\r', at + 1)) {
    if (text.substr(at + 1, 1) != "\n") ++count;
  }
  return count;
}

Event event_of(const Form& form) {
  const Form* map = &form;
  while (map->kind == Form::Kind::tagged) ++map;
  Event event{.where = std::to_address(form.text.begin())};
  if (map->kind != Form::Kind::map) {
    throw SyntaxError(event.where, "expected an event, which is a map with process, type and f");
  }
  for (const Form* key = map + 1; key != map->next(); key = key->next()->next()) {
    const Form** field = field_named(event, word_of(*key));
    if (field != nullptr && std::exchange(*field, key->next()) != nullptr) {
      throw SyntaxError(key->text, "this event has '" + std::string(word_of(*key)) + "' twice");
    }
  }
  return event;
}

Pairing::Pairing(std::string_view text, Budget& budget)
    : budget_(budget), counted_to_(text.data()) {}

void Pairing::add(const Event& event) {
  if ((now_ + ignored_) % 64 == 0 && budget_.is_spent())
    throw HistoryLimitReached(budget_.reason());
  line_ += count_lines({counted_to_, event.where});
  counted_to_ = event.where;
  const Form& who = required(event, event.process, "process");
  const std::optional<std::int64_t> process = whole_number(who, log_->values);
  if (!process) {
    if (who.kind == Form::Kind::string && is_plain(word_of(who))) {
      throw SyntaxError(who.text, "a process is a number with no quotes around it");
    }
    ++ignored_;
    return;
  }
  const std::string_view type = word_of(required(event, event.type, "type"));
  const Value name = name_of(required(event, event.name, "f"));
  const Caller caller(
      *process, event.step == nullptr ? 0 : whole_number(*event.step, log_->values).value_or(0));
  if (type == "invoke") {
    add_call(event, caller, name);
  } else if (type == "ok" || type == "fail" || type == "info") {
    add_return(event, caller, name, type);
  } else {
    throw SyntaxError(event.type->text, "the type is invoke, ok, fail or info, not '" +
                                            escape(shorten(type, 40)) + "'");
  }
  ++now_;
}

Value Pairing::name_of(const Form& form) {
  if (word_of(form).empty()) throw SyntaxError(form.text, "'f' must name an operation");
  Values& values = log_->values;
  return values.atom(form.kind == Form::Kind::string ? escape(unescape(word_of(form)))
                                                     : escape(word_of(form)));
}

void Pairing::add_call(const Event& event, Caller caller, Value name) {
  const auto [open, is_new] =
      open_.try_emplace(caller, static_cast<std::uint32_t>(log_->calls.size()));
  if (!is_new) {
    throw SyntaxError(event.where,
                      absl::StrCat("process ", caller.first, " calls again, but its call on line ",
                                   log_->calls[open->second].line, " has not returned"));
  }
  Values& values = log_->values;
  log_->has_bursts = log_->has_bursts || caller.second != 0;
  log_->calls.push_back({.process = caller.first,
                         .name = name,
                         .key = event.key == nullptr ? nil : values.of_form(*event.key),
                         .argument = event.value == nullptr ? nil : values.of_form(*event.value),
                         .begin = now_,
                         .line = line_});
  has_failed_.push_back(false);
}

void Pairing::add_return(const Event& event, Caller caller, Value name, std::string_view type) {
  const auto open = open_.find(caller);
  if (open == open_.end()) {
    throw SyntaxError(event.where, absl::StrCat("process ", caller.first, " returns with no call"));
  }
  Values& values = log_->values;
  Call& call = log_->calls[open->second];
  const Value key = event.key == nullptr ? nil : values.of_form(*event.key);
  if (name != call.name || (key != nil && key != call.key)) {
    throw SyntaxError(event.where, absl::StrCat("process ", caller.first, " returns from another ",
                                                name != call.name ? "operation" : "key",
                                                " than it called on line ", call.line));
  }
  has_failed_[open->second] = type == "fail";
  open_.erase(open);
  if (type != "ok") return;
  call.end = now_;
  call.end_line = line_;
  call.has_result = event.value != nullptr;
  if (call.has_result) call.result = values.of_form(*event.value);
}

std::shared_ptr<Log> Pairing::finish() {
  std::vector<Call>& calls = log_->calls;
  if (calls.empty()) {
    throw InputError(
        absl::StrCat("line ", line_, ": the history has no operations",
                     ignored_ == 0 ? "" : ", for an event counts only if its process is a number"));
  }
  std::size_t kept = 0;
  for (std::size_t i = 0; i < calls.size(); ++i) {
    if (has_failed_[i]) {
      log_->failed.push_back(calls[i]);
    } else {
      calls[kept++] = calls[i];
    }
  }
  calls.resize(kept);
  log_->has_bursts = log_->has_bursts && find_bursts(calls);
  return std::move(log_);
}

}  // namespace waitless::internal::history
