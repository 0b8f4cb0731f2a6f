#pragma once

// Values as JSON: booleans, numbers, enums by name, structs as objects, and arrays and lists as
// arrays. An integer of magnitude 2^53 or more is a decimal string. A `fixed` is its exact decimal
// expansion.

#include <optional>
#include <string>

#include <medc/value.hpp>

#include "contract/values/schema.hpp"

namespace medc::rt {

/// The value as one line of JSON.
std::string value_to_json(const Schema& schema, TypeId type, const Value& value);

/// A message, submission, reply or publication as one line: {"kind": "Sold", "fields": {...}}.
std::string message_to_json(const Schema& schema, const Message& message);

/// An agent's output, or `null` if it gave none.
std::string output_to_json(const Schema& schema, std::uint32_t agent,
                           const std::optional<Value>& output);

/// The number as JSON. From 2^53 on it is quoted, since a reader that uses doubles would round it.
std::string json_number(const std::string& decimal);

}  // namespace medc::rt
