#include "waitless/proofs/internal/described_class.h"

#include <cstdint>
#include <utility>

namespace waitless::internal {

// The states that one search has reached.
class DescribedClass::States final : public Specification {
 public:
  States(const std::byte* initial, Copy copy, Delete remove,
         std::vector<std::shared_ptr<const ErasedInvocation>> invocations)
      : copy_(copy), delete_(remove), invocations_(std::move(invocations)) {
    states_.push_back(copy_of(initial));
  }

  std::pair<std::uint32_t, std::string> apply(std::uint32_t state, std::uint32_t item,
                                              Thread me) override {
    Owned next = copy_of(states_[state].get());
    std::string result;
    try {
      result = invocations_[item]->on_state(next.get(), me);
    } catch (...) {
      result = current_exception_text();
    }
    states_.push_back(std::move(next));
    return {static_cast<std::uint32_t>(states_.size() - 1), std::move(result)};
  }

 private:
  using Owned = std::unique_ptr<std::byte, Delete>;

  Owned copy_of(const std::byte* state) const { return {copy_(state), delete_}; }

  Copy copy_;
  Delete delete_;
  std::vector<std::shared_ptr<const ErasedInvocation>> invocations_;
  std::vector<Owned> states_;
};

DescribedClass::DescribedClass(const std::byte* initial, Copy copy, Delete remove)
    : initial_(copy(initial), remove), copy_(copy), delete_(remove) {}

DescribedClass::~DescribedClass() = default;

void DescribedClass::add(const std::string& method, const std::string& text, bool mutates,
                         const std::vector<std::size_t>& threads,
                         std::unique_ptr<const ErasedInvocation> invocation) {
  const auto run = [shared = invocations_.emplace_back(std::move(invocation))](
                       std::byte* object, Thread me) { return shared->on_object(object, me); };
  menu_.push_back(
      {.method = method, .text = text, .mutates = mutates, .threads = threads, .run = run});
}

void DescribedClass::describe(Definition& definition) && {
  definition.menu = std::move(menu_);
  definition.specification = [initial = std::move(initial_), copy = copy_, remove = delete_,
                              invocations = std::move(invocations_)] {
    return std::make_unique<States>(initial.get(), copy, remove, invocations);
  };
}

}  // namespace waitless::internal
