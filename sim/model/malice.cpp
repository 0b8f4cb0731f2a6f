#include "sim/model/malice.hpp"

#include <algorithm>

#include "runtime/base/limits.hpp"

namespace medc::sim {
namespace {

using Values = std::vector<Value>;

/// Each of `heads` followed by each of `tails`, or nothing if that makes more than `most`.
std::optional<Values> joined(const Values& heads, const Values& tails, std::size_t most) {
  if (heads.size() * tails.size() > most) return std::nullopt;
  Values all;
  for (const Value& head : heads) {
    for (const Value& tail : tails) {
      Value& both = all.emplace_back(head);
      both.insert(both.end(), tail.begin(), tail.end());
    }
  }
  return all;
}

/// Every value of a type, or nothing if there are more than `most`.
std::optional<Values> values_of_type(const Protocol& protocol, TypeId id, std::size_t most) {
  const Type& type = protocol.schema.types[id];
  Values all;
  if (type.is_scalar()) {
    const Interval range = values_of(type, protocol.settings().prime);
    if (range.hi - range.lo >= most) return std::nullopt;
    for (BigInt value = range.lo; value <= range.hi; value += 1) all.push_back({value.to_words()});
    return all;
  }
  // A list may end after any of its parts, and anything else only after the last.
  const std::size_t parts = type.has_elements() ? type.length : type.members.size();
  std::optional<Values> beginnings = Values{Value(type.is_list() ? 1 : 0)};
  for (std::size_t held = 0; beginnings && all.size() <= most; ++held) {
    if (type.is_list() || held == parts) {
      for (Value value : *beginnings) {
        if (type.is_list()) value[0] = {held};
        all.push_back(std::move(value));
      }
    }
    if (held == parts) break;
    const TypeId part = type.has_elements() ? type.element : type.members[held].type;
    const std::optional<Values> next = values_of_type(protocol, part, most);
    beginnings = next ? joined(*beginnings, *next, most) : std::nullopt;
  }
  if (!beginnings || all.size() > most) return std::nullopt;
  for (Value& value : all) value.resize(type.leaves);
  return all;
}

}  // namespace

std::optional<std::vector<Message>> all_messages(const Protocol& protocol) {
  std::vector<Message> all;
  if (protocol.settings().messages_per_agent == 0) return all;
  for (const std::uint32_t kind : protocol.schema.upstream) {
    const std::optional<Values> more = values_of_type(protocol, protocol.schema.messages[kind],
                                                      most_malicious_messages - all.size());
    if (!more) return std::nullopt;
    for (const Value& fields : *more) all.push_back({kind, fields});
  }
  return all;
}

// After a gap, a `fifo` channel delivers nothing. On an `unordered` one the real agents read at
// least a window's length past it.
std::uint32_t tag_choices(const Settings& settings) {
  return settings.fifo ? 1 : rt::limits::least_window;
}

Plot plot_of(const Malice& malice, const Trace& run) {
  Plot plot;
  for (const auto& entry : malice) plot.try_emplace(entry.first);
  for (const Turn& turn : run) {
    for (const Envelope& envelope : turn.read) {
      if (turn.agent || !malice.contains(envelope.agent)) continue;
      plot[envelope.agent].emplace(envelope.number, envelope.message.value());
    }
  }
  return plot;
}

Plot random_plot(const Malice& malice, const Settings& settings, std::uint64_t seed) {
  const std::uint32_t most = std::min(settings.messages_per_agent, rt::limits::least_window);
  Dice dice(seed, Stream::coalition);
  Plot plot;
  for (const auto& [agent, messages] : malice) {
    std::map<std::uint32_t, Message>& sent = plot[agent];
    const std::uint64_t last = messages.empty() ? 0 : dice.below(most + 1);
    for (std::uint32_t tag = 1; tag <= last; ++tag) {
      const bool gap = !settings.fifo && tag < last && dice.one_in(3);
      if (!gap) sent.emplace(tag, dice.pick(messages));
    }
  }
  return plot;
}

}  // namespace medc::sim
