#include "runtime/io/records/records.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "runtime/io/text/names.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/io/values/value_reader.hpp"

namespace medc::rt {

std::optional<std::uint64_t> label_number(std::string_view label) {
  label = trimmed(label);
  std::uint64_t number = 0;
  const char* end = label.data() + label.size();
  const std::from_chars_result read = std::from_chars(label.data(), end, number);
  std::string_view rest(read.ptr, end);
  if (rest.starts_with('.') || rest.starts_with(',')) rest.remove_prefix(1);
  if (read.ec != std::errc{} || rest.find_first_not_of('0') != rest.npos) return std::nullopt;
  return number;
}

Need need_of(const Schema& schema, AgentId agent) {
  const TypeId inputs = schema.group_of(agent).inputs_type;
  if (schema.types[inputs].members.empty()) return Need::nothing;
  return may_be_left_out(schema.types, inputs) ? Need::lists : Need::record;
}

bool Assignment::add(std::string_view label) {
  const std::size_t record = records_++;
  const std::optional<std::uint64_t> number = by_label_ ? label_number(label) : std::nullopt;
  if (number) ++numbers_;
  if (number && *number < numbered_.size()) {
    if (!numbered_[*number]) {
      numbered_[*number] = record;
      assigned_ += needs_[*number] != Need::nothing ? 1 : 0;
      return true;
    }
    repeated_ = true;
  }
  return record < numbered_.size();
}

void Assignment::add_title(std::string_view title) {
  if (has_symbols(title)) title_with_symbols_ = title;
}

std::size_t Assignment::needed() const {
  return needs_.size() - std::ranges::count(needs_, Need::nothing);
}

bool Assignment::follows_numbers() const {
  if (assigned_ == 0 || repeated_) return false;
  if (assigned_ == needed()) return true;
  // Agents that have only lists may be passed over, if every record has its agent's number.
  for (std::size_t agent = 0; agent < needs_.size(); ++agent) {
    if (needs_[agent] == Need::record && !numbered_[agent]) return false;
  }
  return records_ + std::count(numbered_.begin(), numbered_.end(), std::nullopt) ==
         numbered_.size();
}

std::optional<std::size_t> Assignment::record_of(std::uint32_t agent) const {
  if (follows_numbers()) return numbered_[agent];
  // Just enough records go to the agents that need one.
  const bool passes_over =
      records_ == needed() || (records_ < needed() && std::ranges::count(needs_, Need::lists) != 0);
  if (passes_over && needs_[agent] == Need::nothing) return std::nullopt;
  const std::size_t record =
      passes_over ? agent - std::count(needs_.begin(), needs_.begin() + agent, Need::nothing)
                  : agent;
  return record < records_ ? std::optional(record) : std::nullopt;
}

std::string agent_with_group(const Schema& schema, AgentId agent) {
  if (!schema.has_named_groups()) return fmt::format("agent {}", agent);
  return fmt::format("agent {} of '{}'", agent, excerpt(schema.group_of(agent).name));
}

std::string foreign_input(const Group& owner) {
  return fmt::format("it is an input of '{}', and not of this agent; leave it out or empty",
                     excerpt(owner.name));
}

}  // namespace medc::rt
