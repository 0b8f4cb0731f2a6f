#include "runtime/io/events.hpp"

#include <fmt/core.h>

#include <charconv>

#include "contract/text/characters.hpp"
#include "runtime/io/messages.hpp"
#include "runtime/io/text/names.hpp"
#include "runtime/io/value_json.hpp"
#include "runtime/io/values/value_reader.hpp"

namespace medc::rt {
namespace {

/// What a list holds: events, or messages to the mediator.
struct EntryKinds {
  std::vector<TypeId> types;
  std::string_view plural;
  std::vector<std::string_view> name_keys;  ///< Any of them names an entry's kind.
  std::vector<std::string_view> other_keys;

  /// The bounds of one entry of any kind, with the keys around its fields.
  RecordBounds bounds(const Schema& schema) const {
    RecordBounds bounds;
    for (const TypeId type : types) bounds.allow_type(schema, type);
    for (const std::string_view key : name_keys) bounds.allow_key(key);
    for (const std::string_view key : other_keys) bounds.allow_key(key);
    return bounds;
  }
};

EntryKinds event_kinds(const Schema& schema) {
  return {
      schema.events, "events", {"event"}, {"fields", "agent", "after", "after_clients", "post"}};
}

EntryKinds upstream_kinds(const Schema& schema) {
  EntryKinds kinds{
      {}, "messages to the mediator", {"kind", "message"}, {"fields", "from", "agent"}};
  for (const std::uint32_t kind : schema.upstream) kinds.types.push_back(schema.messages[kind]);
  return kinds;
}

RecordBounds event_bounds(const Schema& schema) { return event_kinds(schema).bounds(schema); }

const Document* entry_item(const Document& entry, std::string_view key, const std::string& place) {
  try {
    return entry.find(key);
  } catch (const Mismatch& mismatch) {
    throw InputError(fmt::format("{}, '{}': {}", place, key, mismatch.cause));
  }
}

std::uint64_t script_number(const Document* item, std::uint64_t greatest,
                            const std::string& place) {
  try {
    if (item == nullptr) throw Mismatch{"it is missing"};
    const bool literal = item->kind == Document::Kind::literal;
    return parse_number(item->text, {{}, {greatest}, std::nullopt},
                        literal ? json_notation : json_string_notation)
        .k[0];
  } catch (const Mismatch& mismatch) {
    throw InputError(
        fmt::format("{}: {}; expected an integer from 0 to {}", place, mismatch.cause, greatest));
  }
}

void read_post_key(const Document& entry, const std::string& place, PostKey& post) {
  post.present = !NameIndex(entry.keys).find("post").empty();
  if (!post.present) return;
  const std::string& digits = entry_item(entry, "post", place)->text;
  const char* end = digits.data() + digits.size();
  const std::from_chars_result read = std::from_chars(digits.data(), end, post.number.emplace());
  if (read.ec == std::errc{} && read.ptr == end) return;
  throw InputError(place + ": 'post' must be a whole number, and counts the events from 1");
}

/// Reads entries. The fields of each kind are columns, as a table's are.
class Entries {
 public:
  Entries(const Protocol& protocol, EntryKinds kinds)
      : protocol_(protocol),
        kinds_(std::move(kinds)),
        reader_(protocol, json_string_notation),
        columns_(kinds_.types.size()) {
    for (const TypeId type : kinds_.types) names_.push_back(protocol.schema.types[type].name);
  }

  /// Surveys all of a file's entries, and then hands `take` each one with its place.
  template <class Take>
  void for_each(std::string_view text, const std::string& path, std::size_t most,
                const Take& take) {
    const auto pass = [&](const auto& visit) {
      std::size_t count = 0;
      parse_records(text, path, kinds_.bounds(protocol_.schema), [&](const Document& entry) {
        if (++count > most) {
          throw InputError(
              fmt::format("{}: it has more than the limit of {} {}", path, most, kinds_.plural));
        }
        visit(entry, fmt::format("{}: entry {}", path, count));
      });
    };
    pass([this](const Document& entry, const std::string& place) { survey(entry, place); });
    pass(take);
  }

  void survey(const Document& entry, const std::string& place) {
    const std::uint32_t kind = kind_of(entry, place);
    reader_.survey(kinds_.types[kind], fields_of(entry, place), columns_[kind]);
  }

  Message read(const Document& entry, const std::string& place) {
    Message event{kind_of(entry, place), {}};
    try {
      reader_.read(kinds_.types[event.kind], fields_of(entry, place), columns_[event.kind],
                   event.fields);
    } catch (const Mismatch& mismatch) {
      throw InputError(fmt::format("{}: {}, 'fields{}': {}", place, excerpt(names_[event.kind]),
                                   mismatch.path, mismatch.cause));
    }
    return event;
  }

  void add_notes(const std::string& source, std::vector<std::string>* notes) const {
    if (notes == nullptr) return;
    ColumnNotes columns(protocol_.schema);
    for (std::size_t kind = 0; kind < names_.size(); ++kind) {
      columns.add(names_[kind], kinds_.types[kind], columns_[kind]);
    }
    for (std::string& text : columns.texts(source, "key")) notes->push_back(std::move(text));
  }

 private:
  std::uint32_t kind_of(const Document& entry, const std::string& place) const {
    if (names_.empty()) {
      throw InputError(fmt::format("{}: {} has no {}", place, excerpt(protocol_.settings().name),
                                   kinds_.plural));
    }
    for (const std::string_view key : kinds_.name_keys) {
      const Document* name = entry_item(entry, key, place);
      if (name == nullptr) continue;
      if (const auto kind = position_of_name(names_, name->text)) return *kind;
    }
    throw InputError(
        fmt::format(R"({}: expected {{"{}": NAME, "fields": {{...}}}}, with NAME one of {})", place,
                    kinds_.name_keys.front(), quoted_list(names_)));
  }

  const Document& fields_of(const Document& entry, const std::string& place) const {
    const Document* fields = entry_item(entry, "fields", place);
    return fields != nullptr ? *fields : no_fields_;
  }

  const Protocol& protocol_;
  EntryKinds kinds_;
  ValueReader reader_;
  std::vector<std::string> names_;
  std::vector<Column> columns_;
  Document no_fields_{Document::Kind::object};
};

}  // namespace

std::string event_to_json(const Schema& schema, const Message& event) {
  const TypeId type = schema.events[event.kind];
  return fmt::format(R"({{"event": {}, "fields": {}}})", json_string(schema.types[type].name),
                     value_to_json(schema, type, event.fields));
}

std::string numbered_event(std::string line, std::uint64_t number) {
  return line.insert(line.size() - 1, R"(, "number": )" + std::to_string(number));
}

std::string unnumbered_event(std::string line) {
  const std::size_t at = line.rfind(R"(, "number": )");
  return at == std::string::npos ? line : line.erase(at, line.size() - 1 - at);
}

std::optional<std::string> missing_handler(const Schema& schema, std::uint32_t agent,
                                           std::uint32_t kind) {
  const Group& group = schema.group_of(agent);
  if (group.handles_event(kind)) return std::nullopt;
  const auto name = [&](std::uint32_t event) { return schema.types[schema.events[event]].name; };
  std::vector<std::string> handled;
  for (std::uint32_t other = 0; other < schema.events.size(); ++other) {
    if (group.handles_event(other)) handled.push_back(name(other));
  }
  return fmt::format(
      "the event {} cannot be posted, because agent {} has no handler for it; it "
      "handles {}",
      excerpt(name(kind)), agent, handled.empty() ? "no event" : quoted_list(handled));
}

std::optional<Message> parse_event(const Protocol& protocol, std::string_view line,
                                   const std::string& name, std::vector<std::string>* notes,
                                   PostKey* post) {
  Document entry;
  try {
    entry = parse_document(line, name, event_bounds(protocol.schema));
  } catch (const InputError&) {
    // The fields may only be too large. The writer then still waits for an answer to its number.
    RecordBounds post_only;
    for (const TypeId type : protocol.schema.events) post_only.allow_type(protocol.schema, type);
    post_only.allow_key("post");
    if (post != nullptr) read_post_key(parse_document(line, name, post_only), name, *post);
    throw;
  }
  if (post != nullptr) {
    read_post_key(entry, name, *post);
    if (post->number == 0 && NameIndex(entry.keys).find("event").empty()) return std::nullopt;
  }
  Entries entries(protocol, event_kinds(protocol.schema));
  entries.survey(entry, name);
  Message event = entries.read(entry, name);
  entries.add_notes("events", notes);
  return event;
}

std::size_t max_event_bytes(const Protocol& protocol) {
  return event_bounds(protocol.schema).bytes();
}

EventScript read_events(const Protocol& protocol, const std::string& path,
                        std::vector<std::string>* notes) {
  EventScript script(protocol.settings().n);
  if (path.empty()) return script;
  const std::string text = read_text(path, event_bounds(protocol.schema).file_bytes());
  if (trimmed(text).empty()) {
    if (notes != nullptr) notes->push_back(path + " is empty, so no event is posted");
    return script;
  }
  Entries entries(protocol, event_kinds(protocol.schema));
  entries.for_each(text, path, SIZE_MAX, [&](const Document& entry, const std::string& place) {
    ScriptedEvent scripted{entries.read(entry, place), 0};
    if (const Document* after = entry_item(entry, "after", place)) {
      scripted.after = script_number(after, UINT32_MAX, place + ", 'after'");
    }
    if (const Document* heard = entry_item(entry, "after_clients", place)) {
      scripted.after_clients =
          script_number(heard, protocol.settings().clients, place + ", 'after_clients'");
    }
    const Document* agent = entry_item(entry, "agent", place);
    const std::uint32_t target = script_number(agent, script.size() - 1, place + ", 'agent'");
    if (const auto flaw = missing_handler(protocol.schema, target, scripted.event.kind)) {
      throw InputError(place + ": " + *flaw);
    }
    script[target].push_back(std::move(scripted));
  });
  entries.add_notes(path, notes);
  return script;
}

std::vector<ListedMessage> read_messages(const Protocol& protocol, const std::string& path,
                                         std::size_t most, std::vector<std::string>& notes) {
  const std::string text =
      read_text(path, upstream_kinds(protocol.schema).bounds(protocol.schema).file_bytes());
  std::vector<ListedMessage> list;
  if (trimmed(text).empty()) return list;
  Entries entries(protocol, upstream_kinds(protocol.schema));
  entries.for_each(text, path, most, [&](const Document& entry, const std::string& place) {
    ListedMessage& listed = list.emplace_back(ListedMessage{entries.read(entry, place), {}});
    listed.message.kind = protocol.schema.upstream[listed.message.kind];
    for (const char* key : {"from", "agent"}) {
      const Document* item = entry_item(entry, key, place);
      if (item == nullptr) continue;
      const auto sender = static_cast<AgentId>(
          script_number(item, protocol.settings().n - 1, fmt::format("{}, '{}'", place, key)));
      if (listed.sender.value_or(sender) != sender) {
        throw InputError(place + ": 'from' and 'agent' name different senders");
      }
      listed.sender = sender;
    }
  });
  entries.add_notes(path, &notes);
  return list;
}

}  // namespace medc::rt
