// The builder's table of words, and operations on whole values.

#include "frontend/lower/word_graph/word_builder.hpp"

#include <algorithm>

#include "frontend/base/limits.hpp"

namespace medc::frontend::lowering {
namespace {

constexpr WordId no_word = ~WordId{0};
constexpr std::size_t first_table_size = 256;
constexpr int small_constant_count = 1 << 20;

WordId& entry_at(std::vector<WordId>& entries, std::size_t index) {
  if (index >= entries.size()) entries.resize(index + 1, no_word);
  return entries[index];
}

std::size_t hash_word(const Word& word, std::span<const Run> operands) {
  std::uint64_t hash = word.range.hi.hash();
  const auto mix = [&](std::uint64_t high, std::uint64_t low) {
    hash = (hash ^ (high << 32 | low)) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 29;
  };
  mix(word.immediate, static_cast<std::uint64_t>(word.op));
  for (const Run& operand : operands) mix(operand.word, operand.start);
  return hash;
}

/// The longest run, of at most `most` lanes, with which the cells begin.
Run leading_run(std::span<const Cell> cells, std::size_t most) {
  Run run = Run::of(cells[0]);
  if (most > 1) run.stride = static_cast<std::int32_t>(cells[1].lane - cells[0].lane);
  while (run.lanes < most && cells[run.lanes] == run[run.lanes]) ++run.lanes;
  return run;
}

}  // namespace

Cells cells_of(const Run& run, std::uint32_t lanes) {
  Cells cells(lanes);
  for (std::uint32_t k = 0; k < lanes; ++k) cells[k] = run[k];
  return cells;
}

Cells cells_of(const Runs& runs) {
  Cells cells;
  for (const Run& run : runs) {
    for (std::uint32_t k = 0; k < run.lanes; ++k) cells.push_back(run[k]);
  }
  return cells;
}

Runs runs_of(std::span<const Cell> cells) {
  Runs runs;
  for (const Cell cell : cells) {
    Run* last = runs.empty() ? nullptr : &runs.back();
    if (last != nullptr && last->lanes == 1 && last->word == cell.word) {
      last->stride = static_cast<std::int32_t>(cell.lane - last->start);
    }
    if (last != nullptr && (*last)[last->lanes] == cell) {
      ++last->lanes;
    } else {
      runs.push_back(Run::of(cell));
    }
  }
  return runs;
}

WordBuilder::WordBuilder(Graph& graph)
    : graph_(graph), whole_field_{0, graph.prime() - 1}, table_(first_table_size, no_word) {
  zero_ = constant(0);
  one_ = constant(1);
}

const BigInt* WordBuilder::value_of(const Run& run) const {
  const Word& word = graph_[run.word];
  return word.op == WordOp::constant ? &word.range.lo : nullptr;
}

Run WordBuilder::constant(const BigInt& value) { return make({.range = {value, value}}, {}); }

Run WordBuilder::source(Word word) {
  if (is_single(word.range)) return constant(word.range.lo);
  const std::uint32_t lanes = word.lanes;
  const Run count = count_of(word.axis);
  const bool is_counted = is_draw(word.op) && word.axis != 0;
  word.secret = word.secret || is_draw(word.op);
  return whole_word(append(std::move(word), {&count, is_counted ? 1U : 0U}), lanes);
}

Run WordBuilder::make(WordOp op, std::initializer_list<Run> operands, Interval range,
                      std::uint32_t immediate) {
  std::uint32_t lanes = 1;
  for (const Run& operand : operands) lanes = std::max(lanes, operand.lanes);
  return make({op, lanes, immediate, std::move(range)}, operands);
}

Run WordBuilder::make(Word word, std::span<const Run> operands) {
  if (word.op != WordOp::constant && is_single(word.range)) return constant(word.range.lo);
  const std::uint32_t lanes = word.lanes;
  WordId& found = entry(word, operands);
  if (found == no_word) found = append(std::move(word), operands);
  return whole_word(found, lanes);
}

bool WordBuilder::is_same(WordId known, const Word& word, std::span<const Run> operands) const {
  const Word& other = graph_[known];
  return other.op == word.op && other.lanes == word.lanes && other.immediate == word.immediate &&
         (other.body == body_ || other.op == WordOp::constant) && other.range == word.range &&
         std::ranges::equal(graph_.operands(known), operands);
}

WordId& WordBuilder::entry(const Word& word, std::span<const Run> operands) {
  if (!operands.empty()) {
    const WordId latest = std::ranges::max(operands, {}, &Run::word).word;
    WordId& first = entry_at(first_users_, latest);
    if (first == no_word || is_same(first, word, operands)) return first;
  } else if (word.range.lo >= 0 && word.range.lo < small_constant_count) {
    return entry_at(small_constants_, word.range.lo.to_int64().value_or(0));
  }
  if (2 * table_used_ >= table_.size()) grow_table();
  for (std::size_t probe = hash_word(word, operands);; ++probe) {
    WordId& found = table_[probe & (table_.size() - 1)];
    if (found == no_word) ++table_used_;
    if (found == no_word || is_same(found, word, operands)) return found;
  }
}

WordId WordBuilder::append(Word word, std::span<const Run> operands) {
  const ir::SourceLocation& location = graph_.sites[context_.site].location;
  if (graph_.size() >= limits::operations) {
    throw TooLarge{location, "operations", limits::operations};
  }
  if (graph_.operand_total() + operands.size() > limits::operands) {
    throw TooLarge{location, "operands", limits::operands};
  }
  const bool has_own_axis = works_on_tables(word.op) && word.op != WordOp::reveal;
  for (const Run& operand : operands) {
    const Word& source = graph_[operand.word];
    word.secret = word.op != WordOp::reveal && (word.secret || source.secret);
    if (has_own_axis || source.axis == 0) continue;
    if (word.axis != 0 && word.axis != source.axis) throw NotWide{};
    word.axis = source.axis;
  }
  word.context = context_;
  word.body = body_;
  effort_ += static_cast<double>(word.lanes) * operands.size();
  return graph_.add(std::move(word), operands);
}

void WordBuilder::grow_table() {
  std::vector<bool> listed(graph_.size());
  for (const WordId word : table_) {
    if (word != no_word) listed[word] = true;
  }
  table_.assign(4 * table_.size(), no_word);
  // In the graph's order, which is also the order of memory.
  for (WordId word = 0; word < graph_.size(); ++word) {
    if (!listed[word]) continue;
    std::size_t probe = hash_word(graph_[word], graph_.operands(word));
    while (table_[probe & (table_.size() - 1)] != no_word) ++probe;
    table_[probe & (table_.size() - 1)] = word;
  }
}

void WordBuilder::forget() {
  table_.assign(first_table_size, no_word);
  table_used_ = 0;
  first_users_.clear();
  small_constants_ = {zero_.word, one_.word};
}

bool WordBuilder::is_public(const Run& run) {
  const Word& word = graph_[run.word];
  relies_on_slots_ = relies_on_slots_ || (!word.secret && word.op != WordOp::constant);
  return !word.secret;
}

std::optional<std::array<Run, 2>> WordBuilder::match(const Run& run, WordOp op) const {
  if (graph_[run.word].op != op) return std::nullopt;
  const std::span<const Run> operands = graph_.operands(run.word);
  if (operands.size() != 2) return std::nullopt;
  return std::array{operands[0].through(run), operands[1].through(run)};
}

Cells WordBuilder::map(std::span<const std::span<const Cell>> values, const Operation& operation) {
  std::size_t size = 1;
  for (const std::span<const Cell> value : values) {
    if (value.size() != 1) size = value.size();
  }
  Cells result;
  result.reserve(size);
  std::vector<Run> runs(values.size());
  while (result.size() < size) {
    const std::size_t done = result.size();
    // Doubling keeps the search linear when one operand has long runs and another short ones.
    std::size_t lanes = 1;
    for (std::size_t tried = 1; lanes == tried && tried <= size - done;) {
      lanes = std::min(tried *= 2, size - done);
      for (std::size_t i = 0; i < values.size(); ++i) {
        const bool scalar = values[i].size() == 1;
        runs[i] = scalar ? Run::of(values[i][0]) : leading_run(values[i].subspan(done), lanes);
        if (!scalar) lanes = runs[i].lanes;
      }
    }
    for (Run& run : runs) {
      if (lanes == 1) run.stride = 0;
      run.lanes = run.stride == 0 ? 1 : static_cast<std::uint32_t>(lanes);
    }
    const Run made = operation(runs);
    for (std::uint32_t k = 0; k < lanes; ++k) result.push_back(made[k]);
  }
  return result;
}

Cells WordBuilder::select(Cell flag, std::span<const Cell> a, std::span<const Cell> b) {
  return map({a, b},
             [&](std::span<const Run> runs) { return select(Run::of(flag), runs[0], runs[1]); });
}

}  // namespace medc::frontend::lowering
