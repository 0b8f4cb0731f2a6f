#include "tests/runtime/cluster.hpp"

#include <cstring>

namespace medc::rt {
namespace {

Seed seed_from(std::uint64_t number) {
  Seed seed{};
  std::memcpy(seed.data(), &number, sizeof number);
  return seed;
}

}  // namespace

Cluster::Cluster(const Thresholds& thresholds, const Scalar& prime, std::uint64_t seed,
                 Observer* observer)
    : Cluster(thresholds, prime, seed, {observer}, Capacity()) {}

Cluster::Cluster(const Thresholds& thresholds, const Scalar& prime, std::uint64_t seed,
                 const std::vector<Observer*>& observers, const Capacity& capacity)
    : random_(seed_from(seed)) {
  Settings settings{thresholds};
  settings.prime = BigInt::from_unsigned_words(prime);
  for (AgentId agent = 0; agent < thresholds.n; ++agent) {
    const std::size_t unobserved = thresholds.n - observers.size();
    Observer* observer = agent < unobserved ? nullptr : observers[agent - unobserved];
    // Agents who use different numbers of threads must still agree.
    contexts_.push_back(std::make_unique<Context>(settings, agent, random_.split(), observer,
                                                  1 + agent % 3, capacity));
  }
}

AgentSet Cluster::random_agents(std::size_t count) {
  AgentSet chosen;
  while (chosen.count() < count) chosen.set(random_.below(contexts_.size()));
  return chosen;
}

void Cluster::collect(AgentId from) {
  Step step = std::exchange(contexts_[from]->step(), {});
  for (const Fault& fault : step.faults) {
    if (!corrupt[from]) blamed.set(fault.agent);
  }
  for (Outgoing& message : step.messages) {
    if (watch || (corrupt[from] && tamper)) {
      Packet packet = *decode_packet(field(), *message.bytes);
      if (watch) watch(from, message.to, packet);
      if (corrupt[from] && tamper && !tamper(from, message.to, packet)) continue;
      message.bytes = std::make_shared<const Bytes>(
          encode_packet(packet.header, packet.control, packet.elements));
    }
    (slow[from] || slow[message.to] ? delayed_ : prompt_).push_back({from, std::move(message)});
  }
}

void Cluster::run() {
  for (AgentId agent = 0; agent < contexts_.size(); ++agent) {
    contexts_[agent]->settle();
    collect(agent);
  }
  while (!prompt_.empty() || !delayed_.empty()) {
    std::vector<Envelope>& queue = prompt_.empty() ? delayed_ : prompt_;
    std::swap(queue[random_.below(queue.size())], queue.back());
    Envelope envelope = std::move(queue.back());
    queue.pop_back();
    const AgentId to = envelope.message.to;
    if (!contexts_[to]->receive(envelope.from, *envelope.message.bytes)) {
      delayed_.push_back(std::move(envelope));
    }
    collect(to);
  }
}

std::optional<Vec> Cluster::secrets_of(const std::map<AgentId, View>& shares) {
  Context& context = *contexts_[0];
  AgentSet basis;
  std::vector<View> values;
  Vec value = field().vec(shares.begin()->second.size);
  for (const auto& [agent, share] : shares) {
    if (values.size() <= context.thresholds().t) {
      basis.set(agent);
      values.push_back(share);
      continue;
    }
    context.interpolator().interpolate(value, basis, values, point_of(agent));
    if (value.view() != share) return std::nullopt;
  }
  context.interpolator().interpolate(value, basis, values, secret_point);
  return value;
}

void shift(const Field& field, Vec& elements, std::size_t index) {
  elements.set(index, field.add(elements[index], field.from(1)));
}

}  // namespace medc::rt
