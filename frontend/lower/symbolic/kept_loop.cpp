#include "frontend/lower/symbolic/kept_loop.hpp"

#include <algorithm>
#include <limits>
#include <map>

namespace medc::frontend::lowering {
namespace {

std::uint64_t saturated(const BigInt& count) {
  const std::optional<std::int64_t> small = count.to_int64();
  return small ? *small : std::numeric_limits<std::uint64_t>::max();
}

/// A rough count, for an operation with so many secret operands.
int rounds_of(WordOp op, int secrets) {
  constexpr int of_comparison = 6;
  if (op == WordOp::multiply || op == WordOp::select || op == WordOp::choose ||
      (op >= WordOp::bit_and && op <= WordOp::bit_xor)) {
    return secrets > 1 ? 1 : 0;
  }
  const bool splits = (op >= WordOp::inverse && op <= WordOp::one_hot) || op == WordOp::wrap ||
                      op == WordOp::shift_down;
  return splits || (op >= WordOp::rank && op <= WordOp::unpermute) ? of_comparison : 0;
}

}  // namespace

Executor::Left KeptLoop::run() {
  while (!executor_.attempt([this] { return try_assumptions(); })) {
  }
  return left_;
}

bool KeptLoop::must_wait() const {
  const Graph& graph = words_.graph();
  // For each word, the rounds from the iteration's start, and those from a secret that it carries.
  struct Rounds {
    int all = 0;
    std::optional<int> carried = {};
  };
  std::vector<Rounds> rounds(graph.size() - first_word_);
  for (WordId id = first_word_; id < graph.size(); ++id) {
    Rounds& own = rounds[id - first_word_];
    if (!graph[id].secret) continue;
    if (graph[id].op == WordOp::state) own.carried = 0;
    int secrets = 0;
    int carried = 0;
    for (const Run& operand : graph.operands(id)) {
      secrets += graph[operand.word].secret;
      if (operand.word < first_word_) continue;
      const Rounds& before = rounds[operand.word - first_word_];
      own = {std::max(own.all, before.all), std::max(own.carried, before.carried)};
      carried += before.carried.has_value();
    }
    const int taken = rounds_of(graph[id].op, secrets);
    own.all += taken;
    // The passes turn a chain of products into a tree.
    if (own.carried && (taken > 1 || carried > 1)) *own.carried += taken;
  }
  const int all = std::ranges::max(rounds, {}, &Rounds::all).all;
  return 2 * std::ranges::max(rounds, {}, &Rounds::carried).carried.value_or(0) >= all;
}

bool KeptLoop::widen(std::size_t part, const Cells& cells) {
  Executor::Lessons::Assumed& assumed = lessons_.assumed[part];
  bool is_wider = false;
  for (const Run& run : runs_of(cells)) {
    if (!words_.is_public(run)) is_wider |= !std::exchange(assumed.secret, true);
    if (!assumed.is_guessed || assumed.range.contains(words_.range(run))) continue;
    const Interval both = hull(assumed.range, words_.range(run));
    assumed.range = values_of_width(both.bits(), is_signed(both));
    is_wider = true;
  }
  if (!words_.graph().fits(assumed.range)) throw NotStatic{cells[0]};
  return is_wider;
}

Held KeptLoop::carry(const std::string& name, Held held, const Cells& value,
                     const std::function<std::optional<Interval>(const Part&)>& range) {
  executor_.slots_.add(held, name, true, [&](const Part& part) -> Assumption {
    if (next_ == lessons_.assumed.size()) {
      const std::optional<Interval> known = range(part);
      lessons_.assumed.push_back({{known.value_or(Interval{})}, !known});
    }
    widen(next_, cells_at(value, part));
    return lessons_.assumed[next_++];
  });
  executor_.slots_.store(held, value, {}, executor_.body_, words_.context().site);
  return held;
}

Held KeptLoop::carry_typed(const std::string& name, TypeId type, const Interval& range,
                           const Cells& value) {
  const ir::Program& program = executor_.program_;
  const bool is_record = !program[innermost(program.types, type)].is_scalar();
  const auto range_of = [&](const Part& part) {
    const std::optional<Interval> known = executor_.range_of(part, name, type, range);
    // A member's type may be far wider than the field, although its values are not.
    return is_record && known && !words_.graph().fits(*known) ? std::nullopt : known;
  };
  return carry(name, {executor_.shapes_.size(type), executor_.shapes_.parts_of_variable(type)},
               value, range_of);
}

Held KeptLoop::carry_number(const std::string& name, const Interval& range, Run value) {
  return carry(name, {1, {{"", {}, {0}}}}, {value[0]}, [&](const Part&) { return range; });
}

void KeptLoop::hand_on(const Held& held, const Cells& value, const Cells& before) {
  for (const Part& part : held.parts) widened_ |= widen(next_++, cells_at(value, part));
  executor_.slots_.store(held, value, before, executor_.body_, words_.context().site);
}

bool KeptLoop::try_assumptions() {
  const ir::Program& program = executor_.program_;
  const Executor::LoopFacts& facts = executor_.facts_of(iterations_.loop);
  Variables& variables = executor_.variables_;
  Slots& slots = executor_.slots_;
  const auto value_of = [&](ir::VariableId variable) {
    return Cells(variables[variable].begin(), variables[variable].end());
  };
  const auto goes_on = [&](Run done, const Executor::Left& left) {
    const Run stays = words_.public_part(words_.negation(Run::of(left.loop)));
    return words_.both(stays, words_.less(done, iterations_.count));
  };

  next_ = 0;
  widened_ = false;
  first_word_ = words_.graph().size();
  lessons_.visits.clear();
  std::vector<std::pair<ir::VariableId, Held>> carried;
  std::map<ir::VariableId, Cells> entered;
  for (const ir::VariableId id : facts.changed) {
    entered[id] = value_of(id);
    const ir::Variable& variable = program[id];
    carried.emplace_back(id,
                         carry_typed(variable.name, variable.type, variable.range, entered[id]));
  }
  const BigInt most = words_.range(iterations_.count).hi;
  const Held done = carry_number("iterations", {0, most}, words_.zero());
  const Run is_reached = words_.public_part(executor_.guard_unless_stopped());
  const Held goes =
      carry_number("goes on", {0, 1}, words_.both(is_reached, goes_on(words_.zero(), left_)));
  const Held broke = carry_number("left", {0, facts.breaks || facts.returns}, Run::of(left_.loop));
  const Held returned = carry_number("returned", {0, facts.returns}, Run::of(left_.routine));
  Held result{0, {}};
  if (const Executor::Activation& outer = executor_.activations_.back();
      facts.returns && outer.result) {
    result =
        carry_typed("result", *outer.result, hull(outer.result_range, {0, 0}),
                    left_.value.empty() ? executor_.sequences_.zero(*outer.result) : left_.value);
  }
  const auto load = [&] {
    for (const auto& [id, held] : carried) variables.write(id, 0, slots.load(held));
    return Executor::Left{broke.words[0][0], returned.words[0][0], slots.load(result)};
  };

  const std::uint32_t outer = executor_.parent_;
  executor_.begin_block(Block::Loop{words_.graph()[goes.words[0].word].immediate, saturated(most)});
  executor_.parent_ = executor_.body_;
  const Size before{words_.effort(), executor_.module_.bodies.size()};
  Executor::Left left = load();
  // No iteration follows one that has left in public.
  if (words_.is_public(broke.words[0])) left = executor_.stays();
  // A constant here would make it an unrolled iteration.
  const Run iteration = most == 1 ? done.words[0] : words_.narrow(done.words[0], {0, most - 1});
  Executor::Lessons* const around = std::exchange(executor_.kept_loop_, &lessons_);
  left = executor_.iterate(iterations_, iteration, words_.one(), left).value_or(left);
  executor_.kept_loop_ = around;

  next_ = 0;
  std::vector<std::pair<ir::VariableId, const Part*>> untouched;
  for (const auto& [id, held] : carried) {
    const Cells loaded = slots.load(held);
    const Cells value = value_of(id);
    hand_on(held, value, loaded);
    for (const Part& part : held.parts) {
      if (cells_at(value, part) == cells_at(loaded, part)) untouched.emplace_back(id, &part);
    }
  }
  const Run more = words_.add(iteration, words_.one());
  hand_on(done, {more[0]});
  hand_on(goes, {goes_on(more, left)[0]});
  hand_on(broke, {left.loop});
  hand_on(returned, {left.routine});
  if (!left.value.empty()) hand_on(result, left.value);
  if (widened_) return false;

  size_ = {words_.effort() - before.effort, executor_.module_.bodies.size() - before.blocks};
  executor_.parent_ = outer;
  executor_.begin_block();
  left_ = load();
  // A secret choice between such a part and its copy in a slot would make it secret.
  for (const auto& [id, part] : untouched) {
    for (const std::uint32_t place : part->places)
      variables.write(id, place, {&entered[id][place], 1});
  }
  return true;
}

}  // namespace medc::frontend::lowering
