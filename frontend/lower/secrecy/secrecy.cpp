#include "frontend/lower/secrecy/secrecy.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace medc::frontend::lowering {
namespace {

bool is_secret_source(const Word& word) {
  return is_draw(word.op) ||
         (word.secret && (word.op == WordOp::input || word.op == WordOp::field_input));
}

void spread(const Graph& graph, std::vector<bool>& secret) {
  for (WordId word = 0; word < graph.size(); ++word) {
    if (graph[word].op == WordOp::reveal) continue;
    for (const Run& operand : graph.operands(word)) {
      if (secret[operand.word]) secret[word] = true;
    }
  }
}

struct SecretTrail {
  WordId source = 0;  ///< A draw, or a word without operands.
  bool through_condition = false;
};

SecretTrail trace_secret(const Graph& graph, const std::vector<bool>& secret, WordId word) {
  const auto is_secret = [&](const Run& operand) { return secret[operand.word]; };
  bool through_condition = false;
  while (graph[word].operand_count > 0 && !is_draw(graph[word].op)) {
    const std::span<const Run> values = graph.moved_operands(word);
    const bool in_values = std::any_of(values.begin(), values.end(), is_secret);
    const std::span<const Run> operands = in_values ? values : graph.operands(word);
    through_condition = through_condition || !in_values;
    word = std::find_if(operands.begin(), operands.end(), is_secret)->word;
  }
  return {word, through_condition};
}

std::string explain(const Module& module, const std::vector<bool>& secret, const WordStore& store,
                    WordId word) {
  const SecretTrail trail = trace_secret(module.graph, secret, word);
  return fmt::format("line {} assigns it, and {} depends on {}",
                     module.graph.sites[store.site].origin.line,
                     trail.through_condition ? "a condition or an index" : "the value",
                     source_of_secret(module, secret, trail.source));
}

}  // namespace

std::string source_of_secret(const Module& module, const std::vector<bool>& secret, WordId word) {
  word = trace_secret(module.graph, secret, word).source;
  const Word& source = module.graph[word];
  if (source.op == WordOp::state) {
    return fmt::format("the secret '{}'", module.slots[source.immediate].name);
  }
  if (is_draw(source.op)) return "a random draw";
  const bool is_submitted = module.inputs[source.immediate].is_submission;
  const Cells& flags = is_submitted ? module.submission_flags : module.kind_flags;
  const bool is_kind = std::ranges::count(flags, word, &Cell::word) > 0;
  return fmt::format("{}a {}", is_kind ? "the kind of " : "",
                     is_submitted ? "submission" : "message");
}

Secrets infer_secrets(const Module& module, const Cells& known) {
  Secrets secrets{std::vector<bool>(module.graph.size()),
                  {module.slots.size(), "nothing stored in it depends on a secret"}};
  std::vector<bool>& secret = secrets.words;
  for (WordId word = 0; word < module.graph.size(); ++word) {
    secret[word] = is_secret_source(module.graph[word]);
  }
  for (const Cell cell : known) secret[cell.word] = false;
  for (bool changed = true; changed;) {
    changed = false;
    spread(module.graph, secret);
    for (const Body& body : module.bodies) {
      for (const WordStore& store : body.stores) {
        const WordId slot = module.slots[store.slot].word;
        const auto cause = std::find_if(store.value.begin(), store.value.end(),
                                        [&](Cell cell) { return secret[cell.word]; });
        if (secret[slot] || cause == store.value.end()) continue;
        secrets.reasons[store.slot] = explain(module, secret, store, cause->word);
        secret[slot] = changed = true;
      }
    }
  }
  return secrets;
}

}  // namespace medc::frontend::lowering
