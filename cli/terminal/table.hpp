#pragma once

// Prints text in indented, aligned columns.

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cli/terminal/console.hpp"

namespace medc::cli {

class TextTable {
 public:
  /// `alignment` has a character for each column: '<' aligns it to the left, and '>' to the right.
  explicit TextTable(std::string_view alignment) : alignment_(alignment) {}

  /// Widths are counted in bytes, so only a row's last cell may be styled or other than ASCII.
  void add(std::vector<std::string> cells) { rows_.push_back(std::move(cells)); }
  /// A row of two cells for each line of `text`. Only the first has the label.
  void add_lines(std::string label, std::string_view text, std::optional<Style> style = {});
  bool empty() const { return rows_.empty(); }
  void print() const;

 private:
  std::string_view alignment_;
  std::vector<std::vector<std::string>> rows_;
};

inline void TextTable::add_lines(std::string label, std::string_view text,
                                 std::optional<Style> style) {
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    add({std::exchange(label, ""), style ? styled(line, *style) : std::string(line)});
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
}

inline void TextTable::print() const {
  std::vector<std::size_t> widths(alignment_.size());
  for (const std::vector<std::string>& row : rows_) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  for (const std::vector<std::string>& row : rows_) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - row[i].size(), ' ');
      line += "  ";
      line += alignment_[i] == '>' ? padding + row[i] : row[i] + padding;
    }
    line.erase(line.find_last_not_of(' ') + 1);
    print_line(line);
  }
}

}  // namespace medc::cli
