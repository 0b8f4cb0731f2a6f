#pragma once

// What a node hands to its host: messages to send, events for the application, and faults.

#include <memory>
#include <string_view>

#include <medc/value.hpp>

#include "contract/base/basics.hpp"
#include "runtime/envelope/answers.hpp"

namespace medc::rt {

struct Outgoing {
  AgentId to = 0;                      ///< The sender only where t = 0; see `Node::take_step`.
  std::shared_ptr<const Bytes> bytes;  ///< Shared by the copies of a message to all.
};

/// What an agent was caught doing. No honest agent does any of these, whatever the others do.
enum class FaultKind : std::uint8_t {
  malformed_message,  ///< Sent bytes that are no message of the protocol that they address.
  wrong_share,        ///< Sent a share that is off the polynomial which the others prove.
  bad_proposal,       ///< Proposed a batch that breaks the rules of node/batch.hpp.
  invalid_message,    ///< Shared a message to the mediator that is no value of its type.
  wrong_triples,      ///< Dealt multiplication triples that failed their proof.
  wrong_switches,     ///< Dealt switches for a shuffle that are not all bits.
  bad_bundle,         ///< Attested envelopes in a way that breaks the rules of intake/bundles.hpp.
  wrong_seed,         ///< Handed over a client's seed that does not match its hash.
};

/// The name that reports, JSON and warnings print.
constexpr std::string_view name_of(FaultKind kind) {
  switch (kind) {
    case FaultKind::malformed_message:
      return "malformed-message";
    case FaultKind::wrong_share:
      return "wrong-share";
    case FaultKind::bad_proposal:
      return "bad-proposal";
    case FaultKind::invalid_message:
      return "invalid-message";
    case FaultKind::wrong_triples:
      return "wrong-triples";
    case FaultKind::wrong_switches:
      return "wrong-switches";
    case FaultKind::bad_bundle:
      return "bad-bundle";
    case FaultKind::wrong_seed:
      return "wrong-seed";
  }
  return {};
}

/// Only an agent's first fault is reported.
struct Fault {
  AgentId agent = 0;
  FaultKind kind = FaultKind::malformed_message;
};

/// What an agent did since the host last asked.
struct Step {
  std::vector<Outgoing> messages;
  std::vector<Message> emitted;
  std::vector<Fault> faults;
  std::size_t dropped_sends = 0;  ///< Sends of π_i past N, which the host warns about.
  /// What peers have passed on as envelopes. The host inspects them like a client's.
  std::vector<Bytes> copies;
  Answers answers;  ///< The host stores them before it sends `messages`.
};

}  // namespace medc::rt
