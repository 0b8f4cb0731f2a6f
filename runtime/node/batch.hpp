#pragma once

// Agrees on a turn's batch: the messages that the mediator reads in it, and their order. These are
// the paper's phases k1 and k2.
//
// Each agent broadcasts a proposal, which lists the labels that it has completed and no turn has
// used, as pairs of varints (sender, tag). A proposal is valid if its labels are distinct, unused
// and within their senders' windows, and on `fifo` channels skip none. A proposer qualifies for the
// core set at an agent that has completed every label of its valid proposal. The batch is the union
// of the core set's proposals.
//
// With clients a proposal begins with n varints: how many bundles of each agent the proposer has.
// It then qualifies only where those have been delivered too, and may list no label.

#include "runtime/intake/intake.hpp"
#include "runtime/node/input_sharings.hpp"
#include "runtime/suite/arithmetic.hpp"

namespace medc::rt {

/// The component of a path that follows turn / k. The next one is the proposer.
enum class TurnPart : std::uint8_t { proposals, core_set };

using Proposal = std::vector<Label>;

/// What a turn has agreed on.
struct Batch {
  std::vector<Label> labels;
  /// Those that an honest agent has proposed, with counts that it took after they were sent.
  std::set<Label> witnessed;
  BundleCounts bundles;  ///< For each agent, the most that a proposal has.
};

Bytes encode_proposal(const Proposal& proposal, const BundleCounts& bundles = {});
std::size_t most_proposal_bytes(const Settings& settings);

/// The union, by summed rank and then by label. A proposal ranks last what it lacks. On `fifo`
/// channels each proposal ranks a sender's messages by their tags, and so the sum does too.
std::vector<Label> merge_proposals(std::span<const Proposal> proposals);

/// The labels that t + 1 of the proposals list.
std::set<Label> witnessed_labels(std::span<const Proposal> proposals, const Thresholds& thresholds);

/// `intake` is null if there are no clients.
Task<Batch> agree_on_batch(Arithmetic& arithmetic, const Protocol& protocol,
                           const SharingScheme& scheme, const InputSharings& inputs,
                           const Intake* intake, std::uint64_t turn);

}  // namespace medc::rt
