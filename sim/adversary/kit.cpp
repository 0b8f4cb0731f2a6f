#include "sim/adversary/kit.hpp"

#include <cstring>

#include "runtime/field/scalar.hpp"

namespace medc::sim {

Kit::Kit(const Protocol& played, AgentId agent, const AgentSet& members, std::uint64_t seed)
    : protocol(played),
      field(rt::Field::create(played.settings().prime.to_words())),
      self(agent),
      coalition(members),
      dice(seed, Stream::member, agent) {
  const std::uint64_t n = thresholds().n;
  const AgentSet honest = all_agents(n) & ~coalition;
  Dice common(seed, Stream::coalition);
  // Sizes at the edge of what a quorum can do without are the likeliest to find a fault.
  const std::array<std::uint64_t, 5> sizes{1, thresholds().live, thresholds().live + 1,
                                           honest.count() / 2, common.below(honest.count())};
  const std::uint64_t size = std::min<std::uint64_t>(common.pick(sizes), honest.count() - 1);
  victims_ = common.subset(honest, std::max<std::uint64_t>(size, 1));
  variant_ = common.word();
  starts_at = n * (1 + dice.magnitude(6)) * (n + dice.below(n)) / 4;
}

std::uint64_t Kit::common_number(const rt::Path& path) const {
  std::uint64_t number = variant_;
  for (const char byte : path.encoded()) {
    number = (number ^ static_cast<std::uint8_t>(byte)) * 0x9e3779b97f4a7c15;
    number ^= number >> 29;
  }
  return number;
}

Scalar Kit::offset_from(std::uint64_t number) const {
  const Scalar offset = field->from(number);
  return offset == rt::scalar::zero ? rt::scalar::one : offset;
}

void Kit::shift(rt::Span elements, const Scalar& offset) const {
  if (elements.size != 0) field->affine(elements, elements, rt::scalar::one, offset);
}

void Kit::scramble(rt::Span elements) {
  if (elements.size == 0) return;
  field->affine(elements, elements, offset_from(dice.word()), offset_from(dice.word()));
}

void Kit::send(AgentId to, const rt::Packet& packet) {
  send(to, std::make_shared<const Bytes>(
               rt::encode_packet(packet.header, packet.control, packet.elements)));
}

void Kit::remember(ByteView message) {
  constexpr std::size_t capacity = 64;
  if (memory.size() == capacity && !dice.one_in(8)) return;
  auto copy = std::make_shared<const Bytes>(message.begin(), message.end());
  if (memory.size() < capacity) {
    memory.push_back(std::move(copy));
  } else {
    memory[dice.below(capacity)] = std::move(copy);
  }
}

rt::Path path_from(std::span<const std::uint64_t> components) {
  rt::Path path;
  for (const std::uint64_t component : components) path = path / component;
  return path;
}

void add_one(const rt::Field& field, std::span<std::uint8_t> packed) {
  Scalar element{};
  std::memcpy(element.data(), packed.data(), packed.size());
  std::memcpy(packed.data(), field.add(element, rt::scalar::one).data(), packed.size());
}

}  // namespace medc::sim
