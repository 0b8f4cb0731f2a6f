#include "runtime/client/dispatch.hpp"

#include <algorithm>
#include <utility>

#include "runtime/base/limits.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {
namespace {

/// A question about verdicts skips so many replies, which is all of them.
constexpr std::uint64_t past_all_replies = INT32_MAX;

}  // namespace

Dispatch::Dispatch(const Thresholds& thresholds, Goal goal, std::size_t window)
    : thresholds_(thresholds), goal_(goal), window_(window), servers_(thresholds.n) {
  for (AgentId server = 0; server < thresholds.n; ++server) all_.set(server);
}

void Dispatch::add(std::vector<Parcel> parcels, Time now) {
  MEDC_ASSERT(has_room(parcels.size()));
  if (empty()) {
    for (Server& server : servers_) server.swept_at = now;
  }
  const Number begin = first_ + entries_.size();
  batches_.push_back({begin, begin + parcels.size(), now, now + patience::resending});
  for (Parcel& parcel : parcels) {
    const AgentSet to = parcel.to &= all_;
    entries_.push_back({std::move(parcel), Fate(thresholds_, goal_), to});
  }
}

std::optional<Query> Dispatch::next_post(AgentId server, Time now) {
  Server& state = servers_[server];
  if (!state.posting.is_over(now)) return {};
  for (const Batch& batch : batches_) {
    Query query{Route::envelopes};
    for (Number number = batch.begin; number < batch.end; ++number) {
      if (!at(number).owed[server]) continue;
      state.posted.push_back(number);
      append(query.body, at(number).parcel.envelope);
    }
    if (!state.posted.empty()) return query;
  }
  return {};
}

void Dispatch::hear_post(AgentId server, const Statement& statement, Time now) {
  Server& state = servers_[server];
  const std::vector<Number> posted = std::exchange(state.posted, {});
  bool took_all = statement.envelopes.size() == posted.size();
  for (std::size_t place = 0; place < std::min(posted.size(), statement.envelopes.size());
       ++place) {
    if (posted[place] < first_) continue;
    Entry& entry = at(posted[place]);
    const Statement::Taken& taken = statement.envelopes[place];
    if (taken.status == Status::busy ||
        (entry.parcel.awaited && taken.digest != entry.parcel.heading.digest)) {
      took_all = false;
      continue;
    }
    entry.owed.reset(server);
    entry.fate.hear_door(server, taken.status);
  }
  if (!took_all) return state.posting.pause(now);
  state.posting = {};
  if (posted.front() >= first_) lagging_.reset(server);
}

std::vector<Dispatch::Number> Dispatch::wanted_of(const Batch& batch, AgentId server,
                                                  const AgentSet& prompt) {
  std::vector<Number> wanted;
  for (Number number = batch.begin; number < batch.end; ++number) {
    const Entry& entry = at(number);
    const Fate& fate = entry.fate;
    if (entry.parcel.awaited && !fate.outcome() && fate.holders() > 0 &&
        !fate.has_verdict_of(server) && (entry.asked & prompt).count() < fate.verdicts_lacking()) {
      wanted.push_back(number);
    }
  }
  return wanted;
}

std::optional<Query> Dispatch::next_question(AgentId server, Time now) {
  Server& state = servers_[server];
  if (goal_ != Goal::verdict || !state.asking.is_over(now)) return {};
  AgentSet prompt;
  for (AgentId other = 0; other < thresholds_.n; ++other) {
    const Server& peer = servers_[other];
    prompt[other] = !peer.tardy && !peer.probing && now < peer.asked_at + patience::question;
  }
  const bool sweeping = now >= state.swept_at + patience::sweep;
  state.probing = false;
  for (const Batch& batch : batches_) {
    if (batch.settled) continue;
    std::vector<Number> wanted = wanted_of(batch, server, prompt);
    if (wanted.empty()) continue;
    state.probing = !sweeping && !batch.ripe[server] && wanted.size() > 1;
    if (state.probing) wanted = {wanted.back()};
    wanted.resize(std::min(wanted.size(), limits::items_per_request - state.asked.size()));
    state.asked.insert(state.asked.end(), wanted.begin(), wanted.end());
    if (!sweeping) break;
  }
  if (state.asked.empty()) return {};
  state.asked_at = now;
  if (!state.probing) state.swept_at = now;
  Query query{Route::answers, past_all_replies};
  for (const Number number : state.asked) {
    at(number).asked.set(server);
    append(query.body, at(number).parcel.heading.client);
  }
  return query;
}

void Dispatch::hear_answers(AgentId server, const Statement& statement, Time now) {
  Server& state = servers_[server];
  const std::vector<Number> asked = std::exchange(state.asked, {});
  bool helped = false;
  for (std::size_t place = 0; place < asked.size(); ++place) {
    if (asked[place] < first_) continue;
    Entry& entry = at(asked[place]);
    entry.asked.reset(server);
    const Heading& heading = entry.parcel.heading;
    if (place >= statement.clients.size() || statement.clients[place].key != heading.client) {
      continue;
    }
    const std::vector<Verdict>& verdicts = statement.clients[place].verdicts;
    const auto own = std::ranges::find(verdicts, heading.digest, &Verdict::digest);
    if (own == verdicts.end() && !statement.ended) continue;
    entry.fate.hear_verdict(server, own == verdicts.end() ? Status::closed : own->status);
    helped = true;
  }
  for (Batch& batch : batches_) {
    if (batch.begin <= asked.front() && asked.front() < batch.end) {
      batch.ripe[server] = state.probing && helped;
    }
  }
  if (!state.probing) state.tardy = !helped || now >= state.asked_at + patience::question;
  if (!helped) return state.asking.pause(now);
  state.asking = {};
}

void Dispatch::review(Batch& batch, const AgentSet& down, Time now) {
  const bool resending = now >= batch.resend;
  if (resending) batch.resend = now + (now - batch.added);
  bool settled = true;
  for (Number number = batch.begin; number < batch.end && (settled || resending); ++number) {
    Entry& entry = at(number);
    if (!entry.parcel.awaited) {
      settled &= entry.owed != entry.parcel.to || (entry.owed & ~down).none();
    } else if (!entry.fate.outcome()) {
      settled = false;
      if (resending) entry.owed = entry.parcel.to;
    }
  }
  batch.settled = settled ? std::optional(batch.settled.value_or(now)) : std::nullopt;
}

AgentSet Dispatch::owed_of(const Batch& batch) {
  AgentSet owed;
  for (Number number = batch.begin; number < batch.end; ++number) owed |= at(number).owed;
  return owed;
}

std::vector<Dispatch::Outcome> Dispatch::advance(const AgentSet& down, bool closing, Time now) {
  for (Batch& batch : batches_) review(batch, down, now);
  std::vector<Outcome> outcomes;
  for (; !batches_.empty() && batches_.front().settled; batches_.pop_front()) {
    const Batch& batch = batches_.front();
    const auto took = std::chrono::duration_cast<patience::Span>(*batch.settled - batch.added);
    const patience::Span grace = std::clamp(
        took / 2, closing ? patience::most_grace : patience::least_grace, patience::most_grace);
    const AgentSet late = owed_of(batch) & ~down & ~lagging_;
    if (late.any() && now < *batch.settled + grace) break;
    lagging_ |= late;
    for (; first_ < batch.end; ++first_, entries_.pop_front()) {
      const Entry& entry = entries_.front();
      liars_ |= entry.fate.liars();
      if (entry.parcel.awaited) outcomes.push_back({entry.parcel.heading, *entry.fate.outcome()});
    }
  }
  return outcomes;
}

std::optional<std::uint32_t> Dispatch::holders_of_oldest() const {
  for (const Entry& entry : entries_) {
    if (entry.parcel.awaited && !entry.fate.outcome()) return entry.fate.holders();
  }
  return {};
}

}  // namespace medc::rt
