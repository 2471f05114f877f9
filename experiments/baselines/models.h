// The sequential classes that the baselines must behave like, with the same members.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_MODELS_H_
#define WAITLESS_EXPERIMENTS_BASELINES_MODELS_H_

#include <map>
#include <optional>
#include <set>
#include <vector>
#include "waitless/registers/thread.h"

namespace waitless::baselines {

class SetModel {
 public:
  bool insert(Thread /*me*/, unsigned key) { return keys_.insert(key).second; }
  bool erase(Thread /*me*/, unsigned key) { return keys_.erase(key) != 0; }
  [[nodiscard]] bool contains(Thread /*me*/, unsigned key) const { return keys_.contains(key); }

  friend bool operator==(const SetModel&, const SetModel&) = default;

 private:
  std::set<unsigned> keys_;
};

class MapModel {
 public:
  bool insert(Thread /*me*/, unsigned key, int value) { return values_.emplace(key, value).second; }
  bool erase(Thread /*me*/, unsigned key) { return values_.erase(key) != 0; }

  [[nodiscard]] std::optional<int> find(Thread /*me*/, unsigned key) const {
    const auto found = values_.find(key);
    return found == values_.end() ? std::nullopt : std::optional(found->second);
  }

  std::optional<int> replace(Thread me, unsigned key, int value) {
    const std::optional<int> old = find(me, key);
    if (old) values_[key] = value;
    return old;
  }

  friend bool operator==(const MapModel&, const MapModel&) = default;

 private:
  std::map<unsigned, int> values_;
};

// Both a queue and a stack.
class PoolModel {
 public:
  void enqueue(Thread /*me*/, int value) { values_.insert(values_.begin(), value); }
  std::optional<int> dequeue(Thread me) { return pop(me); }
  void push(Thread /*me*/, int value) { values_.push_back(value); }

  std::optional<int> pop(Thread /*me*/) {
    if (values_.empty()) return std::nullopt;
    const int value = values_.back();
    values_.pop_back();
    return value;
  }

  friend bool operator==(const PoolModel&, const PoolModel&) = default;

 private:
  std::vector<int> values_;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_MODELS_H_
