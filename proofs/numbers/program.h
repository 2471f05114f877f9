// A binary consensus protocol as data: a decision tree for each thread and input.
//
//   std::cout << waitless::pseudocode(*synthesis.program);
//
// synthesize() makes one, and ProgramConsensus runs it.

#ifndef WAITLESS_PROOFS_NUMBERS_PROGRAM_H_
#define WAITLESS_PROOFS_NUMBERS_PROGRAM_H_

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "waitless/proofs/numbers/table.h"

namespace waitless {

struct Program {
  static constexpr std::size_t max_threads = 6;

  struct Object {
    std::string name;
    TransitionTable type;
    TransitionTable::Id start = 0;
  };

  struct Branch {
    TransitionTable::Id response = 0;
    std::size_t node = 0;
  };

  // It decides, or else calls an operation and takes the branch of the response.
  struct Node {
    // Throws std::logic_error if there is no such branch.
    [[nodiscard]] std::size_t after(TransitionTable::Id response) const;

    std::optional<bool> decision;
    std::size_t object = 0;
    TransitionTable::Id operation = 0;
    std::vector<Branch> branches;
  };

  [[nodiscard]] std::size_t threads() const { return roots.size(); }

  std::vector<Object> objects;
  std::vector<Node> nodes;
  std::vector<std::array<std::size_t, 2>> roots;  // By thread, then by input.
};

std::string pseudocode(const Program& program);

}  // namespace waitless

#endif  // WAITLESS_PROOFS_NUMBERS_PROGRAM_H_
