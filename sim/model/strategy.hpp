#pragma once

// The ways in which a corrupt agent can cheat in a simulated run, and their names.

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "contract/base/basics.hpp"
#include "contract/base/settings.hpp"

namespace medc::sim {

/// What a corrupt agent does. Each is described where it is carried out, in `adversary/`.
enum class Strategy : std::uint8_t {
  silent,
  crash,
  garbage,
  equivocate,
  bad_dealer,
  malformed,
  replay,
  flood,
  withhold,
  partial_dealer,
  phantom_proposer,
  skip_tag,
  split_votes,
  mangle,
  chaos,
  forge_signature,
  disown_signature,
  starve_share,
  wrong_triples,
  forge_delivery,
  fixed_order,
  wrong_switches,
  withhold_envelopes,
  wrong_seeds,
  attest_falsely,
  false_counts,
  forge_answers,
};

/// What the user types after `--corrupt I:`, in the order of `Strategy`.
inline constexpr auto strategy_names = std::to_array<std::string_view>({"silent",
                                                                        "crash",
                                                                        "garbage",
                                                                        "equivocate",
                                                                        "bad-dealer",
                                                                        "malformed",
                                                                        "replay",
                                                                        "flood",
                                                                        "withhold",
                                                                        "partial-dealer",
                                                                        "phantom-proposer",
                                                                        "skip-tag",
                                                                        "split-votes",
                                                                        "mangle",
                                                                        "chaos",
                                                                        "forge-signature",
                                                                        "disown-signature",
                                                                        "starve-share",
                                                                        "wrong-triples",
                                                                        "forge-delivery",
                                                                        "fixed-order",
                                                                        "wrong-switches",
                                                                        "withhold-envelopes",
                                                                        "wrong-seeds",
                                                                        "attest-falsely",
                                                                        "false-counts",
                                                                        "forge-answers"});
inline constexpr std::size_t strategy_count = strategy_names.size();
static_assert(strategy_count == static_cast<std::size_t>(Strategy::forge_answers) + 1);

/// How many strategies a seed picks from. The last few cheat clients, and are left out where there
/// are none.
inline std::size_t strategies_for(const Settings& settings) {
  return settings.clients > 0 ? strategy_count
                              : static_cast<std::size_t>(Strategy::withhold_envelopes);
}

inline std::optional<Strategy> strategy_named(std::string_view name) {
  const auto found = std::ranges::find(strategy_names, name);
  if (found == strategy_names.end()) return std::nullopt;
  return static_cast<Strategy>(found - strategy_names.begin());
}

inline std::string_view name_of(Strategy strategy) {
  return strategy_names[static_cast<std::size_t>(strategy)];
}

/// One member of the coalition of corrupt agents.
struct Corruption {
  AgentId agent = 0;
  Strategy strategy = Strategy::silent;
};

inline AgentSet agents_of(const std::vector<Corruption>& coalition) {
  AgentSet agents;
  for (const Corruption& member : coalition) agents.set(member.agent);
  return agents;
}

}  // namespace medc::sim
