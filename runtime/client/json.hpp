#pragma once

// Reads the JSON of statements and receipts. What lacks the expected form throws std::exception.

#include <nlohmann/json.hpp>
#include <stdexcept>

#include "runtime/base/limits.hpp"
#include "runtime/envelope/keys.hpp"

namespace medc::rt::strict_json {

using Json = nlohmann::json;

inline void require(bool holds) {
  if (!holds) throw std::invalid_argument("unexpected JSON");
}

/// Refuses deep nesting first, which would take far more memory than its text.
inline Json parse(std::string_view text) {
  std::size_t depth = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '"') quoted = !quoted;
    if (quoted && c == '\\') ++at;
    if (!quoted && (c == '[' || c == '{')) require(++depth <= 4 * limits::input_nesting);
    if (!quoted && (c == ']' || c == '}')) require(depth-- > 0);
  }
  return Json::parse(text);
}

inline const std::string& text_at(const Json& object, const char* key) {
  return object.at(key).get_ref<const std::string&>();
}

inline const Json::array_t& list_at(const Json& object, const char* key) {
  return object.at(key).get_ref<const Json::array_t&>();
}

inline std::uint64_t number_at(const Json& object, const char* key) {
  require(object.at(key).is_number_unsigned());
  return object.at(key).get<std::uint64_t>();
}

inline Bytes bytes_at(const Json& object, const char* key) {
  Bytes bytes(text_at(object, key).size() / 2);
  require(from_hex(text_at(object, key), bytes));
  return bytes;
}

inline Digest digest_at(const Json& object, const char* key) {
  Digest digest{};
  require(from_hex(text_at(object, key), digest));
  return digest;
}

}  // namespace medc::rt::strict_json
