// Makes a workload of a described class. Each subject gets the method's callable and its arguments,
// and gives back its result, as it would in the user's program.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_DESCRIBED_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_DESCRIBED_H_

#include <algorithm>
#include <boost/hana/for_each.hpp>
#include <boost/hana/unpack.hpp>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <new>
#include <optional>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "waitless/experiments/lab/internal/random.h"
#include "waitless/experiments/lab/internal/state.h"
#include "waitless/experiments/lab/internal/subject.h"
#include "waitless/objects/description.h"

namespace waitless::internal::bench {

// Picks among things by their weights.
class Picker {
 public:
  void add(double weight);
  [[nodiscard]] double total() const { return bounds_.empty() ? 0 : bounds_.back(); }
  // Never one of weight 0, unless all are.
  [[nodiscard]] std::size_t pick(Random& random) const {
    const double point = static_cast<double>(random.next() >> 32U) * 0x1p-32 * total();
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

// The class need not be comparable, so a final state is checked by numbering the updates.
template <Sequential T>
struct DescribedBody {
  [[nodiscard]] Value digest() const { return updates; }

  Value updates = 0;
  T object;
};

template <Storable Result>
struct Numbered {
  Value number = 0;
  std::optional<Result> result = std::nullopt;  // Empty if the method threw, or has none to give.
};

// Whether a call that returns Raw can hand its caller a value.
template <class Raw>
concept Returnable = std::move_constructible<std::decay_t<Raw>> &&
                     (!std::is_reference_v<Raw> || Sequential<std::decay_t<Raw>>) &&
                     std::constructible_from<std::decay_t<Raw>, Raw>;

// A described method's callable, as one on a State. It is no larger.
template <Sequential T, bool mutates, Storable Function, Storable... Args>
struct OnState {
  using Target = std::conditional_t<mutates, State, const State>;
  using Object = std::conditional_t<mutates, T, const T>;

  static decltype(auto) invoke(const Function& function, Object& object, const Args&... args) {
    if constexpr (std::invocable<const Function&, Object&, Thread, const Args&...>) {
      return std::invoke(function, object, Thread(0), args...);
    } else {
      return std::invoke(function, object, args...);
    }
  }
  using Raw = std::invoke_result_t<decltype(&invoke), const Function&, Object&, const Args&...>;
  using Result = std::conditional_t<Returnable<Raw>, std::decay_t<Raw>, std::monostate>;

  [[gnu::noinline]] Numbered<Result> operator()(Target& state, const Args&... args) const {
    auto& body = state.template body<DescribedBody<T>>();
    Numbered<Result> outcome;
    if constexpr (mutates) {
      begin_run();
      outcome.number = ++body.updates;
    }
    try {
      if constexpr (Returnable<Raw>) {
        outcome.result.emplace(invoke(function, body.object, args...));
      } else {
        static_cast<void>(invoke(function, body.object, args...));
      }
    } catch (const std::bad_alloc&) {
      throw;
    } catch (...) {  // NOLINT(bugprone-empty-catch): it is the call's result, and none is kept.
    }
    return outcome;
  }

  [[no_unique_address]] Function function;
};

// Calls one method with values from its domains. It refers to the description.
template <Sequential T, bool mutates, Storable Function, Storable... Args>
class MethodCaller {
 public:
  static constexpr bool updates = mutates;
  static constexpr std::size_t bytes =
      sizeof(std::tuple<std::size_t, Function, Args...>) + alignof(std::tuple<Function, Args...>);

  MethodCaller(std::type_identity<T> /*class*/,
               const waitless::Method<mutates, Function, Args...>& method)
      : domains_(&method.domains), on_state_{method.function} {}

  template <Storable S>
  Value call(S& subject, Thread me, [[maybe_unused]] Random& random) const {
    return std::apply(
        [&](const std::vector<Args>&... domain) {
          if constexpr (mutates) {
            return number_of(subject.update(me, on_state_, any_of(domain, random)...));
          } else {
            return number_of(subject.read(me, on_state_, any_of(domain, random)...));
          }
        },
        *domains_);
  }

 private:
  // A value that cannot be copied stays in the description.
  template <Storable Argument>
  static decltype(auto) any_of(const std::vector<Argument>& domain, Random& random) {
    const std::size_t index =
        Random::scale(random.next(), static_cast<std::uint32_t>(domain.size()));
    if constexpr (Sequential<Argument>) {
      return domain[index];
    } else {
      return std::cref(domain[index]);
    }
  }

  template <Storable Result>
  static Value number_of(const Numbered<Result>& outcome) {
    keep(outcome);
    return outcome.number;
  }

  const std::tuple<std::vector<Args>...>* domains_;
  OnState<T, mutates, Function, Args...> on_state_;
};

template <Described Class>
class DescribedCalls;

// Picks a method by its weight. It refers to the description.
template <Sequential T, DescribedMethod... Methods>
class DescribedCalls<Description<T, Methods...>> : public Calls {
  template <DescribedMethod Each>
  using CallerOf = decltype(MethodCaller(std::type_identity<T>(), std::declval<const Each&>()));

 public:
  static constexpr std::size_t update_bytes =
      std::max({sizeof(Value), (Methods::mutates ? CallerOf<Methods>::bytes : 0)...});

  DescribedCalls(const Description<T, Methods...>& description,
                 const std::map<std::string, double>& mix)
      : callers_(boost::hana::unpack(description.methods, [](const Methods&... method) {
          return std::tuple<CallerOf<Methods>...>(
              CallerOf<Methods>(std::type_identity<T>(), method)...);
        })) {
    std::vector<std::string> names;
    boost::hana::for_each(description.methods, [&]<DescribedMethod Each>(const Each& method) {
      names.push_back(method.name);
    });
    const std::vector<double> weights = weights_of(names, mix);
    auto next = weights.begin();
    boost::hana::for_each(description.methods, [&]<DescribedMethod Each>(const Each& method) {
      const double weight = *next++;
      if (weight != 0)
        std::apply(
            [&](const auto&... domain) { (require_values(method.name, domain.size()), ...); },
            method.domains);
      updates_.add(Each::mutates ? weight : 0);
      reads_.add(Each::mutates ? 0 : weight);
    });
  }

  template <Storable Visitor>
  static auto visit(const Workload& workload, const Visitor& visitor) {
    return visitor(static_cast<const DescribedCalls&>(*workload.calls));
  }

  template <Storable S>
  Value update(S& subject, Thread me, Draw draw) const {
    Random random(draw.bits());
    return call<true>(updates_.pick(random), subject, me, random);
  }
  template <Storable S>
  void read(S& subject, Thread me, Draw draw) const {
    Random random(draw.bits());
    call<false>(reads_.pick(random), subject, me, random);
  }

  [[nodiscard]] double update_percent() const {
    return 100 / ((updates_.total() + reads_.total()) / updates_.total());
  }

 private:
  template <bool updates, std::size_t index = 0, Storable S>
  Value call([[maybe_unused]] std::size_t picked, [[maybe_unused]] S& subject,
             [[maybe_unused]] Thread me, [[maybe_unused]] Random& random) const {
    if constexpr (index == sizeof...(Methods)) {
      return 0;
    } else {
      if constexpr (std::tuple_element_t<index, decltype(callers_)>::updates == updates) {
        if (picked == index) return std::get<index>(callers_).call(subject, me, random);
      }
      return call<updates, index + 1>(picked, subject, me, random);
    }
  }

  std::tuple<CallerOf<Methods>...> callers_;
  Picker updates_;
  Picker reads_;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_DESCRIBED_H_
