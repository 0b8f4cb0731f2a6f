#include "runtime/io/values/value_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <string_view>
#include <vector>

#include "runtime/field/scalar.hpp"
#include "runtime/io/text/names.hpp"
#include "runtime/io/text/user_text.hpp"

namespace medc::rt {
namespace {

NumberRange number_range(const Type& type, const BigInt& prime) {
  NumberRange range;
  if (!type.is_scalar()) return range;
  const Interval values = values_of(type, prime);
  range.least = values.lo.to_words();
  range.greatest = values.hi.to_words();
  if (type.kind == Type::Kind::fixed) range.fraction = type.fraction;
  return range;
}

Scalar parse_truth(std::string_view text) {
  std::string word(trimmed(text));
  for (char& c : word) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  if (word == "true" || word == "yes" || word == "y" || word == "1") return scalar::one;
  if (word == "false" || word == "no" || word == "n" || word == "0") return scalar::zero;
  throw Mismatch{"it is not a truth value"};
}

Scalar parse_enumerator(const Type& type, std::string_view text) {
  const std::optional<std::size_t> position = position_of_name(type.enumerators, text);
  if (!position) throw Mismatch{"it names no " + excerpt(type.name)};
  return {*position};
}

/// The keys that could mean `member`, and are not the exact name of another member of `type`.
std::vector<std::size_t> keys_for(const Member& member, const Type& type, const Document& object,
                                  const NameIndex& keys) {
  return keys.find(member.name, [&](std::size_t position) {
    return std::any_of(type.members.begin(), type.members.end(),
                       [&](const Member& other) { return other.name == object.keys[position]; });
  });
}

bool is_array_of_bits(const Schema& schema, const Type& type) {
  return type.kind == Type::Kind::array && schema.types[type.element].kind == Type::Kind::boolean;
}

Document text_document(std::string_view text) { return {Document::Kind::text, std::string(text)}; }

}  // namespace

bool may_be_left_out(const Types& types, TypeId id) {
  const Type& type = types[id];
  if (type.has_elements()) return type.is_list() || may_be_left_out(types, type.element);
  return !type.members.empty() && std::ranges::all_of(type.members, [&](const Member& member) {
    return may_be_left_out(types, member.type);
  });
}

std::vector<std::string> member_names(const Type& structure) {
  std::vector<std::string> names;
  names.reserve(structure.members.size());
  for (const Member& member : structure.members) names.push_back(member.name);
  return names;
}

void ColumnNotes::add(const std::string& name, TypeId id, const Column& column) {
  const Type& type = schema_.types[innermost(schema_.types, id)];
  if (!column.name_with_symbols.empty()) {
    taken_.push_back(
        fmt::format("'{}' from {}", excerpt(name), quoted_list({column.name_with_symbols})));
  }
  if (column.truncated) {
    truncated_.push_back(
        fmt::format("'{}' (fixed<{}, {}>)", excerpt(name), type.bits, type.fraction));
  }
  if (column.left_out) left_out_.push_back(name);
  for (std::size_t i = 0; i < column.members.size(); ++i) {
    const Member& member = type.members[i];
    add(name.empty() ? member.name : name + "." + member.name, member.type, column.members[i]);
  }
}

std::vector<std::string> ColumnNotes::texts(const std::string& file, std::string_view noun) const {
  std::vector<std::string> notes;
  if (!taken_.empty()) {
    notes.push_back(fmt::format("{}: no {} has just the name, so the nearest is taken: {}", file,
                                noun, short_list(taken_)));
  }
  if (!left_out_.empty()) {
    notes.push_back(fmt::format("{}: no {} is named {}, so that list is empty", file, noun,
                                quoted_list(left_out_)));
  }
  if (!truncated_.empty()) {
    notes.push_back(fmt::format(
        "{}: an input is not held exactly, but cut toward zero, in {}; a fixed has binary "
        "fractions only, so count money in whole cents",
        file, short_list(truncated_)));
  }
  return notes;
}

ValueReader::ValueReader(const Protocol& protocol, Notation notation)
    : schema_(protocol.schema), notation_(notation) {
  for (const Type& type : schema_.types) {
    ranges_.push_back(number_range(type, protocol.settings().prime));
  }
}

void ValueReader::survey(TypeId id, const Document& document, Column& column) {
  if (!document.holds_point_or_comma()) return;
  const Type& type = schema_.types[id];
  if (type.kind == Type::Kind::structure) {
    const NameIndex keys(document.keys);
    column.members.resize(type.members.size());
    for (std::size_t i = 0; i < type.members.size(); ++i) {
      for (const std::size_t key : keys_for(type.members[i], type, document, keys)) {
        survey(type.members[i].type, document.items[key], column.members[i]);
      }
    }
  } else if (type.has_elements()) {
    for (const Document& item : document.elements) survey(type.element, item, column);
    const auto items = listed_items(schema_, type, document.text);
    if (!items || (!type.is_list() && items->size() != type.length)) return;
    for (const std::string_view item : *items) survey(type.element, text_document(item), column);
  } else if (is_number(type)) {
    const std::optional<char> mark = evident_decimal_mark(document.text, ranges_[index_of(id)]);
    column.marks.point |= mark == '.';
    column.marks.comma |= mark == ',';
    file_marks_.point |= column.marks.point;
    file_marks_.comma |= column.marks.comma;
    column.marks.thousands_point |= mark == ',' && document.text.find('.') != std::string::npos;
  }
}

void ValueReader::read(TypeId id, const Document& document, Column& column, Value& out) const {
  const Type& type = schema_.types[id];
  if (document.kind == Document::Kind::null) {
    if (!may_be_left_out(schema_.types, id)) reject(id, "it is null");
    out.resize(out.size() + type.leaves);
  } else if (type.kind == Type::Kind::structure) {
    if (document.kind != Document::Kind::object) reject(id, "it is not an object");
    read_structure(type, document, column, out);
  } else if (type.has_elements()) {
    read_array(id, document, column, out);
  } else {
    out.push_back(read_leaf(id, document, column));
  }
}

void ValueReader::match_keys(const Type& type, const Document& object, Column& column) const {
  const NameIndex keys(object.keys);
  std::vector<bool> taken(object.keys.size());
  std::vector<std::optional<std::size_t>> positions(type.members.size());
  column.members.resize(type.members.size());
  for (std::size_t i = 0; i < type.members.size(); ++i) {
    const Member& member = type.members[i];
    const std::vector<std::size_t> found = keys_for(member, type, object, keys);
    if (found.size() > 1)
      throw Mismatch{given_twice(keys.quoted(found)), "." + excerpt(member.name)};
    if (found.empty() || taken[found.front()]) continue;
    const std::size_t key = positions[i].emplace(found.front());
    taken[key] = true;
    if (has_symbols(object.keys[key])) column.members[i].name_with_symbols = object.keys[key];
  }
  // A key that is of no use may be a misspelling of the list's.
  for (const std::size_t label : keys.find("agent")) taken[label] = true;
  if (std::ranges::count(taken, false) != 0) {
    for (std::size_t i = 0; i < positions.size(); ++i) column.members[i].left_out |= !positions[i];
  }
  column.keys = object.keys;
  column.positions = std::move(positions);
}

void ValueReader::read_structure(const Type& type, const Document& object, Column& column,
                                 Value& out) const {
  if (column.positions.empty() || column.keys != object.keys) match_keys(type, object, column);
  for (std::size_t i = 0; i < type.members.size(); ++i) {
    const Member& member = type.members[i];
    try {
      if (const std::optional<std::size_t> key = column.positions[i]) {
        read(member.type, object.items[*key], column.members[i], out);
      } else if (may_be_left_out(schema_.types, member.type)) {
        read(member.type, {}, column.members[i], out);
      } else {
        reject(member.type, object.keys.empty()
                                ? "it is missing"
                                : "it is missing among the keys " + quoted_list(object.keys));
      }
    } catch (Mismatch& mismatch) {
      mismatch.path.insert(0, "." + excerpt(member.name));
      throw;
    }
  }
}

void ValueReader::read_array(TypeId id, const Document& array, Column& column, Value& out) const {
  constexpr std::string_view advice = " (put one semicolon between each item and the next)";
  const Type& type = schema_.types[id];
  const bool listed = array.kind == Document::Kind::text;
  if (!listed && array.kind != Document::Kind::array) reject(id, "it is not an array");
  if (is_array_of_bits(schema_, type) && has_hexadecimal_prefix(trimmed(array.text))) {
    return read_bits(id, trimmed(array.text), out);
  }
  std::optional<std::vector<std::string_view>> items(std::in_place);
  if (listed) items = listed_items(schema_, type, array.text);
  if (!items) reject(id, fmt::format("two of its items could be one number{}", advice));
  const std::size_t length = items->size() + array.elements.size();
  if (type.is_list() ? length > type.length : length != type.length) {
    reject(id, fmt::format("its length is {}{}", length, listed ? advice : ""));
  }
  const std::size_t end = out.size() + type.leaves;
  if (type.is_list()) out.push_back({length});
  std::size_t index = 0;
  const auto read_element = [&](const Document& element) {
    try {
      read(type.element, element, column, out);
      ++index;
    } catch (Mismatch& mismatch) {
      mismatch.path.insert(0, fmt::format("[{}]", index));
      throw;
    }
  };
  for (const std::string_view item : *items) read_element(text_document(item));
  for (const Document& element : array.elements) read_element(element);
  out.resize(end);
}

void ValueReader::read_bits(TypeId id, std::string_view text, Value& out) const {
  try {
    const Value bits = parse_hexadecimal_bits(text, schema_.types[id].length);
    out.insert(out.end(), bits.begin(), bits.end());
  } catch (const Mismatch& mismatch) {
    reject(id, mismatch.cause);
  }
}

Scalar ValueReader::read_leaf(TypeId id, const Document& document, Column& column) const {
  const Type& type = schema_.types[id];
  try {
    if (document.kind == Document::Kind::array || document.kind == Document::Kind::object) {
      throw Mismatch{"it is not a single value"};
    }
    if (type.kind == Type::Kind::boolean) return parse_truth(document.text);
    if (type.kind == Type::Kind::enumeration) return parse_enumerator(type, document.text);
    return read_number(id, document, column);
  } catch (const Mismatch& mismatch) {
    reject(id, mismatch.cause);
  }
}

Notation ValueReader::notation_of(const Column& column) const {
  Notation notation = notation_;
  // One stray mark must not multiply a column by 1,000, so any contradiction leaves it unsettled.
  notation.has_both_marks = file_marks_.point && file_marks_.comma;
  if (!notation.has_both_marks) notation.decimal_mark = column.marks.settled();
  if (!notation.json && (file_marks_.point || file_marks_.comma)) {
    notation.presumed_mark = file_marks_.settled();
  }
  if (column.marks.comma) notation.presumed_mark = 0;
  if (column.marks.thousands_point) notation.favours_point = false;
  return notation;
}

Scalar ValueReader::read_number(TypeId id, const Document& document, Column& column) const {
  const Notation notation =
      document.kind == Document::Kind::literal ? json_notation : notation_of(column);
  const Number number = parse_number(document.text, ranges_[index_of(id)], notation);
  if (column.currency.empty()) column.currency = number.currency;
  if (!number.currency.empty() && number.currency != column.currency) {
    throw Mismatch{
        "its currency is not that of an earlier value, and two currencies cannot be mixed "
        "(if they are the same, write them alike)"};
  }
  column.truncated |= !number.exact;
  return number.k;
}

std::string ValueReader::expected(TypeId id) const {
  const Type& type = schema_.types[id];
  switch (type.kind) {
    case Type::Kind::boolean:
      return "true or false";
    case Type::Kind::enumeration:
      return "one of " + quoted_list(type.enumerators);
    case Type::Kind::structure:
      return "an object with " + quoted_list(member_names(type));
    case Type::Kind::array:
      return fmt::format("an array of {}, each {}{}", type.length, expected(type.element),
                         is_array_of_bits(schema_, type) ? ", or its bits as 0x..." : "");
    case Type::Kind::list:
      return fmt::format("an array of at most {}, each {}", type.length, expected(type.element));
    case Type::Kind::unsigned_integer:
    case Type::Kind::signed_integer:
    case Type::Kind::fixed:
    case Type::Kind::field:
    case Type::Kind::id:
    case Type::Kind::exact:
      break;
  }
  const NumberRange& range = ranges_[index_of(id)];
  return fmt::format("{} from {} to {}", range.fraction ? "a number" : "an integer",
                     decimal_text(range.least, true, type.fraction),
                     decimal_text(range.greatest, false, type.fraction));
}

void ValueReader::reject(TypeId type, const std::string& cause) const {
  throw Mismatch{cause + "; expected " + expected(type)};
}

}  // namespace medc::rt
