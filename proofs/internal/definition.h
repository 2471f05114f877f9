// A claim with its types erased: how to make the object, the calls that can be made on it, and what
// those must satisfy.

#ifndef WAITLESS_PROOFS_INTERNAL_DEFINITION_H_
#define WAITLESS_PROOFS_INTERNAL_DEFINITION_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "waitless/registers/progress.h"
#include "waitless/registers/thread.h"

namespace waitless::internal {

enum class Safety : std::uint8_t {
  program,
  consensus,
  mutual_exclusion,
  linearizable,
  sequentially_consistent,
  quiescently_consistent,
  regular,
  safe,
};

// Makes a call on the object, and returns the result as text.
using ErasedRun = std::function<std::string(std::byte* object, Thread me)>;

// A call that a scenario may hold.
struct Item {
  std::string method;
  std::string text;  // "push(1)"
  bool mutates = true;
  std::vector<std::size_t> threads = {};  // That may make it. Empty: any.
  std::string proposal = {};              // For consensus, as a result would be printed.
  ErasedRun run = nullptr;
};

// The sequential class. State 0 is the initial one.
class Specification {
 public:
  virtual ~Specification() = default;

  // The next state and the result.
  virtual std::pair<std::uint32_t, std::string> apply(std::uint32_t state, std::uint32_t item,
                                                      Thread me) = 0;
};

// The functions are compiled once, in the library, and not with every claim.
struct Definition {
  Definition();
  Definition(const Definition& other);
  Definition(Definition&& other) noexcept;
  Definition& operator=(const Definition& other);
  Definition& operator=(Definition&& other) noexcept;
  ~Definition();

  Safety safety = Safety::program;
  std::string title = {};  // How a report names the safety claim, if not by its kind.
  Progress progress = Progress::none;
  std::size_t max_threads = std::numeric_limits<std::size_t>::max();
  // For a program: its threads' bodies in order, and then perhaps the one that runs after them.
  std::vector<Item> menu = {};
  bool chosen_proposals = false;
  std::function<std::byte*(std::size_t threads)> create = nullptr;
  void (*destroy)(std::byte* object) = nullptr;
  std::function<std::unique_ptr<Specification>()> specification = nullptr;
  // A program whose menu has its main function, and then run_started_thread() for the others.
  bool starts_threads = false;
  bool ignores_races = false;
  std::size_t agreement = 1;  // For consensus: how many different values may be decided.
  std::size_t restarts = 0;   // For consensus: how often each thread may crash and start again.
};

// Each adds one call to the menu.
void add_proposal(Definition& consensus, const std::string& value, ErasedRun decide);
void add_passage(Definition& lock, const char* method, bool shared, ErasedRun passage);
void add_body(Definition& program, ErasedRun body);
void add_final_body(Definition& program, ErasedRun body);
// Lets a program's one function start threads of its own.
void add_main_function(Definition& program, ErasedRun main);

// Throws std::invalid_argument unless so many proposals can tell whether at most k are decided.
void require_set_agreement(std::size_t k, std::size_t proposals);
// How many proposals k-set agreement gets by default. Throws std::invalid_argument past k = 13.
std::size_t usual_proposals(std::size_t k);

// Runs the function that instrumented code gave to the calling thread.
void run_started_thread();

// The result of a call that ended with the exception now being handled.
std::string current_exception_text();

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_DEFINITION_H_
