// The one sequential class that every subject shares between threads. A workload's class, its body,
// lies inside it, so that copies and runs can be counted and each construction is compiled once.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_STATE_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_STATE_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>

#include "waitless/registers/memory.h"

namespace waitless::internal::bench {

using Value = std::uint64_t;

// A workload's class. The results of its updates explain its digest: see Workload::explains.
template <class B>
concept Body = std::copy_constructible<B> && requires(const B body) {
  { body.digest() } -> std::same_as<Value>;
};

// What a thread has done.
struct Counts {
  std::uint64_t runs = 0;  // Of updates, on any State.
  std::uint64_t copies = 0;
  std::uint64_t heap_calls = 0;    // Only while a HeapCallCounter exists.
  std::uint64_t system_calls = 0;  // Only while a SystemCallCounter is on.
};
inline constinit thread_local Counts counts;

// If set, this thread calls it inside the next update that it runs. See freeze.h.
inline constinit thread_local const std::function<void()>* pending_hold = nullptr;

// Every run of an update begins with this.
inline void begin_run() {
  ++counts.runs;
  if (pending_hold != nullptr) [[unlikely]]
    (*std::exchange(pending_hold, nullptr))();
}

// Only a State of the same body may be assigned to another.
class State {
 public:
  template <Body B>
  State(std::in_place_t /*tag*/, B body) {
    if constexpr (fits_in_place<B>) {
      ::new (bytes_) ModelOf<B>(std::move(body));
    } else {
      ::new (bytes_) ModelOf<Boxed<B>>(Boxed<B>(std::move(body)));
    }
  }
  State(const State& other) {
    ++counts.copies;
    other.model().copy_to(bytes_);
  }
  State(State&& other) noexcept(false) { other.model().move_to(bytes_); }
  State& operator=(const State& other) {
    ++counts.copies;
    if (this != &other) model().assign(other.model());
    return *this;
  }
  ~State() { model().~Model(); }

  // B must be the body that it was made from.
  template <Body B>
  B& body() {
    if constexpr (fits_in_place<B>) {
      return static_cast<ModelOf<B>&>(model()).body;
    } else {
      return static_cast<ModelOf<Boxed<B>>&>(model()).body.get();
    }
  }
  template <Body B>
  [[nodiscard]] const B& body() const {
    return const_cast<State*>(this)->body<B>();
  }

  // A body's method as one of State's. Subjects get a pointer to it at run time, so none can inline
  // it: inlining alone can nearly double a lookup's speed.
  template <auto method, Body B, Storable Result, Storable... Args>
  Result mutate(Args... args) {
    begin_run();
    return (body<B>().*method)(std::move(args)...);
  }
  template <auto method, Body B, Storable Result, Storable... Args>
  [[nodiscard]] Result observe(Args... args) const {
    return (body<B>().*method)(std::move(args)...);
  }

  [[nodiscard]] Value digest() const { return model().digest(); }

 private:
  // A standard container fits, and so shares a cache line with its lock as it would without this.
  static constexpr std::size_t room = 88;

  struct Model {
    virtual ~Model() = default;
    [[nodiscard]] virtual Value digest() const = 0;
    virtual void copy_to(std::byte* place) const = 0;
    virtual void move_to(std::byte* place) = 0;
    virtual void assign(const Model& other) = 0;
  };

  template <Body B>
  static constexpr bool fits_in_place =
      std::copyable<B> && sizeof(Model) + sizeof(B) <= room && alignof(B) <= alignof(Model);

  template <Body B>
  struct ModelOf final : Model {
    explicit ModelOf(B given) : body(std::move(given)) {}
    [[nodiscard]] Value digest() const override { return body.digest(); }
    void copy_to(std::byte* place) const override { ::new (place) ModelOf(body); }
    void move_to(std::byte* place) override { ::new (place) ModelOf(std::move(body)); }
    void assign(const Model& other) override { body = static_cast<const ModelOf&>(other).body; }

    B body;
  };

  template <Body B>
  class Boxed {
   public:
    explicit Boxed(B body) : body_(std::make_unique<B>(std::move(body))) {}
    Boxed(const Boxed& other) : body_(std::make_unique<B>(*other.body_)) {}
    Boxed(Boxed&&) noexcept = default;
    Boxed& operator=(const Boxed& other) {
      if (this == &other) return *this;
      if constexpr (std::is_copy_assignable_v<B>) {
        if (body_) {
          *body_ = *other.body_;
          return *this;
        }
      }
      body_ = std::make_unique<B>(*other.body_);
      return *this;
    }

    B& get() { return *body_; }
    [[nodiscard]] Value digest() const { return body_->digest(); }

   private:
    std::unique_ptr<B> body_;
  };

  Model& model() { return *std::launder(reinterpret_cast<Model*>(bytes_)); }
  [[nodiscard]] const Model& model() const {
    return *std::launder(reinterpret_cast<const Model*>(bytes_));
  }

  alignas(Model) std::byte bytes_[room];
};

template <auto method, Body B, Storable Result, Storable... Args>
consteval auto lift(Result (B::* /*signature*/)(Args...)) -> Result (State::*)(Args...) {
  return &State::mutate<method, B, Result, Args...>;
}
template <auto method, Body B, Storable Result, Storable... Args>
consteval auto lift(Result (B::* /*signature*/)(Args...) const)
    -> Result (State::*)(Args...) const {
  return &State::observe<method, B, Result, Args...>;
}

// A pointer to the member of State that stands for a body's method. It has the same signature.
template <auto method>
inline constexpr auto on_state = lift<method>(method);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_STATE_H_
