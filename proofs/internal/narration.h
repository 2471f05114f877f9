// Turns a schedule into the part of a Report that a person reads.

#ifndef WAITLESS_PROOFS_INTERNAL_NARRATION_H_
#define WAITLESS_PROOFS_INTERNAL_NARRATION_H_

#include "waitless/proofs/internal/search/playback.h"
#include "waitless/proofs/report.h"

namespace waitless::internal {

// Plays the schedule with a trace. If that shows a violation, puts it in the report.
Played narrate(Runner& runner, const Schedule& schedule, Report& report);

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_NARRATION_H_
