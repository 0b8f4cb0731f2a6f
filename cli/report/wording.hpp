#pragma once

// Formats numbers, lists and messages for people to read.

#include <cstdint>
#include <string>

#include "contract/values/schema.hpp"
#include "sim/model/trace.hpp"

namespace medc::cli {

/// "1,234,567".
std::string with_commas(std::uint64_t number);
/// "1 turn", "1,200 turns".
std::string counted(std::uint64_t number, std::string_view noun);
/// "agent 1", or "agent 1 (bidders)" if agents differ.
std::string agent_label(const Schema& schema, AgentId agent);
/// "agent 1", "agents 0, 3".
std::string agents_text(const std::vector<AgentId>& agents);
/// Explains that a run cannot finish because these agents tried to send more than N messages.
std::string overspending_text(std::uint32_t most, const std::vector<AgentId>& agents);
/// "870 B", "1.2 MiB".
std::string byte_size(double bytes);
/// Replaces spaces by line ends, so that lines have at most `width` bytes where the words allow.
std::string wrapped(std::string text, std::size_t width);
/// Quotes the text unless a shell would take it as one plain word.
std::string shell_word(const std::string& text);

/// "Bid {amount: 300}". `type` is a message's or an event's structure.
std::string structure_text(const Schema& schema, TypeId type, const Value& fields);
std::string message_text(const Schema& schema, const Message& message);
/// The same, or "message 2" if nobody knows what the message holds.
std::string message_text(const Schema& schema, const sim::Envelope& envelope);
/// A value's JSON without its quotes.
std::string unquoted(std::string json);

}  // namespace medc::cli
