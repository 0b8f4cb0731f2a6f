#include "contract/circuit/bodies.hpp"

#include <algorithm>

#include "contract/base/saturating.hpp"

namespace medc {
namespace {

void append_bodies(const std::vector<Block>& blocks, const Body& outer, std::vector<Body>& all) {
  for (const Block& block : blocks) {
    const Body body{block.body, &block, outer.nesting + 1,
                    saturated_product(outer.runs, block.loop ? block.loop->most : 1)};
    all.push_back(body);
    append_bodies(block.then, body, all);
  }
}

}  // namespace

std::vector<Body> bodies(const Circuit& circuit, Phase phase) {
  const Body own{circuit[phase]};
  std::vector<Body> all{own};
  append_bodies(circuit.after(phase), own, all);
  return all;
}

std::string body_name(Phase phase, std::uint32_t place) {
  std::string name(name_of(phase));
  if (place > 0) name.append(", block ").append(std::to_string(place));
  return name;
}

bool is_straight_line(const Circuit& circuit) {
  for (const Phase phase : phases) {
    if (!circuit.after(phase).empty()) return false;
    const Gates& gates = circuit[phase].gates;
    for (Wire wire = 0; wire < gates.size(); ++wire) {
      if (gates[wire].op > Op::open_masked || gates[wire].is_table()) return false;
    }
  }
  const auto is_new = [](const Slot& slot) { return slot.length > 0 || slot.temporary; };
  return circuit.header.clients == 0 && circuit.header.shown.empty() &&
         std::ranges::none_of(circuit.slots, is_new);
}

}  // namespace medc
