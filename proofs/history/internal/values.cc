#include "waitless/proofs/history/internal/values.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include "waitless/objects/text.h"

namespace waitless::internal::history {
namespace {

bool is_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

bool is_json_scalar(std::string_view text) {
  if (is_plain(text)) return true;
  if (text.empty() || !is_digits(text.substr(text.size() - 1))) return false;
  double number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return to_text(number) == text;
}

bool is_json_like(const Form& form) {
  return form.kind == Form::Kind::string || form.kind == Form::Kind::sequence ||
         (form.kind == Form::Kind::token && is_json_scalar(form.text));
}

// Tuples are printed in round brackets, and kept in square ones.
char squared(char c) {
  if (c == '(') return '[';
  return c == ')' ? ']' : c;
}

}  // namespace

bool is_plain(std::string_view text) {
  const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
  if (is_digits(digits)) return digits[0] != '0' || text == "0";
  return text == "nil" || text == "true" || text == "false";
}

Values::Values() {
  for (const std::string_view text : {"nil", "false", "true"}) atom(text);
}

Values::Values(const Values* base)
    : base_(base), first_(base->first_ + static_cast<Value>(base->texts_.size())) {}

Value Values::atom(std::string_view text) {
  for (const Values* table = this; table != nullptr; table = table->base_) {
    if (const auto found = table->numbers_.find(text); found != table->numbers_.end()) {
      return found->second;
    }
  }
  const Value value = first_ + static_cast<Value>(texts_.size());
  numbers_.emplace(texts_.emplace_back(text), value);
  return value;
}

Value Values::of_token(std::string_view text) {
  if (text == "null" || text == "nil") return nil;
  if (is_plain(text)) return atom(text);
  std::string_view number = text.substr(text.starts_with('+') ? 1 : 0);
  if (number.ends_with('N') || number.ends_with('M')) number.remove_suffix(1);
  if (number.empty() || !is_digits(number.substr(number.size() - 1))) return atom(text);
  if (is_plain(number)) return atom(number);
  // 1.0 is 1, as it is to most writers of JSON. A longer number might lose digits.
  double real = 0;
  const char* const end = number.data() + number.size();
  const auto [stop, error] = std::from_chars(end - number.size(), end, real);
  if (stop != end || error != std::errc() || number.size() > 16) return atom(text);
  const bool is_whole =
      real > -1e15 && real < 1e15 && real == static_cast<double>(static_cast<std::int64_t>(real));
  return atom(is_whole ? to_text(static_cast<std::int64_t>(real)) : to_text(real));
}

Value Values::of_form(const Form& form) {
  if (form.kind == Form::Kind::token) return of_token(form.text);
  if (form.kind == Form::Kind::tagged) {
    return atom(std::string(form.text).append(" ").append(text(of_form(*(&form + 1)))));
  }
  if (form.kind != Form::Kind::string) return of_collection(form);
  const auto is_special = [](char c) { return c == '\\' || static_cast<unsigned char>(c) < ' '; };
  if (std::ranges::none_of(form.text, is_special)) return atom(form.text);
  return atom('"' + escape(unescape(form.text.substr(1, form.text.size() - 2))) + '"');
}

Value Values::of_collection(const Form& form) {
  const bool is_map = form.kind == Form::Kind::map;
  const bool is_sequence = form.kind == Form::Kind::sequence;
  std::vector<std::pair<Value, Value>> members;
  for (const Form* child = &form + 1; child != form.next(); child = child->next()) {
    members.emplace_back(of_form(*child), nil);
    if (!is_map) continue;
    child = child->next();
    members.back().second = of_form(*child);
  }
  if (!is_sequence) {
    std::ranges::sort(members, {}, [&](std::pair<Value, Value> member) {
      return std::pair(text(member.first).size(), text(member.first));
    });
  }
  std::string whole = is_sequence ? "[" : "{";
  if (form.kind == Form::Kind::set) whole.insert(whole.begin(), '#');
  std::vector<Value> parts;
  for (const auto& [first, second] : members) {
    whole.append(parts.empty() ? "" : ", ").append(text(first));
    parts.push_back(first);
    if (!is_map) continue;
    whole.append(" ").append(text(second));
    parts.push_back(second);
  }
  const Value value = atom(whole += is_sequence ? ']' : '}');
  items_.try_emplace(value, std::move(parts));
  return value;
}

Value Values::of_printed(std::string_view printed) {
  if (printed == "nil") return nil;
  if (is_json_scalar(printed)) return of_token(printed);
  const auto as_string = [&] { return atom('"' + escape(printed) + '"'); };
  if (printed.find_first_of("\"[(") != 0) return as_string();
  std::vector<Form> forms;
  std::string_view rest = printed;
  try {
    read_form(rest, Syntax::edn, forms);
  } catch (const SyntaxError&) {
    return as_string();
  }
  if (!rest.empty() || !std::ranges::all_of(forms, is_json_like)) return as_string();
  const Value value = of_form(forms[0]);
  // Or two texts that differ only in their blanks would be taken for one value.
  const bool is_faithful =
      forms.size() == 1 || std::ranges::equal(text(value), printed, {}, squared, squared);
  return is_faithful ? value : as_string();
}

std::string_view Values::text(Value value) const {
  return value < first_ ? base_->text(value) : texts_[value - first_];
}

std::string_view Values::bare(Value value) const {
  const std::string_view whole = text(value);
  if (whole.starts_with('"')) return whole.substr(1, whole.size() - 2);
  return whole.substr(whole.starts_with(':') ? 1 : 0);
}

std::optional<std::int64_t> Values::integer(Value value) const {
  const std::string_view digits = text(value);
  const char* const end = digits.data() + digits.size();
  std::int64_t number = 0;
  const auto [stop, error] = std::from_chars(end - digits.size(), end, number);
  return stop == end && error == std::errc() ? std::optional(number) : std::nullopt;
}

std::span<const Value> Values::items(Value value) const {
  if (const auto found = items_.find(value); found != items_.end()) return found->second;
  return base_ == nullptr ? std::span<const Value>() : base_->items(value);
}

std::string Values::json(Value value) const {
  const auto as_string = [&](Value each) {
    return text(each).starts_with('"') ? std::string(text(each)) : '"' + escape(bare(each)) + '"';
  };
  if (value == nil) return "null";
  if (is_json_scalar(text(value))) return std::string(text(value));
  const bool has_keys = is_map(value);
  if (!has_keys && !is_sequence(value) && !is_set(value)) return as_string(value);
  std::string out = has_keys ? "{" : "[";
  bool is_key = has_keys;
  for (const Value item : items(value)) {
    out += is_key ? as_string(item) + ":" : json(item) + ",";
    is_key = has_keys && !is_key;
  }
  if (out.ends_with(',')) out.pop_back();
  return out += has_keys ? '}' : ']';
}

}  // namespace waitless::internal::history
