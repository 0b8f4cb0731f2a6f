#include "runtime/io/records/table_header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "runtime/base/limits.hpp"
#include "runtime/io/text/names.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/io/values/value_reader.hpp"

namespace medc::rt {
namespace {

/// How a table numbers the elements of an array.
struct Numbering {
  std::uint32_t first = 0;
  std::uint32_t digits = 1;  ///< With zeros in front, as in "Q01".

  std::string element(const std::string& array, std::uint32_t index) const {
    return fmt::format("{}[{:0{}}]", array, first + index, digits);
  }
};

/// Tries one row as the header.
class ColumnMatcher {
 public:
  ColumnMatcher(const Schema& schema, const std::set<std::size_t>& readers, const CsvRow& row)
      : schema_(schema), cells_(row.cells), names_(row.cells) {
    for (const auto step : {&ColumnMatcher::reserve, &ColumnMatcher::reserve_loosely}) {
      for (const Group& group : schema.groups) {
        for (const Member& input : inputs_of(group)) (this->*step)(input.name, input.type);
      }
    }
    for (group_ = 0; group_ < schema.groups.size(); ++group_) match_group(readers.contains(group_));
    for (const TableColumn& column : columns) taken_.insert(column.position);
    for (const SpreadArray& array : arrays_) check_end(array);
    if (columns.empty() && !left_out.empty()) complain_of_absence(left_out.front());
  }

  std::vector<TableColumn> columns;
  std::vector<std::string> counted_from_one;
  std::vector<std::string> left_out;
  std::string problem;  ///< Empty if every parameter has its columns.

 private:
  /// An array that has a column for each element.
  struct SpreadArray {
    std::string name;
    const Type* type = nullptr;
    std::uint32_t first = 0;
  };

  const std::vector<Member>& inputs_of(const Group& group) const {
    return schema_.types[group.inputs_type].members;
  }

  /// The columns of a group that reads nothing serve only to notice values in the wrong place.
  void match_group(bool reads) {
    const Group& group = schema_.groups[group_];
    const std::string earlier = std::exchange(problem, {});
    const std::size_t arrays = arrays_.size();
    const std::size_t lists = left_out.size();
    taken_.clear();
    next_leaf_ = 0;
    for (const Member& input : inputs_of(group)) match(input.name, input.name, input.type);
    if (!problem.empty() && !group.name.empty()) problem += ", for '" + excerpt(group.name) + "'";
    if (!reads || !earlier.empty()) problem = earlier;
    if (reads) return;
    arrays_.resize(arrays);
    left_out.resize(lists);
  }

  /// A column with exactly the name of one part is not taken for another: "x1" is not "x[1]".
  void reserve(const std::string& name, TypeId id) {
    if (!names_.has_prefix(name)) return;
    for (const std::size_t position : names_.find(name)) {
      if (cells_[position] == name) reserved_.emplace(position, name);
    }
    const Type& type = schema_.types[id];
    for (const Member& member : type.members) reserve(name + "." + member.name, member.type);
    if (type.kind != Type::Kind::array) return;
    for (std::uint32_t i = 0; i <= type.length && i <= cells_.size(); ++i) {
      reserve(Numbering().element(name, i), type.element);
    }
  }

  /// A parameter or member comes before an array's element: "X1" is `x1` rather than `x[1]`.
  void reserve_loosely(const std::string& name, TypeId id) {
    const std::vector<std::size_t> found = find(name);
    if (found.size() == 1) reserved_.emplace(found.front(), name);
    if (!found.empty()) return;
    for (const Member& member : schema_.types[id].members) {
      reserve_loosely(name + "." + member.name, member.type);
    }
  }

  std::vector<std::size_t> find(const std::string& name) const {
    return names_.find(name, [&](std::size_t position) {
      const auto owner = reserved_.find(position);
      return owner != reserved_.end() && owner->second != name;
    });
  }

  /// Whether some column is this part, or the start of it.
  bool mentions(const std::string& name, TypeId id) const {
    if (!names_.has_prefix(name)) return false;
    if (!find(name).empty()) return true;
    const Type& type = schema_.types[id];
    if (type.kind == Type::Kind::array) return evident_numbering(name, type).has_value();
    return std::any_of(type.members.begin(), type.members.end(), [&](const Member& member) {
      return mentions(name + "." + member.name, member.type);
    });
  }

  std::optional<Numbering> evident_numbering(const std::string& name, const Type& array) const {
    constexpr std::uint32_t most_digits = 4;
    for (const std::uint32_t first : {0, 1}) {
      for (Numbering numbering{first}; numbering.digits <= most_digits; ++numbering.digits) {
        if (mentions(numbering.element(name, 0), array.element)) return numbering;
      }
    }
    return std::nullopt;
  }

  /// `pattern` is `name` without its numbers, and so is the same for all the rows of a matrix.
  void match(const std::string& name, const std::string& pattern, TypeId id) {
    const Type& type = schema_.types[id];
    const std::vector<std::size_t> found = find(name);
    if (found.size() > 1) {
      complain(fmt::format("more than one column could mean '{}': {}", excerpt(name),
                           names_.quoted(found)));
      take(name, id, found.front());
    } else if (found.size() == 1 && taken_.insert(found.front()).second) {
      take(name, id, found.front());
    } else if (type.kind == Type::Kind::array) {
      match_elements(name, pattern, type);
    } else if (type.kind == Type::Kind::structure) {
      for (const Member& member : type.members) {
        match(name + "." + member.name, pattern + "." + member.name, member.type);
      }
    } else if (!type.is_list()) {
      complain_of_absence(name);
    } else if (evident_numbering(name, type)) {
      complain(fmt::format("the list '{}' takes one column, or a table of its own", excerpt(name)));
    } else {
      left_out.push_back(name);
      next_leaf_ += type.leaves;
    }
  }

  void take(const std::string& name, TypeId id, std::size_t position) {
    columns.push_back({name, id, position, group_, next_leaf_});
    next_leaf_ += schema_.types[id].leaves;
  }

  void match_elements(const std::string& name, const std::string& pattern, const Type& array) {
    const auto [entry, is_new] = numberings_.try_emplace(pattern);
    Numbering& numbering = entry->second;
    if (is_new) numbering = evident_numbering(name, array).value_or(Numbering());
    if (is_new && numbering.first == 1) counted_from_one.push_back(name);
    for (std::uint32_t i = 0; i < array.length && problem.empty(); ++i) {
      match(numbering.element(name, i), pattern + "[]", array.element);
    }
    arrays_.push_back({name, &array, numbering.first});
  }

  /// A column past the end is no extra one: the table was made for a longer array.
  void check_end(const SpreadArray& array) {
    if (!problem.empty()) return;
    for (const auto& [position, digits] : names_.numbered(array.name)) {
      const bool past_end =
          std::strtoull(digits.c_str(), nullptr, 10) >= array.first + array.type->length;
      if (!past_end || taken_.contains(position)) continue;
      if (!mentions(fmt::format("{}[{}]", array.name, digits), array.type->element)) continue;
      complain(fmt::format("there is a column '{}', but '{}' has length {}",
                           excerpt(cells_[position]), excerpt(array.name), array.type->length));
    }
  }

  void complain_of_absence(const std::string& name) {
    complain(fmt::format("no column is named '{}'", excerpt(name)));
  }

  void complain(std::string cause) {
    if (problem.empty()) problem = std::move(cause);
  }

  const Schema& schema_;
  const std::vector<std::string>& cells_;
  NameIndex names_;
  std::map<std::size_t, std::string> reserved_;  ///< By position, the part that it is kept for.
  std::vector<SpreadArray> arrays_;
  std::size_t group_ = 0;  ///< The one whose inputs are being matched.
  std::size_t next_leaf_ = 0;
  std::set<std::size_t> taken_;
  std::map<std::string, Numbering> numberings_;  ///< By pattern.
};

struct HeaderCandidate {
  TableHeader header;
  std::string problem;

  /// A header that has every parameter beats one that does not. Next the widest wins, since a title
  /// above the table may be a parameter's name too. Next the one with fewer symbols wins, since in
  /// "bid;" the semicolon is the delimiter. Among equals the first stays.
  auto merit() const {
    const std::vector<TableColumn>& columns = header.columns;
    const auto plain = std::count_if(
        columns.begin(), columns.end(),
        [&](const TableColumn& column) { return !has_symbols(header.row.cells[column.position]); });
    return std::tuple(problem.empty(), columns.size(),
                      columns.empty() ? 0 : header.row.cells.size(), plain);
  }
};

void try_first_rows(const Schema& schema, const std::set<std::size_t>& readers, CsvReader reader,
                    std::optional<HeaderCandidate>& best) {
  // A row of data may match by chance, so past the first match only the next row is tried.
  std::size_t rows_left = limits::rows_above_header + 1;
  for (std::optional<CsvRow> row; rows_left > 0 && (row = reader.next()); --rows_left) {
    ColumnMatcher matcher(schema, readers, *row);
    if (matcher.problem.empty()) rows_left = std::min<std::size_t>(rows_left, 2);
    HeaderCandidate candidate{
        {std::move(*row), std::move(matcher.columns), std::move(matcher.counted_from_one),
         std::move(matcher.left_out), reader},
        matcher.problem};
    if (!best || candidate.merit() > best->merit()) best = std::move(candidate);
  }
}

}  // namespace

TableHeader find_table_header(const Schema& schema, const std::set<std::size_t>& readers,
                              std::string_view text, const std::string& name,
                              const RecordBounds& bounds) {
  std::optional<HeaderCandidate> best;
  std::exception_ptr too_large;
  for (const char delimiter : table_delimiters) {
    try {
      try_first_rows(schema, readers, CsvReader(text, delimiter, name, bounds), best);
    } catch (const InputError&) {
      // With another delimiter the row may fit.
      if (!too_large) too_large = std::current_exception();
    }
  }
  if (best && best->problem.empty()) return std::move(best->header);
  if (too_large) std::rethrow_exception(too_large);
  if (!best) throw InputError(name + ": the file is empty");
  std::vector<std::string> inputs;
  for (const std::size_t group : readers) {
    for (const Member& input : schema.types[schema.groups[group].inputs_type].members) {
      if (std::ranges::count(inputs, input.name) == 0) inputs.push_back(input.name);
    }
  }
  throw InputError(fmt::format("{}: row {}: {}; a header row must name {}", name,
                               best->header.row.line, best->problem, quoted_list(inputs)));
}

}  // namespace medc::rt
