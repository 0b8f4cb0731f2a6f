#include "runtime/node/tags.hpp"

#include <cmath>

#include "runtime/engine/instance.hpp"
#include "runtime/evaluator/demand.hpp"
#include "runtime/field/scalar.hpp"
#include "runtime/preprocessing/pseudorandom.hpp"

namespace medc::rt {

double log2_forgery_chance(const Protocol& protocol, std::size_t tags) {
  const Thresholds& thresholds = protocol.settings();
  const double attempts =
      std::max(most_deliveries(protocol), 1.0) * subset_count(thresholds.n, thresholds.witnesses());
  return std::log2(attempts) +
         static_cast<double>(tags) * (1 - scalar::log2(protocol.settings().prime.to_words()));
}

std::size_t tags_per_value(const Protocol& protocol) {
  if (protocol.settings().opens_products()) return 0;
  // Delivery may use a quarter of ε.
  const double allowed = -2.0 - protocol.settings().epsilon_bits;
  std::size_t tags = 1;
  while (log2_forgery_chance(protocol, tags) > allowed) ++tags;
  return tags;
}

std::vector<Ref> attach_tags(Graph& graph, const Ref& message, std::size_t tags) {
  std::vector<Ref> parts{message};
  for (std::size_t tag = 0; tag < tags; ++tag) {
    const Ref r = graph.random(message->shape);
    parts.push_back(r);
    parts.push_back(graph.mul(r, graph.add(graph.mul(r, r), message)));
  }
  return parts;
}

TagChecker::TagChecker(Context& context, std::size_t width, std::size_t tags)
    : context_(context), width_(width), tags_(tags), shares_(context.n()) {}

std::optional<Vec> TagChecker::add(AgentId from, Vec shares) {
  if (!shares_[from].empty() || context_.caught(from)) return std::nullopt;
  shares_[from] = std::move(shares);
  const std::size_t t = context_.thresholds().t;
  if (heard_.size() >= t) {
    std::vector<char> chosen(heard_.size());
    std::fill_n(chosen.begin(), t, 1);
    do {
      AgentSet agents;
      for (std::size_t index = 0; index < heard_.size(); ++index) {
        agents[heard_[index]] = chosen[index] != 0;
      }
      if (std::optional<Vec> message = try_set(agents.set(from))) return message;
    } while (std::prev_permutation(chosen.begin(), chosen.end()));
  }
  heard_.push_back(from);
  return std::nullopt;
}

std::optional<Vec> TagChecker::try_set(const AgentSet& agents) const {
  const Field& field = context_.field();
  std::vector<View> values;
  for (const AgentId agent : members(agents, context_.n())) values.push_back(shares_[agent]);
  Vec all = field.vec(values[0].size);
  context_.interpolator().interpolate(all, agents, values, secret_point);

  const std::vector<View> parts = blocks_of(all, 1 + 2 * tags_);
  Vec expected = field.vec(width_);
  for (std::size_t tag = 0; tag < tags_; ++tag) {
    const View r = parts[1 + 2 * tag];
    field.mul(expected, r, r);
    field.add(expected, expected, parts[0]);
    field.mul(expected, expected, r);
    if (expected.view() != parts[2 + 2 * tag]) return std::nullopt;
  }
  return Vec(parts[0]);
}

}  // namespace medc::rt
