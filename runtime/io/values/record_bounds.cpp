#include "runtime/io/values/record_bounds.hpp"

#include <algorithm>

#include "runtime/base/limits.hpp"
#include "runtime/io/text/names.hpp"

namespace medc::rt {

void RecordBounds::allow_type(const Schema& schema, TypeId type) {
  const std::size_t values = count_values(schema, type);
  values_ = std::max(values_, values);
}

void RecordBounds::allow_key(std::string_view key) { loose_keys_.insert(loose_name(key)); }

std::size_t RecordBounds::values() const { return values_ + limits::spare_record_values; }

std::size_t RecordBounds::bytes() const {
  return values_ * limits::record_bytes_per_value + limits::spare_record_bytes;
}

std::size_t RecordBounds::file_values() const {
  constexpr std::size_t cells_per_value = 16;  // A table may have columns that nobody reads.
  return std::max(limits::input_values, records_ * values_ * cells_per_value);
}

std::size_t RecordBounds::file_bytes() const {
  return std::max(limits::input_file_bytes, records_ * values_ * limits::record_bytes_per_value);
}

bool RecordBounds::has_key(std::string_view key) const {
  return loose_keys_.contains(key) || loose_keys_.contains(loose_name(key));
}

std::size_t RecordBounds::count_values(const Schema& schema, TypeId id) {
  const Type& type = schema.types[id];
  std::size_t count = 1;
  if (type.has_elements()) count += type.length * count_values(schema, type.element);
  for (const Member& member : type.members) {
    allow_key(member.name);
    count += count_values(schema, member.type);
  }
  return count;
}

RecordBounds input_bounds(const Schema& schema, std::size_t agents) {
  RecordBounds bounds;
  for (const Group& group : schema.groups) bounds.allow_type(schema, group.inputs_type);
  bounds.allow_records(agents);
  return bounds;
}

}  // namespace medc::rt
