// Flattens trees of additions.

#include "frontend/lower/plan/plan.hpp"

namespace medc::frontend::lowering {
namespace {

/// Shorter sums are cheaper as they are than as a gather and a `sum`.
constexpr std::size_t fewest_terms = 4;

}  // namespace

void flatten_sums(Module& module) {
  Graph& graph = module.graph;
  std::vector<std::uint32_t> readers = count_readers(graph, module.bodies);
  std::vector<Run> terms;
  std::vector<Run> pending;
  for (WordId word = graph.size(); word-- > 0;) {
    if (graph[word].op != WordOp::add || readers[word] == 0) continue;
    terms.clear();
    pending.assign(graph.operands(word).rbegin(), graph.operands(word).rend());
    while (!pending.empty()) {
      const Run term = pending.back();
      pending.pop_back();
      const Word& part = graph[term.word];
      const bool partial = part.op == WordOp::add || part.op == WordOp::narrow;
      if (!partial || readers[term.word] != 1 || part.lanes != term.lanes ||
          part.axis != graph[word].axis || part.body != graph[word].body) {
        terms.push_back(term);
        continue;
      }
      readers[term.word] = 0;
      const std::span<const Run> inner = graph.operands(term.word);
      for (auto next = inner.rbegin(); next != inner.rend(); ++next) {
        pending.push_back(next->through(term));
      }
    }
    if (terms.size() >= fewest_terms && terms.size() > graph[word].operand_count) {
      graph.replace_operands(word, terms);
    }
  }
}

}  // namespace medc::frontend::lowering
