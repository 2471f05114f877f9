#include "waitless/experiments/command/properties/logic.h"

#include <algorithm>

namespace waitless::properties {
namespace {

constexpr Thread anyone(0);

// "insert(1, 10)" has the key "1".
std::string key_of(const internal::Item& item) {
  const std::size_t begin = std::min(item.method.size() + 1, item.text.size());
  return item.text.substr(begin, item.text.find_first_of(",)", begin) - begin);
}

}  // namespace

Logic::Logic(const internal::Definition& definition)
    : specification_(definition.specification ? definition.specification() : nullptr),
      beginnings_(1) {
  std::map<std::string, Items> methods;
  for (std::uint32_t item = 0; item < definition.menu.size(); ++item) {
    keys_.push_back(key_of(definition.menu[item]));
    if (!specification_ || !definition.menu[item].mutates) continue;
    beginnings_.push_back({item});
    methods[definition.menu[item].method].push_back(item);
  }
  for (const auto& [name, items] : methods) {
    if (items.size() > 1) beginnings_.push_back(items);
  }
}

std::uint32_t Logic::after(std::uint32_t state, const Items& calls) {
  for (const std::uint32_t item : calls) state = specification_->apply(state, item, anyone).first;
  return state;
}

// The results of repeating each call, for long enough to drain what three rounds can add.
std::vector<std::string> Logic::behaviour(std::uint32_t state) {
  std::vector<std::string> results;
  for (std::uint32_t item = 0; item < keys_.size(); ++item) {
    std::uint32_t now = state;
    for (int repeat = 0; repeat < 8; ++repeat) {
      std::tie(now, results.emplace_back()) = specification_->apply(now, item, anyone);
    }
  }
  return results;
}

bool Logic::key_affects(const std::string& cause, const std::string& effect) {
  const auto [known, is_new] = affects_.try_emplace({cause, effect}, false);
  if (!is_new) return known->second;
  for (const Items& beginning : beginnings_) {
    const std::uint32_t state = after(0, beginning);
    for (std::uint32_t first = 0; first < keys_.size(); ++first) {
      if (keys_[first] != cause) continue;
      const std::uint32_t changed = after(state, {first});
      for (std::uint32_t second = 0; second < keys_.size(); ++second) {
        known->second =
            known->second ||
            (keys_[second] == effect && specification_->apply(state, second, anyone).second !=
                                            specification_->apply(changed, second, anyone).second);
      }
    }
  }
  return known->second;
}

bool Logic::have_unrelated_keys(std::uint32_t one, std::uint32_t other) {
  const std::string& left = keys_[one];
  const std::string& right = keys_[other];
  return specification_ && !left.empty() && !right.empty() && key_affects(left, left) &&
         key_affects(right, right) && !key_affects(left, right) && !key_affects(right, left);
}

bool Logic::goes_round(const Items& calls) {
  if (!specification_) return true;
  const std::uint32_t once = after(0, calls);
  return behaviour(once) == behaviour(after(after(once, calls), calls));
}

bool Logic::swings(const Items& calls) {
  if (!specification_) return false;
  const std::uint32_t once = after(0, calls);
  return behaviour(once) != behaviour(after(once, {calls.front()}));
}

}  // namespace waitless::properties
