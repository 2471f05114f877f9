// Times the baselines against the same things in libcds, oneTBB and xenium, and prints the ratios
// of the medians. It exits with 1 if ours makes less than 70 % of a peer's throughput.

#include <cstdint>
#include <cstdio>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>
#include "waitless/experiments/benchmarks/baselines/race.h"

namespace waitless::baselines::peers {
namespace {

std::set<std::string>& for_reference() {
  static std::set<std::string> names;
  return names;
}

class Ratios : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.aggregate_name == "median") {
        rates_[{run.run_name.function_name, run.threads}] = run.counters.at("items_per_second");
      }
    }
  }

  // Returns whether every ratio meets the target.
  [[nodiscard]] bool print() const {
    bool met = true;
    std::printf("%-32s %7s %12s %12s %6s\n", "algorithm/peer", "threads", "ours (M/s)",
                "peer (M/s)", "ratio");
    for (const auto& [key, rate] : rates_) {
      const auto& [name, threads] = key;
      const auto ours = rates_.find({name.substr(0, name.find('/')) + "/ours", threads});
      if (ours == rates_.end() || ours->first == key) continue;
      const double ratio = ours->second / rate;
      const bool judged = !for_reference().contains(name);
      const bool missed = judged && ratio < target;
      met = met && !missed;
      const char* const note = judged ? "" : "  another algorithm, no target";
      std::printf("%-32s %7d %12.2f %12.2f %6.2f%s\n", name.c_str(), static_cast<int>(threads),
                  ours->second / 1e6, rate / 1e6, ratio, missed ? "  missed" : note);
    }
    return met;
  }

 private:
  static constexpr double target = 0.7;

  std::map<std::pair<std::string, std::int64_t>, double> rates_;
};

}  // namespace

void add(const std::string& name, void (*body)(benchmark::State&)) {
  benchmark::RegisterBenchmark(name.c_str(), body)->DenseThreadRange(1, max_threads)->UseRealTime();
}

void add_for_reference(const std::string& name, void (*body)(benchmark::State&)) {
  for_reference().insert(name);
  add(name, body);
}

void add_fixed(const std::string& name, void (*body)(benchmark::State&)) {
  benchmark::RegisterBenchmark(name.c_str(), body)
      ->DenseThreadRange(1, max_threads)
      ->UseRealTime()
      ->Iterations(growing_calls);
}

}  // namespace waitless::baselines::peers

int main(int argc, char** argv) {
  namespace peers = waitless::baselines::peers;
  std::string defaults[] = {"--benchmark_repetitions=5", "--benchmark_min_time=0.08",
                            "--benchmark_enable_random_interleaving=true"};
  std::vector<char*> arguments(argv, argv + argc);
  for (std::string& flag : defaults) arguments.insert(arguments.begin() + 1, flag.data());
  argc = static_cast<int>(arguments.size());
  benchmark::Initialize(&argc, arguments.data());
  if (benchmark::ReportUnrecognizedArguments(argc, arguments.data())) return 2;
  peers::add_ours();
#ifdef WAITLESS_HAS_LIBCDS
  peers::add_libcds();
#endif
#ifdef WAITLESS_HAS_TBB
  peers::add_tbb();
#endif
#ifdef WAITLESS_HAS_XENIUM
  peers::add_xenium();
#endif
  peers::Ratios ratios;
  benchmark::RunSpecifiedBenchmarks(&ratios);
  return ratios.print() ? 0 : 1;
}
