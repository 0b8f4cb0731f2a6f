// Chooses each word's method and form, by estimating what each choice costs in multiplications.

#include <algorithm>
#include <limits>
#include <optional>
#include <unordered_map>
#include <unordered_set>

#include "frontend/gadgets/gadgets.hpp"
#include "frontend/lower/plan/plan.hpp"

namespace medc::frontend::lowering {
namespace {

/// Roughly what a random bit costs, in multiplications.
constexpr double cost_of_random_bit = 4;
/// Decomposing a value into bits takes a mask and a subtraction.
constexpr double masks_per_decomposition = 1.5;
constexpr double cost_of_looked_up_bit = 4;

Method on_field_form(const Graph& graph, const Interval& range) {
  if (is_small(graph, range)) return Method::lookup;
  return graph.fits(range) ? Method::masked : Method::bits;
}

Method for_comparison(const Graph& graph, WordOp op, const Interval& a, const Interval& b,
                      bool secret) {
  const bool share_field = graph.fits(hull(a, b));
  if (!secret) return share_field ? Method::clear : Method::bits;
  const Method method = on_field_form(graph, difference_of(a, b));
  // A test for zero does not need the difference's sign.
  return op == WordOp::equal && method == Method::bits && share_field ? Method::masked : method;
}

Method for_division(const Graph& graph, const Interval& a, const Interval& b, bool secret,
                    bool secret_divisor) {
  if (!secret) return a.hi < graph.prime() && b.hi < graph.prime() ? Method::clear : Method::bits;
  if (is_single(b) && is_small(graph, a)) return Method::lookup;
  const bool has_reciprocal = !secret_divisor || is_small(graph, b);
  return has_reciprocal && !is_small(graph, a) &&
                 gadgets::reciprocal_fits(graph.prime(), width_of(a), width_of(b))
             ? Method::reciprocal
             : Method::bits;
}

/// How to compute a word if its operands do not happen to have bits. `Method::bits` and
/// `Method::reciprocal` mean that they must be given bits.
Method method_without_bits(const Graph& graph, const std::vector<bool>& secret, WordId word) {
  const std::span<const Run> operands = graph.operands(word);
  const auto range = [&](std::size_t i) -> const Interval& {
    return graph[operands[i].word].range;
  };
  switch (const WordOp op = graph[word].op) {
    case WordOp::less:
    case WordOp::equal:
      return for_comparison(graph, op, range(0), range(1), secret[word]);
    case WordOp::divide:
      return for_division(graph, range(0), range(1), secret[word], secret[operands[1].word]);
    case WordOp::wrap:
    case WordOp::shift_down:
      return secret[word] ? on_field_form(graph, range(0)) : Method::bits;
    case WordOp::one_hot:
      return !secret[word] && graph.fits(hull(range(0), {0, 0})) ? Method::clear : Method::bits;
    case WordOp::input:
    case WordOp::uniform:
    case WordOp::rank:
    case WordOp::bit_and:
    case WordOp::bit_or:
    case WordOp::bit_xor:
      return Method::bits;
    default:
      return Method::plain;
  }
}

bool is_rewiring(WordOp op) {
  return (op >= WordOp::narrow && op <= WordOp::join) || moves_entries(op);
}

class FormChoice {
 public:
  FormChoice(const Module& module, const std::vector<bool>& secret)
      : module_(module),
        graph_(module.graph),
        readers_(count_readers(graph_, module.bodies)),
        forms_(graph_.size()),
        mask_cost_(cost_of_random_bit * graph_.prime().bit_width()) {
    for (WordId word = 0; word < graph_.size(); ++word) {
      forms_[word].secret = secret[word];
      if (readers_[word] > 0) forms_[word].method = method_without_bits(graph_, secret, word);
    }
  }

  std::vector<Form> choose() {
    use_bits_at_hand();
    for (WordId word = 0; word < graph_.size(); ++word) {
      if (readers_[word] > 0) ask_for_bits(word);
    }
    if (members_.empty()) return std::move(forms_);
    decide_groups();
    use_bits_at_hand();
    return std::move(forms_);
  }

 private:
  /// A word whose bits would be of use.
  struct Member {
    WordId leader = 0;
    bool required = false;  ///< Whether some user cannot do without its bits.
    double saving = 0;      ///< Multiplications saved if its group has bits.
  };

  bool operands_have_bits(WordId word) const {
    const std::span<const Run> operands = graph_.moved_operands(word);
    return std::all_of(operands.begin(), operands.end(),
                       [&](const Run& operand) { return forms_[operand.word].has_bits; });
  }

  /// An adder on the operands' bits would give this sum's bits without a mask.
  bool is_decomposed_sum(WordId id) const {
    const Word& word = graph_[id];
    const bool adds = word.op == WordOp::add || word.op == WordOp::subtract;
    return adds && word.operand_count == 2 && forms_[id].has_bits &&
           !is_small(graph_, word.range) && word.range != Interval{0, graph_.prime() - 1};
  }

  /// Finds the words whose bits come for free, and the users that can then work on bits.
  void use_bits_at_hand() {
    for (WordId id = 0; id < graph_.size(); ++id) {
      if (readers_[id] == 0) continue;
      const Word& word = graph_[id];
      Form& form = forms_[id];
      const bool prefers_bits = form.method == Method::masked ||
                                (form.method == Method::lookup && word.op != WordOp::divide) ||
                                (form.secret && (is_rewiring(word.op) || is_decomposed_sum(id)));
      if (prefers_bits && operands_have_bits(id)) form.method = Method::bits;
      if ((form.method == Method::bits && word.op != WordOp::rank) || is_flag(word.range) ||
          (!form.secret && graph_.fits(word.range))) {
        form.has_bits = true;
      }
    }
  }

  /// A sorted or shuffled table would be decomposed whole, for the sake of one entry.
  bool is_dear_as_bits(WordId table) const {
    while (graph_[table].op == WordOp::narrow || graph_[table].op == WordOp::resize)
      table = graph_.operands(table).back().word;
    return graph_[table].op == WordOp::permute || graph_[table].op == WordOp::unpermute;
  }

  /// Whether a word can pass on the bits of its operands, instead of being decomposed itself.
  bool carries_bits(WordId id) const {
    const Word& word = graph_[id];
    if (word.op == WordOp::take && word.axis == 0 && is_dear_as_bits(graph_.operands(id)[1].word))
      return false;
    if (word.op != WordOp::narrow) return moves_bits(word.op) || word.op == WordOp::state;
    return !is_small(graph_, word.range) && graph_.fits(graph_[graph_.operands(id)[0].word].range);
  }

  std::vector<WordId> carried_by(WordId word) const {
    std::vector<WordId> sources;
    for (const Run& operand : graph_.moved_operands(word)) sources.push_back(operand.word);
    if (graph_[word].op != WordOp::state) return sources;
    for (const Body& body : module_.bodies) {
      for (const WordStore& store : body.stores) {
        if (store.slot != graph_[word].immediate) continue;
        for (const Cell cell : store.value) sources.push_back(cell.word);
      }
    }
    return sources;
  }

  double cost_of_decomposing(WordId id) const {
    const Word& word = graph_[id];
    if (!graph_.fits(word.range)) return std::numeric_limits<double>::infinity();
    return graph_.elements(id) * (is_small(graph_, word.range)
                                      ? cost_of_looked_up_bit * width_of(word.range)
                                      : masks_per_decomposition * mask_cost_);
  }

  double cost_of_carrying(WordId id) const {
    const Word& word = graph_[id];
    const bool chooses = word.op == WordOp::select || word.op == WordOp::choose;
    if (!chooses || !forms_[graph_.operands(id)[0].word].secret) return 0;
    return graph_.elements(id) * (width_of(word.range) - 1);
  }

  /// The groups are a union-find forest, and this finds the root.
  WordId leader_of(WordId word) {
    while (members_[word].leader != word) {
      WordId& leader = members_[word].leader;
      word = leader = members_[leader].leader;
    }
    return word;
  }

  /// Adds a word and all that would carry bits to it to the group of `companion`.
  void add_to_group(WordId first, WordId companion) {
    for (std::vector<WordId> pending{first}; !pending.empty();) {
      const WordId word = pending.back();
      pending.pop_back();
      if (forms_[word].has_bits) continue;
      const bool added = members_.try_emplace(word, Member{word}).second;
      const WordId leader = leader_of(companion);
      members_[leader_of(word)].leader = leader;
      if (!added) continue;
      members_[word].saving -=
          carries_bits(word) ? cost_of_carrying(word) : cost_of_decomposing(word);
      if (!carries_bits(word)) continue;
      const std::vector<WordId> sources = carried_by(word);
      pending.insert(pending.end(), sources.begin(), sources.end());
    }
  }

  WordId without_narrowing(WordId word) const {
    while (graph_[word].op == WordOp::narrow) word = graph_.operands(word)[0].word;
    return word;
  }

  /// For one element. All that is done to a table and constants shares one mask. What is done to
  /// its total is so little that only the rounds count.
  double cost_of_masking(WordId user, WordId masked) {
    const Word& word = graph_[user];
    const bool by_constant =
        word.operand_count == 1 ||
        (word.op == WordOp::less && graph_[graph_.operands(user)[1].word].op == WordOp::constant);
    if ((word.axis == 0 && graph_[without_narrowing(masked)].op != WordOp::total) || !by_constant ||
        masked_.insert(masked).second)
      return mask_cost_;
    return word.op == WordOp::less ? 0 : width_of(graph_[masked].range);
  }

  void ask_for_bits(WordId user) {
    const Method method = forms_[user].method;
    const bool required = method == Method::bits || method == Method::reciprocal;
    if (!required && method != Method::masked) return;
    std::optional<WordId> companion;
    for (const Run& operand : graph_.operands(user)) {
      const WordId word = operand.word;
      if (forms_[word].has_bits) continue;
      if (required || !companion) companion = word;
      add_to_group(word, *companion);
      if (required && !std::exchange(members_[word].required, true)) {
        members_[word].saving += cost_of_decomposing(word);
      }
    }
    if (!required)
      members_[*companion].saving += graph_.elements(user) * cost_of_masking(user, *companion);
  }

  void decide_groups() {
    std::unordered_map<WordId, double> savings;
    for (const auto& [word, member] : members_) savings[leader_of(word)] += member.saving;
    for (const auto& [word, member] : members_) {
      const bool in_bits = savings[leader_of(word)] >= 0;
      forms_[word].has_bits = in_bits || member.required;
      if (in_bits && carries_bits(word)) forms_[word].method = Method::bits;
    }
  }

  const Module& module_;
  const Graph& graph_;
  std::vector<std::uint32_t> readers_;
  std::vector<Form> forms_;
  double mask_cost_;
  std::unordered_map<WordId, Member> members_;
  std::unordered_set<WordId> masked_;
};

}  // namespace

bool is_small(const Graph& graph, const Interval& range) {
  return range.bits() <= widest_lookup && graph.fits(range);
}

std::vector<Form> choose_forms(const Module& module, const std::vector<bool>& secret) {
  return FormChoice(module, secret).choose();
}

}  // namespace medc::frontend::lowering
