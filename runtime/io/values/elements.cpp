// Packs the elements of a JSON array. Each is its kind, and then its text, its keys and items, or
// its own elements.

#include <algorithm>

#include "runtime/io/values/document.hpp"

namespace medc::rt {
namespace {

/// Seven bits to a byte, lowest first.
void pack_count(std::size_t count, std::string& bytes) {
  for (; count >= 0x80; count >>= 7) bytes += static_cast<char>(count | 0x80);
  bytes += static_cast<char>(count);
}

std::size_t unpack_count(std::string_view& bytes) {
  std::size_t count = 0;
  for (std::size_t shift = 0;; shift += 7) {
    const std::size_t byte = static_cast<unsigned char>(bytes.front());
    bytes.remove_prefix(1);
    count |= (byte & 0x7f) << shift;
    if (byte < 0x80) return count;
  }
}

void pack_text(std::string_view text, std::string& bytes) {
  pack_count(text.size(), bytes);
  bytes += text;
}

void unpack_text(std::string_view& bytes, std::string& text) {
  const std::size_t size = unpack_count(bytes);
  text = bytes.substr(0, size);
  bytes.remove_prefix(size);
}

}  // namespace

bool Document::holds_point_or_comma() const {
  if (kind == Kind::text) return text.find('.') != text.npos || text.find(',') != text.npos;
  return elements.hold_point_or_comma() ||
         std::ranges::any_of(items, &Document::holds_point_or_comma);
}

void Elements::push_back(const Document& element) {
  pack(element);
  ++size_;
  hold_point_or_comma_ = hold_point_or_comma_ || element.holds_point_or_comma();
}

void Elements::pack(const Document& document) {
  pack_count(static_cast<std::size_t>(document.kind), bytes_);
  if (document.kind == Document::Kind::object) {
    pack_count(document.items.size(), bytes_);
    for (std::size_t i = 0; i < document.items.size(); ++i) {
      pack_text(document.keys[i], bytes_);
      pack(document.items[i]);
    }
  } else if (document.kind == Document::Kind::array) {
    pack_count(document.elements.size_, bytes_);
    pack_count(document.elements.hold_point_or_comma_ ? 1 : 0, bytes_);
    pack_text(document.elements.bytes_, bytes_);
  } else {
    pack_text(document.text, bytes_);
  }
}

void Elements::unpack(std::string_view& bytes, Document& document) {
  const auto kind = static_cast<Document::Kind>(unpack_count(bytes));
  // An element of the same kind has memory that this one can use.
  if (kind != document.kind) document = {kind};
  if (kind == Document::Kind::object) {
    document.items.resize(unpack_count(bytes));
    document.keys.resize(document.items.size());
    for (std::size_t i = 0; i < document.items.size(); ++i) {
      unpack_text(bytes, document.keys[i]);
      unpack(bytes, document.items[i]);
    }
  } else if (kind == Document::Kind::array) {
    document.elements.size_ = unpack_count(bytes);
    document.elements.hold_point_or_comma_ = unpack_count(bytes) != 0;
    unpack_text(bytes, document.elements.bytes_);
  } else {
    unpack_text(bytes, document.text);
  }
}

Elements::Iterator Elements::begin() const { return Iterator(bytes_); }

Elements::Iterator& Elements::Iterator::operator++() {
  ended_ = rest_.empty();
  if (!ended_) unpack(rest_, element_);
  return *this;
}

}  // namespace medc::rt
