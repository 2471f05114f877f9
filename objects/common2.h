// Tests whether functions are in Common2 (Afek, Weisberger and Weisman; Herlihy, Shavit, Luchangco
// and Spear, The Art of Multiprocessor Programming, 2nd ed., section 5.7): one of them changes some
// value, and on each value any two commute or one overwrites the other. A read-modify-write
// register of such functions has consensus number exactly 2.
//
//   std::vector<waitless::rmw::FetchAndAdd<int>> adds{{1}, {2}};
//   bool weak = waitless::test_common2(adds, std::vector{0, 1, 2}).holds();
//
// The answer is about the given functions and values only. A counterexample is final.

#ifndef WAITLESS_OBJECTS_COMMON2_H_
#define WAITLESS_OBJECTS_COMMON2_H_

#include <concepts>
#include <cstddef>
#include <optional>
#include <vector>

namespace waitless {

template <std::equality_comparable Value>
struct Common2Test {
  // Positions of two functions that neither commute nor overwrite on the value.
  struct Counterexample {
    std::size_t first;
    std::size_t second;
    Value value;
  };

  [[nodiscard]] bool holds() const { return nontrivial && !counterexample; }

  bool nontrivial = false;  // Some function changes some value.
  std::optional<Counterexample> counterexample = std::nullopt;
};

template <std::equality_comparable Value, std::invocable<const Value&> Function>
Common2Test<Value> test_common2(const std::vector<Function>& functions,
                                const std::vector<Value>& values) {
  Common2Test<Value> result;
  for (const Value& value : values) {
    for (std::size_t i = 0; i < functions.size(); ++i) {
      const Function& f = functions[i];
      result.nontrivial = result.nontrivial || f(value) != value;
      for (std::size_t j = 0; j < i; ++j) {
        const Function& g = functions[j];
        const Value f_last = f(g(value));
        const Value g_last = g(f(value));
        if (f_last != g_last && f_last != f(value) && g_last != g(value)) {
          return {.nontrivial = true, .counterexample = {{j, i, value}}};
        }
      }
    }
  }
  return result;
}

}  // namespace waitless

#endif  // WAITLESS_OBJECTS_COMMON2_H_
