#pragma once

// Reads typed values from JSON documents and table cells. What "1,234" means may show only in a
// later record, so a caller surveys all the records before it reads any.

#include "contract/protocol.hpp"
#include "runtime/io/text/number.hpp"
#include "runtime/io/values/document.hpp"
#include "runtime/io/values/listed_items.hpp"

namespace medc::rt {

/// The notation of a number in a JSON string, unless other values of its key show another.
inline constexpr Notation json_string_notation{0, '.', true, true};

/// The decimal marks for which there is evidence.
struct DecimalMarks {
  bool point = false;
  bool comma = false;
  bool thousands_point = false;  ///< As in "1.234,5" and "1.234.567".

  /// The one mark for which there is evidence, or zero if there is evidence for neither or both.
  char settled() const { return point == comma ? '\0' : point ? '.' : ','; }
};

/// What a file's records have shown of one column, or of one key: how its numbers are written, and
/// what the user should be told about it. The elements of an array share a column.
struct Column {
  DecimalMarks marks;
  std::string_view currency;
  bool truncated = false;         ///< Some value is not held exactly.
  std::string name_with_symbols;  ///< The file's name for it, if the match dropped a symbol.
  bool left_out = false;          ///< A list is missing from an object that has keys of no use.
  std::vector<Column> members;    ///< Of a structure.
  /// The keys of the last object that was read, and for each member the position of its own, if
  /// any.
  std::vector<std::string> keys;
  std::vector<std::optional<std::size_t>> positions;
};

/// A few notes on a file, whatever its size. They hold names and types, and never a value.
class ColumnNotes {
 public:
  explicit ColumnNotes(const Schema& schema) : schema_(schema) {}

  /// `name` is the program's name for the column. It may be empty for a structure.
  void add(const std::string& name, TypeId id, const Column& column);
  void add_left_out(const std::string& list) { left_out_.push_back(list); }
  /// `noun` is "column" or "key".
  std::vector<std::string> texts(const std::string& file, std::string_view noun) const;

 private:
  const Schema& schema_;
  std::vector<std::string> taken_;
  std::vector<std::string> truncated_;
  std::vector<std::string> left_out_;
};

class ValueReader {
 public:
  /// `notation` is that of texts in a file that does not show its own.
  ValueReader(const Protocol& protocol, Notation notation);

  /// Records in `column` how the document writes its numbers. What does not fit is passed over.
  void survey(TypeId type, const Document& document, Column& column);

  /// Appends the leaves of the value to `out`. An object's other keys are ignored. Throws Mismatch,
  /// whose cause gives the range.
  void read(TypeId type, const Document& document, Column& column, Value& out) const;

  /// What a value of the type looks like: "an integer from 0 to 255".
  std::string expected(TypeId type) const;

 private:
  void read_structure(const Type& type, const Document& object, Column& column, Value& out) const;
  void match_keys(const Type& type, const Document& object, Column& column) const;
  void read_array(TypeId id, const Document& array, Column& column, Value& out) const;
  void read_bits(TypeId id, std::string_view text, Value& out) const;
  Scalar read_leaf(TypeId id, const Document& document, Column& column) const;
  Notation notation_of(const Column& column) const;
  Scalar read_number(TypeId id, const Document& document, Column& column) const;
  [[noreturn]] void reject(TypeId type, const std::string& cause) const;

  const Schema& schema_;
  Notation notation_;
  DecimalMarks file_marks_;          ///< Of all the columns together.
  std::vector<NumberRange> ranges_;  ///< By type.
};

/// Whether it holds lists and nothing else, so that an input may leave it out, and they are empty.
bool may_be_left_out(const Types& types, TypeId id);
std::vector<std::string> member_names(const Type& structure);

}  // namespace medc::rt
