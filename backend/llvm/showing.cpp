#include "backend/llvm/showing.hpp"

#include <algorithm>
#include <cstring>

#include <fmt/format.h>

#include "contract/text/characters.hpp"
#include "runtime/io/text/number.hpp"
#include "runtime/io/value_json.hpp"

namespace medc::backend {
namespace {

constexpr std::size_t shown_elements = 16;
/// Once a text is this long, each array or list ends after its next element.
constexpr std::size_t shown_characters = 240;
constexpr std::size_t shown_changes = 8;
/// A fraction that has no more decimal places than this is shown with all of them.
constexpr std::size_t exact_places = 8;

/// k / 2^fraction. If that has many places, it gives the shortest decimal that is cut to it.
std::string fixed_text(const BigInt& k, std::uint32_t fraction) {
  const BigInt size = k.abs();
  const BigInt one = BigInt::power_of_two(fraction);
  const bool is_short = ((size << exact_places) % one).is_zero();
  std::size_t places = 0;
  BigInt digits;
  for (BigInt scale = 1;; scale *= 10, ++places) {
    digits = (size * scale + one - 1) / one;
    if (is_short ? digits * one == size * scale : digits * one / scale == size) break;
  }
  std::string text = digits.to_string();
  if (text.size() <= places) text.insert(0, places + 1 - text.size(), '0');
  text.insert(text.size() - places, places == 0 ? ".0" : ".");
  return (k.sign() < 0 ? "-" : "") + text;
}

std::string scalar_text(const Type& type, const BigInt& value) {
  if (type.kind == Type::Kind::boolean) return value.is_zero() ? "false" : "true";
  if (type.kind == Type::Kind::enumeration) {
    return type.name + "." + type.enumerators.at(value.to_words()[0]);
  }
  return type.fraction == 0 ? value.to_string() : fixed_text(value, type.fraction);
}

void append_value(const Layout& layout, const StoredValue& value, std::string& text) {
  const Type& type = layout.type(value.type);
  const auto append_part = [&](TypeId part, std::size_t offset) {
    append_value(layout, {part, value.memory + offset, layout.size(part)}, text);
  };
  if (type.is_scalar()) {
    text += scalar_text(type, layout.integer(value.type, value.memory, value.bytes));
  } else if (type.has_elements()) {
    const std::size_t length = layout.length(value.type, value.memory);
    text += '[';
    for (std::size_t i = 0; i < length; ++i) {
      if (i > 0) text += ", ";
      if (i == shown_elements || (i > 0 && text.size() > shown_characters)) {
        text += fmt::format("... {} more", length - i);
        break;
      }
      append_part(type.element, layout.first_element(value.type) + i * layout.size(type.element));
    }
    text += ']';
  } else {
    text += type.name.empty() ? "{" : type.name + " {";
    auto member = type.members.begin();
    layout.for_each_part(value.type, value.memory, [&](TypeId part, std::size_t offset) {
      text += fmt::format("{} {}: ", member == type.members.begin() ? "" : ",", member->name);
      ++member;
      append_part(part, offset);
    });
    text += type.members.empty() ? "}" : " }";
  }
}

class Changes {
 public:
  Changes(const Layout& layout, std::vector<std::string>& lines) : layout_(layout), lines_(lines) {}

  void add(const std::string& name, TypeId id, const std::uint8_t* before,
           const std::uint8_t* after) {
    const Type& type = layout_.type(id);
    const std::size_t bytes = layout_.size(id);
    if (bytes == 0 || std::memcmp(before, after, bytes) == 0) return;
    if (type.is_scalar() ||
        (type.is_list() && layout_.length(id, before) != layout_.length(id, after))) {
      if (++count_ > shown_changes) return;
      lines_.push_back(fmt::format("{}: {} -> {}", name, show(layout_, {id, before, bytes}),
                                   show(layout_, {id, after, bytes})));
      return;
    }
    std::size_t index = 0;
    layout_.for_each_part(id, after, [&](TypeId part, std::size_t at) {
      const std::size_t i = index++;
      if (std::equal(before + at, before + at + layout_.size(part), after + at)) return;
      add(type.has_elements() ? fmt::format("{}[{}]", name, i) : name + "." + type.members[i].name,
          part, before + at, after + at);
    });
  }

  std::size_t left_out() const { return count_ - std::min(count_, shown_changes); }

 private:
  const Layout& layout_;
  std::vector<std::string>& lines_;
  std::size_t count_ = 0;
};

}  // namespace

std::string show(const Layout& layout, const StoredValue& value) {
  std::string text;
  append_value(layout, value, text);
  return text;
}

std::string show_json(const Layout& layout, const StoredValue& value) {
  const Type& type = layout.type(value.type);
  if (type.is_scalar()) {
    const BigInt k = layout.integer(value.type, value.memory, value.bytes);
    if (type.kind == Type::Kind::boolean) return scalar_text(type, k);
    if (!type.enumerators.empty()) return json_string(type.enumerators.at(k.to_words()[0]));
    return rt::json_number(rt::decimal_text(k.to_words(), k.sign() < 0, type.fraction));
  }
  std::string json;
  auto member = type.members.begin();
  layout.for_each_part(value.type, value.memory, [&](TypeId part, std::size_t offset) {
    if (!json.empty()) json += ", ";
    if (!type.has_elements()) json += json_string((member++)->name) + ": ";
    json += show_json(layout, {part, value.memory + offset, layout.size(part)});
  });
  return type.has_elements() ? "[" + json + "]" : "{" + json + "}";
}

void show_changes(const Layout& layout, const std::string& name, TypeId type,
                  const std::uint8_t* before, const std::uint8_t* after,
                  std::vector<std::string>& lines) {
  Changes changes(layout, lines);
  changes.add(name, type, before, after);
  if (changes.left_out() > 0) lines.push_back(fmt::format("{}: {} more", name, changes.left_out()));
}

}  // namespace medc::backend
