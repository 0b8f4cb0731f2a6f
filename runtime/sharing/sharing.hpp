#pragma once

// Verifiable secret sharing of a vector, which every suite provides in one of two ways (stars/ and
// signatures/). A dealer gives each agent a share, and the agents check that the shares fit
// together.
//
// Against t malicious agents, the shares of the honest agents who complete lie on polynomials of
// degree t. If the dealer is honest these hold its secrets, and the malicious agents learn only
// their own shares. Against `live` malicious agents, an honest dealer's sharing completes, and any
// sharing that one honest agent completes, all of them complete.

#include "runtime/engine/context.hpp"

namespace medc::rt {

class Sharing {
 public:
  virtual ~Sharing() = default;

  /// The dealer calls this, once.
  virtual void deal(View secrets) = 0;
  virtual bool complete() const = 0;
  /// This agent's shares, once complete.
  virtual View shares() const = 0;
  /// The same to keep, as the last use of the sharing.
  virtual Vec take_shares() { return Vec(shares()); }
  /// Once complete: sends whatever slower agents may still need from this one, which may then
  /// destroy the sharing.
  virtual void release() = 0;

  /// Called once, on completion, for an owner of too many sharings to poll. It must not touch the
  /// sharing.
  void on_complete(std::function<void()> callback) { on_complete_ = std::move(callback); }

 protected:
  void tell_completion() {
    if (on_complete_) std::exchange(on_complete_, nullptr)();
  }

 private:
  std::function<void()> on_complete_;
};

/// What all the agents together send.
struct Traffic {
  double messages = 0;
  double elements = 0;
};

class SharingScheme {
 public:
  virtual ~SharingScheme() = default;
  /// The sharing owns the path and all below it. The length is at least 1.
  virtual std::unique_ptr<Sharing> create(Context& context, const Path& path, AgentId dealer,
                                          std::size_t length) const = 0;
  /// The most secrets that each of n dealers should share at once, for the sake of memory.
  virtual std::size_t chunk_length(const Thresholds& thresholds, std::size_t words) const = 0;
  /// The most that one sharing sends, and the most elements in one of its packets.
  virtual Traffic traffic(const Thresholds& thresholds, std::size_t length) const = 0;
  virtual std::size_t largest_packet(const Thresholds& thresholds, std::size_t length) const = 0;
};

/// The most that one agent sends another in one sharing, by `queue_cost`.
inline std::uint64_t cost_between_two(const SharingScheme& scheme, const Thresholds& thresholds,
                                      std::size_t words, std::size_t length) {
  constexpr std::size_t header_and_control = 128;
  const Traffic all = scheme.traffic(thresholds, length);
  const double cost = all.messages * queue_cost(header_and_control) +
                      all.elements * static_cast<double>(words * sizeof(std::uint64_t));
  // Every agent but the dealer is sent as much as any other.
  return 1 + static_cast<std::uint64_t>(cost) / std::max(thresholds.n - 1, 1U);
}

/// One sharing by each agent, under path / dealer, in which this agent deals `secrets`.
inline std::vector<std::unique_ptr<Sharing>> deal_together(Context& context,
                                                           const SharingScheme& scheme,
                                                           const Path& path, View secrets) {
  std::vector<std::unique_ptr<Sharing>> sharings;
  for (AgentId dealer = 0; dealer < context.n(); ++dealer) {
    sharings.push_back(scheme.create(context, path / dealer, dealer, secrets.size));
  }
  context.allow(context.n() * cost_between_two(scheme, context.thresholds(),
                                               context.field().words(), secrets.size));
  sharings[context.self()]->deal(secrets);
  return sharings;
}

}  // namespace medc::rt
