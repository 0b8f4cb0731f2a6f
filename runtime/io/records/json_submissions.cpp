// Submissions from JSON. An object has the members beside its client and kind, or under "fields",
// as medc prints a message.

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "runtime/io/records/submissions.hpp"
#include "runtime/io/text/names.hpp"
#include "runtime/io/values/value_reader.hpp"

namespace medc::rt {
namespace {

class SubmissionObjects {
 public:
  SubmissionObjects(const SubmissionForm& form, std::string_view text, const std::string& name)
      : form_(form),
        schema_(form.as_inputs.schema),
        text_(text),
        name_(name),
        reader_(form.as_inputs, json_string_notation),
        columns_(form.kinds.size()) {}

  std::vector<std::string> read(const SubmissionSink& sink) {
    for_each([&](const std::string& client, std::size_t kind, const Document& members) {
      sink.count(trimmed(client));
      reader_.survey(type_of(kind), members, columns_[kind]);
    });
    for_each([&](const std::string& /*client*/, std::size_t kind, const Document& members) {
      Message submission{schema_.submissions[kind], {}};
      submission.fields.reserve(schema_.types[type_of(kind)].leaves);
      reader_.read(type_of(kind), members, columns_[kind], submission.fields);
      if (form_.kinds.size() > 1) refuse_foreign_members(members, kind);
      sink.take(std::move(submission));
    });
    ColumnNotes notes(schema_);
    for (std::size_t kind = 0; kind < columns_.size(); ++kind) {
      notes.add(schema_.groups[kind].name, type_of(kind), columns_[kind]);
    }
    return notes.texts(name_, "key");
  }

 private:
  /// What an object's keys mean, by their positions. Matching names is slow, so it is remembered.
  struct Keys {
    std::optional<std::size_t> client, kind, fields;
    std::vector<std::set<std::size_t>> kinds;  ///< For each key, the kinds with such a member.
  };

  static constexpr std::size_t most_remembered = 64;

  TypeId type_of(std::size_t kind) const { return schema_.groups[kind].inputs_type; }

  template <class Visit>
  void for_each(const Visit& visit) {
    std::size_t number = 0;
    parse_records(text_, name_, form_.bounds, [&](Document object) {
      ++number;
      try {
        if (object.kind != Document::Kind::object) {
          throw Mismatch{"it is not an object; expected one for each submission"};
        }
        const Keys& keys = keys_of(object);
        const std::string client = label(object, keys.client, form_.client_title);
        const std::size_t kind = kind_of(label(object, keys.kind, form_.kind_title));
        visit(client, kind, members_of(object, keys));
      } catch (const Mismatch& mismatch) {
        const std::string key =
            mismatch.path.empty() ? "" : fmt::format(", key '{}'", mismatch.path.substr(1));
        throw InputError(fmt::format("{}: object {}{}: {}", name_, number, key, mismatch.cause));
      }
    });
  }

  const Keys& keys_of(const Document& object) {
    if (const auto known = keys_.find(object.keys); known != keys_.end()) return known->second;
    if (keys_.size() == most_remembered) keys_.clear();
    const auto position = [&](std::string_view title) -> std::optional<std::size_t> {
      const Document* item = object.find(title);
      if (item == nullptr) return std::nullopt;
      return item - object.items.data();
    };
    Keys keys{position(form_.client_title), {}, {}, {}};
    if (form_.kinds.size() > 1) keys.kind = position(form_.kind_title);
    if (!form_.has_member("fields")) keys.fields = position("fields");
    keys.kinds.resize(object.keys.size());
    const NameIndex index(object.keys);
    for (std::size_t kind = 0; kind < form_.kinds.size(); ++kind) {
      for (const Member& member : schema_.types[type_of(kind)].members) {
        for (const std::size_t key : index.find(member.name)) keys.kinds[key].insert(kind);
      }
    }
    return keys_.emplace(object.keys, std::move(keys)).first->second;
  }

  static std::string label(const Document& object, std::optional<std::size_t> position,
                           const std::string& title) {
    if (!position) return "";
    const Document& item = object.items[*position];
    if (item.kind != Document::Kind::array && item.kind != Document::Kind::object) return item.text;
    throw Mismatch{"it is not a single value; expected a name", "." + title};
  }

  std::size_t kind_of(const std::string& text) const {
    try {
      return form_.kinds.size() == 1 ? 0 : form_.kind_named(text);
    } catch (const Mismatch& mismatch) {
      throw Mismatch{mismatch.cause, "." + form_.kind_title};
    }
  }

  /// Takes the labels out, which the reader would suspect of being misspelt members.
  static const Document& members_of(Document& object, const Keys& keys) {
    if (keys.fields && object.items[*keys.fields].kind == Document::Kind::object) {
      return object.items[*keys.fields];
    }
    for (const auto& key : {std::max(keys.client, keys.kind), std::min(keys.client, keys.kind)}) {
      if (!key) continue;
      object.keys.erase(object.keys.begin() + static_cast<std::ptrdiff_t>(*key));
      object.items.erase(object.items.begin() + static_cast<std::ptrdiff_t>(*key));
    }
    return object;
  }

  void refuse_foreign_members(const Document& members, std::size_t own) {
    const Keys& keys = keys_of(members);
    for (std::size_t key = 0; key < members.keys.size(); ++key) {
      const Document& item = members.items[key];
      if (keys.kinds[key].empty() || keys.kinds[key].contains(own)) continue;
      if (item.kind == Document::Kind::null) continue;
      if (item.kind == Document::Kind::text && trimmed(item.text).empty()) continue;
      throw Mismatch{form_.foreign_member(own, *keys.kinds[key].begin()),
                     "." + excerpt(members.keys[key])};
    }
  }

  const SubmissionForm& form_;
  const Schema& schema_;
  std::string_view text_;
  const std::string& name_;
  ValueReader reader_;
  std::vector<Column> columns_;  ///< One for each kind.
  std::map<std::vector<std::string>, Keys> keys_;
};

}  // namespace

std::vector<std::string> json_submissions(const SubmissionForm& form, std::string_view text,
                                          const std::string& name, const SubmissionSink& sink) {
  return SubmissionObjects(form, text, name).read(sink);
}

}  // namespace medc::rt
