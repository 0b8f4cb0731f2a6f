#include "ir/circuit/serial_work.hpp"

#include <algorithm>
#include <utility>

#include "contract/circuit/analysis.hpp"
#include "contract/circuit/bodies.hpp"
#include "contract/circuit/shapes.hpp"

namespace medc::ir {
namespace {

/// Which values can flow into which, among the slots and the wires of the `submission` phase.
class Flows {
 public:
  /// Each slot and wire has a node for each of these.
  enum class View : std::uint8_t {
    whole,
    own_entry,   ///< What a read at the client's number can find in the table.
    for_others,  ///< What another client can find at its own number.
  };
  using Node = std::size_t;

  explicit Flows(const Circuit& circuit) : bodies_(bodies(circuit, Phase::submission)) {
    std::size_t places = circuit.slots.size();
    for (const Body& body : bodies_) {
      first_wires_.push_back(std::exchange(places, places + body.function.gates.size()));
    }
    readers_.resize(places * views);
    sources_.resize(places * views);
    for (std::size_t body = 0; body < bodies_.size(); ++body) add_body(circuit, body);
  }

  const std::vector<Body>& all() const { return bodies_; }
  static Node of_slot(std::uint32_t slot, View view = View::whole) {
    return slot * views + static_cast<Node>(view);
  }
  Node of_wire(std::size_t body, Wire wire, View view = View::whole) const {
    return (first_wires_[body] + wire) * views + static_cast<Node>(view);
  }

  std::vector<bool> after(std::vector<Node> nodes) const {
    return reach(readers_, std::move(nodes));
  }
  std::vector<bool> before(std::vector<Node> nodes) const {
    return reach(sources_, std::move(nodes));
  }

 private:
  static constexpr std::size_t views = 3;
  using Edges = std::vector<std::vector<Node>>;

  static std::vector<bool> reach(const Edges& edges, std::vector<Node> pending) {
    std::vector<bool> reached(edges.size());
    while (!pending.empty()) {
      const Node node = pending.back();
      pending.pop_back();
      if (reached[node]) continue;
      reached[node] = true;
      pending.insert(pending.end(), edges[node].begin(), edges[node].end());
    }
    return reached;
  }

  void connect(Node from, Node to) {
    readers_[from].push_back(to);
    sources_[to].push_back(from);
  }

  void add_body(const Circuit& circuit, std::size_t body) {
    using enum View;
    const Function& function = bodies_[body].function;
    for (Wire wire = 0; wire < function.gates.size(); ++wire) add_gate(body, wire);
    for (const Store& store : function.stores) {
      const View left = circuit.slots[store.slot].temporary ? own_entry : for_others;
      connect(of_wire(body, store.value), of_slot(store.slot));
      connect(of_wire(body, store.value, left), of_slot(store.slot, own_entry));
      connect(of_wire(body, store.value, for_others), of_slot(store.slot, for_others));
    }
  }

  void add_gate(std::size_t body, Wire wire) {
    using enum View;
    const Gates& gates = bodies_[body].function.gates;
    const Op op = gates[wire].op;
    if (op == Op::entries) return;
    const std::span<const Wire> operands = gates.operands(wire);
    const bool at_client = (op == Op::take || op == Op::put) && gates[operands[0]].op == Op::sender;
    const bool keeps_places = op == Op::put || op == Op::resize || op == Op::select;
    for (const View view : {whole, own_entry, for_others}) {
      const Node node = of_wire(body, wire, view);
      if (op == Op::state) connect(of_slot(gates[wire].index, view), node);
      for (std::size_t i = 0; i < operands.size(); ++i) {
        const bool is_table = gates[operands[i]].is_table() && (op != Op::put || i == 2);
        if (at_client && op == Op::put && !is_table && view == for_others) continue;
        const View read = !is_table ? whole : keeps_places ? view : at_client ? own_entry : whole;
        connect(of_wire(body, operands[i], read), node);
      }
    }
  }

  std::vector<Body> bodies_;
  std::vector<std::size_t> first_wires_;
  Edges readers_;
  Edges sources_;
};

/// Whether the agents need the value of this operand before they can go past the gate.
bool steers(const Gates& gates, Wire wire, std::size_t operand) {
  const std::span<const Wire> operands = gates.operands(wire);
  const Op op = gates[wire].op;
  if (!is_switch(gates[operands[operand]])) return false;
  if (is_multiplication(op)) return gates[operands[1 - operand]].secrecy == Secrecy::secret;
  return operand == 0 &&
         (is_counted(gates[wire]) || op == Op::select || op == Op::reveal || op == Op::put);
}

class SerialWorkFinder {
 public:
  explicit SerialWorkFinder(const Circuit& circuit) : circuit_(circuit), flows_(circuit) {
    for (const Body& body : flows_.all())
      interactive_.push_back(interactive_wires(body.function.gates));
  }

  std::vector<SerialWork> run() {
    const std::vector<bool> steering = flows_.before(steering_nodes());
    blame(SerialWork::Cause::reveal, 0, [&](const Gate& gate, Flows::Node node) {
      return gate.op == Op::reveal && steering[node];
    });
    for (std::uint32_t slot = 0; slot < circuit_.slots.size(); ++slot) {
      if (circuit_.slots[slot].temporary) continue;
      blame_cycles(slot, Flows::View::whole);
      if (circuit_.slots[slot].length > 0) blame_cycles(slot, Flows::View::own_entry);
    }
    for (const Body& body : flows_.all()) {
      for (const Effect& effect : body.function.effects) {
        const bool is_secret = body.function.gates[effect.guard].secrecy == Secrecy::secret;
        if (effect.kind == Effect::Kind::stop && is_secret)
          add({SerialWork::Cause::stop, effect.origin});
      }
    }
    return found_;
  }

 private:
  std::vector<Flows::Node> steering_nodes() const {
    std::vector<Flows::Node> nodes;
    for (std::size_t at = 0; at < flows_.all().size(); ++at) {
      const Body& body = flows_.all()[at];
      const Gates& gates = body.function.gates;
      if (body.loop() != nullptr) nodes.push_back(Flows::of_slot(body.loop()->slot));
      for (Wire wire = 0; wire < gates.size(); ++wire) {
        for (std::size_t i = 0; i < gates.operands(wire).size(); ++i) {
          if (steers(gates, wire, i)) nodes.push_back(flows_.of_wire(at, gates.operands(wire)[i]));
        }
      }
      for (const Effect& effect : body.function.effects) {
        if (is_switch(gates[effect.guard])) nodes.push_back(flows_.of_wire(at, effect.guard));
      }
    }
    return nodes;
  }

  void blame_cycles(std::uint32_t slot, Flows::View view) {
    const std::vector<bool> later = flows_.after({Flows::of_slot(slot, view)});
    const std::vector<bool> earlier = flows_.before({Flows::of_slot(slot, view)});
    blame(SerialWork::Cause::state, slot, [&](const Gate& /*gate*/, Flows::Node node) {
      for (const Flows::View part : {Flows::View::whole, Flows::View::for_others}) {
        const Flows::Node seen = node + static_cast<Flows::Node>(part);
        if (later[seen] && earlier[seen]) return true;
      }
      return false;
    });
  }

  /// Adds each gate that takes a round and is guilty.
  void blame(SerialWork::Cause cause, std::uint32_t slot, const auto& is_guilty) {
    for (std::size_t body = 0; body < interactive_.size(); ++body) {
      const Gates& gates = flows_.all()[body].function.gates;
      for (Wire wire = 0; wire < gates.size(); ++wire) {
        if (interactive_[body][wire] && is_guilty(gates[wire], flows_.of_wire(body, wire))) {
          add({cause, gates[wire].origin, slot});
        }
      }
    }
  }

  void add(const SerialWork& work) {
    const auto has_its_line = [&](const SerialWork& other) {
      return other.origin.file == work.origin.file && other.origin.line == work.origin.line;
    };
    if (std::ranges::none_of(found_, has_its_line)) found_.push_back(work);
  }

  const Circuit& circuit_;
  Flows flows_;
  std::vector<std::vector<bool>> interactive_;  ///< By body and wire.
  std::vector<SerialWork> found_;
};

}  // namespace

std::vector<SerialWork> serial_work(const Circuit& circuit) {
  if (circuit.header.clients == 0) return {};
  return SerialWorkFinder(circuit).run();
}

}  // namespace medc::ir
