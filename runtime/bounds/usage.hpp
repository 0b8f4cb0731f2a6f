#pragma once

// How often a run uses each sub-protocol, as formulas. The counts hold in expectation against any
// scheduler and `live` malicious agents. docs/bounds.md derives them, under the same names.
//
// Whatever can change with n, t, N or the size of the circuit is a variable. A number in a formula
// depends at most on the suite, the field, and the shape of the program.

#include "contract/circuit/costs.hpp"
#include "contract/protocol.hpp"
#include "runtime/bounds/formula.hpp"
#include "runtime/evaluator/demand.hpp"
#include "runtime/suite/suite.hpp"

namespace medc::rt {

/// The variables of a protocol's formulas, and the counts that follow from them at once.
struct Variables {
  /// `gates` are those that the report gives. A caller that lacks them passes none, which changes
  /// how the formulas read, and leaves them true.
  Variables(const Protocol& protocol, const Repetitions& repetitions, const Cost& gates);

  const Settings& settings;
  RunCost cost;
  std::unique_ptr<SharingScheme> scheme;
  std::size_t words = 0;  ///< In a field element.

  Formula n, t, live, messages_per_agent;
  Formula pairs, quorum;
  Formula inputs;        ///< The messages that the mediator is sent.
  Formula attestations;  ///< Of one agent.
  Formula envelope;      ///< Its bytes.
  Formula turns;         ///< `assumed_turns` if it is not responsive.
  Formula sends;         ///< Its messages to one agent.
  Formula upstream, downstream, tags;
  Formula tag_values;
  Formula rounds;
  Formula besides;  ///< The values that are drawn or opened, besides those of multiplications.
  Formula work;     ///< Those and the multiplications: all that needs messages.
  /// How many times more sampling takes than is prepared for it, if a second attempt is likely.
  std::optional<Formula> resampling;
  Formula signature_repeats, triple_repeats;
  Formula orders, shuffled, switches;  ///< As in `Work`.
};

struct Usage {
  explicit Usage(const Variables& of);

  /// With those that the coins deal.
  Formula all_sharings;
  Formula sharings;
  Formula shared_values;
  Formula broadcasts;
  Formula core_sets;
  Formula dealt_coins;
  Formula hops;  ///< Steps in which every agent sends to every other.
  Formula opened_values;
  Formula triple_checks;     ///< The proofs of malicious dealers that are checked.
  Formula payload_messages;  ///< What triples and shuffles send besides the above.
  Formula payload_elements;
  Formula largest_count;  ///< No number in a packet's header is larger.
};

/// The fewest triples that a chunk of the largest size yields.
double triples_in_a_chunk(const Variables& of);

/// A quorum of a core set's agreements are decided in their first round, before any honest agent
/// votes 0. Only the other `live` can go on. This is how many coins each of the quorum may toss.
inline double coins_after_deciding(const Thresholds& thresholds) {
  return thresholds.n > 4 * thresholds.live ? 0 : 1;
}

}  // namespace medc::rt
