// Markdown tables that also line up as plain text.

#ifndef WAITLESS_EXPERIMENTS_BENCHMARKS_TABLE_H_
#define WAITLESS_EXPERIMENTS_BENCHMARKS_TABLE_H_

#include <string>
#include <vector>

namespace waitless::bench {

using Row = std::vector<std::string>;

// The first row is the heading, and all have its length. Empty if there is no other row.
std::string markdown_table(const std::vector<Row>& rows);

std::string fixed(double value, int decimals);

inline std::string verdict(bool met) { return met ? "met" : "MISSED"; }

}  // namespace waitless::bench

#endif  // WAITLESS_EXPERIMENTS_BENCHMARKS_TABLE_H_
