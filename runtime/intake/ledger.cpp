#include "runtime/intake/ledger.hpp"

#include <algorithm>

namespace medc::rt {

Ledger::Ledger(const Protocol& protocol, const Capacity& capacity, const KeyBytes& secret)
    : settings_(protocol.settings()),
      per_turn_(envelopes_per_turn(protocol, capacity)),
      by_digest_(secret),
      by_key_(secret) {}

std::optional<EnvelopeId> Ledger::find(const EnvelopeDigest& digest) const {
  return by_digest_.find(digest, [&](EnvelopeId id) { return entries_[id].digest == digest; });
}

std::optional<std::uint32_t> Ledger::find_account(const ClientKey& key) const {
  return by_key_.find(key, [&](std::uint32_t account) { return accounts_[account].key == key; });
}

EnvelopeId Ledger::enter(const EnvelopeDigest& digest) {
  if (const std::optional<EnvelopeId> known = find(digest)) return *known;
  if (entries_.size() == none) throw std::length_error("a run has at most 2^32 - 1 envelopes");
  const auto id = static_cast<EnvelopeId>(entries_.size());
  entries_.push_back({digest});
  by_digest_.add(digest, id);
  pending_[id];
  return id;
}

Ledger::Pending* Ledger::pending(EnvelopeId id) {
  const auto found = pending_.find(id);
  return found == pending_.end() ? nullptr : &found->second;
}

bool Ledger::complete(EnvelopeId id) const {
  const auto found = pending_.find(id);
  return found == pending_.end() || found->second.attesters.count() >= settings_.quorum();
}

Status Ledger::admission(const Heading& heading) const {
  const std::optional<EnvelopeId> id = find(heading.digest);
  // Every agent must read a complete envelope, whatever else it holds.
  if (id && (entries_[*id].held() || complete(*id))) return Status::stored;
  const std::optional<std::uint32_t> found = find_account(heading.client);
  const Account account = found ? accounts_[*found] : Account{};
  if (!found && accounts_.size() >= most_client_keys(settings_)) return Status::full;
  if (account.held >= envelopes_per_key(settings_)) return Status::too_many;
  // What a peer has attested is taken even if it cannot count, so that it comes to a verdict.
  const Status verdict = id ? Status::counted : verdict_on(account, UINT64_MAX, true);
  return verdict == Status::counted ? Status::stored : verdict;
}

bool Ledger::wants(const Heading& heading) const {
  const std::optional<EnvelopeId> id = find(heading.digest);
  if (!id) return admission(heading) == Status::stored;
  return !entries_[*id].held() && (complete(*id) || !pending_.at(*id).refused);
}

void Ledger::hold(EnvelopeId id, const Heading& heading) {
  std::optional<std::uint32_t> account = find_account(heading.client);
  if (!account) {
    account = accounts_.size();
    accounts_.push_back({heading.client});
    by_key_.add(heading.client, *account);
    // A key past the limit gets no allowance, or this agent could attest more than its peers allow.
    if (*account >= most_client_keys(settings_))
      accounts_.back().held = envelopes_per_key(settings_);
  }
  ++accounts_[*account].held;
  entries_[id].account = *account;
  Pending& state = pending_.at(id);
  state.serial = heading.serial;
  state.after = heading.after;
}

void Ledger::make_due(EnvelopeId id, std::vector<EnvelopeId>& due) {
  const std::uint32_t account = entries_[id].account;
  std::uint64_t& highest = accounts_[account].due_serial;
  for (;;) {
    due.push_back(id);
    highest = std::max(highest, pending_.at(id).serial);
    const auto next = parked_.lower_bound({account, 0});
    if (next == parked_.end() || next->first > std::pair(account, highest)) return;
    id = parked_.extract(next).mapped();
  }
}

void Ledger::take_turns_by_client(std::vector<EnvelopeId>& due) const {
  std::unordered_map<std::uint32_t, std::uint32_t> seen;
  std::vector<std::pair<std::uint32_t, EnvelopeId>> ranked;
  ranked.reserve(due.size());
  for (const EnvelopeId id : due) ranked.emplace_back(seen[entries_[id].account]++, id);
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  for (std::size_t index = 0; index < due.size(); ++index) due[index] = ranked[index].second;
}

std::vector<EnvelopeId> Ledger::next_batch(std::span<const EnvelopeId> completed) {
  superseded_.clear();
  std::vector<EnvelopeId> due;
  for (const EnvelopeId id : completed) {
    const std::uint32_t account = entries_[id].account;
    const std::uint64_t after = pending_.at(id).after;
    if (after <= accounts_[account].due_serial) {
      make_due(id, due);
    } else {
      parked_.emplace(std::pair(account, after), id);
    }
  }
  if (due.size() > per_turn_) take_turns_by_client(due);
  due_.insert(due_.end(), due.begin(), due.end());

  const auto end = due_.begin() + static_cast<std::ptrdiff_t>(std::min(due_.size(), per_turn_));
  std::vector<EnvelopeId> batch(due_.begin(), end);
  due_.erase(due_.begin(), end);
  taken_ += batch.size();
  return batch;
}

Status Ledger::verdict_on(const Account& account, std::uint64_t serial, bool valid) const {
  if (serial <= account.read_serial) return Status::stale;
  if (!valid) return Status::ignored;
  if (account.client == none) return heard() < settings_.clients ? Status::counted : Status::full;
  return heard_[account.client].counted < settings_.submissions_per_client ? Status::counted
                                                                           : Status::too_many;
}

Decision Ledger::decide(EnvelopeId id, bool valid) {
  Account& account = accounts_[entries_[id].account];
  const Pending state = pending_.extract(id).mapped();
  Decision decision{{entries_[id].digest, account.key, state.serial, state.after},
                    verdict_on(account, state.serial, valid)};
  account.read_serial = std::max(account.read_serial, state.serial);
  if (decision.verdict != Status::counted) return decision;
  if (account.client == none) {
    account.client = heard();
    heard_.emplace_back();
  } else {
    superseded_[{account.client, counted_}] = heard_[account.client].last;
  }
  ++counted_;
  heard_[account.client].last = id;
  decision.client = account.client;
  decision.tag = ++heard_[account.client].counted;
  return decision;
}

std::pair<EnvelopeId, std::uint64_t> Ledger::next_reply(std::uint32_t client,
                                                        std::uint64_t counted) {
  const auto later = superseded_.lower_bound({client, counted});
  const bool has_later = later != superseded_.end() && later->first.first == client;
  return {has_later ? later->second : heard_[client].last, ++heard_[client].replies};
}

}  // namespace medc::rt
