#include "waitless/proofs/internal/run/dead_registers.h"

#include <unwind.h>

#include <algorithm>
#include <array>

namespace waitless::internal {
namespace {

// Asks the unwinder, on the fiber's own stack, where each frame's registers are kept.
class Backtrace {
 public:
  static constexpr std::size_t nowhere = ~std::size_t{0};

  // All are indices into the stack's words.
  struct Frame {
    [[nodiscard]] std::vector<std::size_t> unused_beyond() const {
      std::vector<std::size_t> words;
      for (std::size_t word = 0; word < return_address; ++word) {
        if (std::ranges::find(registers, word) == registers.end()) words.push_back(word);
      }
      return words;
    }

    std::size_t return_address;
    std::array<std::size_t, callee_saved.size()> registers;
  };

  explicit Backtrace(Fiber& fiber) : stack_(fiber.frames()), copy_(stack_.size()) {
    for (std::size_t index = 0; index < copy_.size(); ++index)
      copy_[index] = read_word(stack_, index);
    fiber.run_on_top([this] { _Unwind_Backtrace(&visit, this); });
  }

  // The innermost comes first.
  [[nodiscard]] const std::vector<Frame>& frames() const { return frames_; }

 private:
  static _Unwind_Reason_Code visit(_Unwind_Context* context, void* backtrace) {
    return static_cast<Backtrace*>(backtrace)->add(context) ? _URC_NO_REASON : _URC_END_OF_STACK;
  }

  bool add(_Unwind_Context* context) {
    constexpr std::size_t most_frames = 64;
    const std::uintptr_t slot = _Unwind_GetCFA(context) - sizeof(std::uint64_t);
    const auto first = reinterpret_cast<std::uintptr_t>(stack_.data());
    if (slot < first) return true;  // One of the frames that are on top.
    Frame frame{.return_address = (slot - first) / sizeof(std::uint64_t), .registers = {}};
    if (frame.return_address >= copy_.size() ||
        copy_[frame.return_address] != _Unwind_GetIP(context))
      return false;
    for (std::size_t index = 0; index < callee_saved.size(); ++index)
      frame.registers[index] = locate(context, callee_saved[index], frame.return_address);
    frames_.push_back(frame);
    return frames_.size() < most_frames;
  }

  // The unwinder does not tell where a register was saved, but it will write there.
  [[nodiscard]] std::size_t locate(_Unwind_Context* context, int number, std::size_t end) const {
    const _Unwind_Word value = _Unwind_GetGR(context, number);
    _Unwind_SetGR(context, number, ~value);
    std::size_t index = 0;
    while (index < end && read_word(stack_, index) == copy_[index]) ++index;
    _Unwind_SetGR(context, number, value);
    return index < end ? index : nowhere;
  }

  std::span<const std::uint64_t> stack_;
  std::vector<std::uint64_t> copy_;
  std::vector<Frame> frames_;
};

}  // namespace

std::span<const std::size_t> DeadRegisters::of(Fiber& fiber, const std::byte* caller) {
  if (!can_analyse_liveness() || !fiber.can_run_on_top()) return {};
  const std::span<const std::uint64_t> stack = fiber.frames();
  std::vector<Layout>& layouts = layouts_[stack.size()];
  for (const Layout& layout : layouts) {
    if (std::ranges::all_of(layout.calls, [&](ReturnAddress call) {
          return read_word(stack, call.index) == call.value;
        }))
      return layout.dead;
  }
  return layouts.emplace_back(analyse(fiber, caller)).dead;
}

DeadRegisters::Layout DeadRegisters::analyse(Fiber& fiber, const std::byte* caller) {
  const Backtrace backtrace(fiber);
  const std::vector<Backtrace::Frame>& frames = backtrace.frames();
  Layout layout;
  for (std::size_t depth = 0; depth + 1 < frames.size(); ++depth) {
    const Backtrace::Frame& frame = frames[depth];
    const std::uint64_t address = read_word(fiber.frames(), frame.return_address);
    layout.calls.push_back({frame.return_address, address});
    if (reinterpret_cast<const std::byte*>(&fiber.frames()[frame.return_address] + 1) == caller)
      layout.dead = frame.unused_beyond();
    const auto [known, is_new] = dead_after_.try_emplace(address);
    if (is_new) known->second = dead_after_call(address);
    for (std::size_t index = 0; index < callee_saved.size(); ++index) {
      // A register that this function has not saved is its caller's, and is judged there.
      const std::size_t word = frame.registers[index];
      if (((known->second >> index) & 1U) != 0 && word != Backtrace::nowhere &&
          word != frames[depth + 1].registers[index])
        layout.dead.push_back(word);
    }
  }
  std::ranges::sort(layout.dead);
  return layout;
}

}  // namespace waitless::internal
