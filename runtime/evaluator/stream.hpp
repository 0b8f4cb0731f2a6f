#pragma once

// Work on long tables that treats each entry alike is a *stream*. It is cut into pieces of a few
// thousand entries, and each piece goes through all of its gates, with random values of its own,
// before much else begins. So only the stream's inputs and results are ever whole, and what lies
// between stays near the cache. A few pieces take turns, so that one computes while another waits.

#include "runtime/evaluator/evaluator.hpp"

namespace medc::rt {

/// Vertices that are evaluated together, oldest first.
struct Portion {
  std::vector<Ref> vertices;
  std::uint32_t streamed_entries = 0;  ///< 0 unless it is a stream.
};

/// Sorts vertices, oldest first, into streams and the work between them, in the order in which they
/// can be evaluated. The last portion is no stream.
std::vector<Portion> set_streams_apart(std::vector<Ref> vertices, const Pacing& pacing);

Task<> run_stream(Evaluator& evaluator, Portion stream);

}  // namespace medc::rt
