// The scripts of the page, which the build embeds.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_OUTPUT_SCRIPTS_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_OUTPUT_SCRIPTS_H_

namespace waitless::internal::bench {

extern const char* const chart_library;  // Empty if it was not installed.
extern const char* const chart_script;

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_OUTPUT_SCRIPTS_H_
