#pragma once

// The local gates that only move elements about. Each takes a vertex whose operands are done.

#include "runtime/evaluator/vertex.hpp"

namespace medc::rt {

/// Fills `out` with copies of `pattern`, which may be its own beginning.
void tile(Span out, View pattern);

/// `gather`.
void gather_lanes(Span out, const Vertex& vertex);
/// `table`.
void gather_entries(Span out, const Vertex& vertex);
/// The table's entries one after another, and then zeros.
void flatten(Span out, const Vertex& table);
/// `resize`, with the patches of an edit.
Vec resized(const Field& field, Vertex& vertex);
/// `take`, and `unpermute` by an order in the clear.
void take_entries(Span out, const Vertex& vertex);
/// `put`, and `permute` by an order in the clear.
Vec put_entries(const Field& field, Vertex& vertex);
/// `rank` of bits in the clear.
void rank_in_clear(const Field& field, Span out, View bits);

}  // namespace medc::rt
