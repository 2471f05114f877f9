#include "waitless/proofs/report.h"

#include <algorithm>
#include <ostream>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "waitless/proofs/internal/layout.h"

namespace waitless {
namespace {

bool begins_character(char byte) { return (byte & 0xC0) != 0x80; }

std::size_t width_of(const std::string& text) {
  return static_cast<std::size_t>(std::ranges::count_if(text, begins_character));
}

// Breaks a cell that is too wide into indented lines, at spaces where it can.
std::vector<std::string> wrapped(std::string cell, std::size_t width) {
  const std::string indent(6, ' ');
  std::vector<std::string> lines;
  while (width_of(cell) > width) {
    std::size_t end = 0;
    for (std::size_t taken = 0; !begins_character(cell[end]) || taken++ < width;) ++end;
    if (const std::size_t space = cell.rfind(' ', end); space < cell.size() && space > end / 2)
      end = space;
    lines.push_back(cell.substr(0, end));
    cell.replace(0, end + (cell[end] == ' ' ? 1 : 0), indent);
  }
  lines.push_back(std::move(cell));
  return lines;
}

std::string padded(const std::string& text, std::size_t width) {
  return text + std::string(width - std::min(width, width_of(text)), ' ');
}

std::string cell_for(const internal::Line& line) {
  const Event::Kind kind = line.event->kind;
  if (line.event->at_fault) return "! " + line.text;
  return (kind == Event::Kind::step || kind == Event::Kind::plain ? "  " : "") + line.text;
}

void print_timeline(std::ostream& out, const internal::Timeline& timeline) {
  constexpr std::size_t widest = 60;
  std::vector<std::size_t> widths(timeline.columns.size(), 9);
  for (const internal::Line& line : timeline.lines) {
    if (line.event != nullptr)
      widths[line.column] =
          std::max(widths[line.column], std::min(width_of(cell_for(line)), widest));
  }
  const auto print_row = [&](const std::vector<std::string>& cells, const std::string& place) {
    std::string row = "  ";
    for (std::size_t column = 0; column < cells.size(); ++column)
      row += padded(cells[column], widths[column]) + " | ";
    row += place;
    absl::StripTrailingAsciiWhitespace(&row);
    out << row << '\n';
  };
  print_row(timeline.columns, "");
  for (const internal::Line& line : timeline.lines) {
    if (line.event == nullptr) {
      out << "  --- " << line.text << " ---\n";
      continue;
    }
    std::vector<std::string> cells(widths.size());
    std::string place = line.place;
    for (std::string& part : wrapped(cell_for(line), widths[line.column])) {
      cells[line.column] = std::move(part);
      print_row(cells, std::exchange(place, ""));
    }
  }
}

}  // namespace

std::ostream& operator<<(std::ostream& out, const Report& report) {
  out << internal::headline(report) << '\n';
  for (const auto& [label, text] : internal::summary_of(report))
    out << "  " << padded(label, 17) << text << '\n';
  if (!report.counterexample) return out;
  out << '\n' << report.counterexample->explanation << "\n\n";
  print_timeline(out, internal::lay_out(report, 160));
  return out << "\nschedule: " << report.counterexample->schedule << '\n';
}

}  // namespace waitless
