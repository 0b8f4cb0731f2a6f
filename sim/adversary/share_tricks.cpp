#include "runtime/field/polynomial.hpp"
#include "runtime/field/scalar.hpp"
#include "runtime/sharing/pieces.hpp"
#include "runtime/sharing/signatures/statistical_sharing.hpp"
#include "runtime/sharing/stars/perfect_sharing.hpp"
#include "runtime/shuffle/shuffle.hpp"
#include "runtime/suite/suite.hpp"
#include "runtime/wire/codec.hpp"
#include "sim/adversary/tricks.hpp"

namespace medc::sim::tricks {
namespace {

/// This agent's point on a polynomial that the coalition has in common, and that is zero at
/// `degree` honest agents. Added to the true shares, it makes a second sharing that those support.
Scalar common_error(const Kit& kit, const Draft& draft, std::uint32_t degree) {
  const rt::Field& field = *kit.field;
  const std::uint64_t choice = kit.common_number(draft.packet.header.path / draft.to);
  Scalar error = kit.offset_from(choice);
  for (AgentId step = 0; step < kit.thresholds().n && degree > 0; ++step) {
    // The recipient has its own share before any other.
    const AgentId agent = (draft.to + step) % kit.thresholds().n;
    if (kit.coalition[agent]) continue;
    error = field.mul(
        error, field.sub(field.from(rt::point_of(kit.self)), field.from(rt::point_of(agent))));
    --degree;
  }
  return error;
}

/// The shares of this agent's own message to the mediator; none if the draft holds something else.
rt::Span shares_of_message(const Kit& kit, Draft& draft) {
  if (!is_dealing(draft) || draft.root() != rt::Root::input) return {};
  const std::size_t width = upstream_width(kit.protocol.schema);
  const std::size_t before =
      width > rt::piece_length ? draft.packet.header.path.components()[3] * rt::piece_length : 0;
  return draft.packet.elements.span(0, std::min(width - before, rt::piece_length));
}

bool deals_switches(const Draft& draft) {
  return is_dealing(draft) && draft.packet.header.path.root() == rt::Root::shuffle &&
         draft.packet.header.path.components()[2] == rt::component_of(rt::NetworkPart::dealings);
}

/// A cheater's own node holds shares of what it should have dealt, and those would be caught as
/// wrong before the dealing is checked. So it keeps out of the openings, if the others can do
/// without it.
bool keeps_out(const Kit& kit, const Draft& draft) {
  return draft.root() == rt::Root::opening && kit.coalition.count() <= kit.thresholds().live;
}

}  // namespace

bool is_dealing(const Draft& draft) {
  static_assert(static_cast<int>(rt::SharingStep::row) ==
                static_cast<int>(rt::StatisticalStep::slice));
  return draft.is(rt::Layer::sharing, rt::SharingStep::row);
}

void garbage(Kit& kit, Draft& draft) {
  rt::Vec& elements = draft.packet.elements;
  const bool opens = draft.layer() == rt::Layer::opening || draft.layer() == rt::Layer::delivery;
  if (opens && !elements.empty()) {
    const std::uint32_t t = kit.thresholds().t;
    switch (kit.variant(4)) {
      case 0:
        kit.shift(elements, common_error(kit, draft, t));
        break;
      case 1:
        kit.shift(elements, common_error(kit, draft, 2 * t));
        break;
      case 2:
        kit.shift(elements.span(kit.dice.below(elements.size()), 1), rt::scalar::one);
        break;
      default:
        kit.scramble(elements);
    }
  }
  kit.send(draft);
}

void forge_delivery(Kit& kit, Draft& draft) {
  rt::Vec& elements = draft.packet.elements;
  if (draft.layer() == rt::Layer::delivery && !elements.empty()) {
    const std::size_t count = kit.variant(2) == 0 ? 1 : elements.size();
    kit.shift(elements.span(0, count), common_error(kit, draft, kit.thresholds().t));
  }
  kit.send(draft);
}

void bad_dealer(Kit& kit, Draft& draft) {
  if (is_dealing(draft)) kit.scramble(draft.packet.elements);
  kit.send(draft);
}

void partial_dealer(Kit& kit, Draft& draft) {
  if (is_dealing(draft) && kit.is_victim(draft.to)) {
    if (kit.variant(3) == 0) return;
    kit.shift(draft.packet.elements.span(0, 1), rt::scalar::one);
  }
  kit.send(draft);
  const bool perfect_scheme = !rt::shares_with_signatures(kit.protocol.settings());
  if (!perfect_scheme || draft.layer() != rt::Layer::sharing) return;
  if (!is_dealing(draft) && !draft.is(rt::Layer::sharing, rt::SharingStep::matched)) return;
  const std::uint32_t n = kit.thresholds().n;
  rt::Packet claim{draft.packet.header, rt::Writer().agents(all_agents(n), n).take(), {}};
  for (const rt::SharingStep step :
       {rt::SharingStep::matched, rt::SharingStep::star, rt::SharingStep::ready}) {
    claim.header.step = static_cast<std::uint8_t>(step);
    if (step == rt::SharingStep::ready) claim.control.clear();
    kit.send(draft.to, claim);
  }
}

void malformed(Kit& kit, Draft& draft) {
  if (keeps_out(kit, draft)) return;
  kit.shift(shares_of_message(kit, draft), kit.offset_from(2));
  kit.send(draft);
}

void nudge_message(Kit& kit, Draft& draft) {
  if (const rt::Span shares = shares_of_message(kit, draft); shares.size != 0) {
    const std::uint64_t choice = kit.common_number(draft.packet.header.path);
    const Scalar offset = choice % 2 == 0 ? rt::scalar::one : kit.field->negate(rt::scalar::one);
    kit.shift(shares.slice(choice / 2 % shares.size, 1), offset);
  }
  kit.send(draft);
}

void fixed_order(Kit& kit, Draft& draft) {
  if (deals_switches(draft)) draft.packet.elements.span().fill(rt::scalar::zero);
  kit.send(draft);
}

void wrong_switches(Kit& kit, Draft& draft) {
  if (keeps_out(kit, draft)) return;
  if (deals_switches(draft)) kit.shift(draft.packet.elements.span(0, 1), kit.field->from(2));
  kit.send(draft);
}

}  // namespace medc::sim::tricks
