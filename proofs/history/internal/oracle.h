// Hides a user's sequential class from the compiled checker.

#ifndef WAITLESS_PROOFS_HISTORY_INTERNAL_ORACLE_H_
#define WAITLESS_PROOFS_HISTORY_INTERNAL_ORACLE_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "waitless/objects/description.h"
#include "waitless/proofs/history/internal/state_table.h"
#include "waitless/proofs/history/internal/text.h"
#include "waitless/proofs/history/options.h"
#include "waitless/proofs/history/report.h"

namespace waitless::internal::history {

// One method of a description, with its arguments.
struct Signature {
  std::string name;
  std::string argument;  // nil for none, and a list for several.
  bool mutates = true;
  bool returns = true;
  std::vector<std::size_t> threads;  // Empty: any.
};

// One object's states, by number. The first is 0.
class Oracle {
 public:
  virtual ~Oracle() = default;

  // If there are any, each call must match one.
  [[nodiscard]] virtual std::span<const Signature> signatures() const { return {}; }
  // As StateMachine::apply. `signature` is the index of the one that the call matches.
  virtual void apply(std::uint32_t state, const HistoryEntry& call, std::size_t signature,
                     std::vector<std::uint32_t>& next) = 0;
  virtual std::string text(std::uint32_t state) = 0;
};

using MakeOracle = std::function<std::unique_ptr<Oracle>()>;
using KeyOf = std::function<std::string(const HistoryEntry&)>;

HistoryReport check_oracle(const History& history, const MakeOracle& make, const KeyOf& key,
                           const HistoryOptions& options);

// A description's invocations, ready to be called on an Object.
template <Storable Object>
struct Repertoire {
  template <Described Description>
  explicit Repertoire(const Description& description) {
    description.for_each_invocation([&]<Storable Each>(const Each& each) {
      constexpr std::size_t count = std::tuple_size_v<decltype(each.arguments)>;
      std::string argument = "nil";
      if constexpr (count == 1) argument = to_text(std::get<0>(each.arguments));
      if constexpr (count > 1) argument = to_text(each.arguments);
      constexpr bool returns = !std::is_void_v<decltype(each.on(std::declval<Object&>()))>;
      signatures.push_back({each.name, argument, Each::mutates, returns, each.threads});
      calls.emplace_back([each](Object& object, Thread me) { return each.text_on(object, me); });
    });
  }

  std::vector<Signature> signatures;
  std::vector<std::function<std::string(Object&, Thread)>> calls;
};

template <Sequential T>
class ClassOracle final : public Oracle {
 public:
  ClassOracle(const T& initial, std::shared_ptr<const Repertoire<T>> repertoire)
      : repertoire_(std::move(repertoire)),
        states_([this](const T& state) { return behaviour_of(state); }) {
    states_.add(initial);
  }

  [[nodiscard]] std::span<const Signature> signatures() const override {
    return repertoire_->signatures;
  }

  void apply(std::uint32_t state, const HistoryEntry& call, std::size_t signature,
             std::vector<std::uint32_t>& next) override {
    const Signature& method = repertoire_->signatures[signature];
    const auto fits = [&](T& object) {
      const std::string result =
          repertoire_->calls[signature](object, Thread(static_cast<std::size_t>(call.process)));
      return !call.end || !method.returns || canonical(result) == call.result.value_or("nil");
    };
    if (!method.mutates) {
      if (fits(states_[state])) next.push_back(state);
    } else if (T copy = states_[state]; fits(copy)) {
      next.push_back(states_.add(std::move(copy)));
    }
  }

  std::string text(std::uint32_t state) override { return states_.text(state); }

 private:
  // Hashes what a few calls return, which equal states agree on.
  [[nodiscard]] std::size_t behaviour_of(T state) const {
    std::size_t sum = 0;
    for (std::size_t i = 0; i < std::min<std::size_t>(repertoire_->calls.size(), 16); ++i) {
      const Signature& method = repertoire_->signatures[i];
      if (!method.returns) continue;
      const Thread caller(method.threads.empty() ? 0 : method.threads[0]);
      for (int left = method.mutates && method.argument == "nil" ? 12 : 1; left > 0; --left) {
        sum = sum * 31 + std::hash<std::string>()(repertoire_->calls[i](state, caller));
      }
    }
    return sum;
  }

  std::shared_ptr<const Repertoire<T>> repertoire_;
  StateTable<T> states_;
};

// `description` must outlive the result.
template <Described Description>
MakeOracle oracles_of(const Description& description) {
  using T = typename Description::Class;
  return [&description, repertoire = std::make_shared<const Repertoire<T>>(description)] {
    return std::make_unique<ClassOracle<T>>(description.initial, repertoire);
  };
}

template <Sequential T>
class StepOracle final : public Oracle {
 public:
  using Step = std::function<std::vector<T>(const T&, const HistoryEntry&)>;

  StepOracle(const T& initial, const Step& step) : step_(step) { states_.add(initial); }

  void apply(std::uint32_t state, const HistoryEntry& call, std::size_t /*signature*/,
             std::vector<std::uint32_t>& next) override {
    std::vector<T> reached = step_(states_[state], call);
    for (std::size_t i = 0; i < reached.size(); ++i) {
      next.push_back(states_.add(std::move(reached[i])));
    }
  }

  std::string text(std::uint32_t state) override { return states_.text(state); }

 private:
  const Step& step_;
  StateTable<T> states_;
};

}  // namespace waitless::internal::history

#endif  // WAITLESS_PROOFS_HISTORY_INTERNAL_ORACLE_H_
