// Tells a history's format from its content, and reads it.

#ifndef WAITLESS_PROOFS_HISTORY_INTERNAL_READER_H_
#define WAITLESS_PROOFS_HISTORY_INTERNAL_READER_H_

#include <iosfwd>
#include <memory>

#include "waitless/proofs/history/internal/log.h"
#include "waitless/proofs/limits.h"

namespace waitless::internal::history {

// Throws InputError or HistoryLimitReached.
std::shared_ptr<const Log> read_log(std::istream& input, const Limits& limits);

}  // namespace waitless::internal::history

#endif  // WAITLESS_PROOFS_HISTORY_INTERNAL_READER_H_
