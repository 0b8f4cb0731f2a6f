#include "runtime/evaluator/stream.hpp"

#include <algorithm>
#include <deque>
#include <limits>
#include <map>
#include <set>
#include <unordered_map>

#include "runtime/evaluator/stages.hpp"

namespace medc::rt {
namespace {

/// The entries that a vertex works on one by one, or 0 if it does not.
std::uint32_t entries_walked(const Vertex& vertex) {
  const bool sums = vertex.op == Op::total;
  const Shape& shape = sums ? vertex.operands[0]->shape : vertex.shape;
  if (!shape.table || vertex.is_edit() || vertex.job == Vertex::Job::reorder) return 0;
  const bool walks =
      sums || vertex.op == Op::take || rule_of(vertex.op).length != GateRule::Length::as_last;
  return walks ? shape.entries : 0;
}

/// Whether a piece of a vertex that walks needs only the same piece of this operand.
bool reads_piece(const Vertex& vertex, std::size_t operand) {
  return vertex.operands[operand]->shape.table && (vertex.op != Op::take || operand == 0);
}

std::size_t widest_table(const Vertex& vertex) {
  std::size_t lanes = vertex.shape.lanes;
  for (std::size_t index = 0; index < vertex.operands.size(); ++index) {
    if (!reads_piece(vertex, index)) continue;
    lanes = std::max<std::size_t>(lanes, vertex.operands[index]->shape.lanes);
  }
  return lanes;
}

/// Gives streams odd levels, and other work even ones. Each level needs only those before it.
class Levels {
 public:
  Levels(std::span<const Ref> vertices, const std::set<std::uint32_t>& long_tables)
      : vertices_(vertices), places_(vertices.size()) {
    for (std::size_t index = 0; index < vertices.size(); ++index) {
      vertices[index]->scratch = index + 1;
      const std::uint32_t entries = entries_walked(*vertices[index]);
      places_[index].entries = long_tables.contains(entries) ? entries : 0;
      place_early(*vertices[index], places_[index]);
    }
    for (std::size_t index = vertices.size(); index-- > 0;) delay(*vertices[index], places_[index]);
    for (const Ref& ref : vertices) ref->scratch = 0;
  }

  /// Its level, and the entries of its stream.
  std::pair<std::uint32_t, std::uint32_t> of(std::size_t index) const {
    return {places_[index].level, places_[index].entries};
  }

 private:
  static constexpr std::uint32_t unread = std::numeric_limits<std::uint32_t>::max();

  struct Place {
    std::uint32_t entries = 0;
    std::uint32_t level = 0;
    std::uint32_t latest = unread;  ///< The last level that its readers allow.
    bool from_nothing = false;      ///< It is made of randomness and of small wires alone.
    bool waits = false;             ///< Its operands take less room than it does.
  };

  Place* place_of(const Ref& ref) {
    return ref->scratch == 0 ? nullptr : &places_[ref->scratch - 1];
  }

  /// Whether the vertex may share a level with this operand.
  bool joins(const Vertex& vertex, const Place& place, std::size_t operand) {
    const Place& other = *place_of(vertex.operands[operand]);
    return place.entries == other.entries && (place.entries == 0 || reads_piece(vertex, operand));
  }

  void place_early(const Vertex& vertex, Place& place) {
    std::size_t lanes_read = 0;
    place.from_nothing = place.entries > 0 && vertex.op != Op::table;
    for (std::size_t index = 0; index < vertex.operands.size(); ++index) {
      const Ref& operand = vertex.operands[index];
      const Place* other = place_of(operand);
      if (other != nullptr) {
        place.level = std::max(place.level, other->level + (joins(vertex, place, index) ? 0 : 1));
      }
      if (!operand->shape.table || (other != nullptr && other->from_nothing)) continue;
      place.from_nothing = false;
      lanes_read += operand->shape.lanes;
    }
    if (place.level % 2 != (place.entries > 0 ? 1 : 0)) ++place.level;
    const bool widens = vertex.job == Vertex::Job::local && vertex.op != Op::table &&
                        lanes_read < vertex.shape.lanes;
    place.waits = place.entries > 0 && vertex.shape.table && (place.from_nothing || widens);
  }

  /// What would have to be kept whole for a later stream is made in that stream instead.
  void delay(const Vertex& vertex, Place& place) {
    if (place.waits && place.latest != unread) place.level = place.latest - 1 + place.latest % 2;
    for (std::size_t index = 0; index < vertex.operands.size(); ++index) {
      Place* other = place_of(vertex.operands[index]);
      if (other == nullptr) continue;
      other->latest = std::min(other->latest, place.level - (joins(vertex, place, index) ? 0 : 1));
    }
  }

  std::span<const Ref> vertices_;
  std::vector<Place> places_;
};

class PieceStream {
 public:
  PieceStream(Evaluator& evaluator, Portion portion)
      : evaluator_(evaluator),
        graph_(evaluator.graph()),
        vertices_(std::move(portion.vertices)),
        entries_(portion.streamed_entries),
        piece_entries_(piece_entries()) {
    std::vector<std::uint32_t> uses(vertices_.size(), 1);
    for (const Ref& ref : vertices_) {
      for (const Ref& operand : ref->operands) {
        if (const auto found = indices_.find(operand.get()); found != indices_.end()) {
          ++uses[found->second];
        }
      }
      indices_.emplace(ref.get(), indices_.size());
    }
    for (std::size_t index = 0; index < vertices_.size(); ++index) {
      const Shape& shape = vertices_[index]->shape;
      if (vertices_[index]->uses == uses[index]) continue;
      const Field& field = graph_.field();
      results_.push_back({index, shape.table ? field.vec(shape.size()) : field.zeros(shape.lanes)});
    }
  }

  Task<> run() {
    evaluator_.arithmetic().expect(demand_of(graph_.field(), vertices_));
    std::deque<Piece> pieces;
    for (std::uint32_t first = 0; first < entries_ || !pieces.empty();) {
      if (first < entries_ && pieces.size() < Pacing::pieces_in_flight) {
        pieces.push_front(cut_piece(first));
        first += pieces.front().entries;
      }
      Piece piece = std::move(pieces.front());
      pieces.pop_front();
      co_await piece.stages->advance();
      piece.stages->done() ? keep_results(piece) : pieces.push_back(std::move(piece));
    }
    for (Result& result : results_) vertices_[result.index]->finish(std::move(result.value));
  }

 private:
  /// A vertex that something outside the stream reads.
  struct Result {
    std::size_t index;
    Vec value;
  };
  struct Piece {
    std::uint32_t first;
    std::uint32_t entries;
    std::unique_ptr<Stages> stages;
    std::vector<Ref> results;
  };

  std::uint32_t piece_entries() const {
    std::size_t widest = 1;
    std::size_t abreast = 1;
    std::map<std::uint32_t, std::size_t> by_round;
    const std::vector<std::uint32_t> stages = stages_of(vertices_);
    for (std::size_t index = 0; index < stages.size(); ++index) {
      widest = std::max(widest, widest_table(*vertices_[index]));
      if (stages[index] % 2 == 0) continue;
      abreast = std::max(abreast, by_round[stages[index]] += vertices_[index]->shape.lanes);
    }
    const std::size_t lanes = std::clamp(abreast, widest, Pacing::wires_abreast * widest);
    return std::max<std::size_t>(evaluator_.pacing().piece / lanes, 1);
  }

  Piece cut_piece(std::uint32_t first) {
    Piece piece{first, std::min(piece_entries_, entries_ - first), nullptr, {}};
    std::vector<Ref> all;
    std::vector<Ref> parts;
    std::unordered_map<const Vertex*, Ref> slices;
    for (const Ref& ref : vertices_) {
      std::vector<Ref> operands = ref->operands;
      for (std::size_t index = 0; index < operands.size(); ++index) {
        if (!reads_piece(*ref, index)) continue;
        Ref& operand = operands[index];
        if (!operand->done()) {
          operand = parts[indices_.at(operand.get())];
          continue;
        }
        Ref& slice = slices[operand.get()];
        if (!slice) all.push_back(slice = graph_.slice(operand, first, piece.entries));
        operand = slice;
      }
      Shape shape = ref->shape;
      if (shape.table) shape.entries = piece.entries;
      parts.push_back(graph_.part_of(*ref, shape, first, std::move(operands)));
      all.push_back(parts.back());
    }
    for (const Result& result : results_) piece.results.push_back(parts[result.index]);
    piece.stages = std::make_unique<Stages>(evaluator_, std::move(all));
    return piece;
  }

  void keep_results(const Piece& piece) {
    for (std::size_t index = 0; index < results_.size(); ++index) {
      const Vertex& part = *piece.results[index];
      Vec& whole = results_[index].value;
      if (!part.shape.table) graph_.field().add(whole, whole, part.value);
      for (std::size_t lane = 0; part.shape.table && lane < part.shape.lanes; ++lane) {
        whole.span(lane * entries_ + piece.first, piece.entries)
            .assign(part.value.view(lane * piece.entries, piece.entries));
      }
    }
  }

  Evaluator& evaluator_;
  Graph& graph_;
  std::vector<Ref> vertices_;
  std::uint32_t entries_;
  std::uint32_t piece_entries_;
  std::unordered_map<const Vertex*, std::size_t> indices_;
  std::vector<Result> results_;
};

}  // namespace

std::vector<Portion> set_streams_apart(std::vector<Ref> vertices, const Pacing& pacing) {
  // Narrow tables go with the wide ones of as many entries, which they read and are read by.
  std::set<std::uint32_t> long_tables;
  for (const Ref& ref : vertices) {
    const std::uint32_t entries = entries_walked(*ref);
    if (entries > 1 && entries * widest_table(*ref) > pacing.long_table())
      long_tables.insert(entries);
  }
  std::vector<Portion> portions;
  if (long_tables.empty()) {
    portions.push_back({std::move(vertices)});
    return portions;
  }
  const Levels levels(vertices, long_tables);
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::vector<Ref>> by_level;
  for (std::size_t index = 0; index < vertices.size(); ++index) {
    by_level[levels.of(index)].push_back(std::move(vertices[index]));
  }
  for (auto& [level, members] : by_level) portions.push_back({std::move(members), level.second});
  if (portions.back().streamed_entries > 0) portions.emplace_back();
  return portions;
}

Task<> run_stream(Evaluator& evaluator, Portion stream) {
  PieceStream running(evaluator, std::move(stream));
  co_await running.run();
}

}  // namespace medc::rt
