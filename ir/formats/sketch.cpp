#include "ir/formats/sketch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "contract/circuit/analysis.hpp"
#include "ir/formats/formats.hpp"

namespace medc::ir {
namespace {

constexpr std::size_t most_gates_drawn_singly = 150;
constexpr std::size_t most_boxes_of_work = 20;
constexpr std::size_t most_inputs_or_outputs = 8;
constexpr std::size_t most_arrows = 70;
constexpr std::size_t most_gadgets_in_a_box = 3;

using BoxId = std::uint32_t;
constexpr BoxId no_box = ~BoxId{0};

void absorb(Box& box, const Box& part) {
  box.secrecy = std::max(box.secrecy, part.secrecy);
  box.cost += part.cost;
  box.total += part.total;
  box.first_round = std::min(box.first_round, part.first_round);
  box.last_round = std::max(box.last_round, part.last_round);
  for (const Gadget& gadget : part.gadgets) {
    if (box.gadgets.size() < most_gadgets_in_a_box &&
        std::ranges::count(box.gadgets, gadget) == 0) {
      box.gadgets.push_back(gadget);
    }
  }
}

Cost one_run_of(const Charge& charge) {
  const auto part = [&](std::uint64_t count) {
    return count == countless ? count : count / charge.runs + (count % charge.runs != 0 ? 1 : 0);
  };
  const Cost& all = charge.cost;
  return {part(all.mul),    part(all.linear), part(all.random),  part(all.random_bits),
          part(all.opened), part(all.orders), part(all.shuffled)};
}

class Sketcher {
 public:
  Sketcher(const Circuit& circuit, const Function& function, Phase phase,
           const Selection& selection)
      : circuit_(circuit),
        gates_(function.gates),
        excerpt_(function, phase, selection),
        by_gate_(selection && excerpt_.size + excerpt_.inputs.size() <= most_gates_drawn_singly),
        depth_(depths(circuit.header, gates_)),
        charged_(gates_.size()),
        box_of_(gates_.size(), no_box) {}

  Sketch run(std::span<const Charge> charges) {
    for (const Charge& charge : charges) charged_[charge.wire] = true;
    find_stretches();
    for (const Wire wire : excerpt_.inputs) by_gate_ ? place_singly(wire) : place_input(wire);
    for (Wire wire = 0; wire < gates_.size(); ++wire) {
      if (excerpt_.shown[wire]) by_gate_ ? place_singly(wire) : place(wire);
    }
    for (const Charge& charge : charges) {
      if (!excerpt_.shown[charge.wire]) continue;
      Box part{.title = {}, .cost = one_run_of(charge), .total = charge.cost};
      if (charge.rounds > 0) {
        part.first_round = charge.round - charge.rounds + 1;
        part.last_round = charge.round;
      }
      absorb(boxes_[box_of_[charge.wire]], part);
    }
    place_outputs();
    return summary();
  }

 private:
  /// A file, a line, and a round.
  using Place = std::array<std::uint32_t, 3>;

  Place place_of(Wire wire) const {
    return {gates_[wire].origin.file, gates_[wire].origin.line, depth_[wire]};
  }

  /// Gates that only fetch lanes are drawn as part of what they fetch from.
  bool is_work(Wire wire) const {
    const Op op = gates_[wire].op;
    if (!excerpt_.shown[wire]) return false;
    return charged_[wire] || is_random(op) ||
           gates_.operands(wire).size() > (op == Op::gather ? 1U : 0U);
  }

  void find_stretches() {
    std::set<Place> places;
    for (Wire wire = 0; wire < gates_.size(); ++wire) {
      if (is_work(wire)) places.insert(place_of(wire));
    }
    for (const Place& place : places) {
      if (!places.contains({place[0], place[1], place[2] - 1})) stretches_.insert(place);
    }
    if (stretches_.size() <= most_boxes_of_work) return;
    stretches_.clear();
    for (const Place& place : places) stretches_.insert({place[0], place[1], 0});
  }

  std::string line_title(Origin origin) const {
    if (origin.line == 0) return "built in";
    const std::string& path = circuit_.names[origin.file];
    return fmt::format("{}:{}", path.substr(path.rfind('/') + 1), origin.line);
  }

  BoxId box(Box::Role role, const std::string& title, Place key = {}) {
    const auto [entry, added] = ids_.emplace(std::tuple(role, title, key), boxes_.size());
    if (added) boxes_.push_back({role, title});
    return entry->second;
  }

  void feed(Wire wire, BoxId to) {
    const Gate& gate = gates_[wire];
    boxes_[to].secrecy = std::max(boxes_[to].secrecy, gate.secrecy);
    if (box_of_[wire] == no_box || box_of_[wire] == to) return;
    arrows_.push_back({box_of_[wire], to, gate.secrecy, gate.elements(), gate.name});
  }

  /// Puts a wire in a box, with the arrows that lead to its gate.
  void put(Wire wire, BoxId into) {
    const Gate& gate = gates_[wire];
    box_of_[wire] = into;
    boxes_[into].secrecy = std::max(boxes_[into].secrecy, gate.secrecy);
    if (boxes_[into].role != Box::Role::work) return;
    boxes_[into].origin = gate.origin;
    absorb(boxes_[into], {.title = {}, .gadgets = circuit_.names.mark(gate.mark)});
    for (const Wire operand : gates_.operands(wire)) feed(operand, into);
  }

  void place_singly(Wire wire) {
    const Gate& gate = gates_[wire];
    const bool shown = excerpt_.shown[wire];
    const std::string title =
        shown || gates_.operands(wire).empty()
            ? fmt::format("%{} = {}", gates_.number(wire), operation_text(circuit_, gates_, wire))
            : fmt::format("%{} from {}", gates_.number(wire), line_title(gate.origin));
    put(wire, box(shown ? Box::Role::work : Box::Role::input, title));
    Box& own = boxes_[box_of_[wire]];
    own.secrecy = gate.secrecy;
    own.detail = fmt::format("{} {}", type_text(gate.secrecy, gate.lanes, gate.length),
                             circuit_.names[gate.name]);
    if (gate.name == 0) own.detail.pop_back();
  }

  void place_input(Wire wire) {
    const Gate& gate = gates_[wire];
    if (gate.op == Op::constant || gate.op == Op::iota) return;
    std::string title(name_of(gate.op));
    if (gate.op == Op::state) title = circuit_.slots[gate.index].name;
    if (!gates_.operands(wire).empty()) title = "from " + line_title(gate.origin);
    put(wire, box(Box::Role::input, title));
  }

  void place(Wire wire) {
    if (is_work(wire)) {
      const Place stretch = *std::prev(stretches_.upper_bound(place_of(wire)));
      put(wire, box(Box::Role::work, line_title(gates_[wire].origin), stretch));
    } else if (gates_[wire].op == Op::gather) {
      box_of_[wire] = box_of_[gates_.operands(wire)[0]];
    } else {
      place_input(wire);
    }
  }

  void place_outputs() {
    for (const Effect& effect : excerpt_.effects) {
      const BoxId to = box(Box::Role::output,
                           fmt::format("{}, line {}", name_of(effect.kind), effect.origin.line));
      feed(effect.guard, to);
      if (effect.kind != Effect::Kind::stop) feed(effect.value, to);
      if (effect.kind == Effect::Kind::reply) feed(effect.client, to);
    }
    for (const Store& store : excerpt_.stores) {
      feed(store.value, box(Box::Role::output, "next " + circuit_.slots[store.slot].name));
    }
    for (const Wire check : excerpt_.checks) feed(check, box(Box::Role::output, "check"));
    for (const Wire wire : excerpt_.outputs) {
      if (gates_[wire].op != Op::constant) feed(wire, box(Box::Role::output, "read elsewhere"));
    }
  }

  void keep_costliest(Box::Role role, std::size_t most, Sketch& sketch, std::vector<BoxId>& kept) {
    std::vector<BoxId> ids;
    for (BoxId id = 0; id < boxes_.size(); ++id) {
      if (boxes_[id].role == role) ids.push_back(id);
    }
    std::stable_sort(ids.begin(), ids.end(), [&](BoxId a, BoxId b) {
      return !by_gate_ && boxes_[a].cost.weight() > boxes_[b].cost.weight();
    });
    for (std::size_t i = 0; i < ids.size(); ++i) {
      if (i < most) {
        sketch.boxes.push_back(boxes_[ids[i]]);
      } else {
        absorb(sketch.boxes.back(), boxes_[ids[i]]);
        sketch.boxes.back().origin = {};
        sketch.boxes.back().gadgets = {};
        sketch.boxes.back().title =
            fmt::format("{} {}", i - most + 2, role == Box::Role::work ? "other lines" : "others");
      }
      kept[ids[i]] = sketch.boxes.size() - 1;
    }
  }

  Sketch summary() {
    Sketch sketch;
    sketch.by_gate = by_gate_;
    std::vector<BoxId> kept(boxes_.size());
    const auto at_most = [&](std::size_t most) { return by_gate_ ? ~std::size_t{0} : most; };
    keep_costliest(Box::Role::input, at_most(most_inputs_or_outputs), sketch, kept);
    keep_costliest(Box::Role::work, at_most(most_boxes_of_work), sketch, kept);
    keep_costliest(Box::Role::output, at_most(most_inputs_or_outputs), sketch, kept);
    std::map<std::pair<BoxId, BoxId>, Arrow> joined;
    for (const Arrow& arrow : arrows_) {
      const BoxId from = kept[arrow.from];
      const BoxId to = kept[arrow.to];
      if (from == to) continue;
      Arrow& all = joined.try_emplace({from, to}, Arrow{from, to}).first->second;
      all.secrecy = std::max(all.secrecy, arrow.secrecy);
      all.lanes += arrow.lanes;
      if (all.name == 0) all.name = arrow.name;
    }
    for (const auto& [ends, arrow] : joined) sketch.arrows.push_back(arrow);
    std::stable_sort(sketch.arrows.begin(), sketch.arrows.end(),
                     [](const Arrow& a, const Arrow& b) { return a.lanes > b.lanes; });
    sketch.arrows.resize(std::min(joined.size(), at_most(most_arrows)));
    sketch.arrows_left_out = joined.size() - sketch.arrows.size();
    return sketch;
  }

  const Circuit& circuit_;
  const Gates& gates_;
  Excerpt excerpt_;
  bool by_gate_;
  std::vector<std::uint32_t> depth_;
  std::vector<bool> charged_;
  std::set<Place> stretches_;  ///< Where each begins.
  std::vector<BoxId> box_of_;
  std::map<std::tuple<Box::Role, std::string, Place>, BoxId> ids_;
  std::vector<Box> boxes_;
  std::vector<Arrow> arrows_;
};

}  // namespace

Sketch sketch(const Circuit& circuit, const Function& function, Phase phase,
              const Selection& selection, std::span<const Charge> charges) {
  return Sketcher(circuit, function, phase, selection).run(charges);
}

}  // namespace medc::ir
