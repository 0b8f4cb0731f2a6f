#include "cli/report/lanes.hpp"

#include "runtime/wire/encoding.hpp"

namespace medc::cli {

LaneCodec::LaneCodec(Schema schema, const Settings& settings)
    : schema_(std::move(schema)), field_(rt::Field::create(settings.prime.to_words())) {}

ir::Lanes LaneCodec::encode_upstream(const Message& message) const {
  const rt::Vec elements = rt::encode_upstream(schema_, *field_, message);
  ir::Lanes lanes(elements.size());
  for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
    lanes[lane] = BigInt::from_unsigned_words(elements[lane]);
  }
  return lanes;
}

std::optional<Message> LaneCodec::decode_upstream(const ir::Lanes& lanes) const {
  return rt::decode_upstream(schema_, elements_of(lanes));
}

Message LaneCodec::decode_downstream(const ir::Lanes& lanes) const {
  return rt::decode_downstream(schema_, *field_, elements_of(lanes));
}

rt::Vec LaneCodec::elements_of(const ir::Lanes& lanes) const {
  rt::Vec elements = field_->vec(lanes.size());
  for (std::size_t lane = 0; lane < lanes.size(); ++lane)
    elements.set(lane, lanes[lane].to_words());
  return elements;
}

std::string lanes_json(const ir::Lanes& lanes) {
  // Most lanes are bits, and there can be millions, so those take a short way.
  std::string json = "[";
  for (const BigInt& lane : lanes) {
    if (json.size() > 1) json += ", ";
    json += lane == 0 ? "0" : lane == 1 ? "1" : rt::json_number(lane.to_string());
  }
  json += ']';
  return json;
}

void add_message(JsonObject& object, const Schema& schema, const Message& message) {
  const TypeId type = schema.messages[message.kind];
  object.text("kind", schema.types[type].name)
      .json("fields", rt::value_to_json(schema, type, message.fields));
}

}  // namespace medc::cli
