#pragma once

// Tags that let a recipient find t + 1 honest shares among forged ones.
//
// Each value s travels with (r, r³ + r·s) for a fresh random r. A forger, who does not know r, must
// hit a root of a non-zero polynomial of degree at most 2 in it, whatever s is. With the simpler
// tag r·s, a forger could shift the shares so that the tag holds exactly when a guess at s is
// right.

#include "contract/protocol.hpp"
#include "runtime/engine/context.hpp"
#include "runtime/evaluator/graph.hpp"

namespace medc::rt {

/// How many tags each value needs; none where n > 3t + live, since errors can then be corrected.
std::size_t tags_per_value(const Protocol& protocol);
/// log2 of the chance that some agent accepts a forgery in a run, with this many tags per value.
double log2_forgery_chance(const Protocol& protocol, std::size_t tags);

/// The values s, then r and r³ + r·s for each tag.
std::vector<Ref> attach_tags(Graph& graph, const Ref& message, std::size_t tags);

/// Tries each set of t + 1 agents once, as their shares come.
class TagChecker {
 public:
  TagChecker(Context& context, std::size_t width, std::size_t tags);

  /// The message, if these shares complete a set whose tags hold. They must have the right length.
  std::optional<Vec> add(AgentId from, Vec shares);

 private:
  std::optional<Vec> try_set(const AgentSet& agents) const;

  Context& context_;
  std::size_t width_;
  std::size_t tags_;
  std::vector<Vec> shares_;
  std::vector<AgentId> heard_;
};

}  // namespace medc::rt
