#include "runtime/wire/packet.hpp"

#include <cstring>

#include "runtime/base/limits.hpp"
#include "runtime/wire/codec.hpp"

// A packet is its layer, its step, its path and its control bytes (each after its length), and then
// field elements to the end.

namespace medc::rt {
namespace {

std::optional<Header> read_header(Reader& reader) {
  Header header;
  header.layer = static_cast<Layer>(reader.number(layer_count - 1));
  header.step = static_cast<std::uint8_t>(reader.number(UINT8_MAX));
  std::optional<Path> path = Path::decode(reader.block());
  if (!path) return std::nullopt;
  header.path = std::move(*path);
  return header;
}

}  // namespace

Path Path::operator/(std::uint64_t component) const {
  Path child = *this;
  for (; component >= 0x80; component >>= 7) child.encoded_ += static_cast<char>(component | 0x80);
  child.encoded_ += static_cast<char>(component);
  return child;
}

Path Path::parent() const {
  MEDC_ASSERT(!encoded_.empty());
  Path above = *this;
  // Every byte of a varint but its last has the high bit set.
  do {
    above.encoded_.pop_back();
  } while (!above.encoded_.empty() && (above.encoded_.back() & 0x80) != 0);
  return above;
}

std::vector<std::uint64_t> Path::components() const {
  std::vector<std::uint64_t> all;
  for (Reader reader(bytes_of(encoded_)); !reader.rest().empty();) all.push_back(reader.number());
  return all;
}

std::optional<Path> Path::decode(ByteView bytes) {
  if (bytes.size() > limits::path_bytes) return std::nullopt;
  Reader reader(bytes);
  reader.number(component_of(Root::intake));
  while (!reader.rest().empty()) reader.number();
  if (!reader.finished()) return std::nullopt;
  Path path;
  path.encoded_.assign(bytes.begin(), bytes.end());
  return path;
}

std::string_view name_of(Layer layer) {
  static constexpr std::array<std::string_view, layer_count> names{
      "broadcast", "agreement", "coin",    "sharing", "signature", "opening",
      "triples",   "delivery",  "halting", "pace",    "intake"};
  return names[static_cast<std::size_t>(layer)];
}

Bytes encode_packet(const Header& header, ByteView control, View elements) {
  constexpr std::size_t most_framing = 24;
  Writer writer(most_framing + header.path.encoded().size() + control.size() +
                elements.byte_size());
  writer.number(static_cast<std::uint64_t>(header.layer)).number(header.step);
  writer.block(bytes_of(header.path.encoded())).block(control);
  writer.bytes({reinterpret_cast<const std::uint8_t*>(elements.data), elements.byte_size()});
  return writer.take();
}

std::optional<Header> decode_header(ByteView bytes) {
  Reader reader(bytes);
  return read_header(reader);
}

ByteView element_bytes(ByteView packet) {
  Reader reader(packet);
  read_header(reader);
  reader.block();
  return reader.rest();
}

std::optional<Packet> decode_packet(const Field& field, ByteView bytes) {
  Reader reader(bytes);
  std::optional<Header> header = read_header(reader);
  const ByteView control = reader.block();
  const ByteView payload = reader.rest();
  const std::size_t element_bytes = field.words() * sizeof(std::uint64_t);
  if (!header || reader.failed() || payload.size() % element_bytes != 0) return std::nullopt;

  Packet packet{std::move(*header), Bytes(control.begin(), control.end()),
                field.vec(payload.size() / element_bytes)};
  if (!payload.empty()) {
    std::memcpy(packet.elements.span().data, payload.data(), payload.size());
    if (!field.reduced(packet.elements)) return std::nullopt;
  }
  return packet;
}

}  // namespace medc::rt
