#pragma once

// How much of a turn's work the evaluator takes on at once. These sizes decide which packets are
// sent, so all agents of a run must have the same, and a change needs a new `wire_version`.

#include <algorithm>

#include "runtime/base/limits.hpp"

namespace medc::rt {

struct Pacing {
  explicit constexpr Pacing(const Capacity& capacity = Capacity())
      : piece(std::max<std::size_t>(capacity.turn_bytes >> 9, 1)) {}

  /// The elements of the widest wire of one piece of a stream.
  std::size_t piece;
  static constexpr std::size_t pieces_in_flight = 3;
  /// A piece is shortened for at most so many wires that are worked on side by side.
  static constexpr std::size_t wires_abreast = 16;

  /// Tables of more elements than this are streamed.
  std::size_t long_table() const { return 4 * piece; }
  /// A message with more checks than this has them made a piece at a time.
  std::size_t long_message() const { return 16 * piece; }
  /// The random elements of tables that are drawn together.
  std::size_t drawn_at_once() const { return 4 * piece; }
  /// A loop's work is done once it has gathered so many gates, or gates of so many elements.
  std::size_t gathered_gates() const { return piece; }
  std::size_t gathered_elements() const { return 128 * piece; }
};

}  // namespace medc::rt
