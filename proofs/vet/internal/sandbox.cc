#include "waitless/proofs/vet/internal/sandbox.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <csignal>
#include <cstddef>
#include <cstdio>
#include <initializer_list>
#include <iostream>
#include <utility>

#include <vector>
#include "waitless/proofs/internal/run/write_watch.h"

#include "waitless/proofs/vet/internal/heap.h"
#include "waitless/proofs/vet/internal/snapshot.h"

namespace waitless::internal::vetting {
namespace {

Record* sandbox_record = nullptr;

// Each takes at most three arguments, in integer registers. The call comes last, so its result
// passes through in whichever register it is.
using Watched = RawAddress (*)(RawAddress, RawAddress, RawAddress);

constexpr std::array<std::pair<const char*, Event>, 15> watched_functions = {{
    {"clock_gettime", Event::clock},
    {"gettimeofday", Event::clock},
    {"time", Event::clock},
    {"timespec_get", Event::clock},
    {"clock", Event::clock},
    {"rand", Event::randomness},
    {"random", Event::randomness},
    {"drand48", Event::randomness},
    {"lrand48", Event::randomness},
    {"mrand48", Event::randomness},
    {"arc4random", Event::randomness},
    {"getrandom", Event::randomness},
    {"getentropy", Event::randomness},
    // std::random_device, in libstdc++ and in libc++.
    {"_ZNSt13random_device9_M_getvalEv", Event::randomness},
    {"_ZNSt3__113random_deviceclEv", Event::randomness},
}};

std::array<Watched, watched_functions.size()> real_functions{};

template <std::size_t index>
RawAddress watched_call(RawAddress first, RawAddress second, RawAddress third) {
  sandbox_record->note(watched_functions[index].second);
  return real_functions[index](first, second, third);
}

void on_signal(int signal, const siginfo_t& info) {
  const auto address = std::bit_cast<RawAddress>(info.si_addr);
  if (signal == SIGSEGV && info.si_code == SEGV_ACCERR && Snapshot::absorb_fault(address)) return;
  Record& record = *sandbox_record;
  if (signal == SIGSYS)
    record.end_with(Event::system_call, static_cast<RawAddress>(info.si_syscall));
  if (signal == SIGPROF) record.end_with(Event::hang);
  if (signal == SIGALRM) record.end_with(Event::time_out);
  record.end_with(signal == SIGSEGV ? explain_fault(address) : Event::crash,
                  static_cast<RawAddress>(signal));
}

void catch_signals() {
  constexpr std::size_t stack_bytes = std::size_t{1} << 18U;
  const stack_t stack = {.ss_sp = map_fresh(stack_bytes), .ss_flags = 0, .ss_size = stack_bytes};
  sigaltstack(&stack, nullptr);
  struct sigaction action = {};
  // The handler may itself write to a protected page, when the dynamic linker binds a function.
  action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER;
  action.sa_sigaction = [](int signal, siginfo_t* info, auto* /*context*/) {
    on_signal(signal, *info);
  };
  sigset_t caught;
  sigemptyset(&caught);
  for (const int signal :
       {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, SIGSYS, SIGPROF, SIGALRM}) {
    sigaction(signal, &action, nullptr);
    sigaddset(&caught, signal);
  }
  pthread_sigmask(SIG_UNBLOCK, &caught, nullptr);
}

void set_timer(decltype(ITIMER_REAL) which, std::chrono::duration<double> time) {
  const auto micros = static_cast<long>(std::ceil(std::min(time.count(), 1e6) * 1e6));
  const itimerval timer = {.it_interval = {}, .it_value = {micros / 1000000, micros % 1000000}};
  setitimer(which, &timer, nullptr);
}

// What was buffered before the fork goes there too.
void capture_output() {
  const int sink = memfd_create("output", 0);
  dup2(sink, STDOUT_FILENO);
  dup2(sink, STDERR_FILENO);
  has_printed();
  static_cast<void>(std::setvbuf(stdout, nullptr, _IONBF, 0));
}

// Only calls that stay within the process are allowed, and writes to the captured output.
bool filter_system_calls() {
  const auto statement = [](unsigned code, unsigned value, unsigned char skip_if_not = 0) {
    return sock_filter{static_cast<unsigned short>(code), 0, skip_if_not, value};
  };
  const sock_filter allow = statement(BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
  const sock_filter trap = statement(BPF_RET | BPF_K, SECCOMP_RET_TRAP);
  constexpr unsigned load = BPF_LD | BPF_W | BPF_ABS;
  constexpr unsigned if_equal = BPF_JMP | BPF_JEQ | BPF_K;
  std::vector<sock_filter> program = {statement(load, offsetof(seccomp_data, nr))};
  for (const unsigned number : std::initializer_list<unsigned>{
           SYS_mmap,         SYS_munmap,     SYS_mremap,        SYS_mprotect,
           SYS_madvise,      SYS_brk,        SYS_futex,         SYS_sched_yield,
           SYS_sysinfo,      SYS_setitimer,  SYS_rt_sigaction,  SYS_rt_sigprocmask,
           SYS_rt_sigreturn, SYS_getpid,     SYS_gettid,        SYS_tgkill,
           SYS_exit,         SYS_exit_group, SYS_clock_gettime, SYS_gettimeofday,
           SYS_getrandom}) {
    program.insert(program.end(), {statement(if_equal, number, 1), allow});
  }
  for (const unsigned number : std::initializer_list<unsigned>{SYS_write, SYS_writev, SYS_lseek}) {
    program.insert(program.end(),
                   {statement(if_equal, number, 6), statement(load, offsetof(seccomp_data, args)),
                    statement(if_equal, STDOUT_FILENO, 1), allow,
                    statement(if_equal, STDERR_FILENO, 1), allow, trap});
  }
  program.push_back(trap);
  const sock_fprog filter = {static_cast<unsigned short>(program.size()), program.data()};
  return prctl(PR_SET_NO_NEW_PRIVS, 1UL, 0UL, 0UL, 0UL) == 0 &&
         prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0;
}

}  // namespace

void add_watched_functions(std::map<std::string_view, RawAddress>& replacements) {
  [&]<std::size_t... index>(std::index_sequence<index...> /*functions*/) {
    ((replacements[watched_functions[index].first] =
          std::bit_cast<RawAddress>(&watched_call<index>)),
     ...);
  }(std::make_index_sequence<watched_functions.size()>());
}

bool has_sanitizer() {
  return has_thread_sanitizer() || find_function("__asan_init") != 0 ||
         find_function("__msan_init") != 0 || find_function("__lsan_init") != 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" [[gnu::weak]] void __gcov_exit();
extern "C" [[gnu::weak]] void __gcov_dump();
extern "C" [[gnu::weak]] void __llvm_profile_write_file();
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

bool has_coverage_counters() {
  return __gcov_exit != nullptr || __gcov_dump != nullptr || __llvm_profile_write_file != nullptr;
}

void enter_sandbox(Record& record, std::chrono::duration<double> time) {
  sandbox_record = &record;
  for (std::size_t index = 0; index < watched_functions.size(); ++index)
    real_functions[index] = std::bit_cast<Watched>(find_function(watched_functions[index].first));
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  capture_output();
  catch_signals();
  set_timer(ITIMER_REAL, time);
  record.gaps.system_calls = has_sanitizer() || !filter_system_calls();
}

void limit_processor_time(std::chrono::duration<double> time) { set_timer(ITIMER_PROF, time); }

bool has_printed() {
  std::cout.flush();
  std::clog.flush();
  static_cast<void>(std::fflush(stdout));
  if (lseek(STDOUT_FILENO, 0, SEEK_CUR) <= 0) return false;
  lseek(STDOUT_FILENO, 0, SEEK_SET);
  return true;
}

std::string system_call_name(RawAddress number) {
  const std::map<RawAddress, std::string> names = {
      {SYS_read, "read"},     {SYS_write, "write"},     {SYS_writev, "writev"},
      {SYS_openat, "openat"}, {SYS_close, "close"},     {SYS_socket, "socket"},
      {SYS_sendto, "sendto"}, {SYS_sendmsg, "sendmsg"}, {SYS_clone, "clone"},
      {SYS_clone3, "clone3"}, {SYS_newfstatat, "stat"}, {SYS_clock_nanosleep, "nanosleep"}};
  const auto found = names.find(number);
  return found != names.end() ? found->second : "number " + std::to_string(number);
}

}  // namespace waitless::internal::vetting
