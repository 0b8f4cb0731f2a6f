#include "cli/report/wording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "runtime/io/value_json.hpp"

namespace medc::cli {

std::string with_commas(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

std::string counted(std::uint64_t number, std::string_view noun) {
  return fmt::format("{} {}{}", with_commas(number), noun, number == 1 ? "" : "s");
}

std::string agent_label(const Schema& schema, AgentId agent) {
  const std::string& group = schema.group_of(agent).name;
  return fmt::format("agent {}", agent) + (group.empty() ? "" : " (" + group + ")");
}

std::string agents_text(const std::vector<AgentId>& agents) {
  return fmt::format("agent{} {}", agents.size() == 1 ? "" : "s", fmt::join(agents, ", "));
}

std::string overspending_text(std::uint32_t most, const std::vector<AgentId>& agents) {
  return fmt::format("N = {} is used up by {}, whose later sends were dropped, so raise N", most,
                     agents_text(agents));
}

std::string byte_size(double bytes) {
  constexpr std::array units{"B", "KiB", "MiB", "GiB", "TiB"};
  std::size_t unit = 0;
  for (; bytes >= 1024 && unit + 1 < units.size(); ++unit) bytes /= 1024;
  return fmt::format("{:.{}f} {}", bytes, unit == 0 ? 0 : 1, units[unit]);
}

std::string wrapped(std::string text, std::size_t width) {
  std::size_t line = 0;
  std::size_t space = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\n') line = at + 1;
    if (text[at] == ' ') space = at;
    if (at >= line + width && space > line) {
      text[space] = '\n';
      line = space + 1;
    }
  }
  return text;
}

std::string shell_word(const std::string& text) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '/' || c == '.' || c == '_' || c == '-';
  };
  if (std::all_of(text.begin(), text.end(), is_plain)) return text;
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string(R"('\'')") : std::string(1, c);
  return word + "'";
}

std::string structure_text(const Schema& schema, TypeId type, const Value& fields) {
  const std::string& name = schema.types[type].name;
  if (schema.types[type].members.empty()) return name;
  return name + " " + unquoted(rt::value_to_json(schema, type, fields));
}

std::string message_text(const Schema& schema, const Message& message) {
  return structure_text(schema, schema.messages[message.kind], message.fields);
}

std::string message_text(const Schema& schema, const sim::Envelope& envelope) {
  if (!envelope.message) return fmt::format("message {}", envelope.number);
  return message_text(schema, *envelope.message);
}

std::string unquoted(std::string json) {
  std::erase(json, '"');
  return json;
}

}  // namespace medc::cli
