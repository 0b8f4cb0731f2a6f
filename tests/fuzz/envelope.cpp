// The input as an envelope, as changes that a client makes to a good one before it signs, and as
// packets of the intake from a peer. An agent must never fail, or find the seeds right in an
// envelope that was changed by someone who lacks them.

#include "runtime/bounds/repetitions.hpp"
#include "runtime/node/node.hpp"
#include "tests/fuzz/expect.hpp"
#include "tests/service/support/counter.hpp"

namespace medc::test {
namespace {

using namespace rt;

class Idle final : public AgentRole {
  void on_start(AgentEffects&) override {}
  void on_message(const Message&, AgentEffects&) override {}
  void on_event(const Message&, AgentEffects&) override {}
  void on_turn(AgentEffects&) override {}
  void on_idle(AgentEffects&) override {}
  void on_stop(AgentEffects&) override {}
};

/// Each packet is a sender, a step, what it names, and bytes. All peers may say the same, so that
/// bundles are delivered.
void hear_packets(Node& node, const Opened& opened, Reader& reader) {
  while (!reader.failed() && !reader.rest().empty()) {
    const auto [senders, step, names] = read_raw<std::array<std::uint8_t, 3>>(reader);
    Writer control;
    if ((names & 1) != 0) control.bytes(opened.heading.digest);
    if ((names & 2) != 0) control.bytes(opened.envelope);
    control.bytes(reader.block());
    const bool in_bundle = (names & 4) != 0;
    const Path path =
        in_bundle ? Path(Root::intake) / ((names >> 3) % 5) / (names >> 7) : Path(Root::intake);
    const Bytes packet = encode_packet({in_bundle ? Layer::broadcast : Layer::intake, step, path},
                                       control.take(), {});
    for (AgentId peer = 1; peer < 5; ++peer) {
      if ((senders >> peer & 1) != 0) std::ignore = node.receive(peer, packet);
    }
    if ((senders & 1) != 0) node.offer({&opened, 1});
    node.fetch(node.envelopes_missed());
    node.take_step();
  }
}

void try_envelope(std::uint8_t mode, ByteView bytes) {
  static Counter counter;
  static const Sealed good = counter.seal(0, 1);
  const Envelopes& envelopes = counter.envelopes;
  const EnvelopeLayout& at = envelopes.layout();
  Reader reader(bytes);
  Bytes envelope = (mode & 1) != 0 ? good.envelope : Bytes(bytes.begin(), bytes.end());
  if ((mode & 1) != 0) {
    for (Reader changes(reader.block()); changes.rest().size() >= 3;) {
      const std::size_t position = read_raw<std::uint16_t>(changes) % envelope.size();
      envelope[position] ^= read_raw<std::uint8_t>(changes);
    }
    Generator random(Seed{2});
    if ((mode & 2) != 0) envelopes.box(envelope, counter.keys, good.stub.seeds, random);
    if ((mode & 4) != 0) envelopes.sign(envelope, Signer(secret_number(0)));
  }
  envelopes.unpad(counter.keys, good.stub, 1, bytes);
  envelopes.read_publication(bytes);
  const auto result =
      envelopes.inspect(envelope, counter.keys.run, 0, counter.credentials.inbox_secret);
  const Opened* const opened = std::get_if<Opened>(&result);
  if (opened == nullptr) return;
  expect((mode & 4) != 0 || envelope == good.envelope, "only its client can change an envelope");
  if (!opened->seeds.empty()) {
    expect((mode & 2) != 0 || std::equal(&envelope[0], &envelope[at.boxes], good.envelope.begin()),
           "only someone who knows the seeds can change what a box is for");
    expect(std::equal(opened->seeds.begin(), opened->seeds.end(), &good.stub.seeds[seed_bytes]),
           "the seeds are the client's");
    expect(envelopes.field().reduced(envelopes.shares(*opened, 0)), "shares are field elements");
  }
  if ((mode & 8) == 0) return;
  static const Repetitions repetitions = repetitions_for(counter.protocol);
  MemoryShelf shelf;
  Node node(counter.protocol, repetitions, 0, std::make_unique<Idle>(), Seed{3}, nullptr, 1,
            Capacity(), &shelf);
  hear_packets(node, *opened, reader);
}

}  // namespace
}  // namespace medc::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size > 0) medc::test::try_envelope(data[0], {data + 1, size - 1});
  return 0;
}
