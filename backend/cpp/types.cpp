#include "backend/cpp/types.hpp"

#include <bit>

#include "backend/representation.hpp"

namespace medc::backend {

CppType declared_integer(bool is_signed, std::uint32_t bits) {
  const bool standard = bits >= 8 && bits <= 64 && std::has_single_bit(bits);
  return {standard ? fmt::format("std::{}int{}_t", is_signed ? "" : "u", bits)
                   : fmt::format("medc::{}<{}>", is_signed ? "Signed" : "Unsigned", bits),
          bits <= 64, bits <= (is_signed ? 64 : 32)};
}

CppType declared_integer(const Type& type) {
  const auto [bits, is_signed] = width_of(type).value();
  return declared_integer(is_signed, bits);
}

CppType carrier(unsigned width) {
  return width == 64 ? declared_integer(true, 64)
                     : CppType{fmt::format("medc::Integer<{}>", width)};
}

CppTypes::CppTypes(const ir::Program& program)
    : program_(program),
      exact_width_(stored_exact_width(program)),
      // The generated files use these names themselves, so the protocol's own must avoid them.
      scope_(nullptr, {"Agent", "AgentRole", "Callbacks", "EventKind", "Field", "Inputs",
                       "MessageKind", "Output", "Run", "confirmed_posts", "constants", "gen",
                       "post_once", "protocol_constants"}) {
  if (program.header.clients > 0) scope_.reserve("Client");
  name_types();
  for (const auto& [id, name] : names_) name_parts(id);
  for (const Group& group : program.groups) {
    collect(group.inputs_type, public_);
    collect(group.output_type, public_);
  }
  for (const TypeId event : program.events) collect(event, public_);
  for (const auto* kinds : {&program.submissions, &program.replies, &program.published}) {
    for (const std::uint32_t kind : *kinds) collect(program.messages[kind], public_);
  }
}

void CppTypes::name_types() {
  std::vector<TypeId> ids;
  std::vector<std::string> wanted;
  for (std::uint32_t index = 0; index < program_.types.size(); ++index) {
    const TypeId id{index};
    if (program_[id].name.empty() || ir::is_client(program_[id])) continue;
    ids.push_back(id);
    wanted.push_back(program_[id].name);
  }
  // The generated functions, members and parameters would hide a type, but clash with no variable.
  Scope types(
      &scope_,
      {"callbacks", "cancel",  "codec",         "dispatcher", "effects", "event",      "get",
       "index",     "inputs",  "message",       "on_event",   "on_idle", "on_message", "on_start",
       "on_stop",   "on_turn", "options",       "post",       "program", "protocol",   "run",
       "self",      "value",   "visit_members", "wait_for",   "worker_", "Worker"});
  const std::vector<std::string> given = types.claim_all(wanted);
  for (std::size_t i = 0; i < ids.size(); ++i) scope_.reserve(names_[ids[i]] = given[i]);
  if (program_.has_named_groups()) return name_groups(types);
  names_.emplace(program_.groups[0].inputs_type, "Inputs");
  if (program_[program_.groups[0].output_type].kind == Type::Kind::structure) {
    names_.emplace(program_.groups[0].output_type, "Output");
  }
}

// A namespace hides no member or variable, so its name is not reserved against those.
void CppTypes::name_groups(Scope& types) {
  std::vector<std::string> wanted;
  for (const Group& group : program_.groups) wanted.push_back(group.name);
  const std::vector<std::string> given = types.claim_all(wanted);
  for (std::size_t i = 0; i < given.size(); ++i) {
    const Group& group = program_.groups[i];
    namespaces_.push_back({given[i], types.claim(group.name + "_agent")});
    scope_.reserve(names_[group.inputs_type] = types.claim(group.name + "_inputs"));
    const bool is_structure = program_[group.output_type].kind == Type::Kind::structure;
    if (is_structure && !names_.contains(group.output_type)) {
      scope_.reserve(names_[group.output_type] = types.claim("NoOutput"));
    }
  }
}

void CppTypes::name_parts(TypeId id) {
  const Type& type = program_[id];
  std::vector<std::string> wanted = type.enumerators;
  for (const Member& member : type.members) wanted.push_back(member.name);
  const bool may_hide_types = type.kind == Type::Kind::structure;
  parts_[id] = Scope(may_hide_types ? &scope_ : nullptr).claim_all(wanted);
}

void CppTypes::collect(TypeId id, std::set<TypeId>& found) const {
  id = innermost(program_.types, id);
  if (!names_.contains(id) || !found.insert(id).second) return;
  for (const Member& member : program_[id].members) collect(member.type, found);
}

CppType CppTypes::of(TypeId type, const Interval& range) const {
  return program_[type].kind == Type::Kind::exact ? carrier(signed_width(range)) : stored(type);
}

CppType CppTypes::stored(TypeId id) const {
  using Kind = Type::Kind;
  const Type& type = program_[id];
  switch (type.kind) {
    case Kind::boolean:
      return {"bool"};
    case Kind::unsigned_integer:
    case Kind::signed_integer:
      return declared_integer(type);
    case Kind::fixed:
      return {fmt::format("medc::Fixed<{}, {}>", type.bits, type.fraction)};
    case Kind::field:
      return {"Field"};
    case Kind::id:
      return declared_integer(false, 32);
    case Kind::exact:
      return carrier(exact_width_);
    case Kind::array:
      return {fmt::format("medc::Array<{}, {}>", name(type.element), type.length)};
    case Kind::list:
      return {fmt::format("medc::List<{}, {}>", name(type.element), type.length)};
    case Kind::enumeration:
    case Kind::structure:
      break;
  }
  return {names_.at(id)};
}

void CppTypes::define(TypeId id, bool comparable, Lines& out) const {
  const Type& type = program_[id];
  if (type.kind == Type::Kind::enumeration) {
    out.add("enum class {} {{ {} }};", name(id), comma_list(parts(id)));
  } else {
    out.open("struct {} {{", name(id));
    for (std::size_t i = 0; i < type.members.size(); ++i) {
      out.add("{} {}{{}};", name(type.members[i].type), parts(id)[i]);
    }
    if (comparable) out.add("bool operator==(const {}&) const = default;", name(id));
    out.close("};");
  }
  out.gap();
}

void CppTypes::define_public(Lines& out) const {
  std::vector<std::string> prime;
  const BigInt& modulus = program_.header.prime;
  for (const std::uint64_t word : words_of(modulus, (modulus.bit_width() + 63) / 64)) {
    prime.push_back(fmt::format("{:#x}", word));
  }
  out.add("using Field = medc::Residue<{}>;", comma_list(prime));
  out.gap();
  for (const TypeId id : public_) define(id, /*comparable=*/true, out);
  if (program_.has_named_groups()) return;
  if (const std::string output = name(program_.groups[0].output_type); output != "Output") {
    out.add("using Output = {};", output);
    out.gap();
  }
}

void CppTypes::define_aliases(std::size_t group, Lines& out) const {
  if (!program_.has_named_groups()) return;
  out.add("using Inputs = {};", name(program_.groups[group].inputs_type));
  out.add("using Output = {};", name(program_.groups[group].output_type));
  out.gap();
}

void CppTypes::define_private(Lines& out) const {
  for (const auto& [id, name] : names_) {
    if (!public_.contains(id)) define(id, /*comparable=*/false, out);
  }
}

void CppTypes::define_beyond_public(const std::vector<TypeId>& used, Lines& out) const {
  std::set<TypeId> found;
  for (const TypeId id : used) collect(id, found);
  for (const TypeId id : found) {
    if (!public_.contains(id)) define(id, /*comparable=*/true, out);
  }
}

void CppTypes::define_codecs(Lines& out) const {
  std::set<TypeId> crossing = public_;
  for (const TypeId message : program_.messages) collect(message, crossing);
  for (const TypeId id : crossing) {
    if (program_[id].kind != Type::Kind::structure) continue;
    out.open("inline void visit_members(gen::Codec& codec, {}& value) {{", name(id));
    for (const std::string& member : parts(id)) out.add("codec(value.{});", member);
    out.close();
    out.gap();
  }
}

}  // namespace medc::backend
