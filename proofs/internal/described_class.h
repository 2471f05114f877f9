// A description with its types erased. The templates that fill it in are in erasure.h.

#ifndef WAITLESS_PROOFS_INTERNAL_DESCRIBED_CLASS_H_
#define WAITLESS_PROOFS_INTERNAL_DESCRIBED_CLASS_H_

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "waitless/proofs/internal/definition.h"

namespace waitless::internal {

// One invocation. It can be made on the object under test, and on a state of the sequential class.
class ErasedInvocation {
 public:
  virtual ~ErasedInvocation() = default;

  virtual std::string on_object(std::byte* object, Thread me) const = 0;
  virtual std::string on_state(std::byte* state, Thread me) const = 0;
};

class DescribedClass {
 public:
  using Copy = std::byte* (*)(const std::byte* state);
  using Delete = void (*)(std::byte* state);

  // Keeps a copy of `initial`.
  DescribedClass(const std::byte* initial, Copy copy, Delete remove);
  DescribedClass(const DescribedClass&) = delete;
  DescribedClass& operator=(const DescribedClass&) = delete;
  ~DescribedClass();

  void add(const std::string& method, const std::string& text, bool mutates,
           const std::vector<std::size_t>& threads,
           std::unique_ptr<const ErasedInvocation> invocation);

  // Gives the definition its menu and its specification.
  void describe(Definition& definition) &&;

 private:
  class States;

  std::shared_ptr<const std::byte> initial_;
  Copy copy_;
  Delete delete_;
  std::vector<Item> menu_;
  std::vector<std::shared_ptr<const ErasedInvocation>> invocations_;
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_DESCRIBED_CLASS_H_
