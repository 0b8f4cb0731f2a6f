#include "runtime/command/journal_summary.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "runtime/io/events.hpp"
#include "runtime/io/text/number.hpp"
#include "runtime/io/value_json.hpp"
#include "runtime/store/journal.hpp"
#include "runtime/system/openssl.hpp"

namespace medc::rt {
namespace {

std::string scalars_to_json(const Value& value) {
  std::vector<std::string> numbers;
  numbers.reserve(value.size());
  for (const Scalar& leaf : value) numbers.push_back(json_number(decimal_text(leaf, true, 0)));
  return fmt::format("[{}]", fmt::join(numbers, ", "));
}

bool has_shape(const Schema& schema, TypeId type, const Value& value) {
  return schema.types[type].leaves == value.size();
}

std::string posted_event_to_json(const std::optional<Schema>& schema, const Message& event) {
  if (schema && event.kind < schema->events.size() &&
      has_shape(*schema, schema->events[event.kind], event.fields)) {
    return event_to_json(*schema, event);
  }
  return fmt::format(R"({{"event": {}, "fields": {}}})", event.kind, scalars_to_json(event.fields));
}

void read_secrets(JournalReader& journal, ByteView origin, JournalSummary& summary) {
  const std::optional<StoredInput> input = decode_input(journal.version(), origin);
  if (!input) journal.refuse("the journal's input is malformed");
  const std::optional<Schema>& schema = input->schema;
  const TypeId type = schema ? schema->groups[0].inputs_type : TypeId{};
  summary.named = schema && has_shape(*schema, type, input->value);
  summary.input =
      summary.named ? value_to_json(*schema, type, input->value) : scalars_to_json(input->value);
  while (const std::optional<Bytes> record = journal.next()) {
    Reader reader(*record);
    while (const std::optional<Call> call = read_call(reader)) {
      if (call->kind != Call::Kind::post) continue;
      summary.events.push_back(posted_event_to_json(schema, event_of(*call)));
    }
  }
}

}  // namespace

JournalSummary summarise_journal(const std::string& path) {
  using State = JournalSummary::State;
  require_algorithms();
  File file = File::open(path, O_RDONLY | O_NONBLOCK);
  JournalSummary summary;
  summary.bytes = file.size();
  if (summary.bytes == 0) return summary;
  const bool running = file.locked_elsewhere();
  JournalReader journal(std::move(file));

  std::optional<Bytes> record = journal.next();
  if (record) summary.label = decode_label(journal.version(), *record);
  if (summary.label) summary.release = summary.label->release;
  if (journal.version() == 1) summary.release = first_release;
  if (journal.finished()) {
    summary.state = State::finished;
    return summary;
  }
  if (record && journal.version() > 1) record = journal.next();
  if (record) {
    read_secrets(journal, *record, summary);
    summary.state = State::cut_off;
  }
  if (journal.damaged()) summary.state = State::damaged;
  if (running) summary.state = State::running;
  return summary;
}

}  // namespace medc::rt
