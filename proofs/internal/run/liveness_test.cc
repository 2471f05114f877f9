#include "waitless/proofs/internal/run/liveness.h"

#include <gtest/gtest.h>

#include <cstdint>

#ifdef __x86_64__

// Functions that are analysed and never run. Each label follows a call.
asm(R"(
  .macro liveness_function name, table=0
  .cfi_startproc
  .if \table
  .cfi_personality 0x9b, liveness_personality
  .cfi_lsda 0x1b, liveness_table
  .endif
  \name\()_start: call *%rax
  \name:
  .endm

  .pushsection .text
  liveness_function liveness_straight
    mov %rax, %rbx; mov %eax, %ebp; xor %r12d, %r12d; lea 8(%r14), %r13; pop %r14; ret
  .cfi_endproc

  liveness_function liveness_partial
    mov %al, %bl; mov %ax, %bp; cmove %rax, %r12; add %rax, %r13; bsf %rax, %r14
    xor %rax, %r15; mov %rax, %r15; ret
  .cfi_endproc

  liveness_function liveness_branches
  1: mov %rax, %r12; je 2f
    mov (%rax,%rbx), %rcx; mov %rax, %r13; call *%rcx; jmp 1b
  2: pop %rbx; pop %rbp; pop %r12; pop %r13; ret
  .cfi_endproc

  liveness_function liveness_indirect
    mov %rax, %rbx; jmp *%rcx; pop %rbp; ret
  .cfi_endproc

  liveness_function liveness_never_returns
    mov %rbx, %rdi; call *%rax
  .cfi_endproc
    mov %rbp, %rax; ret

  liveness_function liveness_catches, 1
    pop %rbx; pop %rbp; ret
  liveness_pad:
    mov %rbp, %rax; pop %rbx; pop %rbp; ret
  .cfi_endproc

    call *%rax
  liveness_without_tables:
    pop %rbx; ret
  .popsection

  .pushsection .gcc_except_table, "a", @progbits
  liveness_table:
    .byte 0xff, 0xff, 0x01, 4
    .uleb128 0, liveness_catches - liveness_catches_start, liveness_pad - liveness_catches_start, 0
  .popsection
  .pushsection .data
  liveness_personality: .quad __gxx_personality_v0
  .popsection
)");

#pragma GCC visibility push(hidden)
extern "C" {
void liveness_straight();
void liveness_partial();
void liveness_branches();
void liveness_indirect();
void liveness_never_returns();
void liveness_catches();
void liveness_without_tables();
}
#pragma GCC visibility pop

namespace waitless::liveness_test {
namespace {

constexpr internal::RegisterSet rbx = 1;
constexpr internal::RegisterSet rbp = 2;
constexpr internal::RegisterSet r12 = 4;
constexpr internal::RegisterSet r13 = 8;
constexpr internal::RegisterSet r14 = 16;
constexpr internal::RegisterSet r15 = 32;

class Liveness : public testing::Test {
 protected:
  void SetUp() override {
    if (!internal::can_analyse_liveness()) GTEST_SKIP() << "built without Zydis";
  }

  static internal::RegisterSet dead_at(void (*label)()) {
    return internal::dead_after_call(reinterpret_cast<std::uintptr_t>(label));
  }
};

TEST_F(Liveness, ARegisterIsDeadIfItIsOverwrittenBeforeItIsRead) {
  EXPECT_EQ(dead_at(liveness_straight), rbx | rbp | r12 | r13);
}

TEST_F(Liveness, AWriteThatMayKeepSomeBitsIsNotEnough) { EXPECT_EQ(dead_at(liveness_partial), 0U); }

TEST_F(Liveness, OnePathThatReadsIsEnoughToBeLive) {
  EXPECT_EQ(dead_at(liveness_branches), rbp | r12 | r13);
}

TEST_F(Liveness, AnIndirectJumpMayReadAnything) { EXPECT_EQ(dead_at(liveness_indirect), rbx); }

TEST_F(Liveness, APathEndsWithItsFunction) {
  EXPECT_EQ(dead_at(liveness_never_returns), rbp | r12 | r13 | r14 | r15);
}

TEST_F(Liveness, AnExceptionHandlerCounts) { EXPECT_EQ(dead_at(liveness_catches), rbx); }

TEST_F(Liveness, CodeWithoutUnwindTablesIsNotJudged) {
  EXPECT_EQ(dead_at(liveness_without_tables), 0U);
}

}  // namespace
}  // namespace waitless::liveness_test

#endif
