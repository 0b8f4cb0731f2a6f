#pragma once

// What a journal's records hold. The first is a label, which version 1 lacks. The next is the
// origin, from which the agent starts. Each later record is a list of calls, which change the
// agent.
//
// Every later release must be able to read the label, the input and the posted events, so their
// layout never changes. The rest is read only by a release with the same `wire_version`.

#include <optional>

#include <medc/value.hpp>

#include "contract/protocol.hpp"
#include "runtime/envelope/envelope.hpp"
#include "runtime/net/link/hello.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {

/// Whose journal this is. It holds no secret.
struct JournalLabel {
  std::string release;
  std::uint64_t wire = 0;
  std::string run;
  AgentId agent = 0;
};

/// An agent's state before the first call.
struct Origin {
  Hello hello;  ///< Its hello, addressed to itself.
  Seed seed{};
  Value input;
  std::string code;  ///< A digest of the agent's handlers; empty if there is none.
};

/// The part of an origin that every release reads.
struct StoredInput {
  std::optional<Schema> schema;  ///< Version 1 has none.
  Value value;
};

/// One change to an agent's state.
struct Call {
  enum class Kind : std::uint8_t {
    meet,          ///< `bytes` is the incarnation of `peer`.
    receive,       ///< A message from `peer`; `number` is its round.
    offer_oldest,  ///< `Deferred::offer_oldest` for `peer`.
    search,        ///< `Deferred::search` for `peer`.
    post = 4,  ///< An event of kind `number`; `bytes` are its fields. Every release reads it as 4.
    proceed_agent,
    proceed_mediator,
    step,   ///< `bytes` is a digest of what the step sent.
    offer,  ///< `bytes` are envelopes, as `append_envelope` writes them.
    fetch,  ///< `Node::fetch` of `number`.
  };
  Kind kind = Kind::step;
  AgentId peer = 0;
  std::uint64_t number = 0;
  ByteView bytes{};
};

Bytes encode_label(const JournalLabel& label);
/// Reads the label from the first record of a journal of this version.
std::optional<JournalLabel> decode_label(std::uint32_t version, ByteView record);

Bytes encode_origin(const Origin& origin, const Schema& schema);
std::optional<Origin> decode_origin(ByteView record);
std::optional<StoredInput> decode_input(std::uint32_t version, ByteView record);

void append_call(Writer& record, const Call& call);
/// Nothing at the end of the record, or if it is malformed. The kind may be one of another release.
std::optional<Call> read_call(Reader& reader);
void append_envelope(Writer& bytes, const Opened& opened);
/// Nothing unless an `offer` holds envelopes of this protocol.
std::optional<std::vector<Opened>> envelopes_of(const Call& call, const Envelopes& envelopes);
/// The event that a `post` holds.
Message event_of(const Call& call);

ByteView bytes_of(const Value& value);
Value value_of(ByteView bytes);

}  // namespace medc::rt
