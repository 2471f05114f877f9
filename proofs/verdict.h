// The three answers of every check.

#ifndef WAITLESS_PROOFS_VERDICT_H_
#define WAITLESS_PROOFS_VERDICT_H_

#include <cstdint>
#include <string_view>

namespace waitless {

enum class Verdict : std::uint8_t {
  holds,         // Within the bounds that are reported with it.
  violated,      // There is a counterexample.
  inconclusive,  // The search was cut short.
};

constexpr std::string_view name_of(Verdict verdict) {
  if (verdict == Verdict::holds) return "holds";
  return verdict == Verdict::violated ? "violated" : "inconclusive";
}

}  // namespace waitless

#endif  // WAITLESS_PROOFS_VERDICT_H_
