// The sequential register, and the claims that entries make of concurrent ones.

#ifndef WAITLESS_EXPERIMENTS_CATALOGUE_REGISTERS_CLAIMS_H_
#define WAITLESS_EXPERIMENTS_CATALOGUE_REGISTERS_CLAIMS_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "waitless/objects/description.h"
#include "waitless/proofs/claims.h"
#include "waitless/registers/register.h"

namespace waitless::catalogue {

template <std::copyable Value>
struct PlainRegister {
  [[nodiscard]] Value read(Thread /*me*/) const { return value; }
  void write(Thread /*me*/, Value next) { value = next; }

  Value value;
};

enum class Users : std::uint8_t { one_reader, one_writer, many };

// Thread 0 is the one writer, and thread 1 the one reader.
template <Printable Value>
auto register_of(Value initial, std::vector<Value> written, Users users) {
  using Threads = std::vector<std::size_t>;
  return describe(PlainRegister<Value>{initial},
                  mutator(
                      "write", [](auto& cell, Thread me, Value value) { cell.write(me, value); },
                      std::move(written))
                      .only_for(users == Users::many ? Threads{} : Threads{0}),
                  observer("read", [](auto& cell, Thread me) {
                    return cell.read(me);
                  }).only_for(users == Users::one_reader ? Threads{1} : Threads{}));
}

enum class Kind : std::uint8_t { safe, regular, atomic };

// The register starts with the first value, and any of them may be written.
template <Register Cell>
Claim register_claim(Kind kind, const std::vector<typename Cell::Value>& values,
                     Users users = Users::one_writer) {
  const typename Cell::Value initial = values.front();
  const auto make = [initial](std::size_t threads) { return Cell(threads, initial); };
  const auto description = register_of(initial, values, users);
  const Claim claim = kind == Kind::atomic    ? claims::linearizable(make, description)
                      : kind == Kind::regular ? claims::regular(make, description)
                                              : claims::safe(make, description);
  return claim.with(Cell::progress);
}

}  // namespace waitless::catalogue

#endif  // WAITLESS_EXPERIMENTS_CATALOGUE_REGISTERS_CLAIMS_H_
