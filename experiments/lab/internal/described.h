// Makes a workload of a described class.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_DESCRIBED_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_DESCRIBED_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <new>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "waitless/experiments/lab/internal/random.h"
#include "waitless/experiments/lab/internal/state.h"
#include "waitless/objects/description.h"

namespace waitless::internal::bench {

// Picks among things by their weights.
class Picker {
 public:
  void add(double weight);
  [[nodiscard]] double total() const { return bounds_.empty() ? 0 : bounds_.back(); }
  [[nodiscard]] std::size_t pick(Random& random) const {
    if (bounds_.size() == 1) return 0;
    const double point = static_cast<double>(random.next() >> 11U) * 0x1p-53 * total();
    return static_cast<std::size_t>(std::upper_bound(bounds_.begin(), bounds_.end() - 1, point) -
                                    bounds_.begin());
  }

 private:
  std::vector<double> bounds_;
};

// Both throw InputError.
std::vector<double> weights_of(const std::vector<std::string>& methods,
                               const std::map<std::string, double>& mix);
void require_values(const std::string& method, std::size_t count);

// Calls on an Object, which is const for observers.
template <Storable Object>
class Calls {
 public:
  template <DescribedMethod Method>
  void add(const Method& method, double weight) {
    std::apply([&](const auto&... domain) { (require_values(method.name, domain.size()), ...); },
               method.domains);
    picker_.add(weight);
    calls_.emplace_back([&method](Object& object, [[maybe_unused]] Random& random) {
      std::apply(
          [&](const auto&... domain) { call(method.function, object, any_of(domain, random)...); },
          method.domains);
    });
  }

  // The same operation always stands for the same call.
  void make(Object& object, Operation operation) const {
    if (calls_.empty()) return;
    Random random(operation.bits());
    try {
      calls_[picker_.pick(random)](object, random);
    } catch (const std::bad_alloc&) {
      throw;
    } catch (...) {  // NOLINT(bugprone-empty-catch): it is the call's result, and none is kept.
    }
  }

  [[nodiscard]] double weight() const { return picker_.total(); }

 private:
  template <Storable Argument>
  static decltype(auto) any_of(const std::vector<Argument>& domain, Random& random) {
    return domain[Random::scale(random.next(), static_cast<std::uint32_t>(domain.size()))];
  }

  template <Storable Function, Storable... Args>
  static void call(const Function& function, Object& object, const Args&... args) {
    if constexpr (std::invocable<const Function&, Object&, Thread, const Args&...>) {
      keep([&]() -> decltype(auto) { return std::invoke(function, object, Thread(0), args...); });
    } else {
      keep([&]() -> decltype(auto) { return std::invoke(function, object, args...); });
    }
  }

  // Makes the compiler produce the result.
  template <std::invocable Produce>
  static void keep(Produce produce) {
    if constexpr (std::is_void_v<std::invoke_result_t<Produce>>) {
      produce();
    } else {
      const auto& result = produce();
      asm volatile("" : : "r"(std::addressof(result)) : "memory");
    }
  }

  Picker picker_;
  std::vector<std::function<void(Object&, Random&)>> calls_;
};

// It refers to the description.
template <Sequential T>
struct Menu {
  template <Described Class>
  Menu(const Class& description, const std::map<std::string, double>& mix) {
    std::vector<std::string> names;
    boost::hana::for_each(description.methods, [&]<DescribedMethod Each>(const Each& method) {
      names.push_back(method.name);
    });
    const std::vector<double> weights = weights_of(names, mix);
    auto next = weights.begin();
    boost::hana::for_each(description.methods, [&]<DescribedMethod Each>(const Each& method) {
      const double weight = *next++;
      if (weight == 0) return;
      if constexpr (Each::mutates) {
        updates.add(method, weight);
      } else {
        reads.add(method, weight);
      }
    });
  }

  [[nodiscard]] double update_percent() const {
    return 100 / ((updates.weight() + reads.weight()) / updates.weight());
  }

  Calls<T> updates;
  Calls<const T> reads;
};

// The class need not be comparable, so a final state is checked by numbering the updates.
template <Sequential T>
class DescribedBody {
 public:
  DescribedBody(T initial, const Menu<T>& menu) : menu_(&menu), object_(std::move(initial)) {}

  Value update(Operation operation) {
    menu_->updates.make(object_, operation);
    return ++updates_;
  }
  [[nodiscard]] Value read(Operation operation) const {
    menu_->reads.make(object_, operation);
    return 0;
  }
  [[nodiscard]] Value digest() const { return updates_; }

 private:
  const Menu<T>* menu_;
  Value updates_ = 0;
  T object_;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_DESCRIBED_H_
