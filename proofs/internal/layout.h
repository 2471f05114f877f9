// What the text and the page of a Report have in common.

#ifndef WAITLESS_PROOFS_INTERNAL_LAYOUT_H_
#define WAITLESS_PROOFS_INTERNAL_LAYOUT_H_

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "waitless/proofs/report.h"

namespace waitless::internal {

// "violated: agreement", and the like.
std::string headline(const Report& report);

// Labelled lines: the claim, the bounds and the counts.
std::vector<std::pair<std::string, std::string>> summary_of(const Report& report);

// A line of the timeline: an event in its thread's column, or a remark across all of them.
struct Line {
  const Event* event = nullptr;
  std::size_t column = 0;
  std::string text;
  std::string place = {};  // "file.h:12"
};

struct Timeline {
  std::vector<std::string> columns;
  std::vector<Line> lines;
};

// Of a long run it leaves out details, and past `max_lines` the middle.
Timeline lay_out(const Report& report, std::size_t max_lines);

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_LAYOUT_H_
