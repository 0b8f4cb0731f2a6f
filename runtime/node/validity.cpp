#include "runtime/node/validity.hpp"

#include <algorithm>
#include <map>

#include "runtime/base/digest.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/evaluator/demand.hpp"
#include "runtime/field/scalar.hpp"

namespace medc::rt {
namespace {

/// So many weights are drawn at once, and stay in the cache while they are used.
constexpr std::size_t weights_at_once = 2048;

bool all_zero(View values) {
  return std::all_of(values.data, values.data + values.size * values.words,
                     [](std::uint64_t word) { return word == 0; });
}

Generator weights_from(View seed) {
  return Generator(sha256({reinterpret_cast<const std::uint8_t*>(seed.data), seed.byte_size()}));
}

/// For each message in turn, adds to `sums` one or more combinations of its checks.
void combine_checks(const Field& field, Span sums, View checks, std::size_t messages,
                    Generator& generator) {
  const std::size_t combinations = sums.size / messages;
  const std::size_t each = checks.size / messages;
  Vec storage = field.vec(weights_at_once);
  for (std::size_t start = 0; start < each; start += weights_at_once) {
    const Span weights = storage.span(0, std::min(weights_at_once, each - start));
    for (std::size_t combination = 0; combination < combinations; ++combination) {
      generator.fill(field, weights);
      for (std::size_t message = 0; message < messages; ++message) {
        const Scalar part = field.dot(weights, checks.slice(message * each + start, weights.size));
        const std::size_t sum = message * combinations + combination;
        sums.set(sum, field.add(View(sums)[sum], part));
      }
    }
  }
}

Task<Vec> open_seed(Arithmetic& arithmetic, std::size_t elements) {
  Vec hidden = co_await arithmetic.random(elements);
  co_return co_await arithmetic.reveal(Purpose::coin, std::move(hidden));
}

/// `shares` has equally many values for each message, which are all zero if it is valid.
Task<std::vector<bool>> open_verdicts(Arithmetic& arithmetic, Vec shares, std::size_t messages) {
  Task<Vec> revealing = arithmetic.local_products()
                            ? arithmetic.reveal_unreduced(Purpose::validity, std::move(shares))
                            : arithmetic.reveal(Purpose::validity, std::move(shares));
  const Vec opened = co_await revealing;
  std::vector<bool> valid(messages);
  for (std::size_t message = 0; message < messages; ++message) {
    const std::size_t each = opened.size() / messages;
    valid[message] = all_zero(opened.view(message * each, each));
  }
  co_return valid;
}

Task<std::vector<bool>> open_whole(Evaluator& evaluator, std::vector<std::vector<Ref>> checks,
                                   std::size_t each, std::size_t few) {
  Arithmetic& arithmetic = evaluator.arithmetic();
  const Field& field = evaluator.graph().field();
  const std::size_t messages = checks.size();
  std::vector<Ref> all;
  for (const std::vector<Ref>& some : checks) all.insert(all.end(), some.begin(), some.end());
  checks.clear();
  const Demand opening{.revealed_products = arithmetic.local_products() ? messages * few : 0};
  co_await evaluator.evaluate(all, opening);
  Vec shares = concatenate(field, all);
  all.clear();
  if (few < each) {
    Generator generator = weights_from(co_await open_seed(arithmetic, few));
    Vec sums = field.zeros(messages * few);
    combine_checks(field, sums, shares, messages, generator);
    shares = std::move(sums);
  }
  co_return co_await open_verdicts(arithmetic, std::move(shares), messages);
}

/// Some consecutive lanes of wires that are no tables, for which only those lanes of their operands
/// are worked out where that is possible.
class LaneWindow {
 public:
  LaneWindow(Graph& graph, std::uint32_t first, std::uint32_t lanes)
      : graph_(graph), first_(first), lanes_(lanes) {}

  Ref of(const Ref& whole, unsigned depth = 0) {
    if (whole->is_scalar()) return whole;
    Ref& part = parts_[whole.get()];
    if (part) return part;
    const auto aligned = [&](const Ref& ref) {
      return ref->is_scalar() || ref->shape == whole->shape;
    };
    const bool pending = !whole->done() && depth < deepest;
    if (pending && whole->op == Op::gather) {
      return part = graph_.part_of(*whole, {lanes_}, first_, whole->operands);
    }
    if (!pending || !is_elementwise(whole->op) || !std::ranges::all_of(whole->operands, aligned)) {
      return part = graph_.gather(1, {{whole, first_, lanes_}});
    }
    std::vector<Ref> operands;
    for (const Ref& operand : whole->operands) operands.push_back(of(operand, depth + 1));
    return part = graph_.part_of(*whole, {lanes_}, first_, std::move(operands));
  }

 private:
  static constexpr unsigned deepest = 64;

  Graph& graph_;
  std::uint32_t first_;
  std::uint32_t lanes_;
  std::map<const Vertex*, Ref> parts_;
};

Task<std::vector<bool>> open_in_parts(Evaluator& evaluator, std::vector<std::vector<Ref>> checks,
                                      std::size_t most, std::size_t few) {
  Arithmetic& arithmetic = evaluator.arithmetic();
  Graph& graph = evaluator.graph();
  const Field& field = graph.field();
  std::optional<Generator> weights;
  if (few < most) weights = weights_from(co_await open_seed(arithmetic, few));
  Vec sums = field.zeros(weights ? checks.size() * few : 0);
  std::vector<bool> valid(checks.size(), true);
  const auto judged = [&](std::size_t message, const Ref& check) {
    if (weights) {
      return graph.drain(check, [&, message](View shares) {
        combine_checks(field, sums.span(message * few, few), shares, 1, *weights);
      });
    }
    return graph.drain(graph.open(Purpose::validity, check), [&, message](View values) {
      if (!all_zero(values)) valid[message] = false;
    });
  };

  const std::size_t window = evaluator.pacing().piece;
  std::vector<Ref> together;
  for (std::size_t message = 0; message < checks.size(); ++message) {
    for (const Ref& check : checks[message]) {
      const std::size_t lanes = check->shape.lanes;
      const bool windowed = !check->shape.table && lanes > window;
      if (!windowed) together.push_back(judged(message, check));
      for (std::size_t first = 0; windowed && first < lanes; first += window) {
        std::vector<Ref> part{
            judged(message, LaneWindow(graph, first, std::min(window, lanes - first)).of(check))};
        co_await evaluator.evaluate(std::move(part));
      }
    }
  }
  checks.clear();
  co_await evaluator.evaluate(std::move(together));
  if (weights) valid = co_await open_verdicts(arithmetic, std::move(sums), valid.size());
  co_return valid;
}

}  // namespace

Task<std::vector<bool>> open_checks(Evaluator& evaluator, std::vector<std::vector<Ref>> checks,
                                    Phase phase) {
  std::size_t most = 0;
  bool tables = false;
  for (const std::vector<Ref>& of_one : checks) {
    std::size_t count = 0;
    for (const Ref& check : of_one) {
      count += check->shape.size();
      tables = tables || check->shape.table;
      if (check->degree < 2) continue;
      evaluator.arithmetic().context().observer().multiplied(check->shape.size());
    }
    most = std::max(most, count);
  }
  const bool in_parts = tables || most > evaluator.pacing().long_message();
  // Past one slice, the seed's opening replaces another, so the message bound still holds.
  const bool combined =
      phase == Phase::validate_submission ||
      (evaluator.settings().security == Security::computational && most > limits::opening_slice);
  const std::size_t opened =
      combined ? std::min(most, combinations_of_checks(evaluator.settings())) : most;
  return (in_parts ? open_in_parts : open_whole)(evaluator, std::move(checks), most, opened);
}

}  // namespace medc::rt
