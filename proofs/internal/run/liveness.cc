#include "waitless/proofs/internal/run/liveness.h"

#ifdef WAITLESS_HAS_ZYDIS

#include <Zydis/Zydis.h>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "waitless/proofs/internal/run/landing_pad.h"

// NOLINTBEGIN(cppcoreguidelines-pro-type-union-access): Zydis's operands are tagged unions.
namespace waitless::internal {
namespace {

constexpr RegisterSet all_registers = (1U << callee_saved.size()) - 1;

RegisterSet set_of(ZydisRegister part) {
  constexpr std::array names = {ZYDIS_REGISTER_RBX, ZYDIS_REGISTER_RBP, ZYDIS_REGISTER_R12,
                                ZYDIS_REGISTER_R13, ZYDIS_REGISTER_R14, ZYDIS_REGISTER_R15};
  const ZydisRegister whole = ZydisRegisterGetLargestEnclosing(ZYDIS_MACHINE_MODE_LONG_64, part);
  const auto index = static_cast<unsigned>(std::ranges::find(names, whole) - names.begin());
  return (1U << index) & all_registers;
}

class Instruction {
 public:
  explicit Instruction(std::uintptr_t address) : address_(address) {
    ZydisDecoder decoder;
    ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
    is_valid_ = ZydisDecoderDecodeFull(&decoder, std::bit_cast<const std::byte*>(address),
                                       ZYDIS_MAX_INSTRUCTION_LENGTH, &decoded_,
                                       operands_.data()) == ZYAN_STATUS_SUCCESS;
  }

  // A debugger's breakpoint hides an instruction.
  [[nodiscard]] bool is_known() const {
    return is_valid_ && decoded_.mnemonic != ZYDIS_MNEMONIC_INT3;
  }
  [[nodiscard]] bool is_trap() const { return decoded_.mnemonic == ZYDIS_MNEMONIC_UD2; }
  [[nodiscard]] bool is(ZydisInstructionCategory category) const {
    return decoded_.meta.category == category;
  }
  [[nodiscard]] std::uintptr_t next() const { return address_ + decoded_.length; }

  [[nodiscard]] std::optional<std::uintptr_t> target() const {
    if (operands_[0].type != ZYDIS_OPERAND_TYPE_IMMEDIATE || operands_[0].imm.is_relative == 0)
      return std::nullopt;
    return next() + operands_[0].imm.value.u;
  }

  [[nodiscard]] RegisterSet reads() const {
    if (is_zeroing()) return 0;
    RegisterSet read = 0;
    for (const ZydisDecodedOperand& operand : operands()) {
      if (operand.type == ZYDIS_OPERAND_TYPE_MEMORY) {
        read |= set_of(operand.mem.base) | set_of(operand.mem.index);
      } else if (operand.type == ZYDIS_OPERAND_TYPE_REGISTER &&
                 (operand.actions & ZYDIS_OPERAND_ACTION_MASK_READ) != 0) {
        read |= set_of(operand.reg.value);
      }
    }
    return read;
  }

  // Writing 32 bits clears the upper half, and writing fewer keeps the rest. A bit scan of zero
  // keeps all of it, which some libraries rely on.
  [[nodiscard]] RegisterSet overwrites() const {
    if (decoded_.mnemonic == ZYDIS_MNEMONIC_BSF || decoded_.mnemonic == ZYDIS_MNEMONIC_BSR)
      return 0;
    RegisterSet written = 0;
    for (const ZydisDecodedOperand& operand : operands()) {
      if (operand.type == ZYDIS_OPERAND_TYPE_REGISTER && operand.size >= 32 &&
          (operand.actions & ZYDIS_OPERAND_ACTION_WRITE) != 0)
        written |= set_of(operand.reg.value);
    }
    return written;
  }

 private:
  [[nodiscard]] std::span<const ZydisDecodedOperand> operands() const {
    return std::span(operands_).first(decoded_.operand_count);
  }

  [[nodiscard]] bool is_zeroing() const {
    return decoded_.mnemonic == ZYDIS_MNEMONIC_XOR &&
           operands_[0].type == ZYDIS_OPERAND_TYPE_REGISTER &&
           operands_[1].type == ZYDIS_OPERAND_TYPE_REGISTER &&
           operands_[0].reg.value == operands_[1].reg.value;
  }

  std::uintptr_t address_;
  ZydisDecodedInstruction decoded_{};
  std::array<ZydisDecodedOperand, ZYDIS_MAX_OPERAND_COUNT> operands_{};
  bool is_valid_ = false;
};

// Follows each path for as long as some register may still hold its first value.
class Paths {
 public:
  RegisterSet live_after_call(std::uintptr_t return_address) {
    constexpr std::size_t most_instructions = 4000;
    leave_call(return_address, all_registers);
    for (std::size_t count = 0; !open_.empty(); ++count) {
      const auto [address, held] = open_.back();
      open_.pop_back();
      if (count < most_instructions) {
        follow(Instruction(address), held);
      } else {
        live_ |= held;
      }
    }
    return live_;
  }

 private:
  struct Point {
    std::uintptr_t address;
    RegisterSet held;
  };

  void follow(const Instruction& instruction, RegisterSet held) {
    if (!instruction.is_known() || instruction.is(ZYDIS_CATEGORY_RET)) {
      live_ |= held;
      return;
    }
    live_ |= instruction.reads() & held;
    held &= ~instruction.overwrites();
    if (instruction.is(ZYDIS_CATEGORY_CALL)) return leave_call(instruction.next(), held);
    if (instruction.is(ZYDIS_CATEGORY_COND_BR) || instruction.is(ZYDIS_CATEGORY_UNCOND_BR))
      reach(instruction.target(), held);
    if (!instruction.is(ZYDIS_CATEGORY_UNCOND_BR) && !instruction.is_trap())
      reach(instruction.next(), held);
  }

  void leave_call(std::uintptr_t return_address, RegisterSet held) {
    const std::optional<CallSite> site = find_call_site(return_address);
    if (!site) return reach(std::nullopt, held);
    if (site->landing_pad != 0) reach(site->landing_pad, held);
    if (!site->ends_function) reach(return_address, held);
  }

  // An unknown address may read anything.
  void reach(std::optional<std::uintptr_t> address, RegisterSet held) {
    if (!address) live_ |= held;
    held &= ~live_;
    if (!address || held == 0) return;
    RegisterSet& followed = followed_[*address];
    if ((held & ~followed) != 0) open_.push_back({*address, held & ~followed});
    followed |= held;
  }

  RegisterSet live_ = 0;
  std::vector<Point> open_;
  absl::flat_hash_map<std::uintptr_t, RegisterSet> followed_;
};

}  // namespace

bool can_analyse_liveness() { return true; }

RegisterSet dead_after_call(std::uintptr_t return_address) {
  return all_registers & ~Paths().live_after_call(return_address);
}

}  // namespace waitless::internal
// NOLINTEND(cppcoreguidelines-pro-type-union-access)

#else

namespace waitless::internal {

bool can_analyse_liveness() { return false; }
RegisterSet dead_after_call(std::uintptr_t /*return_address*/) { return 0; }

}  // namespace waitless::internal

#endif
