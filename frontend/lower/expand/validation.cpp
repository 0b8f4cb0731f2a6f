// The gates that check the layout of a message from an agent or a client, who may be cheating.

#include "frontend/gadgets/emitter.hpp"
#include "frontend/lower/expand/expand.hpp"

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

/// Sorts the elements of a value by what they may be. It takes an array as a whole, so its work
/// does not grow with lengths.
class LayoutChecks {
 public:
  /// `sent` is 1 if the value is in use, and else all of it must be zero.
  LayoutChecks(gadgets::Emitter& gates, const Types& types, Wire source, Wire sent)
      : gates_(gates), types_(types), source_(source), sent_(sent) {}

  void add(TypeId id, std::uint32_t start) {
    const Type& type = types_[id];
    const std::uint32_t count = upstream_elements(types_, id);
    if (count == 0) return;
    if (const std::optional<bool> in_field = is_all_field(id)) {
      (*in_field ? elements_ : bits_).push_back({source_, start, count});
    } else if (type.has_elements() && !holds_list(types_, type.element) && !is_table()) {
      add_table(type, start, count / type.length);
    } else {
      for (std::size_t i = 0; i < type.members.size() + type.length; ++i) {
        const TypeId part = type.has_elements() ? type.element : type.members[i].type;
        add(part, start);
        start += upstream_elements(types_, part);
      }
    }
  }

  void finish() {
    if (!bits_.empty()) {
      const Wire all = gates_.gather(std::move(bits_));
      gates_.check(gates_.product(all, gates_.sub(all, sent_)));
    }
    if (!elements_.empty() && gates_.is_secret(sent_)) {
      const Wire all = gates_.gather(std::move(elements_));
      gates_.check(gates_.product(all, gates_.negation(sent_)));
    }
  }

 private:
  bool is_table() const { return gates_.gates()[source_].is_table(); }

  /// True if it has only `field` leaves, and false if it has only others. Nothing for a list.
  std::optional<bool> is_all_field(TypeId id) const {
    const Type& type = types_[id];
    if (type.is_scalar()) return type.kind == Type::Kind::field;
    if (type.has_elements()) return type.is_list() ? std::nullopt : is_all_field(type.element);
    const std::optional<bool> first =
        !type.members.empty() ? is_all_field(type.members[0].type) : false;
    for (const Member& member : type.members) {
      if (is_all_field(member.type) != first) return std::nullopt;
    }
    return first;
  }

  /// A list's flags are bits, and none is set after one that is not. Each says whether its place is
  /// in use.
  void add_table(const Type& type, std::uint32_t start, std::uint32_t stride) {
    const auto step = static_cast<std::int32_t>(stride);
    const Wire table = gates_.table({{source_, start, stride, 1, step}}, type.length);
    Wire in_use = sent_;
    if (type.is_list()) {
      in_use = gates_.slice(table, 0, 1);
      bits_.push_back({source_, start, type.length, step});
    }
    if (type.is_list() && type.length > 1) {
      const Wire earlier = gates_.slice(source_, start, type.length - 1, step);
      const Wire later = gates_.slice(source_, start + stride, type.length - 1, step);
      gates_.check(gates_.product(later, gates_.negation(earlier)));
    }
    LayoutChecks element(gates_, types_, table, in_use);
    element.add(type.element, type.is_list() ? 1 : 0);
    element.finish();
  }

  gadgets::Emitter& gates_;
  const Types& types_;
  Wire source_;
  Wire sent_;
  std::vector<Piece> bits_;
  std::vector<Piece> elements_;
};

}  // namespace

void check_layout(Circuit& circuit, Phase phase, const Types& types, const UpstreamLayout& layout) {
  if (layout.width == 0) return;
  gadgets::Emitter gates(circuit, circuit[phase]);
  const Wire message = phase == Phase::validate ? gates.message() : gates.submission();
  if (layout.flags > 0) check_flags(gates, message, layout.flags);
  for (std::uint32_t position = 0; position < layout.kinds.size(); ++position) {
    const Wire sent = layout.flags > 0 ? gates.slice(message, position, 1) : gates.constant(1);
    LayoutChecks checks(gates, types, message, sent);
    checks.add(layout.kinds[position].type, layout.kinds[position].start);
    checks.finish();
  }
}

}  // namespace medc::frontend::lowering
