// The gates that check the layout of a message from an agent, who may be cheating.

#include "frontend/gadgets/emitter.hpp"
#include "frontend/lower/expand/expand.hpp"
#include "frontend/lower/word_graph/columns.hpp"

namespace medc::frontend::lowering {
namespace {

/// Checks that exactly one flag is set: the first that is not zero is followed by zeros only, and
/// their sum is 1.
void check_flags(gadgets::Emitter& gates, Wire message, std::uint32_t count) {
  const Wire flags = gates.slice(message, 0, count);
  std::vector<Wire> before{gates.constant(0)};
  for (std::uint32_t i = 0; i + 1 < count; ++i) {
    before.push_back(gates.add(before.back(), gates.slice(message, i, 1)));
  }
  gates.check(gates.product(flags, gates.concat(before)));
  gates.check(gates.plus(gates.sum(flags, 1), -1));
}

}  // namespace

void check_layout(Circuit& circuit, const Types& types, const UpstreamLayout& layout) {
  if (layout.width == 0) return;
  gadgets::Emitter gates(circuit, circuit.validate);
  const Wire message = gates.message();
  if (layout.flags > 0) check_flags(gates, message, layout.flags);
  for (std::uint32_t position = 0; position < layout.kinds.size(); ++position) {
    const UpstreamLayout::Kind& kind = layout.kinds[position];
    std::vector<std::uint32_t> all{kind.start};
    for (const Type* leaf : leaves(types, kind.type))
      all.push_back(all.back() + upstream_elements(*leaf));
    std::vector<Piece> bits;
    std::vector<Piece> elements;
    for (const Column& column : columns_of(types, kind.type)) {
      const bool in_field = types[column.type].kind == Type::Kind::field;
      for (const std::uint32_t leaf : column.leaves) {
        const std::uint32_t count = all[leaf + 1] - all[leaf];
        if (count > 0) (in_field ? elements : bits).push_back({message, all[leaf], count});
      }
    }
    const Wire sent = layout.flags > 0 ? gates.slice(message, position, 1) : gates.constant(1);
    if (!bits.empty()) {
      const Wire all = gates.gather(std::move(bits));
      gates.check(gates.product(all, gates.sub(all, sent)));
    }
    if (!elements.empty() && layout.flags > 0) {
      const Wire all = gates.gather(std::move(elements));
      gates.check(gates.product(all, gates.negation(sent)));
    }
  }
}

}  // namespace medc::frontend::lowering
