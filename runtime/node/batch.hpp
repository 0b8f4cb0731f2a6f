#pragma once

// Agreement on the messages that the mediator reads in one turn, and on their order (the paper's
// phases k1 and k2).
//
// Each agent broadcasts the labels that wait at it, under turn / k / 0 / proposer, as pairs of
// varints (sender, tag). It votes, under turn / k / 1 / proposer, for a proposal of unused labels
// in their senders' windows, once it has completed them all. The batch is the union of the core
// set's proposals.

#include "runtime/node/input_sharings.hpp"
#include "runtime/suite/arithmetic.hpp"

namespace medc::rt {

using Proposal = std::vector<Label>;

Bytes encode_proposal(const Proposal& proposal);
std::size_t most_proposal_bytes(const Settings& settings);

/// The union, by summed rank and then by label. A proposal ranks last what it lacks. On `fifo`
/// channels each proposal ranks a sender's messages by their tags, and so the sum does too.
std::vector<Label> merge_proposals(std::span<const Proposal> proposals);

Task<std::vector<Label>> agree_on_batch(Arithmetic& arithmetic, const Protocol& protocol,
                                        const SharingScheme& scheme, const InputSharings& inputs,
                                        std::uint64_t turn);

}  // namespace medc::rt
