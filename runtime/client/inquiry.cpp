#include "runtime/client/inquiry.hpp"

#include "runtime/base/limits.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {
namespace {

std::size_t count_unbelieved(const std::vector<Verdict>& said,
                             const std::vector<Verdict>& believed) {
  return std::ranges::count_if(said, [&](const Verdict& verdict) {
    return !std::binary_search(believed.begin(), believed.end(), verdict);
  });
}

}  // namespace

std::optional<Query> PublicationInquiry::next(AgentId) {
  return Query{Route::published, list_.believed().size()};
}

bool PublicationInquiry::hear(AgentId server, Statement statement) {
  const std::uint64_t from = statement.published.from;
  list_.hear(server, std::move(statement.published), statement.ended);
  return list_.believed().size() > from;
}

Inquiry::Standing PublicationInquiry::standing() const {
  Standing standing{false, list_.believed().size(), {}, {}, list_.liars()};
  std::uint32_t closers = 0;
  for (AgentId server = 0; server < thresholds_.n; ++server) {
    standing.answered[server] = list_.has_heard(server) && !list_.awaits_page(server);
    standing.ahead[server] = list_.lead_of(server) > 0 || list_.is_closed_by(server);
    closers += list_.is_closed_by(server) ? 1 : 0;
  }
  standing.complete = closers >= thresholds_.witnesses();
  return standing;
}

AnswerInquiry::AnswerInquiry(const Thresholds& thresholds, std::span<const ClientKey> clients,
                             std::size_t reply_bytes)
    : thresholds_(thresholds), reply_bytes_(reply_bytes), asking_(thresholds.n) {
  cases_.reserve(clients.size());
  for (const ClientKey& key : clients) {
    cases_.push_back(
        {key, Testimony<PaddedReply>(thresholds), std::vector<std::vector<Verdict>>(thresholds.n)});
  }
}

std::optional<Query> AnswerInquiry::next(AgentId server) {
  Asking& asking = asking_[server];
  asking.cases.clear();
  Query query{Route::answers};
  // Pages of replies come first, which is what lets the servers that are ahead go on.
  std::size_t unweighed_bytes = 0;
  for (std::size_t index = 0; index < cases_.size(); ++index) {
    const Case& known = cases_[index];
    if (known.complete) continue;
    unweighed_bytes += known.replies.lead_of(server) * (reply_bytes_ + sizeof(PaddedReply)) +
                       count_unbelieved(known.said[server], known.verdicts) * sizeof(Verdict);
    if (!known.replies.awaits_page(server)) continue;
    asking.cases = {index};
    return Query{Route::answers, known.replies.believed().size(),
                 Bytes(known.key.begin(), known.key.end())};
  }
  if (unweighed_bytes > 2 * (limits::response_bytes + reply_bytes_)) return {};
  for (std::size_t step = 0; step < cases_.size(); ++step) {
    const std::size_t index = (asking.resume + step) % cases_.size();
    if (cases_[index].complete) continue;
    asking.cases.push_back(index);
    append(query.body, cases_[index].key);
  }
  if (asking.cases.empty()) return {};
  return query;
}

bool AnswerInquiry::hear(AgentId server, Statement statement) {
  Asking& asking = asking_[server];
  bool helped = false;
  std::size_t place = 0;
  for (; place < std::min(asking.cases.size(), statement.clients.size()); ++place) {
    Case& known = cases_[asking.cases[place]];
    Statement::Client& client = statement.clients[place];
    const auto is_misshapen = [this](const PaddedReply& reply) {
      return reply.padded.size() != reply_bytes_;
    };
    if (client.key != known.key || std::ranges::any_of(client.replies.items, is_misshapen)) break;
    const std::size_t before = known.replies.believed().size();
    helped |= !known.replies.has_heard(server);
    if (!known.complete) weigh(known, server, std::move(client), statement.ended);
    helped |= known.replies.believed().size() > before;
  }
  if (place < asking.cases.size()) asking.resume = asking.cases[place];
  return helped && !standing().answered[server];
}

void AnswerInquiry::weigh(Case& known, AgentId server, Statement::Client client, bool ended) {
  known.replies.hear(server, std::move(client.replies), ended);
  std::vector<Verdict>& said = known.said[server] = std::move(client.verdicts);
  std::sort(said.begin(), said.end());
  for (const Verdict& verdict : said) {
    const auto says_it = [&](const std::vector<Verdict>& list) {
      return std::binary_search(list.begin(), list.end(), verdict);
    };
    if (says_it(known.verdicts) || std::ranges::count_if(known.said, says_it) <= thresholds_.t) {
      continue;
    }
    known.verdicts.insert(std::lower_bound(known.verdicts.begin(), known.verdicts.end(), verdict),
                          verdict);
  }
  std::uint32_t closers = 0;
  for (AgentId other = 0; other < thresholds_.n; ++other) {
    closers += known.replies.is_closed_by(other) && known.said[other] == known.verdicts ? 1 : 0;
  }
  known.complete = closers >= thresholds_.witnesses();
}

Inquiry::Standing AnswerInquiry::standing() const {
  Standing standing{true, 0, {}, {}, {}};
  for (AgentId server = 0; server < thresholds_.n; ++server) standing.answered.set(server);
  for (const Case& known : cases_) {
    standing.believed += known.replies.believed().size() + known.verdicts.size();
    standing.liars |= known.replies.liars();
    if (known.complete) continue;
    standing.complete = false;
    for (AgentId server = 0; server < thresholds_.n; ++server) {
      if (!known.replies.has_heard(server) || known.replies.awaits_page(server)) {
        standing.answered.reset(server);
      }
      if (known.replies.lead_of(server) > 0 ||
          count_unbelieved(known.said[server], known.verdicts) > 0) {
        standing.ahead.set(server);
      }
    }
  }
  return standing;
}

std::vector<ClientAnswers> AnswerInquiry::result() const {
  std::vector<ClientAnswers> answers;
  answers.reserve(cases_.size());
  for (const Case& known : cases_) {
    answers.push_back({known.verdicts, known.replies.believed(), known.complete});
    std::ranges::stable_sort(answers.back().verdicts, {}, &Verdict::serial);
  }
  return answers;
}

}  // namespace medc::rt
