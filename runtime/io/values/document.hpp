#pragma once

// JSON as a tree whose numbers are still text, so that none is rounded. Comments are allowed.

#include <cstdint>
#include <functional>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/io/values/record_bounds.hpp"

namespace medc::rt {

struct Document;

/// The elements of an array, packed into bytes. A million rows then take no more than their text.
class Elements {
 public:
  class Iterator;

  void push_back(const Document& element);
  std::size_t size() const { return size_; }
  /// Whether some text within them has a point or a comma.
  bool hold_point_or_comma() const { return hold_point_or_comma_; }
  Iterator begin() const;
  std::default_sentinel_t end() const { return {}; }

 private:
  void pack(const Document& document);
  static void unpack(std::string_view& bytes, Document& document);

  std::string bytes_;
  std::size_t size_ = 0;
  bool hold_point_or_comma_ = false;
};

struct Document {
  enum class Kind : std::uint8_t {
    null,
    literal,  ///< A JSON number or boolean, which has one meaning.
    text,     ///< A JSON string or a cell, written as people like.
    array,
    object,
  };
  Kind kind = Kind::null;
  std::string text = {};               ///< Of a literal too.
  std::vector<Document> items = {};    ///< Of an object.
  std::vector<std::string> keys = {};  ///< Of those items.
  Elements elements = {};              ///< Of an array.

  /// The item under this key, however it is spelled; else null. Throws Mismatch if there are two.
  const Document* find(std::string_view key) const;
  bool holds_point_or_comma() const;
};

/// Unpacks each element over the one before.
class Elements::Iterator {
 public:
  explicit Iterator(std::string_view bytes) : rest_(bytes) { ++*this; }

  const Document& operator*() const { return element_; }
  Iterator& operator++();
  bool operator==(std::default_sentinel_t /*end*/) const { return ended_; }

 private:
  std::string_view rest_;
  Document element_;
  bool ended_ = false;
};

/// The cause of a Mismatch, for these spellings of one key.
std::string given_twice(const std::string& quoted_keys);

/// Apart from comments.
bool begins_with_array(std::string_view text);

// These functions throw InputError, with the line and column, if the text is not JSON or exceeds
// `bounds`. A key that `bounds` does not allow loses its value, and only a few such keys are kept,
// to be named in messages.

/// One JSON value.
Document parse_document(std::string_view text, const std::string& name, const RecordBounds& bounds);

/// Hands `take` each item of one array, or each of the values that follow one another.
void parse_records(std::string_view text, const std::string& name, const RecordBounds& bounds,
                   const std::function<void(Document)>& take);
/// The first of those, without a look at the rest.
std::optional<Document> parse_first_record(std::string_view text, const std::string& name,
                                           const RecordBounds& bounds);

}  // namespace medc::rt
