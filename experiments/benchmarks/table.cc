#include "waitless/experiments/benchmarks/table.h"

#include <algorithm>
#include <cstddef>
#include <iomanip>
#include <ios>
#include <sstream>
#include <string>
#include <vector>

namespace waitless::bench {

std::string markdown_table(const std::vector<Row>& rows) {
  if (rows.size() < 2) {
    return "";
  }
  std::vector<std::size_t> widths(rows.front().size());
  for (const Row& row : rows) {
    for (std::size_t column = 0; column < widths.size(); ++column) {
      widths[column] = std::max(widths[column], row[column].size());
    }
  }

  std::string text;
  for (const Row& row : rows) {
    for (std::size_t column = 0; column < widths.size(); ++column) {
      text += "| " + row[column] + std::string(widths[column] - row[column].size() + 1, ' ');
    }
    text += "|\n";
    if (&row == &rows.front()) {
      for (const std::size_t width : widths) {
        text += '|' + std::string(width + 2, '-');
      }
      text += "|\n";
    }
  }
  return text;
}

std::string fixed(double value, int decimals) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(decimals) << value;
  return text.str();
}

}  // namespace waitless::bench
