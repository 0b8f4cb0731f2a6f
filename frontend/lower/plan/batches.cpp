// Schedules each word at the earliest round in which its operands are ready, and batches like
// words.

#include <algorithm>
#include <bit>
#include <map>

#include "frontend/lower/plan/plan.hpp"

namespace medc::frontend::lowering {
namespace {

/// A point in time: after this many rounds of messages, and then this many local steps.
struct Moment {
  std::uint32_t rounds = 0;
  std::uint32_t steps = 0;

  auto operator<=>(const Moment&) const = default;
};

/// A word that needs communication waits for all local steps of its round, so that it can be
/// batched with any other that starts in that round.
constexpr std::uint32_t after_all_steps = ~std::uint32_t{0};

/// Words with equal signatures take the same gates.
using Signature = std::vector<BigInt>;

std::uint32_t levels_for(std::uint32_t width) { return std::bit_width(width - 1) + 1; }

class Batcher {
 public:
  Batcher(const Graph& graph, const std::vector<Form>& forms)
      : graph_(graph), forms_(forms), reads_secret_state_(graph.size()) {
    for (const Region& region : graph.regions) {
      const bool counts = public_regions_.empty() || !forms[region.condition].secret;
      public_regions_.push_back(counts ? public_regions_.size() : public_regions_[region.parent]);
    }
  }

  Batches run(std::uint32_t body, std::span<const WordId> wanted) {
    const std::vector<std::pair<Moment, WordId>> order = schedule(words_of(body, wanted));
    for (auto first = order.begin(); first != order.end();) {
      const auto later = [&](const auto& entry) { return entry.first != first->first; };
      const auto last = std::find_if(first, order.end(), later);
      add_simultaneous({first, last});
      first = last;
    }
    return std::move(batches_);
  }

 private:
  std::vector<bool> words_of(std::uint32_t body, std::span<const WordId> wanted) const {
    std::vector<bool> needed(graph_.size());
    for (const WordId word : wanted) needed[word] = true;
    for (WordId word = graph_.size(); word-- > 0;) {
      if (!needed[word]) continue;
      needed[word] = is_computed_in(graph_[word], body);
      if (!needed[word]) continue;
      for (const Run& operand : graph_.operands(word)) needed[operand.word] = true;
    }
    return needed;
  }

  std::vector<std::pair<Moment, WordId>> schedule(const std::vector<bool>& needed) {
    std::vector<Moment> done(graph_.size());
    std::vector<std::pair<Moment, WordId>> order;
    for (WordId word = 0; word < graph_.size(); ++word) {
      if (!needed[word] || graph_[word].op == WordOp::constant) continue;
      Moment start;
      reads_secret_state_[word] = graph_[word].op == WordOp::state && forms_[word].secret;
      for (const Run& operand : graph_.operands(word)) {
        start = std::max(start, done[operand.word]);
        if (reads_secret_state_[operand.word]) reads_secret_state_[word] = true;
      }
      const std::uint32_t rounds = estimated_rounds(word);
      done[word] =
          rounds > 0 ? Moment{start.rounds + rounds} : Moment{start.rounds, start.steps + 1};
      order.emplace_back(rounds > 0 ? Moment{start.rounds, after_all_steps} : start, word);
    }
    if (!std::is_sorted(order.begin(), order.end())) std::sort(order.begin(), order.end());
    return order;
  }

  std::uint32_t estimated_rounds(WordId id) const {
    const Word& word = graph_[id];
    const Form& form = forms_[id];
    if (word.op == WordOp::reveal) return 1;
    if (!form.secret || word.operand_count == 0 || is_draw(word.op) || works_on_tables(word.op))
      return 0;
    const std::span<const Run> operands = graph_.operands(id);
    const auto widest = [&] {
      return width_of(
          hull(graph_[operands.front().word].range, graph_[operands.back().word].range));
    };
    const auto secret = [&](const Run& operand) { return forms_[operand.word].secret; };
    const bool decomposed = form.has_bits && form.method != Method::bits && !is_flag(word.range);
    const std::uint32_t afterwards = decomposed ? 2 + levels_for(width_of(word.range)) : 0;
    switch (word.op) {
      case WordOp::multiply:
      case WordOp::bit_and:
      case WordOp::bit_or:
      case WordOp::bit_xor:
        return afterwards + (secret(operands[0]) && secret(operands[1]) ? 1 : 0);
      case WordOp::select:
      case WordOp::choose: {
        const std::span<const Run> values = graph_.moved_operands(id);
        const bool multiplies = secret(operands[0]) && std::ranges::any_of(values, secret);
        return afterwards + (multiplies ? 1 : 0);
      }
      case WordOp::inverse:
        return afterwards + graph_.prime().bit_width();
      case WordOp::divide:
        return afterwards + (form.method == Method::bits ? widest() : 2) * levels_for(widest());
      case WordOp::less:
      case WordOp::equal:
      case WordOp::one_hot:
        return levels_for(widest()) + (form.method == Method::masked ? 1 : 0);
      default:
        const bool local = form.method == Method::plain || form.method == Method::bits;
        return afterwards + (local ? 0 : 1 + levels_for(widest()));
    }
  }

  /// A batch works on the hull of its words' ranges, so near the field's size they must be equal.
  void describe(Signature& signature, const Interval& range, bool exactly = false) const {
    if (exactly || range.bits() + 2 > graph_.prime().bit_width()) {
      signature.insert(signature.end(), {0, range.lo, range.hi});
    } else {
      signature.insert(signature.end(), {range.bits(), is_signed(range)});
    }
  }

  void describe_operands(Signature& signature, WordId id) const {
    const Word& word = graph_[id];
    const Method method = forms_[id].method;
    const std::span<const Run> operands = graph_.operands(id);
    if (word.op == WordOp::add || word.op == WordOp::choose) return;
    for (const Run& operand : operands) signature.emplace_back(forms_[operand.word].secret);
    if (operands.empty()) return;

    const Interval& first = graph_[operands.front().word].range;
    const Interval& last = graph_[operands.back().word].range;
    if (word.op == WordOp::less || word.op == WordOp::equal) {
      const bool subtracts = method == Method::lookup || method == Method::masked;
      describe(signature, subtracts ? difference_of(first, last) : hull(first, last));
    } else if (word.op == WordOp::divide) {
      describe(signature, first);
      describe(signature, last, method == Method::lookup);
    } else if (word.op == WordOp::one_hot) {
      describe(signature, first);
      signature.emplace_back(word.lanes);
    } else if (method == Method::lookup || method == Method::masked) {
      describe(signature, first);
    } else if (word.op == WordOp::select && !forms_[operands[0].word].secret) {
      // The runtime folds a select only if its condition has one lane.
      const Run& flag = operands[0];
      if (flag.lanes < word.lanes || graph_[flag.word].lanes == 1) {
        signature.insert(signature.end(), {flag.word, flag.start});
      }
    }
  }

  Signature signature_of(WordId id) const {
    const Word& word = graph_[id];
    const Form& form = forms_[id];
    const bool draws = is_draw(word.op);
    if ((word.operand_count == 0 && !draws) || word.lanes >= wide_lanes) return {id};
    // Batching tables copies them, which is worth it only where it saves the text of a gadget. It
    // would also keep the gadgets on one table from sharing a mask.
    const bool is_gadget = form.method != Method::plain && form.method != Method::masked &&
                           !draws && !moves_bits(word.op);
    if (works_on_tables(word.op) || (word.axis != 0 && !is_gadget)) return {id};
    // Work on a message alone can share its rounds with the messages before it, but work that reads
    // secret state must wait for them. So the two are kept in different batches.
    Signature signature{static_cast<int>(word.op),
                        static_cast<int>(form.method),
                        form.secret,
                        form.has_bits,
                        word.immediate,
                        word.operand_count,
                        word.axis,
                        word.context.site,
                        form.secret ? public_regions_[word.context.region] : 0,
                        static_cast<bool>(reads_secret_state_[id])};
    if (form.has_bits || form.method != Method::plain) describe(signature, word.range, draws);
    describe_operands(signature, id);
    return signature;
  }

  void add_simultaneous(std::span<const std::pair<Moment, WordId>> words) {
    if (words.size() == 1) return add_batch({&words[0].second, 1});
    std::map<Signature, std::size_t> positions;
    std::vector<std::vector<WordId>> groups;
    for (const auto& [moment, word] : words) {
      const auto [found, added] = positions.try_emplace(signature_of(word), groups.size());
      if (added) groups.emplace_back();
      groups[found->second].push_back(word);
    }
    for (const std::vector<WordId>& group : groups) add_batch(group);
  }

  void add_batch(std::span<const WordId> words) {
    batches_.words.insert(batches_.words.end(), words.begin(), words.end());
    batches_.starts.push_back(batches_.words.size());
  }

  const Graph& graph_;
  const std::vector<Form>& forms_;
  std::vector<bool> reads_secret_state_;
  std::vector<std::uint32_t> public_regions_;  ///< For each region, the innermost public one.
  Batches batches_;
};

}  // namespace

Batches make_batches(const Graph& graph, const std::vector<Form>& forms, std::uint32_t body,
                     std::span<const WordId> wanted) {
  return Batcher(graph, forms).run(body, wanted);
}

}  // namespace medc::frontend::lowering
