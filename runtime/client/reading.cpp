#include "runtime/client/reading.hpp"

#include <algorithm>

namespace medc::rt {
namespace {

std::optional<Status> latest_status(const Receipt::Sent& sent, const ClientAnswers& answers) {
  const auto found =
      std::ranges::find(answers.verdicts, sent.stub.heading.digest, &Verdict::digest);
  if (found != answers.verdicts.end()) return found->status;
  return answers.ended && !sent.envelope.empty() ? Status::closed : sent.status;
}

}  // namespace

Reading read_answers(const Venue& venue, const Receipt& receipt, const ClientAnswers& answers) {
  Reading reading;
  reading.statuses.reserve(receipt.sent.size());
  for (const Receipt::Sent& sent : receipt.sent) {
    reading.statuses.push_back(latest_status(sent, answers));
  }
  for (const PaddedReply& reply : answers.replies) {
    const auto sent = std::ranges::find_if(receipt.sent, [&](const Receipt::Sent& one) {
      return one.stub.heading.digest == reply.digest;
    });
    std::optional<Message> message;
    if (sent != receipt.sent.end()) {
      message = venue.envelopes.unpad(venue.keys, sent->stub, reply.number, reply.padded);
    }
    if (message) {
      reading.replies.push_back(std::move(*message));
    } else {
      ++reading.unreadable;
    }
  }
  return reading;
}

std::vector<Message> read_publications(const Venue& venue, const Publications& publications) {
  std::vector<Message> messages;
  messages.reserve(publications.published.size());
  for (const Bytes& bytes : publications.published) {
    std::optional<Message> message = venue.envelopes.read_publication(bytes);
    if (!message) {
      throw Error(Error::Kind::setup,
                  "more than t servers have signed a publication that this protocol cannot make");
    }
    messages.push_back(std::move(*message));
  }
  return messages;
}

}  // namespace medc::rt
