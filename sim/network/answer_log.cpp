#include "sim/network/answer_log.hpp"

#include "runtime/wire/encoding.hpp"

namespace medc::sim {

template <class Answer>
bool AnswerLog::List<Answer>::add(AgentId server, std::uint64_t turn,
                                  const std::vector<Answer>& more) {
  for (const Answer& answer : more) {
    const std::size_t index = given[server]++;
    if (index == entries.size()) entries.emplace_back(turn, answer);
    if (entries[index].first != turn || entries[index].second != answer) return false;
  }
  return true;
}

template <class Answer>
const Answer* AnswerLog::List<Answer>::take(std::uint64_t turn) {
  return taken < entries.size() && entries[taken].first <= turn ? &entries[taken++].second
                                                                : nullptr;
}

AnswerLog::AnswerLog(const Protocol& protocol, const Clients& clients)
    : clients_(clients),
      t_(protocol.settings().t),
      schema_(client_schema(protocol.schema)),
      last_numbers_(clients.roll().senders()) {}

void AnswerLog::add_shares(const rt::Decision& decision, AgentId server, rt::View shares,
                           bool honest) {
  if (decision.verdict != rt::Status::counted) return;
  shares_.try_emplace(decision.heading.digest, clients_.envelopes().field(), t_)
      .first->second.add(server, shares, honest);
}

void AnswerLog::add(AgentId server, std::uint64_t turn, const rt::Answers& answers) {
  if (!decisions_.add(server, turn, answers.decisions)) dispute_ = "a verdict";
  if (!replies_.add(server, turn, answers.replies)) dispute_ = "a reply";
  if (!published_.add(server, turn, answers.published)) dispute_ = "a publication";
}

const Turnout& AnswerLog::turnout_after(std::uint64_t turns) {
  for (; in_turnout_ < verdicts() && decisions_.entries[in_turnout_].first < turns; ++in_turnout_) {
    const rt::Decision& decision = decisions_.entries[in_turnout_].second;
    if (decision.tag == 1) ++turnout_.heard;
    if (clients_.roll().honest(clients_.sender_of(decision.heading.client))) {
      ++turnout_.honest_verdicts;
    }
  }
  return turnout_;
}

Submission AnswerLog::submission_for(const rt::Decision& decision) {
  const std::uint32_t sender = clients_.sender_of(decision.heading.client);
  Submission submission{sender, 0, std::nullopt, decision.verdict, decision.client, decision.tag};
  if (decision.verdict == rt::Status::stale) return submission;
  // Only some envelopes of a flood are read, and they are all alike.
  const bool scripted = decision.heading.serial <= clients_.roll().positions_of(sender).size();
  std::uint32_t& last = last_numbers_[sender];
  submission.number = last =
      scripted ? static_cast<std::uint32_t>(decision.heading.serial) : last + 1;
  if (decision.verdict != rt::Status::counted) return submission;
  const auto shares = shares_.extract(decision.heading.digest);
  const std::optional<rt::Vec> elements = shares ? shares.mapped().value() : std::nullopt;
  if (elements) {
    submission.message = rt::decode_upstream(schema_, *elements);
  } else {
    dispute_ = "a submission";
  }
  return submission;
}

void AnswerLog::fill_in(std::uint64_t turn, Turn& record) {
  while (const rt::Decision* decision = decisions_.take(turn)) {
    record.submissions.push_back(submission_for(*decision));
  }
  while (const rt::Reply* reply = replies_.take(turn)) {
    if (std::optional<Message> message = clients_.read(*reply)) {
      record.replies.push_back({clients_.sender_of(reply->envelope.client), std::move(*message)});
    } else {
      dispute_ = "the pad of a reply";
    }
  }
  std::stable_sort(record.replies.begin(), record.replies.end(),
                   [](const Reply& a, const Reply& b) { return a.recipient < b.recipient; });
  while (const Bytes* bytes = published_.take(turn)) {
    if (std::optional<Message> message = clients_.envelopes().read_publication(*bytes)) {
      record.published.push_back(std::move(*message));
    } else {
      dispute_ = "the form of a publication";
    }
  }
}

}  // namespace medc::sim
