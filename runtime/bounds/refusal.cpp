// Decides whether a suite can serve a protocol, and if not, finds the nearest settings that work.

#include <flint/ulong_extras.h>
#include <fmt/core.h>

#include <bit>

#include "runtime/bounds/guarantees.hpp"
#include "runtime/bounds/repetitions.hpp"
#include "runtime/envelope/envelope.hpp"
#include "runtime/evaluator/demand.hpp"
#include "runtime/preprocessing/pseudorandom.hpp"

namespace medc::rt {
namespace {

/// The inequality that the suite needs of n, t and live, if it fails.
std::optional<std::string> unmet_need(const Settings& settings) {
  const Thresholds& thresholds = settings;
  const auto [n, t, live] = thresholds;
  const bool perfect = settings.security == Security::perfect;
  if (!(perfect ? thresholds.opens_products() : thresholds.opens_shares())) {
    return fmt::format("n > {0}t + live, but {1} > {0}·{2} + {3} is false", perfect ? 3 : 2, n, t,
                       live);
  }
  if (settings.security == Security::computational &&
      subset_count(n, t) > limits::pseudorandom_keys) {
    return fmt::format("C(n, t) <= {} keys, but C({}, {}) = {:.6g}", limits::pseudorandom_keys, n,
                       t, subset_count(n, t));
  }
  if (shares_with_signatures(settings) && n > limits::statistical_agents) {
    return fmt::format("n <= {}, but n = {}", limits::statistical_agents, n);
  }
  return std::nullopt;
}

/// For each of n, live, t and the suite, the least change to it alone that would be served.
std::vector<std::string> remedies(const Settings& settings) {
  const auto [n, t, live] = Thresholds(settings);
  const auto serves = [&](const Thresholds& thresholds, Security security) {
    Settings changed{thresholds};
    changed.security = security;
    return thresholds.live < thresholds.n && thresholds.n <= most_agents && !unmet_need(changed);
  };
  std::vector<std::string> found;
  for (std::uint32_t step = 1; step < most_agents && found.empty(); ++step) {
    if (serves({n + step, t, live}, settings.security)) {
      found.push_back(fmt::format("n = {}", n + step));
    } else if (step < n && serves({n - step, t, live}, settings.security)) {
      found.push_back(fmt::format("n = {}", n - step));
    }
  }
  for (std::uint32_t fewer = live; fewer-- > 0;) {
    if (!serves({n, t, fewer}, settings.security)) continue;
    found.push_back(fmt::format("live = {}", fewer));
    break;
  }
  for (std::uint32_t fewer = t; fewer-- > 0;) {
    if (!serves({n, fewer, std::min(live, fewer)}, settings.security)) continue;
    // `live` follows t unless it was given.
    found.push_back(fmt::format("t = {}{}", live < t && live > fewer ? "live = " : "", fewer));
    break;
  }
  if (const Security usual = default_security(settings); serves(settings, usual)) {
    found.push_back(fmt::format("--security {}", name_of(usual)));
  }
  if (found.empty() && settings.security != Security::perfect) {
    Settings perfect = settings;
    perfect.security = Security::perfect;
    for (const std::string& remedy : remedies(perfect)) {
      found.push_back(remedy + " with --security perfect");
    }
  }
  return found;
}

std::optional<std::string> settings_refusal(const Settings& settings) {
  const std::optional<std::string> need = unmet_need(settings);
  if (!need) return std::nullopt;
  std::string text = fmt::format("the {} suite needs {}", name_of(settings.security), *need);
  const char* separator = "; use ";
  for (const std::string& remedy : remedies(settings))
    text += std::exchange(separator, ", or ") + remedy;
  return text;
}

std::optional<std::string> envelope_refusal(const CircuitHeader& header) {
  if (header.clients == 0) return std::nullopt;
  if (const double seeds = subset_count(header.n, header.t); seeds > limits::envelope_seeds) {
    return fmt::format(
        "clients need C(n, t) <= {} seeds in an envelope, but C({}, {}) = {:.6g}; use fewer agents "
        "or a lower t",
        limits::envelope_seeds, header.n, header.t, seeds);
  }
  const std::size_t bytes = EnvelopeLayout(header).size;
  if (bytes <= limits::envelope_bytes) return std::nullopt;
  return fmt::format(
      "an envelope would have {} bytes, and the limit is {} MiB; use shorter submissions, or "
      "narrower types",
      bytes, limits::envelope_bytes >> 20);
}

std::optional<std::string> field_refusal(const Protocol& protocol) {
  const BigInt& prime = protocol.settings().prime;
  const RunCost cost = run_cost(protocol);
  const auto least = static_cast<std::uint64_t>(
      std::max<double>({4, static_cast<double>(protocol.settings().n), cost.sends_in_a_turn,
                        cost.secret_replies_in_a_turn}));
  if (prime > least) return std::nullopt;
  return fmt::format(
      "the field needs p > {0}, to name every agent and count a turn's messages, but p = {1}; use "
      "a prime above {0}",
      least, prime.to_string());
}

std::optional<std::string> epsilon_refusal(const Protocol& protocol) {
  const auto repetitions_needed = [](const Protocol& asked) {
    const Repetitions repetitions = repetitions_for(asked);
    return std::max(repetitions.of_signatures, repetitions.of_triples);
  };
  const std::size_t needed = repetitions_needed(protocol);
  if (needed <= limits::check_repetitions) return std::nullopt;
  Protocol wider = protocol;
  std::size_t bits = protocol.settings().prime.bit_width();
  for (; bits < 63; ++bits) {
    wider.settings().prime = {n_nextprime(std::uint64_t{1} << bits, 1)};
    if (repetitions_needed(wider) <= limits::check_repetitions) break;
  }
  Protocol modest = protocol;
  std::uint32_t reachable = 0;
  for (std::uint32_t step = std::bit_floor(protocol.settings().epsilon_bits); step > 0; step /= 2) {
    modest.settings().epsilon_bits = reachable + step;
    if (repetitions_needed(modest) <= limits::check_repetitions) reachable += step;
  }
  return fmt::format(
      "the field is too small for ε <= 2^-{}: with p = {}, checks would repeat {} times, "
      "and {} <= {} is false; use {}{}",
      protocol.settings().epsilon_bits, protocol.settings().prime.to_string(), needed, needed,
      limits::check_repetitions,
      bits < 63 ? "field = " + wider.settings().prime.to_string() : "a larger prime",
      reachable > 0 ? fmt::format(", or --epsilon-bits {}", reachable) : "");
}

}  // namespace

Security default_security(const Thresholds& thresholds) {
  return thresholds.opens_products() ? Security::perfect : Security::statistical;
}

Security default_security(const Settings& settings) {
  const Thresholds& thresholds = settings;
  return settings.clients > 0 ? Security::computational : default_security(thresholds);
}

std::optional<std::string> refusal(const Protocol& protocol) {
  if (auto why = envelope_refusal(protocol.circuit.header)) return why;
  if (auto why = settings_refusal(protocol.settings())) return why;
  if (auto why = field_refusal(protocol)) return why;
  return epsilon_refusal(protocol);
}

}  // namespace medc::rt
