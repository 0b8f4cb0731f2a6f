#include "cli/loopback/scripted_clients.hpp"

#include <algorithm>
#include <map>

#include <medc/error.hpp>

#include "runtime/system/thread.hpp"

namespace medc::cli {
namespace {

/// Calls `job` for each number below `count`, on all the processors.
void share_among_processors(std::size_t count, const std::function<void(std::size_t)>& job) {
  const std::size_t parts =
      std::min<std::size_t>(std::max(std::thread::hardware_concurrency(), 1U), count);
  if (parts == 0) return;
  rt::ThreadPool([] {}).run(parts, [&](std::size_t part) {
    for (std::size_t i = part; i < count; i += parts) job(i);
  });
}

/// The positions at which posting pauses until all before are heard: after each client that an
/// event waits for, and at the end.
std::set<std::size_t> pauses_of(const sim::Script& script) {
  const std::vector<rt::ScriptedSubmission>& submissions = script.clients.submissions;
  std::set<std::uint32_t> awaited;
  for (const std::vector<rt::ScriptedEvent>& events : script.events) {
    for (const rt::ScriptedEvent& event : events) awaited.insert(event.after_clients.value_or(0));
  }
  std::set<std::size_t> pauses{submissions.size()};
  for (std::size_t position = 0; position < submissions.size(); ++position) {
    if (awaited.erase(submissions[position].client + 1) != 0) pauses.insert(position + 1);
  }
  return pauses;
}

}  // namespace

ScriptedClients::ScriptedClients(const Protocol& protocol, const sim::Script& script,
                                 const sim::Cheats& cheats, const AgentSet& corrupt_servers)
    : protocol_(protocol),
      script_(script),
      cheats_(cheats),
      corrupt_servers_(corrupt_servers),
      keys_(script.clients.names.size()),
      kept_(keys_.size()) {
  share_among_processors(keys_.size(), [this](std::size_t client) {
    keys_[client] = sim::Crowd::signer(secret_, client).key();
  });
  results_.replies.resize(keys_.size());
  results_.verdicts.resize(script.clients.submissions.size());
}

std::vector<rt::ClientKey> ScriptedClients::invited() const {
  std::vector<rt::ClientKey> keys;
  for (std::uint32_t client = 0; client < keys_.size(); ++client) {
    if (sim::Crowd::invited(cheats_, client)) keys.push_back(keys_[client]);
  }
  // Servers refuse an empty list, and an open run would let in anyone on this machine.
  if (keys.empty()) keys.push_back(rt::Signer(rt::fresh_seed()).key());
  return keys;
}

void ScriptedClients::open_courier(const rt::Roster& roster, rt::CourierOptions options) {
  std::vector<rt::Url> urls;
  urls.reserve(roster.agents.size());
  for (const rt::RosterEntry& agent : roster.agents) urls.push_back(agent.url.value());
  const std::lock_guard lock(mutex_);
  courier_.emplace(protocol_, crowd_->keys(), std::move(urls), std::move(options));
  if (cancelled_) courier_->cancel();
}

void ScriptedClients::cancel() {
  const std::lock_guard lock(mutex_);
  cancelled_ = true;
  if (courier_) courier_->cancel();
}

void ScriptedClients::submit(const rt::Roster& roster) {
  crowd_.emplace(protocol_, script_.clients, cheats_,
                 rt::run_keys(protocol_, roster, rt::loopback_run_name, "the roster"), secret_,
                 corrupt_servers_);
  open_courier(roster, {.on_outcome = [this](const rt::Heading& heading, rt::Status status) {
                 if (status == rt::Status::counted && heading.after == 0) ++heard_;
               }});
  try {
    std::size_t begin = 0;
    for (const std::size_t pause : pauses_of(script_)) post(std::exchange(begin, pause), pause);
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::cancelled) throw;
  }
}

void ScriptedClients::post(std::size_t begin, std::size_t end) {
  for (const std::size_t batch = courier_->batch_size(); begin < end; begin += batch) {
    courier_->post(seal(begin, std::min(begin + batch, end)));
  }
  courier_->flush();
  const auto cheats = [](const auto& cheat) { return cheat.has_value(); };
  if (end == script_.clients.submissions.size() && std::ranges::none_of(cheats_, cheats)) return;
  // Nothing tells when an event has had its effect, or that a cheater's envelope will have none. So
  // both get a moment's start on what follows.
  const auto until = std::chrono::steady_clock::now() + std::chrono::milliseconds(500);
  courier_->work_until([&] { return std::chrono::steady_clock::now() >= until; });
}

std::vector<rt::Parcel> ScriptedClients::seal(std::size_t begin, std::size_t end) {
  std::vector<std::vector<sim::Posting>> postings(end - begin);
  share_among_processors(end - begin,
                         [&](std::size_t i) { postings[i] = crowd_->postings(begin + i); });
  std::vector<rt::Parcel> parcels;
  for (std::size_t position = begin; position < end; ++position) {
    const std::uint32_t client = script_.clients.submissions[position].client;
    for (sim::Posting& posting : postings[position - begin]) {
      parcels.push_back({posting.sealed.stub.heading, std::move(posting.sealed.envelope),
                         posting.servers, /*awaited=*/!cheats_[client]});
      kept_[client].push_back({std::move(posting.sealed.stub),
                               posting.scripted ? std::optional(position) : std::nullopt});
    }
  }
  return parcels;
}

void ScriptedClients::collect(const rt::Roster& roster, bool finished) {
  const bool ended = finished && protocol_.stops;
  cancelled_ = false;
  open_courier(roster, {.patience = std::chrono::seconds(10),
                        .on_warning = [this](const std::string& text) { warnings_.insert(text); }});
  try {
    const std::vector<rt::ClientAnswers> answers = courier_->answers(keys_, ended);
    for (std::uint32_t client = 0; client < keys_.size(); ++client) {
      take_answers(client, answers[client]);
    }
    for (const Bytes& bytes : (ended ? courier_->await_end() : courier_->published()).published) {
      results_.published.push_back(crowd_->envelopes().read_publication(bytes).value());
    }
  } catch (const Error& error) {
    // Of a run that has failed already, the agents' own errors say more.
    if (finished) throw;
    warnings_.insert(std::string("the clients could not fetch their answers: ") + error.what());
  }
}

void ScriptedClients::take_answers(std::uint32_t client, const rt::ClientAnswers& answers) {
  // A cheater may have posted an envelope again, or another's, with no seeds for it.
  std::map<rt::EnvelopeDigest, const Kept*> own;
  for (const Kept& kept : kept_[client]) own.emplace(kept.stub.heading.digest, &kept);
  const std::uint64_t counted_before = results_.counted;
  for (const rt::Verdict& verdict : answers.verdicts) {
    results_.counted += verdict.status == rt::Status::counted ? 1 : 0;
    results_.ignored += verdict.status == rt::Status::ignored ? 1 : 0;
    const auto kept = own.find(verdict.digest);
    if (kept == own.end() || !kept->second->position) continue;
    results_.verdicts[*kept->second->position] = verdict.status;
  }
  if (results_.counted != counted_before) ++results_.heard;
  for (const rt::PaddedReply& reply : answers.replies) {
    const auto kept = own.find(reply.digest);
    if (kept == own.end() || kept->second->stub.seeds.empty()) continue;
    std::optional<Message> message =
        crowd_->envelopes().unpad(crowd_->keys(), kept->second->stub, reply.number, reply.padded);
    if (message) results_.replies[client].push_back(std::move(*message));
  }
}

}  // namespace medc::cli
