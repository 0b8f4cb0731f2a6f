#include "frontend/lower/symbolic/wide_loop.hpp"

#include <algorithm>

#include "contract/circuit/limits.hpp"

namespace medc::frontend::lowering {
namespace {

/// Each run of the body solves the totals that read only those of earlier runs.
constexpr int most_runs = 8;
/// How many operations on a flag are looked through. The work can triple with each.
constexpr int deepest_flag = 6;

/// A whole number of which the differences between an index's values in any two iterations are
/// multiples, if those are never 0.
std::optional<BigInt> stride_of(const WordBuilder& words, Run index) {
  index = words.without_narrowing(index);
  const WordOp op = words.op_of(index);
  if (!words.varies(index)) return std::nullopt;
  if (op == WordOp::positions) return 1;
  const auto terms = words.match(index, op);
  if (!terms || words.varies((*terms)[0]) == words.varies((*terms)[1])) return std::nullopt;
  const bool is_first = words.varies((*terms)[0]);
  std::optional<BigInt> stride = stride_of(words, (*terms)[is_first ? 0 : 1]);
  const Interval& other = words.range((*terms)[is_first ? 1 : 0]);
  if (!stride || words.range(index) == words.whole_field()) return std::nullopt;
  if (op == WordOp::add || op == WordOp::subtract) return stride;
  if (op == WordOp::join)
    return is_first ? *stride : *stride << words.graph()[index.word].immediate;
  if (op != WordOp::multiply || other.contains(0)) return std::nullopt;
  return is_single(other) ? *stride * std::max(other.lo, -other.lo) : *stride;
}

bool never_meet(const WordBuilder& words, const std::set<Run>& indices) {
  const Run base = words.split_offset(*indices.begin()).first;
  const std::optional<BigInt> stride = stride_of(words, base);
  std::map<BigInt, BigInt> offsets;
  return stride && std::ranges::all_of(indices, [&](const Run& index) {
           const auto [own, offset] = words.split_offset(index);
           return own == base &&
                  offsets.try_emplace(offset.mod(*stride), offset).first->second == offset;
         });
}

bool is_reply(const WordEffect& effect) { return effect.kind == Effect::Kind::reply; }

}  // namespace

bool WideLoop::try_to_run(Executor& executor, const Executor::Iterations& iterations) {
  const Executor::LoopFacts& facts = executor.facts_of(iterations.loop);
  const BigInt& most = executor.words_.range(iterations.count).hi;
  const auto is_used = [&](ir::VariableId list) { return facts.used.contains(list); };
  if (facts.breaks || facts.returns || facts.sends || std::ranges::any_of(facts.pushed, is_used) ||
      most > circuit_limits::entries_per_table || most >= executor.module_.graph.prime()) {
    return false;
  }
  bool is_wide = false;
  const bool is_done = executor.try_out([&] {
    WideLoop loop(executor, iterations, TableRanges::any);
    is_wide = loop.run();
    return is_wide && !loop.has_widened_;
  });
  if (is_done || !is_wide) return is_done;
  return executor.try_out(
      [&] { return WideLoop(executor, iterations, TableRanges::initial).run(); });
}

bool WideLoop::run() {
  for (int runs = 0; runs < most_runs; ++runs) {
    if (executor_.attempt([this] { return run_body(); })) return true;
  }
  return false;
}

WideLoop::WideLoop(Executor& executor, const Executor::Iterations& iterations, TableRanges ranges)
    : executor_(executor),
      words_(executor.words_),
      graph_(words_.graph()),
      iterations_(iterations),
      facts_(executor.facts_of(iterations.loop)),
      ranges_(ranges),
      first_activation_(executor.activations_.size()),
      axis_(words_.add_axis(iterations.count, true)),
      first_word_(graph_.size()) {
  for (const ir::VariableId variable : facts_.changed) {
    if (!facts_.pushed.contains(variable)) carry(variable);
  }
}

Columns WideLoop::columns_of(ir::VariableId array) const {
  const Type& type = executor_.program_[executor_.program_[array].type];
  const auto columns = executor_.variables_[array].first(executor_.shapes_.size(type.element));
  const Run count = words_.constant(type.length);
  return {count, words_.axis(count), {columns.begin(), columns.end()}};
}

Run WideLoop::enter(const Carried& table, Run column) {
  Interval range = words_.range(column);
  if (ranges_ == TableRanges::any) {
    const ir::Variable& variable = executor_.program_[table.variable];
    const auto known = executor_.range_of(table.part, variable.name, variable.type, variable.range);
    const BigInt half = graph_.prime() >> 1;
    range = hull(range, known && graph_.fits(*known) ? *known : Interval{-half, half});
    has_widened_ = has_widened_ || range != words_.range(column);
  }
  return words_.carried(column, std::move(range));
}

void WideLoop::walk(ir::VariableId array) {
  const TypeId type = executor_.program_[array].type;
  const Cells columns = executor_.sequences_.open(executor_.variables_[array], type).cells;
  for (Part& part : executor_.shapes_.parts_of(executor_.program_[type].element)) {
    part.table = type;
    Carried& carried = carried_.emplace_back(Carried{array, part, cells_at(columns, part)});
    carried.entry = words_.map({carried.initial},
                               [&](std::span<const Run> runs) { return enter(carried, runs[0]); });
  }
  walked_.insert(array);
}

void WideLoop::carry(ir::VariableId id) {
  const ir::Variable& variable = executor_.program_[id];
  executor_.spend(executor_.shapes_.size(variable.type));
  if (executor_.stand_in(id)) throw NotWide{};
  // An array that is shorter than the loop is more likely to hold totals.
  if (facts_.walked.contains(id) && !executor_.shapes_.has_table(variable.type) &&
      executor_.program_[variable.type].length >= graph_.axes[axis_].length) {
    return walk(id);
  }
  Run count;
  for (const Part& part : executor_.shapes_.parts_of(variable.type)) {
    Carried carried{id, part, cells_at(executor_.variables_[id], part)};
    if (part.is_count) {
      count = Run::of(carried.initial[0]);
      carried.entry = carried.initial;
    } else if (part.table) {
      const AxisId axis = executor_.sequences_.axis_for(*part.table, count);
      carried.entry = words_.map({carried.initial}, [&](std::span<const Run> runs) {
        return enter(carried, words_.along(runs[0], axis));
      });
    } else {
      const auto range = executor_.range_of(part, variable.name, variable.type, variable.range);
      if (!range || !graph_.fits(*range)) throw NotWide{};
      const auto is_secret = [&](Cell cell) { return graph_[cell.word].secret; };
      const Run word = words_.source({.op = WordOp::carried,
                                      .lanes = static_cast<std::uint32_t>(part.places.size()),
                                      .range = *range,
                                      .axis = axis_,
                                      .secret = std::ranges::any_of(carried.initial, is_secret)});
      carried.entry = cells_of(word, part.places.size());
    }
    carried.last = carried.entry;
    carried_.push_back(std::move(carried));
  }
}

void WideLoop::push(const List& list, Run flag, Cells element) {
  for (std::size_t i = first_activation_; i < executor_.activations_.size(); ++i) {
    const Executor::Activation& activation = executor_.activations_[i];
    flag = words_.both(words_.both(activation.path, activation.running), flag);
  }
  pushes_[list].push_back({flag, std::move(element)});
}

bool WideLoop::is_unknown(const Run& run) {
  for (WordId word = first_word_ + unknown_.size(); word <= run.word; ++word) {
    const std::span<const Run> operands = graph_.operands(word);
    unknown_.push_back((graph_[word].op == WordOp::carried && operands.empty()) ||
                       std::ranges::any_of(operands, [&](const Run& operand) {
                         return operand.word >= first_word_ && unknown_[operand.word - first_word_];
                       }));
  }
  return run.word >= first_word_ && unknown_[run.word - first_word_];
}

/// What `exit` has gained over `entry`, modulo the narrowest `wrap` on the way.
std::optional<Run> WideLoop::step_of(Run exit, Run entry, Domain domain,
                                     std::optional<Interval>& wrap) {
  exit = words_.without_narrowing(exit);
  if (exit == entry) return words_.zero();
  const Word& word = graph_[exit.word];
  const bool in_field = word.range == words_.whole_field();
  if (!is_unknown(exit) || in_field != (domain == Domain::field)) return std::nullopt;
  if (const auto known = steps_.find(exit); known != steps_.end()) return known->second;
  const auto operand = [&](std::size_t i) { return words_.operand(exit, i); };
  const auto step = [&](std::size_t i) { return step_of(operand(i), entry, domain, wrap); };

  std::optional<Run> gained;
  if (word.op == WordOp::wrap && word.range.contains(words_.range(entry))) {
    if (!wrap || word.range.bits() < wrap->bits()) wrap = word.range;
    gained = step(0);
  } else if (word.op == WordOp::select && !is_unknown(operand(0))) {
    const std::optional<Run> if_set = step(1);
    const std::optional<Run> if_clear = step(2);
    if (if_set && if_clear) gained = words_.select(operand(0), *if_set, *if_clear);
  } else if ((word.op == WordOp::add || word.op == WordOp::subtract || word.op == WordOp::join) &&
             word.operand_count == 2) {
    const std::size_t own = word.op == WordOp::add && is_unknown(operand(1)) ? 1 : 0;
    const Run term = words_.shift_up(operand(1 - own), word.immediate);
    if (!is_unknown(term)) gained = step(own);
    if (gained) {
      gained = word.op == WordOp::subtract ? words_.subtract(*gained, term, domain)
                                           : words_.add(*gained, term, domain);
    }
  }
  return steps_[exit] = gained;
}

/// What a flag comes to if `entry` is `value`, where that depends on nothing else unknown.
std::optional<Run> WideLoop::assuming(Run flag, Run entry, Run value, int depth) {
  flag = words_.without_narrowing(flag);
  if (flag == entry) return value;
  if (!is_unknown(flag)) return flag;
  if (depth == 0 || !is_flag(words_.range(flag))) return std::nullopt;
  Runs operands;
  for (std::uint32_t i = 0; i < graph_[flag.word].operand_count; ++i) {
    const std::optional<Run> operand = assuming(words_.operand(flag, i), entry, value, depth - 1);
    if (!operand) return std::nullopt;
    operands.push_back(*operand);
  }
  const WordOp op = words_.op_of(flag);
  if (op == WordOp::select) return words_.select(operands[0], operands[1], operands[2]);
  if (op == WordOp::subtract) return words_.subtract(operands[0], operands[1]);
  if (op == WordOp::bit_and || op == WordOp::bit_or)
    return words_.bitwise(op, operands[0], operands[1]);
  return std::nullopt;
}

/// A flag that can only be set, or only be cleared, depends on how often that has happened.
std::optional<Run> WideLoop::solve_flag(Run initial, Run entry, Run exit, bool is_last) {
  if (!is_flag(words_.range(entry))) return std::nullopt;
  const std::optional<Run> if_set = assuming(exit, entry, words_.one(), deepest_flag);
  const std::optional<Run> if_clear = assuming(exit, entry, words_.zero(), deepest_flag);
  const bool stays_set = if_set == words_.one();
  if (!if_set || !if_clear || (!stays_set && *if_clear != words_.zero())) return std::nullopt;
  const Run turns = stays_set ? *if_clear : words_.negation(*if_set);
  const Run times = is_last ? words_.total(turns, axis_) : words_.prefix(turns, axis_);
  return words_.select(words_.equal(times, words_.zero()), initial, words_.constant(stays_set));
}

Run WideLoop::solve(const Carried& carried, std::span<const Run> runs, bool is_last) {
  const Run initial = runs[0];
  const Run entry = runs[1];
  const Run exit = runs[2];
  if (exit == entry) return initial;
  if (!is_unknown(exit)) {
    const Run done = is_last ? iterations_.count : words_.positions(axis_);
    const Run latest = words_.take(words_.subtract(done, words_.one()), words_.along(exit, axis_));
    return words_.narrow(words_.select(words_.less(words_.zero(), done), latest, initial),
                         words_.range(entry));
  }
  if (const std::optional<Run> flag = solve_flag(initial, entry, exit, is_last)) return *flag;
  const bool in_field = executor_.program_[carried.part.type].kind == Type::Kind::field;
  const Domain domain = in_field ? Domain::field : Domain::integer;
  std::optional<Interval> wrap;
  steps_.clear();
  const std::optional<Run> step = step_of(exit, entry, domain, wrap);
  if (!step) return entry;
  if (words_.axis_of(*step) != 0 && words_.axis_of(*step) != axis_) throw NotWide{};
  const Run gained =
      is_last ? words_.total(*step, axis_, domain) : words_.prefix(*step, axis_, domain);
  Run sum = words_.add(initial, gained, domain);
  if (wrap && !graph_.fits(words_.range(sum))) return entry;
  if (wrap) sum = words_.wrap(sum, width_of(*wrap), is_signed(*wrap));
  return words_.narrow(sum, words_.range(entry));
}

std::vector<bool> WideLoop::needed_words(const std::vector<WordId>& roots) const {
  std::vector<bool> needed(graph_.size() - first_word_);
  const auto need = [&](WordId word) {
    if (word >= first_word_) needed[word - first_word_] = true;
  };
  std::ranges::for_each(roots, need);
  for (WordId word = graph_.size(); word-- > first_word_;) {
    if (!needed[word - first_word_]) continue;
    for (const Run& operand : graph_.operands(word)) need(operand.word);
  }
  return needed;
}

/// Whether the iterations can all read the table, and then all write it, step by step. `versions`
/// gets the words that it is on the way.
bool WideLoop::are_apart(const Carried& table, const std::vector<bool>& needed,
                         std::set<WordId>& versions) {
  if (table.last == table.entry) return true;
  if (table.part.is_count) return false;
  for (const Cell cell : table.entry) versions.insert(cell.word);
  const auto is_version = [&](const Run& run) { return versions.contains(run.word); };
  std::set<Run> indices;
  bool is_read = false;
  for (WordId id = first_word_; id < graph_.size(); ++id) {
    const std::span<const Run> operands = graph_.operands(id);
    if (!needed[id - first_word_] || std::ranges::none_of(operands, is_version)) continue;
    const WordOp op = graph_[id].op;
    if (op == WordOp::resize && graph_[id].axis == axis_) {
      indices.insert(words_.positions(axis_));
    } else if (op == WordOp::take || op == WordOp::put) {
      indices.insert(operands[0]);
    } else {
      return false;
    }
    is_read = is_read || op != WordOp::put;
    if (op == WordOp::put) versions.insert(id);
  }
  const auto is_own = [&](const Run& index) { return words_.axis_of(index) == axis_; };
  if (!std::ranges::all_of(runs_of(table.last), is_version) || indices.empty() ||
      !std::ranges::all_of(indices, is_own)) {
    return false;
  }
  // Of several writes to one entry the last wins, as it does in a `put`.
  return (!is_read && indices.size() == 1) || never_meet(words_, indices);
}

bool WideLoop::are_tables_apart(const std::vector<bool>& needed) {
  std::set<WordId> shared;
  for (const Carried& carried : carried_) {
    std::set<WordId> versions;
    if (carried.part.table && !are_apart(carried, needed, versions)) return false;
    shared.merge(versions);
  }
  // Any other write is to a copy that one iteration has for itself, and the others would see it.
  for (WordId id = first_word_; id < graph_.size(); ++id) {
    if (needed[id - first_word_] && graph_[id].op == WordOp::put && !shared.contains(id) &&
        words_.axis_of(graph_.operands(id)[0]) == axis_) {
      return false;
    }
  }
  return true;
}

/// Each effect makes all its replies before the next one does, which no one client may notice.
bool WideLoop::keeps_order_of_replies(const std::vector<WordEffect>& effects) const {
  std::set<Run> clients;
  for (const WordEffect& effect : effects) {
    if (is_reply(effect)) clients.insert(Run::of(effect.client));
  }
  return std::ranges::count_if(effects, is_reply) <= 1 || never_meet(words_, clients);
}

bool WideLoop::run_body() {
  Variables& variables = executor_.variables_;
  const auto write = [&](const Carried& carried, const Cells& cells) {
    for (std::size_t k = 0; k < cells.size(); ++k) {
      variables.write(carried.variable, carried.part.places[k], {&cells[k], 1});
    }
  };
  const std::size_t first_effect = executor_.module_.bodies[executor_.body_].effects.size();
  pushes_.clear();
  for (const Carried& carried : carried_) write(carried, carried.entry);
  executor_.wide_loops_.push_back(this);
  executor_.iterate(iterations_, words_.positions(axis_), words_.one(), executor_.stays());
  executor_.wide_loops_.pop_back();

  Body& body = executor_.module_.bodies[executor_.body_];
  std::vector<WordId> roots;
  const auto need = [&](const Cells& cells) {
    for (const Run& run : runs_of(cells)) roots.push_back(run.word);
  };
  const auto is_open = [&](const Run& entry) {
    return words_.op_of(entry) == WordOp::carried && is_unknown(entry);
  };
  std::vector<Cells> exits;
  for (Carried& carried : carried_) {
    const Cells& exit = exits.emplace_back(cells_at(variables[carried.variable], carried.part));
    carried.last =
        carried.part.table
            ? exit
            : words_.map({carried.initial, carried.entry, exit, carried.last},
                         [&](std::span<const Run> runs) {
                           return is_open(runs[1]) ? solve(carried, runs, true) : runs[3];
                         });
    need(carried.last);
  }
  const Body added{
      {body.effects.begin() + static_cast<std::ptrdiff_t>(first_effect), body.effects.end()},
      {},
      {}};
  for_each_root(added, [&](WordId word) { roots.push_back(word); });
  for (const auto& [list, pushes] : pushes_) {
    for (const Pushed& pushed : pushes) {
      roots.push_back(pushed.flag.word);
      need(pushed.element);
    }
  }

  if (std::ranges::any_of(roots, [&](WordId word) { return is_unknown({word}); })) {
    const bool only_replies = std::ranges::all_of(added.effects, is_reply);
    bool has_learnt = false;
    for (std::size_t i = 0; i < carried_.size(); ++i) {
      Carried& carried = carried_[i];
      if (carried.part.table) continue;
      Cells entry =
          words_.map({carried.initial, carried.entry, exits[i]}, [&](std::span<const Run> runs) {
            // The next run would draw anew, so nothing that this one drew may be kept.
            const bool is_kept = is_open(runs[1]) && (only_replies || runs[1] == runs[2]);
            return is_kept ? solve(carried, runs, false) : runs[1];
          });
      has_learnt = has_learnt || entry != carried.entry;
      carried.entry = std::move(entry);
    }
    if (!has_learnt) throw NotWide{};
    return false;
  }

  if (!are_tables_apart(needed_words(roots)) || !keeps_order_of_replies(added.effects))
    throw NotWide{};
  for (const Carried& carried : carried_) {
    const auto whole = [&](std::span<const Run> runs) {
      return runs[1] == runs[2] ? runs[0] : words_.overwritten(runs[2]);
    };
    write(carried, carried.part.table
                       ? words_.map({carried.initial, carried.entry, carried.last}, whole)
                       : carried.last);
  }
  for (const ir::VariableId array : walked_) {
    variables.write(array, 0,
                    executor_.sequences_.close(columns_of(array), executor_.program_[array].type));
  }
  join_draws(body.effects, first_effect);
  finish_pushes();
  return true;
}

/// The trusted mediator draws iteration by iteration, which is the order of a single table.
void WideLoop::join_draws(std::vector<WordEffect>& effects, std::size_t first) const {
  std::optional<WordEffect> all;
  std::vector<WordEffect> others;
  for (std::size_t i = first; i < effects.size(); ++i) {
    if (effects[i].kind != Effect::Kind::draw) {
      others.push_back(effects[i]);
      continue;
    }
    if (!all) all = {Effect::Kind::draw, words_.one()[0], {}, 0, effects[i].site};
    for (const Run& run : effects[i].value) {
      all->value.push_back(run);
      all->lane_guards.push_back({effects[i].guard.word, effects[i].guard.lane, 0, run.lanes});
    }
  }
  effects.resize(first);
  effects.insert(effects.end(), others.begin(), others.end());
  if (all) effects.push_back(std::move(*all));
}

void WideLoop::finish_pushes() {
  Sequences& sequences = executor_.sequences_;
  for (const auto& [list, all] : pushes_) {
    const std::vector<Pushed>& pushes = all;
    const auto changes_it = [variable = list.variable](const WideLoop* outer) {
      return outer->changes(variable);
    };
    Run each = words_.zero();
    for (const Pushed& pushed : pushes) each = words_.add(each, pushed.flag);
    if (!words_.is_public(each) || std::ranges::any_of(executor_.wide_loops_, changes_it))
      throw NotWide{};
    const auto place = [&](const Columns& columns, Run count) {
      Cells cells = columns.cells;
      Run at = words_.add(count, words_.prefix(each, axis_));
      for (const Pushed& pushed : pushes) {
        cells = sequences.put(words_.select(pushed.flag, at, words_.constant(-1)), pushed.element,
                              cells);
        at = words_.add(at, pushed.flag);
      }
      return cells;
    };
    const auto before =
        executor_.variables_[list.variable].subspan(list.offset, executor_.shapes_.size(list.type));
    executor_.variables_.write(
        list.variable, list.offset,
        sequences.grown(before, list.type, words_.total(each, axis_), place));
  }
}

}  // namespace medc::frontend::lowering
