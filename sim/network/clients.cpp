#include "sim/network/clients.hpp"

namespace medc::sim {

Clients::Clients(const Protocol& protocol, const rt::ClientScript& script,
                 const RunOptions& options, const AgentSet& corrupt)
    : thresholds_(protocol.settings()),
      reach_one_server_(options.reach_one_server),
      honest_servers_(all_agents(thresholds_.n) & ~corrupt),
      dice_(options.seed, Stream::clients, 1),
      secret_(dice_.seed()),
      crowd_(protocol, script,
             cheating_clients(script.names.size(), options.corrupt_clients, options.seed),
             make_keys(protocol), secret_, corrupt),
      published_by_(thresholds_.n) {
  for (std::uint32_t sender = 0; sender < roll().senders(); ++sender) {
    if (!Crowd::invited(crowd_.cheats(), sender)) continue;
    invited_.emplace(Crowd::signer(secret_, sender).key(), sender);
  }
}

// A simulated channel shows who speaks, so the servers sign nothing.
rt::RunKeys Clients::make_keys(const Protocol& protocol) {
  std::vector<rt::ServerKeys> servers(thresholds_.n);
  for (rt::ServerKeys& server : servers) {
    server.inbox = rt::inbox_of(inbox_secrets_.emplace_back(dice_.seed()));
  }
  return {protocol, "simulated", std::move(servers)};
}

void Clients::post(std::size_t position, std::uint64_t round, std::vector<Parcel>& outbox) {
  for (Posting& posting : crowd_.postings(position)) {
    if (reach_one_server_ && roll().honest(roll()[position].client)) {
      posting.servers = dice_.subset(honest_servers_, 1);
    }
    const auto envelope = std::make_shared<const Bytes>(std::move(posting.sealed.envelope));
    for (AgentId server = 0; server < thresholds_.n; ++server) {
      if (!posting.servers[server]) continue;
      outbox.push_back({Parcel::Kind::envelope, server, server, round + 1, envelope});
    }
    const rt::EnvelopeDigest digest = posting.sealed.stub.heading.digest;
    Posted posted{std::move(posting.sealed.stub), std::nullopt, round};
    if (posting.scripted) posted.position = position;
    posted_.try_emplace(digest, std::move(posted));
  }
}

std::optional<rt::Opened> Clients::inspect(AgentId server, ByteView envelope) const {
  auto found = envelopes().inspect(envelope, crowd_.keys().run, server, inbox_secrets_[server]);
  rt::Opened* const opened = std::get_if<rt::Opened>(&found);
  if (opened == nullptr || !invited_.contains(opened->heading.client)) return std::nullopt;
  return std::move(*opened);
}

void Clients::hear(AgentId server, const rt::Answers& answers, std::uint64_t round) {
  for (const rt::Decision& decision : answers.decisions) {
    verdicts_[decision.heading.digest].hear(thresholds_, server, decision.verdict, round + 1);
  }
  for (const rt::Reply& reply : answers.replies) {
    replies_[{reply.envelope.client, reply.number}].hear(thresholds_, server, reply, round + 1);
  }
  for (const Bytes& publication : answers.published) {
    const std::size_t index = published_by_[server]++;
    if (index == published_.size()) published_.emplace_back();
    published_[index].hear(thresholds_, server, publication, round + 1);
  }
}

std::optional<Message> Clients::read(const rt::Reply& reply) const {
  const auto posted = posted_.find(reply.envelope.digest);
  if (posted == posted_.end()) return std::nullopt;
  return envelopes().unpad(crowd_.keys(), posted->second.stub, reply.number, reply.padded);
}

void Clients::add_verdicts(ClientResults& results) const {
  std::vector<bool> heard(roll().senders());
  for (const auto& [digest, posted] : posted_) {
    const auto belief = verdicts_.find(digest);
    const rt::Status* const verdict = belief == verdicts_.end() ? nullptr : belief->second.claim();
    if (verdict == nullptr || *verdict == rt::Status::stale) continue;
    if (posted.position) results.verdicts[*posted.position] = *verdict;
    if (*verdict == rt::Status::ignored) ++results.ignored;
    if (*verdict != rt::Status::counted) continue;
    ++results.counted;
    const std::uint32_t sender = sender_of(posted.stub.heading.client);
    heard[sender] = true;
    if (roll().honest(sender)) {
      results.delays = std::max(results.delays, belief->second.round() - posted.round);
    }
  }
  results.heard = std::count(heard.begin(), heard.end(), true);
}

// A client reads each list up to the first entry that it does not believe.
ClientResults Clients::results() const {
  ClientResults results;
  results.verdicts.resize(roll().size());
  results.replies.resize(roll().senders());
  add_verdicts(results);
  for (const auto& [name, belief] : replies_) {
    if (belief.claim() == nullptr) continue;
    std::vector<Message>& own = results.replies[sender_of(name.first)];
    std::optional<Message> reply = read(*belief.claim());
    if (reply && name.second == own.size() + 1) own.push_back(std::move(*reply));
  }
  for (const Belief<Bytes>& belief : published_) {
    std::optional<Message> publication =
        belief.claim() == nullptr ? std::nullopt : envelopes().read_publication(*belief.claim());
    if (!publication) break;
    results.published.push_back(std::move(*publication));
  }
  return results;
}

}  // namespace medc::sim
