#include "runtime/host/journal_records.hpp"

#include "runtime/wire/compiled_protocol.hpp"

namespace medc::rt {

Bytes encode_label(const JournalLabel& label) {
  Writer record;
  record.block(bytes_of(label.release)).number(label.wire);
  return record.block(bytes_of(label.run)).number(label.agent).take();
}

std::optional<JournalLabel> decode_label(std::uint32_t version, ByteView record) {
  Reader reader(record);
  JournalLabel label{std::string(first_release), 1, {}};
  if (version == 1) {
    // Its origin begins with a hello: the run's name and settings, two digests and the agent.
    reader = Reader(reader.block());
    label.run = text_of(reader.block());
    reader.block();
    reader.bytes(2 * sizeof(Digest));
  } else {
    label.release = text_of(reader.block());
    label.wire = reader.number();
    label.run = text_of(reader.block());
  }
  label.agent = static_cast<AgentId>(reader.number(UINT32_MAX));
  if (reader.failed()) return {};
  return label;
}

Bytes encode_origin(const Origin& origin, const Schema& schema) {
  Protocol types;
  types.schema = schema;
  // The journal is one agent's, so it needs the types of one group.
  const Group& own = schema.group_of(origin.hello.from);
  types.schema.groups = {{.inputs_type = own.inputs_type, .output_type = own.output_type}};
  Writer record;
  record.block(serialise(types)).block(bytes_of(origin.input));
  record.block(encode_hello(origin.hello)).bytes(origin.seed).block(bytes_of(origin.code));
  return record.take();
}

std::optional<Origin> decode_origin(ByteView record) {
  Reader reader(record);
  reader.block();
  Value input = value_of(reader.block());
  const std::optional<Hello> hello = decode_hello(reader.block());
  const auto seed = read_raw<Seed>(reader);
  std::string code(text_of(reader.block()));
  if (!hello || !reader.finished()) return {};
  return Origin{*hello, seed, std::move(input), std::move(code)};
}

std::optional<StoredInput> decode_input(std::uint32_t version, ByteView record) {
  Reader reader(record);
  const ByteView first = reader.block();
  if (version == 1) reader.bytes(sizeof(Seed));
  StoredInput input{{}, value_of(reader.block())};
  if (reader.failed()) return {};
  if (version > 1) input.schema = deserialise(first).schema;
  return input;
}

void append_call(Writer& record, const Call& call) {
  record.number(static_cast<std::uint64_t>(call.kind)).number(call.peer).number(call.number);
  record.block(call.bytes);
}

std::optional<Call> read_call(Reader& reader) {
  const Call call{static_cast<Call::Kind>(reader.number(UINT8_MAX)),
                  static_cast<AgentId>(reader.number(UINT32_MAX)), reader.number(), reader.block()};
  if (reader.failed()) return {};
  return call;
}

void append_envelope(Writer& bytes, const Opened& opened) {
  bytes.block(opened.envelope).block(opened.seeds);
}

std::optional<std::vector<Opened>> envelopes_of(const Call& call, const Envelopes& envelopes) {
  std::vector<Opened> all;
  for (Reader reader(call.bytes); !reader.finished();) {
    const ByteView envelope = reader.block();
    const ByteView seeds = reader.block();
    if (reader.failed() || envelope.size() != envelopes.size()) return {};
    all.push_back({envelopes.heading(envelope),
                   {envelope.begin(), envelope.end()},
                   {seeds.begin(), seeds.end()}});
  }
  return all;
}

Message event_of(const Call& call) {
  return {static_cast<std::uint32_t>(call.number), value_of(call.bytes)};
}

ByteView bytes_of(const Value& value) {
  return {reinterpret_cast<const std::uint8_t*>(value.data()), value.size() * sizeof(Scalar)};
}

Value value_of(ByteView bytes) {
  Reader reader(bytes);
  Value value(bytes.size() / sizeof(Scalar));
  for (Scalar& leaf : value) leaf = read_raw<Scalar>(reader);
  return value;
}

}  // namespace medc::rt
