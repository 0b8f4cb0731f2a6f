#include <algorithm>

#include "runtime/agreement/graded_round.hpp"
#include "runtime/broadcast/broadcast.hpp"
#include "runtime/field/scalar.hpp"
#include "runtime/node/batch.hpp"
#include "runtime/wire/codec.hpp"
#include "sim/adversary/tricks.hpp"

namespace medc::sim::tricks {
namespace {

/// Whether this is a step of the broadcast of a proposal, under turn / k / proposals / proposer.
bool carries_proposal(const Draft& draft) {
  if (draft.layer() != rt::Layer::broadcast || draft.root() != rt::Root::turn) return false;
  const std::vector<std::uint64_t> path = draft.packet.header.path.components();
  return path.size() == 4 && path[2] == component_of(rt::TurnPart::proposals);
}

bool is_own_proposal(const Kit& kit, const Draft& draft) {
  return carries_proposal(draft) && draft.packet.header.path.components().back() == kit.self;
}

/// With clients, a proposal begins with a count of each agent's bundles.
rt::BundleCounts read_counts(const Kit& kit, rt::Reader& reader) {
  rt::BundleCounts counts(kit.protocol.settings().clients > 0 ? kit.thresholds().n : 0);
  for (std::uint64_t& count : counts) count = reader.number();
  return counts;
}

rt::Proposal proposal_in(const Kit& kit, const Draft& draft) {
  rt::Proposal proposal;
  rt::Reader reader(draft.packet.control);
  read_counts(kit, reader);
  while (!reader.finished() && !reader.failed()) {
    const auto sender = static_cast<AgentId>(reader.number());
    proposal.push_back({sender, static_cast<std::uint32_t>(reader.number())});
  }
  return proposal;
}

void set_proposal(const Kit& kit, Draft& draft, const rt::Proposal& proposal) {
  rt::Reader reader(draft.packet.control);
  draft.packet.control = rt::encode_proposal(proposal, read_counts(kit, reader));
}

/// A proposal that is still valid: in another order if no sender has two labels, and otherwise with
/// one label fewer.
rt::Proposal rival_of(rt::Proposal proposal) {
  AgentSet senders;
  for (const rt::Label& label : proposal) senders.set(label.sender % most_agents);
  if (proposal.size() > 1 && senders.count() == proposal.size()) {
    std::reverse(proposal.begin(), proposal.end());
  } else if (!proposal.empty()) {
    proposal.pop_back();
  }
  return proposal;
}

void set_ballot(Draft& draft, bool bit) {
  draft.packet.control = {static_cast<std::uint8_t>(rt::ballot_for(bit))};
}

}  // namespace

void equivocate(Kit& kit, Draft& draft) {
  if (!kit.is_victim(draft.to)) return kit.send(draft);
  Bytes& control = draft.packet.control;
  if (draft.layer() == rt::Layer::halting) return;
  if (draft.layer() == rt::Layer::agreement) {
    set_ballot(draft, control[0] == 0);
  } else if (carries_proposal(draft)) {
    set_proposal(kit, draft, rival_of(proposal_in(kit, draft)));
  } else if (!draft.packet.elements.empty()) {
    // Wrong shares get a cheater caught, so in some runs it keeps to what cannot be proved.
    if (kit.variant(2) == 0) kit.shift(draft.packet.elements, rt::scalar::one);
  } else if (!control.empty() && (draft.layer() == rt::Layer::broadcast || kit.variant(2) == 0)) {
    const std::uint64_t bits = std::min<std::uint64_t>(kit.thresholds().n, 7);
    control[0] ^= 1U << (kit.common_number(draft.packet.header.path) >> 8) % bits;
  }
  kit.send(draft);
}

void split_votes(Kit& kit, Draft& draft) {
  if (draft.layer() != rt::Layer::agreement) return kit.send(draft);
  if (!draft.is(rt::Layer::agreement, rt::AgreementStep::vote)) return;
  const bool side = kit.variant(2) == 0 ? kit.is_victim(draft.to) : draft.to % 2 == 0;
  const bool bit = side != (kit.common_number(draft.packet.header.path) >> 8 & 1);
  const auto cast = [&](rt::AgreementStep step) {
    draft.packet.header.step = static_cast<std::uint8_t>(step);
    set_ballot(draft, step == rt::AgreementStep::relay ? !bit : bit);
    if (step != rt::AgreementStep::relay || kit.dice.one_in(2)) kit.send(draft);
  };
  for (const rt::AgreementStep step :
       {rt::AgreementStep::vote, rt::AgreementStep::relay, rt::AgreementStep::echo2,
        rt::AgreementStep::echo3, rt::AgreementStep::echo4, rt::AgreementStep::echo5}) {
    cast(step);
  }
  // Ballots go to agreement / round / ballots, and decisions to the agreement itself.
  draft.packet.header.path = draft.packet.header.path.parent().parent();
  cast(rt::AgreementStep::decide);
}

void phantom_proposer(Kit& kit, Draft& draft) {
  if (is_dealing(draft) && draft.root() == rt::Root::input) return;
  if (is_own_proposal(kit, draft)) {
    rt::Proposal proposal = proposal_in(kit, draft);
    const std::uint64_t choice = kit.common_number(draft.packet.header.path) >> 8;
    const auto anyone = static_cast<AgentId>(choice / 4 % kit.thresholds().n);
    if (choice % 4 == 0) {
      proposal.push_back({anyone, 1});
    } else {
      proposal = {{kit.self, 1}};
    }
    set_proposal(kit, draft, proposal);
  }
  if (draft.layer() == rt::Layer::agreement && draft.root() == rt::Root::turn) {
    set_ballot(draft, true);
  }
  kit.send(draft);
}

void skip_tag(Kit& kit, Draft& draft) {
  if (is_dealing(draft) && draft.root() == rt::Root::input) {
    std::vector<std::uint64_t> path = draft.packet.header.path.components();
    ++path[2];
    draft.packet.header.path = path_from(path);
  } else if (is_own_proposal(kit, draft) && kit.protocol.settings().fifo) {
    set_proposal(kit, draft, {{kit.self, 2}});
  }
  kit.send(draft);
}

void false_counts(Kit& kit, Draft& draft) {
  if (is_own_proposal(kit, draft) && draft.is(rt::Layer::broadcast, rt::BroadcastStep::send)) {
    rt::Reader reader(draft.packet.control);
    rt::BundleCounts counts = read_counts(kit, reader);
    const std::uint64_t choice = kit.common_number(draft.packet.header.path) >> 8;
    std::uint64_t& one = counts[choice / 4 % counts.size()];
    if (choice % 4 == 0) {
      ++one;
    } else if (choice % 4 == 1) {
      one = UINT64_MAX;
    } else {
      counts.assign(counts.size(), 0);
    }
    draft.packet.control = rt::encode_proposal(proposal_in(kit, draft), counts);
  }
  if (draft.layer() == rt::Layer::agreement && draft.root() == rt::Root::turn) {
    set_ballot(draft, true);
  }
  kit.send(draft);
}

}  // namespace medc::sim::tricks
