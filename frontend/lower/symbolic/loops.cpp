// Executes loops, in one of three ways.
//
// A loop whose iterations do not wait for each other is *wide*: its body is run once, on tables
// (wide_loop.hpp). Any other loop can be *kept*, as a block that the runtime repeats
// (kept_loop.hpp). Neither grows with the loop's count. A loop that is short and light is
// *unrolled*, since that knows each iteration's own constants and ranges, and drops unused results.
// So is a longer one, while there is room, if its iterations can then share their rounds.

#include <algorithm>

#include "frontend/base/limits.hpp"
#include "frontend/base/walk.hpp"
#include "frontend/lower/symbolic/kept_loop.hpp"
#include "frontend/lower/symbolic/wide_loop.hpp"

namespace medc::frontend::lowering {
namespace {

/// The first iteration often folds away, so the second is the one that tells what a loop weighs.
constexpr int weighed_iteration = 1;
/// A word that is a table counts as so many, since it is not batched with others.
constexpr double weight_of_table = 16;
/// Fewer iterations are not worth making a table of short arrays.
constexpr int fewest_wide_iterations = 16;

/// Whether the block holds such a statement outside any loop.
template <class Action>
bool jumps(const ir::Program& program, const ir::Block& block) {
  return std::ranges::any_of(block, [&](ir::StmtId id) {
    const auto* branch = std::get_if<ir::If>(&program[id].action);
    if (branch == nullptr) return std::holds_alternative<Action>(program[id].action);
    return jumps<Action>(program, branch->then_block) || jumps<Action>(program, branch->else_block);
  });
}

/// Of the list whose length is the loop's upper bound.
std::uint32_t room_of_end(const ir::Program& program, const ir::For& loop) {
  return program[program[program[loop.hi].operands[0]].type].length;
}

bool walks(const ir::Program& program, const ir::Assign& assign, ir::VariableId counter) {
  if (assign.path.empty() || !assign.path[0].element) return false;
  bool has_counter = false;
  bool reads_array = false;
  for_each_expr(program, *assign.path[0].element, [&](ir::ExprId id) {
    has_counter |= program[id].op == ir::ExprOp::variable && program[id].variable() == counter;
    reads_array |= program[id].op == ir::ExprOp::element;
  });
  return has_counter && !reads_array;
}

}  // namespace

const Executor::LoopFacts& Executor::facts_of(const ir::For& loop) {
  const auto [entry, is_new] = loop_facts_.try_emplace(&loop);
  LoopFacts& facts = entry->second;
  if (!is_new) return facts;
  facts = {jumps<ir::Break>(program_, loop.body), jumps<ir::Continue>(program_, loop.body),
           can_return(program_, loop.body)};
  std::set<ir::VariableId> declared;
  for_each_stmt(program_, loop.body, [&](ir::StmtId id) {
    const auto& action = program_[id].action;
    if (const auto* declare = std::get_if<ir::Declare>(&action)) declared.insert(declare->variable);
    if (const auto* assign = std::get_if<ir::Assign>(&action)) {
      facts.used.insert(assign->variable);
      if (walks(program_, *assign, loop.counter)) facts.walked.insert(assign->variable);
    }
    if (const auto* push = std::get_if<ir::Push>(&action)) facts.pushed.insert(push->variable);
    const auto* send = std::get_if<ir::Send>(&action);
    facts.sends |= (send != nullptr && send->to != ir::Send::To::client) ||
                   std::holds_alternative<ir::Stop>(action);
  });
  std::erase_if(facts.pushed, [&](ir::VariableId each) { return declared.contains(each); });
  facts.changed = facts.pushed;
  std::ranges::set_difference(facts.used, declared,
                              std::inserter(facts.changed, facts.changed.end()));
  for_each_expr(program_, loop.body, [&](ir::ExprId id) {
    if (program_[id].op == ir::ExprOp::variable) facts.used.insert(program_[id].variable());
  });
  return facts;
}

Executor::Iterations Executor::iterations_of(const ir::For& loop) {
  const std::string bound = "a loop's bound";
  Iterations iterations{loop, sequences_.public_value(Run::of(evaluate(loop.lo)[0]), bound), {}};
  Run end = Run::of(evaluate(loop.hi)[0]);
  if (program_[loop.hi].op == ir::ExprOp::length && !words_.is_public(end)) {
    iterations.secret_end = words_.without_narrowing(end);
    end = words_.constant(room_of_end(program_, loop));
  }
  sequences_.public_value(end, bound);
  // A window such as `i - 2..i + 1` has a constant count.
  const auto [from, from_offset] = words_.split_offset(iterations.first);
  const auto [to, to_offset] = words_.split_offset(end);
  const std::optional<Run> step = from == to ? words_.constant(to_offset - from_offset)
                                             : words_.step_from(iterations.first, end);
  const Run count = step ? *step : words_.subtract(end, iterations.first);
  iterations.count = words_.greatest(count, words_.zero());
  return iterations;
}

Executor::Flow Executor::run(const ir::For& loop) {
  const std::optional<Left> left = run(iterations_of(loop));
  if (!left) return Flow::ends;
  const Run returned = Run::of(left->routine);
  if (returned != words_.zero()) leave_routine(returned, left->value);
  return returned == words_.one() ? Flow::ends : Flow::continues;
}

Executor::Lessons* Executor::lessons_of(const ir::For& loop) {
  if (kept_loop_ == nullptr || !wide_loops_.empty()) return nullptr;
  std::unique_ptr<Lessons>& lessons = kept_loop_->inner[{&loop, kept_loop_->visits[&loop]++}];
  if (!lessons) lessons = std::make_unique<Lessons>();
  return lessons.get();
}

std::optional<Executor::Left> Executor::run(const Iterations& iterations) {
  // A revealed 0 is no constant, although it has only that value.
  if (words_.range(iterations.count).hi == 0) return stays();
  const bool is_counted = words_.value_of(iterations.count) != nullptr;
  const bool is_short = words_.range(iterations.count).hi <= limits::short_length;
  if (is_counted && (is_short || approach_.unrolls_all)) return unroll(iterations);
  Lessons first_time;
  Lessons* known = lessons_of(iterations.loop);
  Lessons& lessons = known != nullptr ? *known : first_time;
  if (!lessons.is_not_wide && WideLoop::try_to_run(*this, iterations)) return stays();
  lessons.is_not_wide = true;
  if (wide_loops_.empty()) {
    return is_counted ? unroll(iterations) : KeptLoop(*this, iterations, stays(), lessons).run();
  }
  if (!is_short) throw NotWide{};
  return unroll(iterations);
}

std::optional<Executor::Left> Executor::unroll(const Iterations& iterations) {
  const BigInt most = words_.range(iterations.count).hi;
  const Graph& graph = module_.graph;
  std::optional<Left> left = stays();
  for (BigInt done = 0; done < most && left && left->loop != words_.one()[0]; done += 1) {
    const WordId first_word = graph.size();
    const std::size_t first_body = module_.bodies.size();
    const double effort = words_.effort();
    const std::uint64_t spent = spent_;
    spend();
    // Short loops within each other multiply, where a kept loop would need none of their copies.
    if (words_.value_of(iterations.count) == nullptr && !wide_loops_.empty() &&
        first_word - wide_loops_.front()->first_word() > limits::operations_in_wide_loop) {
      throw NotWide{};
    }
    const Run before = words_.constant(done);
    left = iterate(iterations, before, words_.less(before, iterations.count), *left);
    if (done != weighed_iteration || !left || left->loop == words_.one()[0]) continue;

    const BigInt rest = most - done - 1;
    const auto times = static_cast<double>(*std::min(rest, BigInt::power_of_two(62)).to_int64());
    const double steps = static_cast<double>(spent_ - spent) / limits::cells_per_step;
    double weight = steps / limits::cells_per_step;
    for (WordId word = first_word; word < graph.size(); ++word) {
      weight += graph[word].axis == 0 ? 1 : weight_of_table;
    }
    if (times * weight > limits::unrolled_operations && rest > 1 && wide_loops_.empty() &&
        !approach_.unrolls_all) {
      const Iterations others{iterations.loop,
                              words_.add(iterations.first, words_.constant(done + 1)),
                              words_.constant(rest), iterations.secret_end};
      const bool may_be_wide = most <= limits::short_length && rest >= fewest_wide_iterations;
      if (may_be_wide && WideLoop::try_to_run(*this, others)) return left;
      // Without its constants an iteration may cost far more, as one of a sorting network does.
      const bool must_keep = 2 * times * (graph.size() - first_word) > limits::operations ||
                             2 * times * steps > limits::unrolled_steps;
      const KeptLoop::Size unrolled{words_.effort() - effort, module_.bodies.size() - first_body};
      const bool is_kept = try_out([&] {
        Lessons lessons;
        KeptLoop kept(*this, others, *left, lessons);
        Left after = kept.run();
        if (!must_keep && !(kept.size().is_near(unrolled) && kept.must_wait())) return false;
        left = std::move(after);
        return true;
      });
      if (is_kept) return left;
    }
    check_room(least_work_.of_loop(iterations.loop, rest));
  }
  return left;
}

std::optional<Executor::Left> Executor::iterate(const Iterations& iterations, Run done, Run wanted,
                                                const Left& left) {
  const ir::For& loop = iterations.loop;
  Run counter = words_.add(iterations.first, done);
  const bool is_unrolled = words_.value_of(done) != nullptr;
  if (words_.value_of(counter) == nullptr) {
    Interval range = program_[loop.counter].range;
    // That range speaks only of the iterations that happen, and the counter must tell which do.
    if (iterations.secret_end) range = hull(range, {0, BigInt(room_of_end(program_, loop)) - 1});
    counter = words_.narrow(counter, range);
    if (!module_.graph.fits(words_.range(counter))) throw NotStatic{counter[0]};
  }
  variables_.declare(loop.counter, {counter[0]});
  if (iterations.secret_end) {
    const Run natural = words_.greatest(counter, words_.zero());
    const Run is_held = sequences_.holds(*iterations.secret_end, natural);
    wanted = words_.both(wanted, words_.either(words_.less(counter, words_.zero()), is_held));
  }
  const Run active = words_.both(words_.negation(Run::of(left.loop)), wanted);
  const LoopFacts& facts = facts_of(loop);
  if (is_unrolled && active == words_.one() && !facts.breaks && !facts.continues) {
    return run(loop.body) == Flow::ends ? std::nullopt : std::optional(left);
  }

  const Activation& outer = activations_.back();
  const Activation iteration{guard(),      words_.one(),       words_.one(),
                             outer.result, outer.result_range, variables_.open_sides(),
                             true};
  const std::optional<Exit> exit = activate(iteration, [&] {
    if (active != words_.one())
      activations_.back().exits.push_back({words_.negation(active)[0], left});
    if (active == words_.zero()) return;
    under(active, [&] {
      if (run(loop.body) == Flow::continues) run(ir::Continue{});
    });
  });
  return exit ? std::optional(exit->left) : std::nullopt;
}

Executor::Flow Executor::run(const ir::Break& /*exit*/) {
  leave(words_.one(), {words_.one()[0], words_.zero()[0]});
  return Flow::ends;
}

Executor::Flow Executor::run(const ir::Continue& /*exit*/) {
  leave(words_.one(), stays());
  return Flow::ends;
}

void Executor::begin_block(std::optional<Block::Loop> loop) {
  body_ = module_.bodies.size();
  module_.bodies.emplace_back().loop = loop;
  module_.bodies[parent_].then.push_back(body_);
  words_.enter(body_);
  unstopped_ = words_.one();
}

// The words that it made stay in the graph, where nothing reads them.
bool Executor::attempt(const std::function<bool()>& work) {
  const auto position =
      std::tuple(body_, parent_, kept_loop_, unstopped_, statement_, words_.context());
  const Body& body = module_.bodies[body_];
  const std::array sizes{module_.bodies.size(),  module_.bodies[parent_].then.size(),
                         body.effects.size(),    body.stores.size(),
                         activations_.size(),    wide_loops_.size(),
                         variables_.open_sides()};
  const auto undo = [&] {
    const auto [bodies, blocks, effects, stores, activations, wide_loops, sides] = sizes;
    std::tie(body_, parent_, kept_loop_, unstopped_, statement_, words_.context()) = position;
    words_.enter(body_);
    module_.bodies.resize(bodies);
    module_.bodies[parent_].then.resize(blocks);
    module_.bodies[body_].effects.resize(effects);
    module_.bodies[body_].stores.resize(stores);
    activations_.resize(activations);
    wide_loops_.resize(wide_loops);
    while (variables_.open_sides() > sides) variables_.leave_side();
  };
  variables_.enter_side();
  try {
    if (work()) {
      variables_.apply(variables_.leave_side());
      return true;
    }
  } catch (...) {
    undo();
    throw;
  }
  undo();
  return false;
}

bool Executor::try_out(const std::function<bool()>& work) {
  try {
    return attempt(work);
  } catch (const NotWide&) {
    return false;
  } catch (const NotStatic&) {
    return false;
  }
}

}  // namespace medc::frontend::lowering
