#include "waitless/experiments/lab/internal/load.h"

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <ctime>
#include <fstream>
#include <sstream>
#include <string>

#include "waitless/experiments/lab/internal/core_latency.h"

namespace waitless::internal::bench {

double idle_ticks(std::istream& stat, const std::vector<std::size_t>& cores) {
  double ticks = 0;
  for (std::string line; std::getline(stat, line);) {
    std::istringstream words(line);
    std::string name;
    double busy = 0;
    double idle = 0;
    double awaiting_io = 0;
    words >> name >> busy >> busy >> busy >> idle >> awaiting_io;
    const auto is_named = [&](std::size_t core) { return name == "cpu" + std::to_string(core); };
    if (words && std::ranges::any_of(cores, is_named)) ticks += idle + awaiting_io;
  }
  return ticks;
}

LoadSample sample_load() {
  const std::vector<std::size_t> cores = usable_cores();
  std::ifstream stat("/proc/stat");
  const std::chrono::duration<double> wall = std::chrono::steady_clock::now().time_since_epoch();
  return {.wall = wall.count(),
          .own = static_cast<double>(std::clock()) / CLOCKS_PER_SEC,
          .idle = idle_ticks(stat, cores) / static_cast<double>(sysconf(_SC_CLK_TCK)),
          .cores = cores.size()};
}

std::optional<double> others_share(const LoadSample& before, const LoadSample& after) {
  const auto cores = static_cast<double>(after.cores);
  const double all = (after.wall - before.wall) * cores;
  if (after.idle == 0 || before.cores != after.cores || !(all > 0)) return std::nullopt;
  const double others = all - (after.idle - before.idle) - (after.own - before.own);
  return std::clamp((others - (0.01 * cores)) / all, 0.0, 1.0);
}

}  // namespace waitless::internal::bench
