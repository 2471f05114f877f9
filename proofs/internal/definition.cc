#include "waitless/proofs/internal/definition.h"

#include <stdexcept>

namespace waitless::internal {

Definition::Definition() = default;
Definition::Definition(const Definition& other) = default;
Definition::Definition(Definition&& other) noexcept = default;
Definition& Definition::operator=(const Definition& other) = default;
Definition& Definition::operator=(Definition&& other) noexcept = default;
Definition::~Definition() = default;

void add_proposal(Definition& consensus, const std::string& value, ErasedRun decide) {
  consensus.menu.push_back({.method = "decide",
                            .text = "decide(" + value + ")",
                            .proposal = value,
                            .run = std::move(decide)});
}

void add_passage(Definition& lock, const char* method, bool shared, ErasedRun passage) {
  lock.menu.push_back({.method = method,
                       .text = std::string(method) + "()",
                       .mutates = !shared,
                       .run = std::move(passage)});
}

void add_body(Definition& program, ErasedRun body) {
  const std::size_t thread = program.menu.size();
  const std::string name = "body " + std::to_string(thread);
  program.menu.push_back(
      {.method = name, .text = name, .threads = {thread}, .run = std::move(body)});
}

void add_final_body(Definition& program, ErasedRun body) {
  program.menu.push_back({.method = "finally", .text = "finally", .run = std::move(body)});
}

void add_main_function(Definition& program, ErasedRun main) {
  const auto started = [](std::byte* /*state*/, Thread /*me*/) {
    run_started_thread();
    return std::string();
  };
  program.starts_threads = true;
  program.menu.push_back(
      {.method = "program", .text = "program", .threads = {0}, .run = std::move(main)});
  program.menu.push_back({.method = "thread", .text = "thread", .run = started});
}

void require_set_agreement(std::size_t k, std::size_t proposals) {
  if (k == 0 || proposals <= k)
    throw std::invalid_argument("waitless: k-set agreement needs k >= 1, and k + 1 proposals");
}

std::size_t usual_proposals(std::size_t k) {
  if (k > 13) throw std::invalid_argument("waitless: k-set agreement is checked up to k = 13");
  return k + 1;
}

}  // namespace waitless::internal
