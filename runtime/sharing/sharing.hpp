#pragma once

// Complete verifiable sharing of a vector, as every suite provides it.
//
// Against t malicious agents: the shares of honest agents who complete lie on polynomials of degree
// t, which hold an honest dealer's secrets, and of which the malicious agents know only their own
// shares. Against `live`: an honest dealer's sharing completes, and so does, for every honest
// agent, any sharing that one of them has completed.

#include "runtime/engine/context.hpp"

namespace medc::rt {

class Sharing {
 public:
  virtual ~Sharing() = default;

  /// Once, by the dealer.
  virtual void deal(View secrets) = 0;
  virtual bool complete() const = 0;
  /// This agent's shares, once complete.
  virtual View shares() const = 0;
  /// Once complete: sends whatever slower agents may still need from this one, which may then
  /// destroy the sharing.
  virtual void release() = 0;

  /// Called once, on completion, for an owner of too many sharings to poll. It must not touch this.
  void on_complete(std::function<void()> callback) { on_complete_ = std::move(callback); }

 protected:
  void tell_completion() {
    if (on_complete_) std::exchange(on_complete_, nullptr)();
  }

 private:
  std::function<void()> on_complete_;
};

/// Sent by all agents together.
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
std::uint64_t cost_between_two(const SharingScheme& scheme, const Thresholds& thresholds,
                               std::size_t words, std::size_t length);

/// One sharing by each agent, under path / dealer, in which this agent deals `secrets`.
std::vector<std::unique_ptr<Sharing>> deal_together(Context& context, const SharingScheme& scheme,
                                                    const Path& path, View secrets);

}  // namespace medc::rt
