// A mark in the low bit of a pointer, so that one CAS covers both (book 9.8).

#ifndef WAITLESS_EXPERIMENTS_BASELINES_MARKED_H_
#define WAITLESS_EXPERIMENTS_BASELINES_MARKED_H_

#include <bit>
#include <cstdint>
#include "waitless/registers/memory.h"

namespace waitless::baselines {

template <Storable Node>
bool is_marked(Node* node) {
  return (std::bit_cast<std::uintptr_t>(node) & 1U) != 0;
}

template <Storable Node>
Node* marked(Node* node) {
  return std::bit_cast<Node*>(std::bit_cast<std::uintptr_t>(node) | 1U);
}

template <Storable Node>
Node* unmarked(Node* node) {
  return std::bit_cast<Node*>(std::bit_cast<std::uintptr_t>(node) & ~std::uintptr_t{1});
}

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_MARKED_H_
