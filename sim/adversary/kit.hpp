#pragma once

// What a corrupt agent works with. A trick gets each message that the agent's node would send, and
// sends whatever it likes in its place.

#include "contract/protocol.hpp"
#include "runtime/engine/step.hpp"
#include "runtime/wire/packet.hpp"
#include "sim/model/dice.hpp"
#include "sim/model/strategy.hpp"

namespace medc::sim {

/// A message that the honest code would send.
struct Draft {
  AgentId to = 0;
  rt::Packet packet;

  template <class Step>
  bool is(rt::Layer layer, Step step) const {
    return packet.header.is(layer, step);
  }
  rt::Layer layer() const { return packet.header.layer; }
  rt::Root root() const { return packet.header.path.root(); }
};

class Kit {
 public:
  Kit(const Protocol& played, AgentId agent, const AgentSet& members, std::uint64_t seed);

  const Thresholds& thresholds() const { return protocol.settings(); }
  bool is_victim(AgentId agent) const { return victims_[agent]; }
  /// One of `count` ways to play a strategy, the same for the whole coalition and run.
  std::uint64_t variant(std::uint64_t count) const { return variant_ % count; }
  /// A pseudorandom number for this path, the same at every member, with which they act together.
  std::uint64_t common_number(const rt::Path& path) const;
  /// A field element made from the number, which is never zero.
  Scalar offset_from(std::uint64_t number) const;

  void shift(rt::Span elements, const Scalar& offset) const;
  void scramble(rt::Span elements);

  void send(AgentId to, const rt::Packet& packet);
  void send(const Draft& draft) { send(draft.to, draft.packet); }
  void send(AgentId to, std::shared_ptr<const Bytes> bytes) {
    outgoing.push_back({to, std::move(bytes)});
  }
  /// Keeps a few messages of the run, to replay.
  void remember(ByteView message);

  const Protocol& protocol;
  const std::shared_ptr<const rt::Field> field;
  const AgentId self;
  const AgentSet coalition;
  Dice dice;
  std::uint64_t drafts = 0;  ///< How many there have been, the present one included.
  std::uint64_t starts_at =
      0;  ///< The draft at which a trick that begins honestly starts to cheat.
  bool crashed = false;
  bool flooded = false;
  bool invented = false;  ///< It has made up a publication.
  std::vector<std::shared_ptr<const Bytes>> memory;
  Bytes attested;   ///< Some digests from bundles, its own and others', end to end.
  Bytes held_back;  ///< Those that it has left out of its own.
  std::pair<rt::Path, Bytes> bundle;  ///< Its latest, as it tells it.
  std::vector<rt::Outgoing> outgoing;

 private:
  AgentSet victims_;  // Some of the honest agents, and never all.
  std::uint64_t variant_;
};

rt::Path path_from(std::span<const std::uint64_t> components);
/// Changes one element as `rt::Envelopes::pack` writes it.
void add_one(const rt::Field& field, std::span<std::uint8_t> packed);

using Trick = void (*)(Kit& kit, Draft& draft);

}  // namespace medc::sim
