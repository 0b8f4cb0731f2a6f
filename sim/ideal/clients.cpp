#include "sim/ideal/clients.hpp"

namespace medc::sim {

IdealClients::IdealClients(const Protocol& protocol, const rt::ClientScript& script, Cheats cheats)
    : settings_(&protocol.settings()),
      roll_(std::make_shared<Roll>(protocol, script, std::move(cheats))),
      senders_(roll_->senders()) {
  notices_.replies.resize(senders_.size());
  for (std::uint32_t sender = 0; sender < senders_.size(); ++sender) {
    unread_ += roll_->reach(sender);
  }
}

rt::Status IdealClients::verdict_on(const Sender& sender, bool valid) const {
  if (!valid) return rt::Status::ignored;
  if (sender.counted == 0 && heard_.size() == settings_->clients) return rt::Status::full;
  return sender.counted == settings_->submissions_per_client ? rt::Status::too_many
                                                             : rt::Status::counted;
}

Submission IdealClients::take(std::uint32_t sender, bool rival) {
  Sender& state = senders_[sender];
  MEDC_ASSERT(state.read < roll_->reach(sender));
  const Message* const content = roll_->content(sender, ++state.read);
  --unread_;
  if (roll_->honest(sender)) ++honest_verdicts_;
  Submission submission{sender, state.read, std::nullopt, verdict_on(state, content != nullptr)};
  if (content == nullptr || submission.verdict != rt::Status::counted) return submission;
  if (state.counted == 0) {
    state.client = static_cast<std::uint32_t>(heard_.size());
    heard_.push_back(sender);
  }
  submission.message = rival ? blank(*content) : *content;
  submission.client = state.client;
  submission.tag = ++state.counted;
  return submission;
}

void IdealClients::reply(std::uint32_t client, const Message& message, Turn& record) {
  if (client >= heard_.size()) return;
  notices_.replies[heard_[client]].push_back(message);
  record.replies.push_back({heard_[client], message});
}

void IdealClients::publish(const Message& message, Turn& record) {
  notices_.published.push_back(message);
  record.published.push_back(message);
}

ClientResults client_results(const Roll& roll, const Trace& trace) {
  ClientResults results;
  results.replies.resize(roll.senders());
  results.verdicts.resize(roll.size());
  for (const Turn& turn : trace) {
    for (const Submission& submission : turn.submissions) {
      const std::vector<std::size_t>& positions = roll.positions_of(submission.sender);
      if (submission.number > 0 && submission.number <= positions.size()) {
        results.verdicts[positions[submission.number - 1]] = submission.verdict;
      }
      results.heard += submission.tag == 1 ? 1 : 0;
      results.counted += submission.verdict == rt::Status::counted ? 1 : 0;
      results.ignored += submission.verdict == rt::Status::ignored ? 1 : 0;
    }
    for (const Reply& reply : turn.replies) {
      results.replies[reply.recipient].push_back(reply.message);
    }
    results.published.insert(results.published.end(), turn.published.begin(), turn.published.end());
  }
  return results;
}

}  // namespace medc::sim
