// Binary consensus by a synthesized Program. MultivaluedConsensus extends it to any value.
//
//   const auto program = std::make_shared<const waitless::Program>(*synthesis.program);
//   waitless::ProgramConsensus<> bit(program->threads(), program);
//   bool agreed = bit.decide(waitless::Thread(0), true);
//
// A call takes at most the steps that the synthesis allowed. So it is wait-free if the objects are,
// as under the checker. On real threads they are emulated with a mutex, and `progress` says so.
// The caller must ensure that the program came from synthesize() or consensus_number().

#ifndef WAITLESS_PROOFS_NUMBERS_PROGRAM_CONSENSUS_H_
#define WAITLESS_PROOFS_NUMBERS_PROGRAM_CONSENSUS_H_

#include <cstddef>
#include <memory>
#include <utility>

#include "waitless/consensus/internal/proposals.h"
#include "waitless/proofs/numbers/internal/range.h"
#include "waitless/proofs/numbers/internal/table_object.h"
#include "waitless/proofs/numbers/program.h"
#include "waitless/registers/memory.h"
#include "waitless/registers/native_memory.h"
#include "waitless/registers/progress.h"
#include "waitless/registers/storage.h"
#include "waitless/registers/thread.h"

namespace waitless {

template <MemoryPolicy Memory = NativeMemory>
class ProgramConsensus {
  using Object = internal::numbers::TableObject<Memory>;

 public:
  using Value = bool;
  static constexpr std::size_t max_threads = Program::max_threads;
  static constexpr Progress progress = Memory::indivisible_progress;

  // Throws std::invalid_argument for more than program->threads(), which max_threads only bounds.
  ProgramConsensus(std::size_t threads, std::shared_ptr<const Program> program)
      : program_(std::move(program)),
        callers_(internal::numbers::require_served(threads, program_->threads())),
        objects_(program_->objects.size(), std::in_place, [this](std::size_t index) {
          return Object(program_->objects[index].type, program_->objects[index].start);
        }) {}

  bool decide(Thread me, bool mine) {
    callers_.propose(me, mine);  // Only to catch misuse: no thread reads another's.
    const Program::Node* node = &program_->nodes[program_->roots[me.index()][mine ? 1 : 0]];
    while (!node->decision) {
      node = &program_->nodes[node->after(objects_[node->object].apply(node->operation))];
    }
    return *node->decision;
  }

 private:
  std::shared_ptr<const Program> program_;
  internal::Proposals<bool, Memory> callers_;
  Array<Object, Memory> objects_;
};

}  // namespace waitless

#endif  // WAITLESS_PROOFS_NUMBERS_PROGRAM_CONSENSUS_H_
