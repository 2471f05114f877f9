// How a history is checked.

#ifndef WAITLESS_PROOFS_HISTORY_OPTIONS_H_
#define WAITLESS_PROOFS_HISTORY_OPTIONS_H_

#include "waitless/proofs/limits.h"

namespace waitless {

struct HistoryOptions {
  Limits limits = {};
  // Whether to fill in HistoryReport::violation, which takes some more search.
  bool explain = true;
};

}  // namespace waitless

#endif  // WAITLESS_PROOFS_HISTORY_OPTIONS_H_
