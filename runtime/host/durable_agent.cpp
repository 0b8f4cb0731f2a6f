#include "runtime/host/durable_agent.hpp"

#include <fmt/core.h>

#include "runtime/net/printable.hpp"

namespace medc::rt {
namespace {

Origin new_origin(const Setup& setup) {
  Origin origin{{setup.identity, setup.self, setup.self}, fresh_seed(), setup.input, {}};
  Generator(fresh_seed()).fill(origin.hello.sender);
  return origin;
}

Digest digest_of_step(const std::vector<Outgoing>& messages) {
  Writer parts;
  for (const Outgoing& message : messages) parts.number(message.to).bytes(sha256(*message.bytes));
  return sha256(parts.take());
}

}  // namespace

DurableAgent::DurableAgent(const Setup& setup, const RoleFactory& make_role,
                           Interceptor* interceptor, std::optional<Journal> journal)
    : journal_(std::move(journal)),
      state_(setup, find_origin(setup), make_role(setup.self, setup.input), interceptor) {
  if (!journal_) return;
  while (const std::optional<Bytes> record = journal_->read()) replay(*record);
}

Origin DurableAgent::find_origin(const Setup& setup) {
  if (!journal_) return new_origin(setup);
  if (std::optional<Origin> origin = read_origin(setup)) return std::move(*origin);
  Origin origin = new_origin(setup);
  journal_->clear();
  journal_->commit(
      encode_label({std::string(this_release), wire_version, setup.identity.name, setup.self}));
  journal_->commit(encode_origin(origin, setup.protocol.schema));
  return origin;
}

std::optional<Origin> DurableAgent::read_origin(const Setup& setup) {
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
    journal_->refuse("the journal " + *different);
  }
  if (origin->input != setup.input) {
    journal_->refuse("the run began with another input, and must go on with that one");
  }
  return origin;
}

void DurableAgent::replay(ByteView record) {
  for (Reader reader(record); !reader.rest().empty();) {
    const std::optional<Call> call = read_call(reader);
    bool faithful = call && state_.allows(*call);
    if (faithful && call->kind == Call::Kind::step) {
      faithful = text_of(digest_of_step(state_.step())) == text_of(call->bytes);
    } else if (faithful) {
      // The application sees again only the events that it may not have answered.
      if (call->kind == Call::Kind::post) state_.tidings().emitted.clear();
      state_.apply(*call);
    }
    if (!faithful) {
      journal_->refuse("this program does not do what the journal says; resume with the old one");
    }
  }
}

void DurableAgent::apply(const Call& call) {
  if (journal_) append_call(uncommitted_, call);
  state_.apply(call);
  step_due_ = true;
}

void DurableAgent::step() {
  if (!std::exchange(step_due_, false)) return;
  const std::vector<Outgoing> sent = state_.step();
  if (!journal_) return;
  append_call(uncommitted_, {.kind = Call::Kind::step, .bytes = digest_of_step(sent)});
}

void DurableAgent::commit() {
  const Bytes record = uncommitted_.take();
  if (!record.empty()) journal_->commit(record);
}

void DurableAgent::erase() {
  if (journal_) journal_->finish();
}

}  // namespace medc::rt
