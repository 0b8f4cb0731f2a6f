#include "runtime/sharing/sharing.hpp"

namespace medc::rt {

std::uint64_t cost_between_two(const SharingScheme& scheme, const Thresholds& thresholds,
                               std::size_t words, std::size_t length) {
  constexpr std::size_t header_and_control = 128;
  const Traffic all = scheme.traffic(thresholds, length);
  const double cost = all.messages * queue_cost(header_and_control) +
                      all.elements * static_cast<double>(words * sizeof(std::uint64_t));
  // Every agent but the dealer is sent as much as any other.
  return 1 + static_cast<std::uint64_t>(cost) / std::max(thresholds.n - 1, 1U);
}

std::vector<std::unique_ptr<Sharing>> deal_together(Context& context, const SharingScheme& scheme,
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
