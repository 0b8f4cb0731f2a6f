#pragma once

// Evaluates vertices in stages, so that all the multiplications and openings of one depth share a
// round. Their random values are drawn together beforehand. If tables need very many, the vertices
// go in several batches, each with its own.

#include <array>

#include "runtime/evaluator/evaluator.hpp"

namespace medc::rt {

/// What the vertices consume, but for reorderings.
Demand demand_of(const Field& field, std::span<const Ref> vertices);

/// For each vertex, an odd number if it takes a round, and else an even one. That of an operand is
/// lower, or the same and even. The vertices come oldest first.
std::vector<std::uint32_t> stages_of(std::span<const Ref> vertices);

class Stages {
 public:
  /// The vertices come oldest first. Their operands are done, or are among them.
  Stages(Evaluator& evaluator, std::vector<Ref> vertices, Demand afterwards = {});

  bool done() const { return done_; }
  /// Waits for the round under way, and goes on until the next has begun. Other work may then call
  /// the arithmetic while that round's messages travel.
  Task<> advance();

 private:
  /// Vertices whose values one call to the arithmetic gives.
  struct Call {
    std::vector<Ref> vertices;
    Task<Vec> task;
  };

  Task<> begin_batch();
  Task<> draw(std::vector<Ref> draws);
  Task<> begin_round();
  Task<Vec> start(std::span<const Ref> vertices);
  Task<> reorder(std::vector<Ref> alike);
  Vec collect(std::span<const Ref> vertices, std::size_t operand);

  Evaluator& evaluator_;
  const Field& field_;
  Demand afterwards_;
  std::vector<Ref> vertices_;
  std::size_t batched_ = 0;  // So many of them have gone into batches.
  bool begun_ = false;
  bool done_ = false;
  std::vector<std::pair<std::uint32_t, Ref>> batch_;  // With their stages, in order of those.
  std::size_t next_ = 0;
  std::vector<Call> round_;
};

}  // namespace medc::rt
