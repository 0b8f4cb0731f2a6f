#pragma once

// The ways in which a corrupt agent cheats. Each is the `Trick` behind one `Strategy`.

#include "sim/adversary/kit.hpp"

namespace medc::sim::tricks {

// On any message: traffic_tricks.cpp.

/// Stops for good, often in the middle of a message to all, or just as the run is ending.
void crash(Kit& kit, Draft& draft);
/// Sends its victims nothing, or nothing of some layers.
void withhold(Kit& kit, Draft& draft);
/// Also sends old messages, its own and others', as they were or under the present path.
void replay(Kit& kit, Draft& draft);
/// Also sends messages for instances that are yet to begin or never will, past what is held.
void flood(Kit& kit, Draft& draft);
/// Sends damaged bytes: cut short, too long, or with bits flipped.
void mangle(Kit& kit, Draft& draft);

// On shares: share_tricks.cpp.

/// Wrong shares in every opening and delivery.
void garbage(Kit& kit, Draft& draft);
/// Wrong shares at delivery only, on which the coalition agrees, so that they lie on a polynomial
/// with as many honest shares as can be.
void forge_delivery(Kit& kit, Draft& draft);
/// Deals each agent something unrelated to what the others get.
void bad_dealer(Kit& kit, Draft& draft);
/// Deals its victims another polynomial, or nothing, while the coalition claims that all is well.
void partial_dealer(Kit& kit, Draft& draft);
/// Shares, quite consistently, a message to the mediator that is no valid one.
void malformed(Kit& kit, Draft& draft);
/// The same with one element off by one, which may or may not leave it valid.
void nudge_message(Kit& kit, Draft& draft);
/// Deals, quite consistently, switches that leave every table as it is.
void fixed_order(Kit& kit, Draft& draft);
/// Deals, quite consistently, a switch that is no bit.
void wrong_switches(Kit& kit, Draft& draft);

// On agreement: agreement_tricks.cpp.

/// Tells its victims something else than the others, at every layer.
void equivocate(Kit& kit, Draft& draft);
/// Casts every ballot of a round at once, and a different one to each agent.
void split_votes(Kit& kit, Draft& draft);
/// Proposes labels that never complete, or that are used or repeated.
void phantom_proposer(Kit& kit, Draft& draft);
/// Shares its first message under the second tag, and proposes that.
void skip_tag(Kit& kit, Draft& draft);
/// Proposes none of the bundles, or bundles that never come, and votes for every proposal.
void false_counts(Kit& kit, Draft& draft);

// On clients: intake_tricks.cpp.

/// Hands over no envelope and no seed. It may also attest to only some agents, or not at all.
void withhold_envelopes(Kit& kit, Draft& draft);
/// Hands over wrong seeds, and damaged envelopes or others than were asked for.
void wrong_seeds(Kit& kit, Draft& draft);
/// Attests envelopes that do not exist, that it has attested before or never opened, and old ones
/// after their corrections. It also asks for the seeds of every envelope.
void attest_falsely(Kit& kit, Draft& draft);
/// Keeps the digests of another agent's bundle for that.
void note_bundle(Kit& kit, ByteView message);
/// Changes every verdict, reply and publication, and may publish one of its own.
void forge_answers(Kit& kit, rt::Answers& answers);

// On the suites for n <= 3t + live: statistical_tricks.cpp.

/// Proves a crossing other than the one that was signed, to an agent left outside the committee.
void forge_signature(Kit& kit, Draft& draft);
/// Gives its victims tags that contradict what it signed, and wrong samples of others'.
void disown_signature(Kit& kit, Draft& draft);
/// Leaves its victims out of its dealings, and gives nobody the means to recover a share.
void starve_share(Kit& kit, Draft& draft);
/// Deals, quite consistently, a triple whose product is wrong.
void wrong_triples(Kit& kit, Draft& draft);

/// Whether this is what a dealer first gives an agent, in any suite. The shares come first in it.
bool is_dealing(const Draft& draft);

}  // namespace medc::sim::tricks
