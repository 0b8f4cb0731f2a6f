#pragma once

// Messages as a circuit sees them: lanes of field elements, in the layout that
// contract/values/schema.hpp describes.

#include <memory>
#include <optional>
#include <string>

#include "cli/report/json.hpp"
#include "contract/protocol.hpp"
#include "ir/circuit/evaluate.hpp"
#include "runtime/field/field.hpp"

namespace medc::cli {

/// Converts with the agents' own code. Lanes must be least residues, and as many as a message has.
class LaneCodec {
 public:
  explicit LaneCodec(const Protocol& protocol) : LaneCodec(protocol.schema, protocol.settings()) {}
  /// For the layouts of `client_schema` or `public_schema`.
  LaneCodec(Schema schema, const Settings& settings);

  ir::Lanes encode_upstream(const Message& message) const;
  /// Nothing if the lanes are no valid message.
  std::optional<Message> decode_upstream(const ir::Lanes& lanes) const;
  Message decode_downstream(const ir::Lanes& lanes) const;

 private:
  rt::Vec elements_of(const ir::Lanes& lanes) const;

  Schema schema_;
  std::shared_ptr<const rt::Field> field_;
};

std::string lanes_json(const ir::Lanes& lanes);
/// Adds `kind` and `fields`.
void add_message(JsonObject& object, const Schema& schema, const Message& message);

}  // namespace medc::cli
