#include "cli/loading/turns.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "cli/report/lanes.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/console.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/io/text/names.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/io/values/value_reader.hpp"

namespace medc::cli {
namespace {

using rt::Document;
using rt::Mismatch;

/// The integer that a number or a string spells, if it is from 0 to `greatest`.
std::optional<BigInt> integer_up_to(const BigInt& greatest, const Document& item) {
  try {
    const rt::NumberRange range{{}, greatest.to_words(), std::nullopt};
    return BigInt::from_unsigned_words(rt::parse_number(item.text, range, rt::json_notation).k);
  } catch (const Mismatch&) {
    return std::nullopt;
  }
}

/// The agents or the clients, and the words for them.
struct Senders {
  std::string key;    ///< That names one of them.
  std::string noun;   ///< For one of them.
  std::string sent;   ///< For what they send.
  std::string limit;  ///< The setting that says how many each may send.
  Schema schema;
  std::uint32_t count = 0;
  std::uint32_t most_from_each = 0;
  std::uint32_t width = 0;
  bool in_order = true;
};

Senders sending_agents(const Protocol& protocol) {
  const CircuitHeader& header = protocol.circuit.header;
  return {"from",
          "agent",
          "message",
          "N",
          protocol.schema,
          header.n,
          header.messages_per_agent,
          header.upstream_width,
          header.fifo};
}

Senders sending_clients(const Protocol& protocol) {
  const CircuitHeader& header = protocol.circuit.header;
  return {"client",
          "client",
          "submission",
          "submissions",
          client_schema(protocol.schema),
          header.clients,
          header.submissions_per_client,
          header.submission_width};
}

/// Reads messages or submissions in the order of the file, since a tag is judged by those before
/// it. One at fault throws Mismatch.
class MessageReader {
 public:
  MessageReader(const Loaded& loaded, Senders senders)
      : typed_(loaded.program.has_value()),
        senders_(std::move(senders)),
        schema_(senders_.schema),
        header_(loaded.protocol.circuit.header),
        codec_(schema_, header_),
        values_(loaded.protocol, rt::json_string_notation),
        columns_(schema_.upstream.size()) {
    for (const std::uint32_t kind : schema_.upstream) {
      kinds_.push_back(schema_.types[schema_.messages[kind]].name);
    }
  }

  /// Fills one list of each batch from an array of turns, and adds batches if there are too few.
  void read_turns(const Document& turns, const std::string& path, std::vector<Batch>& batches,
                  std::vector<ir::Received> Batch::*list) {
    batches.resize(std::max(batches.size(), turns.elements.size()));
    std::string place;
    try {
      std::size_t number = 0;
      for (const Document& turn : turns.elements) {
        std::vector<ir::Received>& batch = batches[number++].*list;
        place = fmt::format("{}: turn {}", path, number);
        if (turn.kind != Document::Kind::array) {
          throw Mismatch{fmt::format("a turn must be an array of {}s, so the turns begin with [[",
                                     senders_.sent)};
        }
        for (const Document& message : turn.elements) {
          place = fmt::format("{}: turn {}, {} {}", path, number, senders_.sent, batch.size() + 1);
          batch.push_back(read(message));
        }
      }
    } catch (const Mismatch& mismatch) {
      throw rt::InputError(fmt::format("{}: {}", place, mismatch.cause));
    }
    for (const std::string& note : notes(path)) print_note(note);
  }

 private:
  ir::Received read(const Document& message) {
    if (message.kind != Document::Kind::object) {
      throw Mismatch{
          fmt::format(R"(expected an object such as {{"{}": 0, "lanes": [1, 0]}})", senders_.key)};
    }
    const std::uint32_t sender = read_sender(message.find(senders_.key));
    return {sender, read_tag(message.find("tag"), sender), read_content(message)};
  }

  std::vector<std::string> notes(const std::string& path) const {
    rt::ColumnNotes notes(schema_);
    for (std::size_t position = 0; position < kinds_.size(); ++position) {
      notes.add(kinds_[position], schema_.messages[schema_.upstream[position]], columns_[position]);
    }
    return notes.texts(path, "key");
  }

  std::uint32_t read_sender(const Document* from) const {
    const auto sender = from != nullptr ? integer_up_to(senders_.count - 1, *from) : std::nullopt;
    if (sender) return *sender->to_int64();
    throw Mismatch{fmt::format("'{}' must be {} {}, from 0 to {}", senders_.key,
                               senders_.noun == "agent" ? "an" : "a", senders_.noun,
                               senders_.count - 1)};
  }

  /// Tags may have gaps, because a report leaves out the messages that were invalid.
  std::uint32_t read_tag(const Document* given, std::uint32_t sender) {
    std::set<std::uint32_t>& used = tags_[sender];
    const std::uint32_t most = senders_.most_from_each;
    const std::uint32_t last = used.empty() ? 0 : *used.rbegin();
    std::uint32_t tag = last + 1;
    if (given != nullptr) {
      const std::optional<BigInt> value = integer_up_to(most, *given);
      if (!value || value->is_zero())
        throw Mismatch{fmt::format("'tag' must be from 1 to {} = {}", senders_.limit, most)};
      tag = *value->to_int64();
    }
    if (tag > most) {
      throw Mismatch{fmt::format("{} {} sends more than {} = {} {}s", senders_.noun, sender,
                                 senders_.limit, most, senders_.sent)};
    }
    if (!used.insert(tag).second) {
      throw Mismatch{fmt::format("{} {} has used the tag {} already", senders_.noun, sender, tag)};
    }
    if (senders_.in_order && tag < last) {
      throw Mismatch{fmt::format("{} {}'s tag {} comes after its tag {}, but channels are fifo",
                                 senders_.noun, sender, tag, last)};
    }
    return tag;
  }

  ir::Lanes read_content(const Document& message) {
    const Document* lanes = message.find("lanes");
    const Document* kind = message.find("kind");
    const Document* fields = message.find("fields");
    const bool described = kind != nullptr || fields != nullptr;
    if (lanes != nullptr) {
      ir::Lanes elements = read_lanes(*lanes);
      if (typed_ && described) require_agreement(elements, kind, fields);
      return elements;
    }
    if (!described) {
      throw Mismatch{fmt::format(
          "it has no 'lanes'{}. In a run with --world net nobody knows what the mediator read, so "
          "its report cannot be evaluated; use --world sim or ideal",
          typed_ ? ", nor 'kind' and 'fields'" : "")};
    }
    if (!typed_) {
      throw Mismatch{
          "it has no 'lanes', and a .mir file does not say what 'kind' and 'fields' mean; give the "
          ".med file, or make the report again"};
    }
    return codec_.encode_upstream(read_fields(read_kind(kind), fields));
  }

  ir::Lanes read_lanes(const Document& list) const {
    if (list.kind != Document::Kind::array) throw Mismatch{"'lanes' must be an array"};
    if (list.elements.size() != senders_.width) {
      throw Mismatch{fmt::format(
          "it has {}, but a {} to this mediator has {}; were the turns made with another "
          "program, or other settings?",
          counted(list.elements.size(), "lane"), senders_.sent, with_commas(senders_.width))};
    }
    const BigInt greatest = header_.prime - 1;
    ir::Lanes lanes;
    lanes.reserve(list.elements.size());
    for (const Document& item : list.elements) {
      std::optional<BigInt> element = integer_up_to(greatest, item);
      if (!element) {
        throw Mismatch{fmt::format("lane {} is not in the field; expected an integer from 0 to {}",
                                   lanes.size(), greatest.to_string())};
      }
      lanes.push_back(std::move(*element));
    }
    return lanes;
  }

  /// Its position among the upstream kinds. It need not be given if there is only one.
  std::size_t read_kind(const Document* kind) const {
    if (kinds_.empty()) throw Mismatch{"this program sends the mediator no kind of message"};
    if (kind == nullptr && kinds_.size() == 1) return 0;
    const auto position = kind != nullptr ? rt::position_of_name(kinds_, kind->text) : std::nullopt;
    if (position) return *position;
    throw Mismatch{fmt::format("'kind' must be a {} to the mediator: {}", senders_.sent,
                               rt::quoted_list(kinds_))};
  }

  Message read_fields(std::size_t position, const Document* fields) {
    Message message{schema_.upstream[position], {}};
    const TypeId type = schema_.messages[message.kind];
    const Document none{Document::Kind::object};
    const Document& object = fields != nullptr ? *fields : none;
    try {
      values_.survey(type, object, columns_[position]);
      values_.read(type, object, columns_[position], message.fields);
    } catch (const Mismatch& mismatch) {
      throw Mismatch{fmt::format("'fields{}': {}", mismatch.path, mismatch.cause)};
    }
    return message;
  }

  /// Otherwise an edit of the fields of a report would be lost in silence.
  void require_agreement(const ir::Lanes& lanes, const Document* kind, const Document* fields) {
    const std::size_t position = read_kind(kind);
    const std::optional<Message> held = codec_.decode_upstream(lanes);
    const bool agree = fields != nullptr ? held == read_fields(position, fields)
                                         : held && held->kind == schema_.upstream[position];
    if (agree) return;
    throw Mismatch{fmt::format(
        "its 'lanes' disagree with its 'kind' and 'fields', for they hold {}; keep only the one "
        "that you mean",
        held ? shortened(message_text(schema_, {.message = held}), rt::limits::excerpt_bytes)
             : "no valid message")};
  }

  bool typed_;
  Senders senders_;
  const Schema& schema_;
  const CircuitHeader& header_;
  LaneCodec codec_;
  rt::ValueReader values_;
  std::vector<std::string> kinds_;  ///< As `columns_` is, in the order of `Schema::upstream`.
  std::vector<rt::Column> columns_;
  std::map<std::uint32_t, std::set<std::uint32_t>> tags_;  ///< By sender.
};

Document parse_turns(const Schema& schema, const std::string& path) {
  rt::RecordBounds bounds;
  bounds.allow_values(rt::limits::input_values);
  for (const std::uint32_t kind : schema.upstream) bounds.allow_type(schema, schema.messages[kind]);
  for (const std::uint32_t kind : schema.submissions)
    bounds.allow_type(schema, schema.messages[kind]);
  for (const char* key :
       {"turns", "submissions", "client", "from", "tag", "lanes", "kind", "fields"})
    bounds.allow_key(key);
  return rt::parse_document(rt::read_text(path, rt::limits::input_file_bytes), path, bounds);
}

}  // namespace

std::vector<Batch> read_turns(const Loaded& loaded, const std::string& path) {
  const Document file = parse_turns(loaded.protocol.schema, path);
  const bool is_report = file.kind == Document::Kind::object;
  const Document* turns = is_report ? file.find("turns") : &file;
  if (turns == nullptr || turns->kind != Document::Kind::array) {
    throw rt::InputError(
        path + ": expected the report of `medc run --json`, or just its array of 'turns'");
  }
  std::vector<Batch> batches;
  MessageReader(loaded, sending_agents(loaded.protocol))
      .read_turns(*turns, path, batches, &Batch::messages);
  if (loaded.protocol.settings().clients == 0) return batches;
  const Document* submissions = is_report ? file.find("submissions") : nullptr;
  if (submissions == nullptr || submissions->kind != Document::Kind::array) {
    throw rt::InputError(
        path +
        ": this protocol has clients, so beside 'turns' it needs 'submissions', with an array for "
        "each turn, as `medc run --json` gives with --world sim or ideal");
  }
  MessageReader(loaded, sending_clients(loaded.protocol))
      .read_turns(*submissions, path, batches, &Batch::submissions);
  return batches;
}

}  // namespace medc::cli
