// Records from JSON: an array of objects, or objects that follow one another.

#include <fmt/core.h>

#include <map>
#include <set>

#include "runtime/io/records/records.hpp"
#include "runtime/io/text/names.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/io/values/value_reader.hpp"

namespace medc::rt {
namespace {

class JsonRecords final : public Records {
 public:
  JsonRecords(const Protocol& protocol, std::string_view text, const std::string& name,
              Assignment& assignment)
      : schema_(protocol.schema),
        reader_(protocol, json_string_notation),
        name_(name),
        columns_(schema_.groups.size()) {
    RecordBounds bounds = input_bounds(schema_, assignment.agents());
    bounds.allow_key("agent");
    parse_records(text, name, bounds, [&](Document object) { add(std::move(object), assignment); });
  }

  std::string_view noun() const override { return "object"; }

  Value read(std::size_t record, std::optional<AgentId> agent) override {
    const std::size_t group = schema_.group_number(agent.value_or(0));
    try {
      refuse_foreign_inputs(objects_.at(record), group);
      Value value;
      value.reserve(schema_.types[schema_.groups[group].inputs_type].leaves);
      reader_.read(schema_.groups[group].inputs_type, objects_.at(record), columns_[group], value);
      return value;
    } catch (const Mismatch& mismatch) {
      std::string place = agent ? agent_with_group(schema_, *agent) : "the input";
      if (!mismatch.path.empty()) place += fmt::format(", parameter '{}'", mismatch.path.substr(1));
      throw InputError(fmt::format("{}: {}: {}", name_, place, mismatch.cause));
    }
  }

  std::vector<std::string> notes() const override {
    ColumnNotes notes(schema_);
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      notes.add("", schema_.groups[i].inputs_type, columns_[i]);
    }
    return notes.texts(name_, "key");
  }

 private:
  void add(Document object, Assignment& assignment) {
    const std::size_t record = assignment.records();
    // A long list of something else is refused at its first item.
    if (record == 0 && object.kind != Document::Kind::object) {
      throw InputError(fmt::format("{}: its first record is not an object; expected {}", name_,
                                   schema_.has_named_groups()
                                       ? "an object with one agent's inputs"
                                       : reader_.expected(schema_.groups[0].inputs_type)));
    }
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      reader_.survey(schema_.groups[i].inputs_type, object, columns_[i]);
    }
    if (assignment.add(label_of(object, assignment))) objects_.emplace(record, std::move(object));
  }

  /// Throws Mismatch for a value under a key that only another group has.
  void refuse_foreign_inputs(const Document& object, std::size_t own) const {
    if (!schema_.has_named_groups()) return;
    const NameIndex keys(object.keys);
    std::set<std::size_t> own_keys;
    for (const Member& input : schema_.types[schema_.groups[own].inputs_type].members) {
      for (const std::size_t key : keys.find(input.name)) own_keys.insert(key);
    }
    for (const Group& group : schema_.groups) {
      for (const Member& input : schema_.types[group.inputs_type].members) {
        for (const std::size_t key : keys.find(input.name)) {
          const Document& item = object.items[key];
          const bool is_empty = item.kind == Document::Kind::null ||
                                (item.kind == Document::Kind::text && trimmed(item.text).empty());
          if (is_empty || own_keys.contains(key)) continue;
          throw Mismatch{foreign_input(group), "." + excerpt(input.name)};
        }
      }
    }
  }

  std::string label_of(const Document& object, Assignment& assignment) const {
    try {
      const Document* label = object.find("agent");
      if (label == nullptr) return "";
      assignment.add_title(object.keys[label - object.items.data()]);
      return label->text;
    } catch (const Mismatch& mismatch) {
      throw InputError(fmt::format("{}: object {}, 'agent': {}", name_, assignment.records() + 1,
                                   mismatch.cause));
    }
  }

  const Schema& schema_;
  ValueReader reader_;
  const std::string& name_;
  std::vector<Column> columns_;              ///< One for each group.
  std::map<std::size_t, Document> objects_;  ///< Those that may be used.
};

}  // namespace

std::unique_ptr<Records> json_records(const Protocol& protocol, std::string_view text,
                                      const std::string& name, Assignment& assignment) {
  return std::make_unique<JsonRecords>(protocol, text, name, assignment);
}

}  // namespace medc::rt
