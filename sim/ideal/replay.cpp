#include "sim/ideal/replay.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/field/scalar.hpp"

namespace medc::sim {
namespace {

/// In a run of π′, the content of a message that no honest agent read is unknown, and is not
/// compared.
bool same_envelopes(const std::vector<Envelope>& real, const std::vector<Envelope>& ideal) {
  return std::equal(real.begin(), real.end(), ideal.begin(), ideal.end(),
                    [](const Envelope& a, const Envelope& b) {
                      return a.agent == b.agent && a.number == b.number &&
                             (!a.message || a.message == b.message);
                    });
}

/// A wide gate reveals in another order than the loop that it stands for.
bool same_values(std::vector<Scalar> real, std::vector<Scalar> ideal) {
  std::ranges::sort(real);
  std::ranges::sort(ideal);
  return real == ideal;
}

/// The verdict on a stale envelope is no business of the mediator's. After a stop under a secret
/// condition the agents go on giving verdicts, so as not to show where it was.
bool same_submissions(const Turn& real, const Turn& ideal) {
  auto next = ideal.submissions.begin();
  for (const Submission& submission : real.submissions) {
    if (submission.verdict == rt::Status::stale) continue;
    if (next == ideal.submissions.end()) return ideal.stop;
    if (submission != *next++) return false;
  }
  return true;
}

/// A run may end before the agents have opened all of a turn's answers.
template <class Answer>
bool are_among(const std::vector<Answer>& real, const std::vector<Answer>& ideal) {
  auto next = ideal.begin();
  for (const Answer& answer : real) {
    next = std::find(next, ideal.end(), answer);
    if (next == ideal.end()) return false;
    ++next;
  }
  return true;
}

Violation difference(const Turn& real, const Turn& ideal) {
  if (!same_submissions(real, ideal)) return "it made something else of a submission";
  if (!same_envelopes(real.read, ideal.read)) return "it read something other than was sent";
  if (real.ignored.size() != ideal.ignored.size()) return "it ignored a valid message";
  if (real.events != ideal.events) return "it handled other events";
  if (!same_envelopes(real.sent, ideal.sent)) return "it sent other messages";
  if (!are_among(real.replies, ideal.replies)) return "it gave other replies";
  if (!are_among(real.published, ideal.published)) return "it published something else";
  if (!same_values(real.revealed, ideal.revealed)) return "it revealed other values";
  if (real.stop != ideal.stop) return real.stop ? "it halted too soon" : "it did not halt";
  if (real.emitted != ideal.emitted) return "it emitted other events";
  if (real.output != ideal.output) return "it gave another output";
  return std::nullopt;
}

}  // namespace

Plan plan_of(const Turn& turn) {
  Plan plan{turn.agent, {}};
  std::vector<Item>& items = plan.items;
  for (const Envelope& envelope : turn.read) {
    items.push_back({Item::Kind::message, envelope.agent, envelope.number});
  }
  // An ignored message must still be delivered, since the sender's later ones may queue behind it.
  for (const Envelope& envelope : turn.ignored) {
    const auto later = std::find_if(items.begin(), items.end(), [&](const Item& item) {
      return item.agent == envelope.agent && item.number > envelope.number;
    });
    items.insert(later, {Item::Kind::message, envelope.agent, envelope.number});
  }
  if (!turn.agent) {
    std::vector<Item> first;
    for (const Submission& submission : turn.submissions) {
      if (submission.verdict == rt::Status::stale) continue;
      first.push_back({Item::Kind::submission, submission.sender, submission.number});
    }
    items.insert(items.begin(), first.begin(), first.end());
    return plan;
  }
  for (std::size_t event = 0; event < turn.events.size(); ++event) {
    items.insert(items.begin() + turn.read_before_event[event] + event,
                 {Item::Kind::event, *turn.agent});
  }
  if (turn.stop) items.push_back({Item::Kind::stop, *turn.agent});
  return plan;
}

Replay::Replay(const Executable& executable, const Script& script, const AgentSet& corrupt,
               const Plot& plot, Debugger* debugger, Cheats cheats)
    : world_(executable, script, corrupt | agents_of(plot), debugger, std::move(cheats)),
      corrupt_(corrupt),
      dishonest_(corrupt | agents_of(plot)) {
  world_.carry_out(plot);
}

Violation Replay::follow(const Turn& turn) {
  ++turns_;
  const Violation violation = take(turn);
  if (!violation) return std::nullopt;
  const std::string actor = turn.agent ? fmt::format("agent {}", *turn.agent) : "the mediator";
  return fmt::format("turn {} of the run, by {}, is not possible with the trusted mediator: {}",
                     turns_, actor, *violation);
}

/// Lets the corrupt agents send what the mediator is about to read from them.
Violation Replay::commit(const std::vector<Envelope>& envelopes) {
  for (const Envelope& envelope : envelopes) {
    if (corrupt_[envelope.agent] && !world_.send_as(envelope)) {
      return "it read a tag that is repeated or out of range";
    }
  }
  return std::nullopt;
}

/// Lets each client that equivocates have sent the one of its two submissions that was read.
void Replay::mark_rivals(const Turn& turn, Plan& plan) const {
  const Roll& roll = world_.clients().roll();
  auto item = plan.items.begin();
  for (const Submission& submission : turn.submissions) {
    if (submission.verdict == rt::Status::stale) continue;
    (item++)->rival = roll.cheats()[submission.sender] == ClientStrategy::equivocate &&
                      submission.message && *submission.message == blank(*submission.message);
  }
}

Violation Replay::take(const Turn& turn) {
  if (world_.halted(turn.agent)) return "it had halted";
  if (!turn.agent) {
    for (const Envelope& envelope : turn.read) {
      if (!envelope.message) return "it read an invalid message";
    }
    for (const auto* envelopes : {&turn.read, &turn.ignored}) {
      if (Violation violation = commit(*envelopes)) return violation;
    }
  }
  Plan plan = plan_of(turn);
  mark_rivals(turn, plan);
  if (world_.feasible(plan).items != plan.items) {
    return turn.submissions.empty()
               ? "it read a message that was not sent, or out of order"
               : "it read a submission or message that was not sent, or out of order";
  }
  std::size_t used = 0;
  bool in_range = true;
  last_ = world_.take_turn(plan, [&](const Scalar& bound) {
    const Scalar value = used < turn.draws.size() ? turn.draws[used] : Scalar{};
    ++used;
    in_range = in_range && rt::scalar::less(value, bound);
    tosses_.push_back({turn.agent, bound, value});
    return in_range ? value : Scalar{};
  });
  // The circuit may go on drawing coins after a `stop`, since nobody may learn where it stopped.
  const bool all_used = used == turn.draws.size() || (used < turn.draws.size() && last_.stop);
  if (!in_range || !all_used) return "it tossed other coins";
  return difference(turn, last_);
}

Violation Replay::check_beliefs(const ClientResults& believed, const Trace& turns,
                                bool complete) const {
  // Clients may have learnt of a turn that too few agents finished for it to be in the trace.
  const auto fits = [&](const std::vector<Message>& real, const std::vector<Message>& ideal) {
    const auto [left, right] = std::ranges::mismatch(real, ideal);
    return complete ? real == ideal : left == real.end() || right == ideal.end();
  };
  const Roll& roll = world_.clients().roll();
  const Notices& told = world_.clients().notices();
  if (!fits(believed.published, told.published)) return "the clients believe other publications";
  for (std::uint32_t sender = 0; sender < roll.senders(); ++sender) {
    if (fits(believed.replies[sender], told.replies[sender])) continue;
    return fmt::format("client {} believes other replies", sender);
  }
  const ClientResults given = client_results(roll, turns);
  for (std::size_t position = 0; position < roll.size(); ++position) {
    const std::optional<rt::Status>& verdict = believed.verdicts[position];
    if (verdict == given.verdicts[position]) continue;
    if (!complete && (!verdict || !given.verdicts[position])) continue;
    return fmt::format("client {} believes another verdict", roll[position].client);
  }
  return std::nullopt;
}

Violation Replay::follow(const RunResult& run) {
  if (!run.disagreement.empty()) return run.disagreement;
  for (const Turn& turn : run.trace) {
    if (Violation violation = follow(turn)) return violation;
  }
  const Outputs outputs = world_.outputs();
  for (AgentId agent = 0; agent < outputs.size(); ++agent) {
    if (dishonest_[agent]) continue;
    if (outputs[agent] != run.outputs[agent] || world_.halted(agent) != run.terminated[agent]) {
      return fmt::format("agent {} ends differently with the trusted mediator", agent);
    }
    // A `stop` under a secret condition hides which of its turn's messages came too late, so the
    // agent's count need only lie in a range.
    const std::size_t unheard = run.terminated[agent] ? world_.upstream(agent).size() : 0;
    if (run.unread[agent] < unheard || run.unread[agent] > world_.unread(agent)) {
      return fmt::format("agent {} miscounts its messages that the mediator did not read", agent);
    }
  }
  return std::nullopt;
}

}  // namespace medc::sim
