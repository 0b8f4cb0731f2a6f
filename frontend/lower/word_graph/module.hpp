#pragma once

// A whole mediator as words: one graph, and what each function of the circuit takes from it.

#include "frontend/lower/word_graph/graph.hpp"
#include "ir/program/stmt.hpp"

namespace medc::frontend::lowering {

/// It happens where its `guard` is 1.
struct WordEffect {
  Effect::Kind kind = Effect::Kind::stop;
  Cell guard;
  Runs value = {};
  std::uint32_t recipient = 0;
  std::uint32_t site = 0;
  const ir::Stmt* statement = nullptr;  ///< Of a send or a stop.
  Runs lane_guards = {};                ///< If a draw has one for each lane, they replace `guard`.
  Cell client = {};                     ///< Who gets a reply.
};

struct WordStore {
  std::uint32_t slot = 0;
  Cells value;
  std::uint32_t site = 0;  ///< Of the last assignment to the slot's variable.
};

/// What one function or block of the circuit does: its effects and the state that it leaves.
struct Body {
  std::vector<WordEffect> effects;
  std::vector<WordStore> stores;
  Cells conditions;                      ///< Where it validates: all true if the message is valid.
  std::vector<std::uint32_t> then = {};  ///< The bodies that follow it, as in a `Block`.
  std::optional<Block::Loop> loop = {};
};

/// The leaves of a state variable that have one name, such as every `bids[i].price`.
struct WordSlot {
  std::string name;
  WordId word = 0;  ///< The one `state` word that reads it.
  bool temporary = false;
};

/// Where the lanes of an `input` word lie in the message.
struct Input {
  std::vector<std::uint32_t> offsets;
  std::uint32_t stride = 0;    ///< From one entry of a table to the next.
  bool is_shown = false;       ///< It is public, and the offsets count the shown lanes only.
  bool is_submission = false;  ///< It lies in a client's submission instead.
};

struct Module {
  explicit Module(BigInt prime) : graph(std::move(prime)) {}

  Body& operator[](Phase phase) { return bodies[static_cast<std::size_t>(phase)]; }
  const Body& operator[](Phase phase) const { return bodies[static_cast<std::size_t>(phase)]; }

  Graph graph;
  Names names;
  std::vector<WordSlot> slots;
  std::vector<Input> inputs;
  std::vector<LaneRange> shown;
  Cells kind_flags;  ///< If several kinds of message are secret, the input that is set for each.
  Cells submission_flags;  ///< The same for submissions.
  /// One for each phase, and then the blocks. Within a phase they are in the order in which they
  /// run.
  std::vector<Body> bodies = std::vector<Body>(phases.size());
};

/// Calls `visit(word)` for each time that a body's effects, stores and conditions read a word.
void for_each_root(const Body& body, auto&& visit) {
  for (const WordEffect& effect : body.effects) {
    visit(effect.guard.word);
    for (const Run& run : effect.value) visit(run.word);
    for (const Run& run : effect.lane_guards) visit(run.word);
    if (effect.kind == Effect::Kind::reply) visit(effect.client.word);
  }
  for (const WordStore& store : body.stores) {
    for (const Cell cell : store.value) visit(cell.word);
  }
  for (const Cell cell : body.conditions) visit(cell.word);
}

/// Returns for each word how often the bodies, and the words that they need, read it. A word with
/// no readers is not needed.
inline std::vector<std::uint32_t> count_readers(const Graph& graph, std::span<const Body> bodies) {
  std::vector<std::uint32_t> readers(graph.size());
  for (const Body& body : bodies) for_each_root(body, [&](WordId word) { ++readers[word]; });
  for (WordId word = graph.size(); word-- > 0;) {
    if (readers[word] == 0) continue;
    for (const Run& operand : graph.operands(word)) ++readers[operand.word];
  }
  return readers;
}

}  // namespace medc::frontend::lowering
