// The k-means of book 17.1.3 and 17.2.2. Each round gives every point to its nearest centre, and
// moves each centre to the mean of its points.

#ifndef WAITLESS_EXPERIMENTS_EXAMPLES_PATTERNS_K_MEANS_H_
#define WAITLESS_EXPERIMENTS_EXAMPLES_PATTERNS_K_MEANS_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <numeric>
#include <stdexcept>
#include <string>
#include <vector>
#include "waitless/experiments/baselines/stealing/map_reduce.h"
#include "waitless/experiments/baselines/stealing/stream.h"

namespace waitless::examples::patterns {

struct Point {
  friend bool operator==(const Point&, const Point&) = default;

  double x = 0;
  double y = 0;
};
using Points = std::vector<Point>;

// Some points, as their sum and their number.
struct Mass {
  friend Mass operator+(const Mass& a, const Mass& b) {
    return {{a.sum.x + b.sum.x, a.sum.y + b.sum.y}, a.count + b.count};
  }

  Point sum;
  double count = 0;
};
using Masses = std::map<std::size_t, Mass>;  // By the index of their centre.

inline double distance(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); }

inline std::size_t nearest(const Points& centres, Point point) {
  std::size_t best = 0;
  for (std::size_t index = 1; index < centres.size(); ++index) {
    if (distance(centres[index], point) < distance(centres[best], point)) best = index;
  }
  return best;
}

inline Masses round_by_map_reduce(baselines::Scheduler<>& pool, const Points& points,
                                  const Points& centres) {
  constexpr std::size_t share = 256;  // The points of one mapper.
  std::vector<std::size_t> starts;
  for (std::size_t start = 0; start < points.size(); start += share) starts.push_back(start);
  const auto mapper = [&](std::size_t start) {
    Masses masses;
    for (std::size_t index = start; index < std::min(start + share, points.size()); ++index) {
      Mass& mass = masses[nearest(centres, points[index])];
      mass = mass + Mass{points[index], 1};
    }
    return masses;
  };
  const auto reducer = [](std::size_t /*centre*/, const std::vector<Mass>& masses) {
    return std::accumulate(masses.begin(), masses.end(), Mass());
  };
  return baselines::map_reduce(pool, starts, mapper, reducer);
}

inline Masses round_by_stream(baselines::Scheduler<>& pool, const Points& points,
                              const Points& centres) {
  return baselines::stream(pool, points)
      .reduce_by([&](Point point) { return nearest(centres, point); },
                 [](Point point) { return Mass{point, 1}; }, std::plus<>());
}

// It starts from the first k distinct points, and stops when no centre moves, or after 1000 rounds.
// A centre that has no points stays where it is.
inline Points k_means(baselines::Scheduler<>& pool, const Points& points, std::size_t k,
                      decltype(round_by_stream)& round) {
  Points centres;
  for (const Point point : points) {
    if (centres.size() < k && std::ranges::count(centres, point) == 0) centres.push_back(point);
  }
  if (centres.size() < k)
    throw std::invalid_argument("there are fewer than " + std::to_string(k) + " distinct points");
  Points before;
  for (int rounds = 0; rounds < 1000 && centres != before; ++rounds) {
    before = centres;
    for (const auto& [index, mass] : round(pool, points, before))
      centres[index] = {mass.sum.x / mass.count, mass.sum.y / mass.count};
  }
  return centres;
}

}  // namespace waitless::examples::patterns

#endif  // WAITLESS_EXPERIMENTS_EXAMPLES_PATTERNS_K_MEANS_H_
