#include "waitless/proofs/internal/run/fiber.h"

#include <cxxabi.h>

#include <algorithm>
#include <array>
#include <boost/context/detail/fcontext.hpp>
#include <cstring>
#include <mutex>
#include <utility>

#include "waitless/proofs/internal/mix.h"

// Null unless the program has AddressSanitizer, whether or not this library was built with it.
// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" {
[[gnu::weak]] void __sanitizer_start_switch_fiber(void** fake_stack, const void* bottom,
                                                  std::size_t size);
[[gnu::weak]] void __sanitizer_finish_switch_fiber(void* fake_stack, const void** bottom,
                                                   std::size_t* size);
[[gnu::weak]] void __asan_unpoison_memory_region(const volatile void* begin, std::size_t size);
[[gnu::weak]] extern int __asan_option_detect_stack_use_after_return;
[[gnu::weak]] void __lsan_disable();
[[gnu::weak]] void __lsan_enable();
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

namespace waitless::internal {
namespace {

namespace context = boost::context::detail;

constexpr std::size_t stack_bytes = std::size_t{1} << 20U;
constexpr std::size_t guard_bytes = std::size_t{1} << 16U;
constexpr std::size_t scrub_margin = 1024;
constexpr std::size_t on_top_bytes = std::size_t{1} << 14U;

thread_local Fiber* running_fiber = nullptr;

// AddressSanitizer can move locals off the stack, where hash() would miss them. It must not while
// there are fibers.
void count_fibers(int change) {
  static std::mutex mutex;
  static int fibers = 0;
  static int former_setting = 0;
  if (&__asan_option_detect_stack_use_after_return == nullptr) return;
  const std::scoped_lock lock(mutex);
  if (fibers == 0) former_setting = __asan_option_detect_stack_use_after_return;
  fibers += change;
  __asan_option_detect_stack_use_after_return = fibers == 0 ? former_setting : 0;
}

void unpoison(const std::byte* begin, const std::byte* end) {
  if (__asan_unpoison_memory_region != nullptr)
    __asan_unpoison_memory_region(begin, static_cast<std::size_t>(end - begin));
}

}  // namespace

struct Fiber::Switch {
  // The C++ runtime's record of a thread's exceptions in flight (Itanium C++ ABI, 2.2.2).
  struct Exceptions {
    std::byte* caught;
    unsigned uncaught;
  };

  [[gnu::no_sanitize_address]] static void enter(context::transfer_t from) {
    Fiber& fiber = *running_fiber;
    fiber.switch_->arrive(from);
    (*fiber.body_)();
    fiber.finished_ = true;
    fiber.switch_->leave();
  }

  [[gnu::no_sanitize_address]] void arrive(context::transfer_t from) {
    scheduler = from.fctx;
    if (__sanitizer_finish_switch_fiber != nullptr) {
      __sanitizer_finish_switch_fiber(fake_stack, &scheduler_bottom, &scheduler_size);
    }
  }

  [[gnu::no_sanitize_address]] void leave() {
    if (__sanitizer_start_switch_fiber != nullptr)
      __sanitizer_start_switch_fiber(&fake_stack, scheduler_bottom, scheduler_size);
    arrive(context::jump_fcontext(scheduler, nullptr));
  }

  void swap_exceptions() {
    const Exceptions mine = exceptions;
    std::memcpy(&exceptions, of_thread, sizeof(Exceptions));
    std::memcpy(of_thread, &mine, sizeof(Exceptions));
  }

  context::fcontext_t scheduler = nullptr;
  Exceptions exceptions{};
  abi::__cxa_eh_globals* of_thread = abi::__cxa_get_globals();
  void* fake_stack = nullptr;
  const void* scheduler_bottom = nullptr;
  std::size_t scheduler_size = 0;
};

Fiber::Fiber()
    : stack_(guard_bytes + stack_bytes),
      switch_(std::make_unique<Switch>()),
      pointer_(stack_.end()),
      lowest_(stack_.end()) {
  mprotect(stack_.begin(), guard_bytes, PROT_NONE);
  count_fibers(1);
  // What a dropped run had on the heap is lost on purpose.
  if (__lsan_disable != nullptr) __lsan_disable();
}

Fiber::~Fiber() {
  count_fibers(-1);
  unpoison(stack_.begin(), stack_.end());
  if (__lsan_enable != nullptr) __lsan_enable();
}

void Fiber::start(const std::function<void()>& body) {
  if (!finished_ || signal_ != 0) unpoison(stack_.begin(), stack_.end());
  pointer_ = stack_.end();
  scrub();
  pointer_ =
      static_cast<std::byte*>(context::make_fcontext(stack_.end(), stack_bytes, &Switch::enter));
  switch_->exceptions = {};
  body_ = &body;
  frames_ = nullptr;
  finished_ = false;
  signal_ = 0;
}

void Fiber::resume() {
  running_fiber = this;
  switch_->swap_exceptions();
  void* own_fake_stack = nullptr;
  if (__sanitizer_start_switch_fiber != nullptr) {
    __sanitizer_start_switch_fiber(&own_fake_stack, stack_.end() - stack_bytes, stack_bytes);
  }
  const context::transfer_t from = context::jump_fcontext(pointer_, nullptr);
  if (__sanitizer_finish_switch_fiber != nullptr)
    __sanitizer_finish_switch_fiber(own_fake_stack, nullptr, nullptr);
  switch_->swap_exceptions();
  running_fiber = nullptr;
  if (signal_ != 0) return;  // It left from the signal handler's stack.
  pointer_ = static_cast<std::byte*>(from.fctx);
  lowest_ = std::min(lowest_, pointer_);
}

// It saves every register that its callers own, so that what lies beyond its frame is no part of
// their state.
[[gnu::noinline]] void Fiber::suspend() {
  __builtin_unwind_init();
  wait();
  frames_ = nullptr;
}

[[gnu::noinline]] void Fiber::wait() {
  frames_ = static_cast<const std::byte*>(__builtin_dwarf_cfa());
  for (switch_->leave(); on_top_ != nullptr; switch_->leave()) (*on_top_)();
}

bool Fiber::can_run_on_top() const {
  return frames_ != nullptr && signal_ == 0 &&
         pointer_ - on_top_bytes > stack_.begin() + guard_bytes;
}

void Fiber::run_on_top(const std::function<void()>& work) {
  on_top_ = &work;
  resume();
  on_top_ = nullptr;
  unpoison(pointer_ - on_top_bytes, pointer_);
  std::fill(pointer_ - on_top_bytes, pointer_, std::byte{0});
}

void Fiber::crash(int signal) {
  if (running_fiber == nullptr) return;
  running_fiber->signal_ = signal;
  running_fiber->switch_->leave();
}

void Fiber::scrub() {
  std::byte* const begin = std::max(lowest_ - scrub_margin, stack_.begin() + guard_bytes);
  unpoison(begin, pointer_);
  std::fill(begin, pointer_, std::byte{0});
}

std::span<const std::uint64_t> Fiber::frames() const {
  return {reinterpret_cast<const std::uint64_t*>(frames_ != nullptr ? frames_ : pointer_),
          reinterpret_cast<const std::uint64_t*>(stack_.end())};
}

std::uint64_t Fiber::hash(std::span<const std::size_t> ignored) const {
  const std::span<const std::uint64_t> words = frames();
  // On x86-64 a context begins with the six bytes of floating-point settings and flags.
  const std::span context(reinterpret_cast<const std::uint64_t*>(pointer_), 1);
  std::uint64_t hash = absorb(0, read_word(context, 0) << 16U);
  std::size_t index = 0;
  for (const std::size_t gap : ignored) {
    while (index < gap) hash = absorb(hash, read_word(words, index++));
    index = gap + 1;
  }
  while (index < words.size()) hash = absorb(hash, read_word(words, index++));
  return hash;
}

}  // namespace waitless::internal
