// The one sequential class that every subject shares between threads. A workload hides inside it,
// so each subject is compiled once, and all call the same operation, which none can inline.
// Inlining alone can nearly double a lookup's speed.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_STATE_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_STATE_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>

namespace waitless::internal::bench {

// An operation in four bytes, never all zero.
class Operation {
 public:
  static constexpr std::uint32_t key_limit = 1U << 23U;

  constexpr Operation(std::uint32_t key, std::uint32_t extra)
      : bits_(key << 9U | (extra & 255U) << 1U | 1U) {}
  constexpr explicit Operation(std::uint32_t bits) : bits_(bits) {}

  [[nodiscard]] constexpr std::uint32_t key() const { return bits_ >> 9U; }
  [[nodiscard]] constexpr bool adds() const { return (bits_ & 2U) != 0; }
  [[nodiscard]] constexpr std::uint32_t bits() const { return bits_; }

 private:
  std::uint32_t bits_;
};

using Value = std::uint64_t;

// A workload's class. The results of its updates explain its digest: see Workload::explains.
template <class B>
concept Body = std::copy_constructible<B> && requires(B body, const B view, Operation operation) {
  { body.update(operation) } -> std::same_as<Value>;
  { view.read(operation) } -> std::same_as<Value>;
  { view.digest() } -> std::same_as<Value>;
};

// What this thread has done to any State.
struct Counts {
  std::uint64_t runs = 0;  // Of updates.
  std::uint64_t copies = 0;
};
inline constinit thread_local Counts counts;

// Only a State of the same body may be assigned to another.
class State {
 public:
  template <Body B>
  State(std::in_place_t /*tag*/, B body) {
    if constexpr (std::copyable<B> && sizeof(Model) + sizeof(B) <= room &&
                  alignof(B) <= alignof(Model)) {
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

  Value update(Operation operation) { return model().update(operation); }
  [[nodiscard]] Value read(Operation operation) const { return model().read(operation); }
  [[nodiscard]] Value digest() const { return model().digest(); }

 private:
  // A standard container fits, and so shares a cache line with its lock as it would without this.
  static constexpr std::size_t room = 88;

  struct Model {
    virtual ~Model() = default;
    virtual Value update(Operation operation) = 0;
    [[nodiscard]] virtual Value read(Operation operation) const = 0;
    [[nodiscard]] virtual Value digest() const = 0;
    virtual void copy_to(std::byte* place) const = 0;
    virtual void move_to(std::byte* place) = 0;
    virtual void assign(const Model& other) = 0;
  };

  template <Body B>
  struct ModelOf final : Model {
    explicit ModelOf(B given) : body(std::move(given)) {}
    Value update(Operation operation) override {
      ++counts.runs;
      return body.update(operation);
    }
    [[nodiscard]] Value read(Operation operation) const override { return body.read(operation); }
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

    Value update(Operation operation) { return body_->update(operation); }
    [[nodiscard]] Value read(Operation operation) const { return body_->read(operation); }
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

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_STATE_H_
