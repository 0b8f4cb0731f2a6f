#include "runtime/host/durable_agent.hpp"

#include <fmt/core.h>

#include "contract/text/characters.hpp"

namespace medc::rt {

DurableAgent::DurableAgent(const Setup& setup, const RoleFactory& make_role,
                           Interceptor* interceptor, std::optional<Journal> journal,
                           const Start& start)
    : journal_(std::move(journal)),
      state_(setup, find_origin(setup, start), make_role(setup.self, setup.input), interceptor,
             start.office) {
  if (!resumed_) return;
  while (const std::optional<Bytes> record = journal_->read()) replay(*record);
}

Origin DurableAgent::find_origin(const Setup& setup, const Start& start) {
  std::optional<Origin> origin = journal_ ? read_origin(setup, start.code) : std::nullopt;
  resumed_ = origin.has_value();
  if (!resumed_) {
    const Hello hello{setup.identity, setup.self, setup.self, start.incarnation};
    origin = {hello, fresh_seed(), setup.input, start.code};
  }
  if (journal_ && !resumed_) {
    journal_->clear();
    first_records_ = {
        encode_label({std::string(this_release), wire_version, setup.identity.name, setup.self}),
        encode_origin(*origin, setup.protocol.schema)};
  }
  incarnation_ = origin->hello.sender;
  return std::move(*origin);
}

std::optional<Origin> DurableAgent::read_origin(const Setup& setup, const std::string& code) {
  std::optional<Bytes> record = journal_->read();
  if (!record) return {};
  const std::optional<JournalLabel> label = decode_label(journal_->version(), *record);
  if (!label) journal_->refuse("the journal's label is malformed");
  if (label->wire != wire_version) {
    journal_->refuse(fmt::format(
        "this run was begun by medc {0}, whose wire protocol differs from that of medc {1}; finish "
        "it with medc {0}, or read the input back with `medc journal {2} --secrets` and give a new "
        "run a new name",
        printable(label->release), this_release, setup.options.journal));
  }
  record = journal_->read();
  if (!record) return {};
  std::optional<Origin> origin = decode_origin(*record);
  if (!origin || origin->hello.from != setup.self) journal_->refuse("not this agent's journal");
  if (const auto different = difference(setup.identity, origin->hello.run)) {
    refuse_change("the journal " + *different);
  }
  if (origin->input != setup.input) {
    refuse_change("the run began with another input, and must go on with that one");
  }
  // Another release may digest the same code differently. Then only the replay can tell.
  const bool comparable = label->release == this_release && !origin->code.empty() && !code.empty();
  if (comparable && origin->code != code) {
    refuse_change("the run began with other code for the agent, and must go on with that");
  }
  return origin;
}

void DurableAgent::refuse_change(const std::string& change) {
  while (const std::optional<Bytes> record = journal_->read()) {
    Reader reader(*record);
    while (const std::optional<Call> call = read_call(reader)) {
      if (call->kind == Call::Kind::meet) journal_->refuse(change);
    }
  }
  journal_->refuse(change + "; but it has met no other agent, so you may delete this journal");
}

void DurableAgent::replay(ByteView record) {
  for (Reader reader(record); !reader.rest().empty();) {
    const std::optional<Call> call = read_call(reader);
    bool faithful = call && state_.allows(*call);
    if (faithful && call->kind == Call::Kind::step) {
      faithful = text_of(digest_step()) == text_of(call->bytes);
    } else if (faithful) {
      if (call->kind == Call::Kind::post) ++posts_;
      state_.apply(*call);
    }
    if (!faithful) {
      journal_->refuse("this program does not do what the journal says; resume with the old one");
    }
  }
}

void DurableAgent::apply(const Call& call) {
  if (journal_) append_call(uncommitted_, call);
  if (call.kind == Call::Kind::post) ++posts_;
  state_.apply(call);
  step_due_ = true;
}

void DurableAgent::step() {
  if (!std::exchange(step_due_, false)) return;
  if (journal_) {
    append_call(uncommitted_, {.kind = Call::Kind::step, .bytes = digest_step()});
  } else {
    state_.step();
  }
}

Digest DurableAgent::digest_step() {
  const std::vector<Message>& emitted = state_.notifications().emitted;
  const std::size_t earlier = emitted.size();
  Writer parts;
  for (const Outgoing& sent : state_.step()) parts.number(sent.to).bytes(sha256(*sent.bytes));
  for (const Message& event : std::span(emitted).subspan(earlier)) {
    parts.number(event.kind).block(bytes_of(event.fields));
  }
  return sha256(parts.take());
}

void DurableAgent::commit() {
  for (const Bytes& record : std::exchange(first_records_, {})) journal_->commit(record);
  const Bytes record = uncommitted_.take();
  if (!record.empty()) journal_->commit(record);
}

void DurableAgent::erase() {
  if (journal_) journal_->finish();
}

}  // namespace medc::rt
