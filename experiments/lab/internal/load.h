// How busy other programs keep the cores that this process may use.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_LOAD_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_LOAD_H_

#include <cstddef>
#include <istream>
#include <optional>
#include <vector>

namespace waitless::internal::bench {

// In seconds, each from an origin of its own.
struct LoadSample {
  double wall = 0;
  double own = 0;   // This process's processor time.
  double idle = 0;  // Of all the cores together. 0 if the system does not say.
  std::size_t cores = 0;
};

LoadSample sample_load();

// The ticks for which these cores were idle, by the text of /proc/stat.
double idle_ticks(std::istream& stat, const std::vector<std::size_t>& cores);

// The share of the cores' time that went to other programs or to the host, less the error of the
// system's 10 ms ticks. Nothing if the system does not say.
std::optional<double> others_share(const LoadSample& before, const LoadSample& after);

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_LOAD_H_
