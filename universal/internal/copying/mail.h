// What passes between the caller of a WaitFreeByCopy update and the thread that runs it.

#ifndef WAITLESS_UNIVERSAL_INTERNAL_COPYING_MAIL_H_
#define WAITLESS_UNIVERSAL_INTERNAL_COPYING_MAIL_H_

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <new>
#include <optional>
#include <span>

#include "waitless/registers/memory.h"
#include "waitless/registers/storage.h"
#include "waitless/universal/internal/calls/facade.h"
#include "waitless/universal/internal/storage/heap.h"

namespace waitless::internal::copying {

// A mailbox holds an odd ticket while its update waits, and then one of these or an Answer's
// address.
using Mail = std::uintptr_t;
inline constexpr Mail own_answer = 0;  // The caller's own copy won.
inline constexpr Mail no_memory = 2;   // The update ran out of memory, and was left out.

constexpr bool is_ticket(Mail mail) { return mail % 2 == 1; }

struct Answer {
  static Answer* at(Mail mail) {
    return reinterpret_cast<Answer*>(mail);  // NOLINT(performance-no-int-to-ptr)
  }

  virtual ~Answer() = default;
  virtual void dispose() noexcept = 0;
};

template <AnyType Result, MemoryPolicy Memory>
struct AnswerOf final : Answer {
  void dispose() noexcept override { destroy<Memory>(this); }

  Plain<Memory, Response<Result>> response;
};

template <Storable T, MemoryPolicy Memory>
struct Order {
  virtual ~Order() = default;
  virtual void dispose() noexcept = 0;

  // Each runs the update, and gives the mail that is due if this state is installed.
  virtual Mail run_as_caller(T& state) = 0;
  virtual Mail run_as_helper(T& state) const = 0;

  Plain<Memory, Order*> link;
};

template <Storable T, Storable Op, AnyType Result, MemoryPolicy Memory>
class OrderOf final : public Order<T, Memory> {
 public:
  template <std::invocable Make>
  explicit OrderOf(Make& make) : operation_(make()) {}

  void dispose() noexcept override { destroy<Memory>(this); }

  Mail run_as_caller(T& state) override {
    return own_.record(operation_, state) ? own_answer : no_memory;
  }

  Mail run_as_helper(T& state) const override {
    auto* answer = create<AnswerOf<Result, Memory>, Memory>();
    if (answer->response.modify().record(operation_, state))
      return reinterpret_cast<Mail>(static_cast<Answer*>(answer));
    answer->dispose();
    return no_memory;
  }

  Result open(Mail mail) {
    if (mail == own_answer) return own_.take();
    if (mail == no_memory) throw OutOfMemory(/*took_effect=*/false);
    auto* answer = static_cast<AnswerOf<Result, Memory>*>(Answer::at(mail));
    const ScopeExit done([&] { answer->dispose(); });
    return answer->response.modify().take();
  }

 private:
  const Op operation_;
  Response<Result> own_;  // Helpers never touch it.
};

struct Letter {
  std::uint32_t slot = 0;
  Mail ticket = 0;
  Mail mail = own_answer;
};

// The mail that is due when one version is installed: at most a letter for each slot. From then on
// each answer belongs to its addressee.
template <MemoryPolicy Memory>
class Mailbag {
 public:
  void reset(std::size_t slots) {
    size_ = 0;
    if (!room_ || room_->size() < slots) room_.emplace(slots);
  }

  void add(const Letter& letter) { (*room_)[size_++] = letter; }

  [[nodiscard]] std::span<const Letter> letters() const {
    if (size_ == 0) return {};
    return {room_->begin(), size_};
  }

  [[nodiscard]] const Letter* find(std::uint32_t slot) const {
    for (const Letter& letter : letters()) {
      if (letter.slot == slot) return &letter;
    }
    return nullptr;
  }

  // For a state that will not be installed. Only the letters about running out of memory stay.
  void shred() noexcept {
    std::size_t kept = 0;
    for (const Letter& letter : letters()) {
      if (letter.mail == no_memory) {
        (*room_)[kept++] = letter;
      } else if (letter.mail != own_answer) {
        Answer::at(letter.mail)->dispose();
      }
    }
    size_ = kept;
  }

 private:
  std::optional<Array<Letter, Memory>> room_;
  std::size_t size_ = 0;
};

}  // namespace waitless::internal::copying

#endif  // WAITLESS_UNIVERSAL_INTERNAL_COPYING_MAIL_H_
