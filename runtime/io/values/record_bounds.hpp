#pragma once

// How much of a file one record can use. Readers keep no more than this, so the expected type, and
// not the file, bounds their memory.

#include <algorithm>
#include <cstddef>
#include <functional>
#include <set>
#include <string>

#include "contract/values/schema.hpp"

namespace medc::rt {

class RecordBounds {
 public:
  RecordBounds() = default;
  RecordBounds(const Schema& schema, TypeId type) { allow_type(schema, type); }

  /// The record may be of this type too.
  void allow_type(const Schema& schema, TypeId type);
  void allow_key(std::string_view key);
  /// For a record that no type bounds.
  void allow_values(std::size_t count) { values_ = std::max(values_, count); }
  /// The file may need to hold so many records.
  void allow_records(std::size_t count) { records_ = count; }

  /// The most JSON values, or cells, in a record.
  std::size_t values() const;
  /// The most bytes in a row, or in one JSON value with the space before it.
  std::size_t bytes() const;
  /// The same two for the file, which may pass the usual limits if its records are large.
  std::size_t file_values() const;
  std::size_t file_bytes() const;
  /// Whether the value under this key may be needed.
  bool has_key(std::string_view key) const;

 private:
  std::size_t count_values(const Schema& schema, TypeId id);

  std::size_t values_ = 0;
  std::size_t records_ = 1;
  std::set<std::string, std::less<>> loose_keys_;
};

/// For a file with the inputs of so many agents.
RecordBounds input_bounds(const Schema& schema, std::size_t agents);

}  // namespace medc::rt
