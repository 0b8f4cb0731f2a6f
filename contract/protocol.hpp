#pragma once

// What the compiler hands to the runtime: all that the agents of one program have in common.

#include "contract/base/basics.hpp"
#include "contract/circuit/circuit.hpp"
#include "contract/values/schema.hpp"

namespace medc {

struct Protocol {
  Schema schema;
  /// For a run with the trusted mediator, it may have its header and no gates.
  Circuit circuit;
  bool agent_idles = false;  ///< Some agent has an `on idle`.
  /// At most so many agents send the mediator anything when they are honest.
  std::uint32_t senders = most_agents;
  bool stops = true;  ///< The mediator has a `stop`. If not, no agent ever halts.

  const Settings& settings() const { return circuit.header; }
  Settings& settings() { return circuit.header; }
  bool responsive() const { return circuit.header.responsive; }
};

/// The header of a circuit that reads and writes the schema's messages.
inline CircuitHeader circuit_header(const Settings& settings, const Schema& schema,
                                    bool responsive) {
  CircuitHeader header{settings, responsive, static_cast<std::uint32_t>(upstream_width(schema)),
                       static_cast<std::uint32_t>(downstream_width(schema))};
  if (settings.clients == 0) return header;
  const Schema of_clients = client_schema(schema);
  header.submission_width = upstream_width(of_clients);
  header.reply_width = downstream_width(of_clients);
  header.publication_width = downstream_width(public_schema(schema));
  return header;
}

}  // namespace medc
