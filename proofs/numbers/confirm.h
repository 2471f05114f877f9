// Has the model checker run the protocol behind a lower bound.
//
//   const waitless::CheckedNumber checked = waitless::checked_number(type);
//   EXPECT_TRUE(checked.check->holds()) << checked;

#ifndef WAITLESS_PROOFS_NUMBERS_CONFIRM_H_
#define WAITLESS_PROOFS_NUMBERS_CONFIRM_H_

#include <cstddef>
#include <iosfwd>
#include <optional>

#include "waitless/proofs/check_options.h"
#include "waitless/proofs/claim.h"
#include "waitless/proofs/numbers/number.h"
#include "waitless/proofs/numbers/program.h"
#include "waitless/proofs/report.h"

namespace waitless {

// That ProgramConsensus, or TableConsensus, is wait-free consensus. Check it with at most the
// threads that it was made for.
Claim protocol_claim(const Program& program);
Claim protocol_claim(const TransitionTable& type, const Teams& teams);

struct CheckedNumber {
  ConsensusNumber number;
  // There is none if the lower bound is 1, or the search was cut short.
  std::optional<Report> check = {};
  std::size_t checked_threads = 0;
};

// consensus_number(), and then the checker with the protocol's threads, but at most
// `check_threads`. Below 2, nothing is checked. The limits are for both together.
CheckedNumber checked_number(const TransitionTable& type, const NumberOptions& options = {},
                             std::size_t check_threads = 4);

std::ostream& operator<<(std::ostream& out, const CheckedNumber& checked);

}  // namespace waitless

#endif  // WAITLESS_PROOFS_NUMBERS_CONFIRM_H_
