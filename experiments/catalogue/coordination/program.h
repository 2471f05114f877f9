// A claim about an object whose calls wait for each other. Scenarios drawn at random would deadlock
// such an object, so each thread has a fixed role.

#ifndef WAITLESS_EXPERIMENTS_CATALOGUE_COORDINATION_PROGRAM_H_
#define WAITLESS_EXPERIMENTS_CATALOGUE_COORDINATION_PROGRAM_H_

#include <concepts>
#include <cstddef>
#include <functional>
#include <string>
#include <utility>
#include <vector>
#include "waitless/proofs/claims.h"

namespace waitless::catalogue::coordination {

template <Storable State>
struct Role {
  std::string name;  // As a trace shows it.
  std::function<void(State&, Thread)> play;
};

// One thread for each role, on the State that make(threads) returns. `finally` runs when all have
// ended. The title says what the roles require.
template <Storable State, std::invocable<std::size_t> Make>
Claim roles(const char* title, Make make, std::vector<Role<State>> all, Role<State> finally = {}) {
  internal::Definition definition = internal::define(internal::Safety::program, std::move(make));
  definition.title = title;
  definition.max_threads = all.size();
  if (finally.play) all.push_back(std::move(finally));
  for (const Role<State>& role : all) {
    internal::Item item{.method = role.name, .text = role.name};
    if (definition.menu.size() < definition.max_threads) item.threads = {definition.menu.size()};
    item.run = [play = role.play](std::byte* state, Thread me) {
      play(internal::erased_as<State>(state), me);
      return std::string();
    };
    definition.menu.push_back(std::move(item));
  }
  return Claim(std::move(definition));
}

// As expect(), but the verdict names the property.
inline void require(bool condition, const char* property, const char* message) {
  if (!condition) internal::runtime::fail(property, message);
}

}  // namespace waitless::catalogue::coordination

#endif  // WAITLESS_EXPERIMENTS_CATALOGUE_COORDINATION_PROGRAM_H_
