#include "runtime/evaluator/demand.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/agreement/core_set.hpp"
#include "runtime/evaluator/outbox.hpp"
#include "runtime/evaluator/pacing.hpp"

namespace medc::rt {
namespace {

bool always_stops(const Function& function, const std::vector<Block>& blocks) {
  const auto stops = [&](const Effect& effect) {
    const Gate& guard = function.gates[effect.guard];
    return effect.kind == Effect::Kind::stop && guard.op == Op::constant &&
           function.gates.values(effect.guard)[0] == 1;
  };
  return std::ranges::any_of(function.effects, stops) ||
         std::ranges::any_of(blocks, [](const Block& block) {
           return !block.loop && always_stops(block.body, block.then);
         });
}

bool always_stops(const Circuit& circuit, Phase phase) {
  return always_stops(circuit[phase], circuit.after(phase));
}

/// What some turns read.
struct Load {
  double turns = 0;
  double messages = 0;
  double handled = 0;  ///< The messages that reach a handler.
  double envelopes = 0;
  double counted = 0;
};

/// Checking the envelopes, and opening the answers.
void add_clients(RunCost& cost, const PhaseWork& validate, const Protocol& protocol,
                 const Load& load) {
  const CircuitHeader& header = protocol.circuit.header;
  Work& total = cost.total;
  cost.rounds += 2 * load.turns + load.envelopes * validate.last_time.depth;
  add_work(total, validate, load.envelopes);
  const double seeds = load.turns * static_cast<double>(combinations_of_checks(header));
  total.random_values += seeds;
  // A turn opens how many publications it has, and for each client how many replies.
  total.masked_openings += seeds + load.turns + total.sends * header.publication_width +
                           total.replies * (1 + header.reply_width);
  cost.rounds += std::min(load.turns, total.sends);
  const double at_once = std::clamp<double>(
      static_cast<double>(Pacing().piece) / header.reply_width, 1, limits::replies_at_once);
  const double parts = std::min(total.replies, load.turns + std::floor(total.replies / at_once));
  cost.rounds += 2 * parts;
  if (!total.secret_outbox) return;
  const CompactionCost of_replies =
      compaction_cost(cost.secret_replies_in_a_turn, header.reply_width);
  const CompactionCost of_publications =
      compaction_cost(cost.sends_in_a_turn, header.publication_width);
  total.multiplications += total.replies * of_replies.multiplications_per_send +
                           total.sends * of_publications.multiplications_per_send;
  cost.rounds += parts * of_replies.rounds + 2 * total.sends;
}

RunCost cost_of_turns(const WorkAnalysis& analysis, const Protocol& protocol, const Load& load) {
  const auto [turns, messages, handled, envelopes, counted] = load;
  const Thresholds& thresholds = protocol.settings();
  const PhaseWork validate = analysis.work_of(Phase::validate);
  const PhaseWork start = analysis.work_of(Phase::start);
  const PhaseWork message = analysis.work_of(Phase::message);
  const PhaseWork turn = analysis.work_of(Phase::turn);
  const PhaseWork idle = analysis.work_of(Phase::idle);
  const PhaseWork submission = analysis.work_of(Phase::submission);
  RunCost cost;
  cost.turns = turns;
  cost.interrupted = analysis.interrupted();
  const double in_a_turn = std::min<double>(handled, thresholds.n * input_window(protocol));
  const double counted_in_a_turn = std::min<double>(counted, limits::envelopes_per_turn);
  const auto most_in_a_turn = [&](double Work::*amount) {
    return start.last_time.*amount + in_a_turn * message.last_time.*amount +
           counted_in_a_turn * submission.last_time.*amount +
           std::max(turn.last_time.*amount, idle.last_time.*amount);
  };
  cost.sends_in_a_turn = most_in_a_turn(&Work::sends);
  add_work(cost.total, start, 1);
  add_work(cost.total, message, handled);
  if (counted > 0) add_work(cost.total, submission, counted);
  add_work(cost.total, turn, std::min(turns, handled + counted + 1));
  add_work(cost.total, idle, turns - 1);
  cost.rounds = cost.total.depth + std::min(turns, messages) * (validate.last_time.depth + 1);
  add_work(cost.total, validate, messages);
  // The checks of a long message are made in parts, and those of two messages share no round.
  if (cost.interrupted) cost.rounds += messages * validate.last_time.depth;
  for (const LaneRange& range : protocol.circuit.header.shown) {
    cost.total.masked_openings += messages * range.count;
  }
  if (!protocol.circuit.header.shown.empty()) cost.rounds += std::min(turns, messages);
  if (cost.total.secret_outbox) cost.secret_replies_in_a_turn = most_in_a_turn(&Work::replies);
  if (envelopes > 0) {
    add_clients(cost, analysis.work_of(Phase::validate_submission), protocol, load);
  }

  // A turn takes its coins before it knows that it will come, so one more may take them.
  cost.total.random_values += (turns + 1) * static_cast<double>(coins_per_core_set(thresholds));
  if (cost.total.sampled > 0) cost.rounds += std::round(4 * turns + cost.total.resampling_rounds);
  if (cost.total.secret_outbox) {
    const CompactionCost compaction = compaction_cost(
        cost.sends_in_a_turn, static_cast<double>(downstream_width(protocol.schema)));
    cost.total.multiplications +=
        thresholds.n * cost.total.sends * compaction.multiplications_per_send;
    // Guards are multiplied by whether the mediator runs, and then the counts are opened.
    cost.rounds += 2 * turns + std::min(turns * compaction.rounds, 2 * cost.total.sends);
  }
  return cost;
}

double most_senders(const Protocol& protocol) {
  const Thresholds& thresholds = protocol.settings();
  return std::min(thresholds.n, protocol.senders + thresholds.t);
}

RunCost typical_turn(const WorkAnalysis& analysis, const Protocol& protocol) {
  const double messages = protocol.settings().messages_per_agent == 0 ? 0 : most_senders(protocol);
  const double handled = always_stops(protocol.circuit, Phase::message) ? 1 : messages;
  const double envelopes = std::min(protocol.settings().clients, 1U);
  return cost_of_turns(analysis, protocol, {1, messages, handled, envelopes, envelopes});
}

RunCost cost_of_run(const WorkAnalysis& analysis, const Protocol& protocol) {
  const Circuit& circuit = protocol.circuit;
  const Settings& settings = protocol.settings();
  const double each = protocol.schema.upstream.empty() ? 0 : settings.messages_per_agent;
  const double messages = most_senders(protocol) * each;
  const double handled = always_stops(circuit, Phase::message) ? std::min(1.0, messages) : messages;
  // A turn after the first reads a message. Only malicious agents' messages can be invalid.
  double turns = 1 + std::min(messages, handled + settings.t * each);
  // With clients it may instead find an envelope complete, read one, or put a message off.
  const double envelopes = most_complete_envelopes(settings);
  if (settings.clients > 0) turns = 1 + 2 * (messages + envelopes);
  if (!protocol.responsive()) turns = assumed_turns;
  const bool one_turn = always_stops(circuit, Phase::start) || always_stops(circuit, Phase::turn);
  const double counted = static_cast<double>(settings.clients) * settings.submissions_per_client;
  RunCost cost = cost_of_turns(analysis, protocol,
                               {one_turn ? 1 : turns, messages, handled, envelopes, counted});
  cost.one_turn = one_turn;
  cost.one_message = always_stops(circuit, Phase::message);
  return cost;
}

/// What a turn holds for each message or submission that these phases read. Every agent must get
/// the same result, so this uses no size that depends on the machine.
std::uint64_t bytes_held(const Protocol& protocol, std::initializer_list<Phase> readers,
                         std::uint64_t width) {
  constexpr std::uint64_t bytes_per_gate = 96;
  std::uint64_t widest = width;
  std::uint64_t lanes = 0;
  std::uint64_t bytes = 0;
  // Loops and long tables are worked off as they come, so neither counts in full.
  const auto hold = [&](const Function& function, double /*runs*/) {
    lanes += function.effects.size() * downstream_width(protocol.schema);
    bytes += function.gates.size() * bytes_per_gate;
    for (Wire wire = 0; wire < function.gates.size(); ++wire) {
      const Gate& gate = function.gates[wire];
      const std::uint64_t held = std::max<std::uint64_t>(
          gate.lanes, std::min<std::uint64_t>(gate.elements(), Pacing().long_table()));
      // State that a message merely updates is held once, not once for each message.
      if (gate.op == Op::mul || gate.op == Op::product) widest = std::max(widest, held);
      if (is_random(gate.op)) lanes += 2 * held;
    }
  };
  for (const Phase phase : readers) for_each_function(protocol.circuit, phase, hold);
  // Two operands and a result are held at once, while the next turn's messages are being shared.
  lanes += 4 * widest;
  return bytes + lanes * ((protocol.settings().prime.bit_width() + 63) / 64 * 8);
}

}  // namespace

std::uint32_t input_window(const Protocol& protocol, const Capacity& capacity) {
  constexpr std::uint64_t bytes_per_pair_of_agents = 256;
  const std::uint64_t n = protocol.settings().n;
  const std::uint64_t bytes =
      n * n * bytes_per_pair_of_agents +
      bytes_held(protocol, {Phase::validate, Phase::message}, upstream_width(protocol.schema));
  return std::clamp<std::uint64_t>(capacity.turn_bytes / (n * bytes), limits::least_window,
                                   limits::most_input_window);
}

std::size_t envelopes_per_turn(const Protocol& protocol, const Capacity& capacity) {
  // The other half is left to the agents' messages.
  const std::uint64_t bytes =
      2 * bytes_held(protocol, {Phase::validate_submission, Phase::submission},
                     protocol.circuit.header.submission_width);
  return std::clamp<std::uint64_t>(capacity.turn_bytes / bytes, limits::least_envelopes_per_turn,
                                   limits::envelopes_per_turn);
}

std::uint64_t envelopes_per_key(const Settings& settings) {
  return std::uint64_t{settings.submissions_per_client} + limits::spare_envelopes;
}

std::uint64_t most_client_keys(const Settings& settings) {
  return 2 * std::uint64_t{settings.clients} + limits::spare_client_keys;
}

double most_complete_envelopes(const Settings& settings) {
  if (settings.clients == 0) return 0;
  const auto each = static_cast<double>(most_client_keys(settings) * envelopes_per_key(settings));
  return std::floor(settings.n * each / settings.quorum());
}

std::size_t combinations_of_checks(const Settings& settings) {
  constexpr std::size_t soundness_bits = 128;
  const std::size_t bits_per_element = settings.prime.bit_width() - 1;
  return (soundness_bits + bits_per_element - 1) / bits_per_element;
}

RunCost run_cost(const Protocol& protocol) { return cost_of_run(WorkAnalysis(protocol), protocol); }

bool stops_at_first_message(const Protocol& protocol) {
  const Circuit& circuit = protocol.circuit;
  return always_stops(circuit, Phase::start) || always_stops(circuit, Phase::message) ||
         always_stops(circuit, Phase::turn);
}

double most_deliveries(const Protocol& protocol) {
  return protocol.settings().n * run_cost(protocol).total.sends;
}

Demand initial_demand(const Protocol& protocol) {
  const auto size = [](const Work& work) {
    return work.multiplications + work.revealed_products + work.random_values;
  };
  const WorkAnalysis analysis(protocol, WorkAnalysis::Sizes::least);
  const RunCost run = cost_of_run(analysis, protocol);
  const Work& work = run.total;
  // No later chunk is smaller than the first, so taking at least the mean bounds their number.
  const double turn =
      std::max(size(typical_turn(analysis, protocol).total), size(work) / run.turns);
  const double most = std::min<double>(turns_prepared * turn, limits::initial_preprocessing);
  const auto scaled = [&](double amount) {
    return static_cast<std::size_t>(std::ceil(std::min(1.0, most / size(work)) * amount));
  };
  return {scaled(work.multiplications), scaled(work.revealed_products),
          std::max(scaled(work.random_values), coins_per_core_set(protocol.settings()))};
}

}  // namespace medc::rt
