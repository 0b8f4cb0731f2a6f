#pragma once

// Events as JSON: {"event": "Choice", "fields": {"card": 3}}. Readers throw InputError.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <medc/value.hpp>

#include "contract/protocol.hpp"
#include "runtime/io/text/user_text.hpp"

namespace medc::rt {

/// The event as one line of JSON, with no line end.
std::string event_to_json(const Schema& schema, const Message& event);
/// Adds "number" to such a line, as an agent does for each event that it prints.
std::string numbered_event(std::string line, std::uint64_t number);
std::string unnumbered_event(std::string line);

/// Says why nobody may post this kind of event to this agent, which would wait in vain for one that
/// it handles. Gives nothing if it has a handler for it.
std::optional<std::string> missing_handler(const Schema& schema, std::uint32_t agent,
                                           std::uint32_t kind);

/// The key "post", with which a line numbers its event and asks for a confirmation.
struct PostKey {
  bool present = false;  ///< It is set even if the line is then refused.
  std::optional<std::uint64_t> number;
};

/// Reads one line. `name` is the place that messages give, such as "standard input, line 3".
/// `notes` gains texts for standard error, which name the event and not the line, so that a caller
/// can drop those that repeat. Without `post` that key is ignored. With it, the line {"post": 0}
/// only asks for a confirmation, and gives no event.
std::optional<Message> parse_event(const Protocol& protocol, std::string_view line,
                                   const std::string& name,
                                   std::vector<std::string>* notes = nullptr,
                                   PostKey* post = nullptr);
/// No line of an event needs more, so a reader may refuse a longer one before it ends.
std::size_t max_event_bytes(const Protocol& protocol);

/// An event that a stand-in for the application posts.
struct ScriptedEvent {
  Message event;
  /// It is posted once its agent has emitted so many events, and after those listed before it.
  std::size_t after = 0;
  /// It also waits until so many clients have been heard, or without a number, until all have.
  std::optional<std::uint32_t> after_clients = {};
};

/// One list per agent.
using EventScript = std::vector<std::vector<ScriptedEvent>>;

/// Reads an array, or lines, of events that also carry "agent" and may carry "after" and
/// "after_clients". An empty `path` gives n empty lists. `notes` gains texts for standard error.
EventScript read_events(const Protocol& protocol, const std::string& path,
                        std::vector<std::string>* notes = nullptr);

}  // namespace medc::rt
