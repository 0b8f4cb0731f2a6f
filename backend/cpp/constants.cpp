#include "backend/cpp/constants.hpp"

#include <algorithm>
#include <bit>

#include "backend/cpp/scalars.hpp"
#include "backend/representation.hpp"

namespace medc::backend {
namespace {

/// Above this size a medc::Array is on the heap, and so cannot be constexpr. Nor can a list.
constexpr std::size_t most_constexpr_bytes = 1024;

/// One constant's value, and the C++ that makes it.
class ConstantValue {
 public:
  enum class Reader : std::uint8_t { application, agent };

  ConstantValue(const ir::Program& program, const CppTypes& types, const ir::Expr& expr,
                Reader reader)
      : program_(program),
        types_(types),
        scalars_(program, types),
        reader_(reader),
        type_(expr.type) {
    if (expr.op == ir::ExprOp::literal) leaves_ = {expr.value};
    if (expr.op == ir::ExprOp::constant) leaves_ = program.constants[expr.index].leaves;
    leaves_.resize(program[type_].leaves);
    const BigInt& prime = program.header.prime;
    auto leaf = leaves_.begin();
    for (const Type* type : leaves(program.types, type_)) {
      if (type->kind == Type::Kind::field) *leaf = (*leaf % prime + prime) % prime;
      if (!range_.contains(*leaf)) range_ = hull(range_, {*leaf, *leaf});
      ++leaf;
    }
  }

  std::string type_name() const { return name(type_); }
  bool is_small() const {
    return !holds_list(program_.types, type_) && most_bytes(type_) <= most_constexpr_bytes;
  }

  std::string literal() const {
    auto next = leaves_.begin();
    return literal(type_, next);
  }

  /// The body of a function that returns the value.
  void write_reading(Lines& out) const {
    std::size_t count = leaves_.size();
    while (count > 1 && leaves_[count - 2] == leaves_.back()) --count;
    const std::size_t width = (range_.bits() + (range_.lo.sign() < 0 ? 0 : 1) + 7) / 8;
    Bytes bytes;
    for (std::size_t i = 0; i < count; ++i) {
      const std::vector<std::uint64_t> words = words_of(leaves_[i], (width + 7) / 8);
      for (std::size_t k = 0; k < width; ++k) bytes.push_back(words[k / 8] >> k % 8 * 8 & 0xff);
    }
    // No type of the program is called `inputs` or `value`, so these hide none.
    out.add_bytes("static const std::uint8_t inputs", bytes);
    out.add("gen::TableReader<{}> value(inputs, {}, {});", number().name, count, width);
    out.add("return {};", reading(type_));
  }

 private:
  /// Holds every leaf.
  CppType number() const { return carrier(signed_width(range_)); }
  /// The K of the medc::Fixed that stands for a fractional `exact`.
  unsigned exact_bits(const Type& type) const {
    return std::max(signed_width(range_), (type.fraction + 64) / 64 * 64);
  }

  /// Unlike the agent's code, an application needs to see where the point of an `exact` is.
  std::string name(TypeId id) const {
    const Type& type = program_[id];
    if (reader_ == Reader::agent) return types_.name(id);
    if (type.has_elements()) {
      return fmt::format("medc::{}<{}, {}>", type.is_list() ? "List" : "Array", name(type.element),
                         type.length);
    }
    if (type.kind != Type::Kind::exact) return types_.name(id);
    if (type.fraction == 0) return number().name;
    return fmt::format("medc::Fixed<{}, {}>", exact_bits(type), type.fraction);
  }

  /// At least the `sizeof` of the type, if its arrays were all std::arrays.
  std::size_t most_bytes(TypeId id) const {
    const Type& type = program_[id];
    if (type.kind == Type::Kind::array) {
      return std::max<std::size_t>(1, type.length * most_bytes(type.element));
    }
    if (type.kind == Type::Kind::structure) {
      std::size_t bytes = type.members.empty() ? 1 : 0;
      for (const Member& member : type.members) bytes += (most_bytes(member.type) + 7) / 8 * 8;
      return bytes;
    }
    if (type.kind == Type::Kind::boolean) return 1;
    if (type.kind == Type::Kind::exact) return exact_bits(type) / 8;
    if (type.kind == Type::Kind::field) return 40;
    if (type.bits > 64) return (type.bits + 64) / 64 * 8;
    return type.bits == 0 ? 4 : std::bit_ceil((type.bits + 7) / 8);
  }

  std::string scalar(TypeId id, const Code& integer) const {
    const Type& type = program_[id];
    if (type.kind != Type::Kind::exact || reader_ == Reader::agent) {
      return coerce(scalars_.from_integer(integer, id, /*fits=*/true), types_.stored(id)).text;
    }
    if (type.fraction == 0) return coerce(integer, number()).text;
    return fmt::format("{}::from_raw({})", name(id),
                       coerce(integer, carrier(exact_bits(type))).text);
  }

  std::string literal(TypeId id, std::vector<BigInt>::const_iterator& next) const {
    const Type& type = program_[id];
    if (type.kind == Type::Kind::boolean || type.kind == Type::Kind::enumeration) {
      return scalars_.literal(id, *next++).text;
    }
    if (type.is_scalar()) return scalar(id, integer_literal(*next++));
    std::vector<std::string> parts;
    for (const Member& member : type.members) parts.push_back(literal(member.type, next));
    if (type.kind == Type::Kind::array) {
      while (parts.size() < type.length) parts.push_back(literal(type.element, next));
    }
    return fmt::format("{}{{{}}}", name(id), comma_list(parts));
  }

  /// Braces evaluate their items in order, so each leaf lands in its place.
  std::string reading(TypeId id) const {
    const Type& type = program_[id];
    if (type.is_scalar()) return scalar(id, {"value.next()", number(), range_});
    if (type.is_list()) {
      return fmt::format("value.list<{}>({},\n[&] {{ return {}; }})", name(id),
                         program_[type.element].leaves, reading(type.element));
    }
    if (type.kind == Type::Kind::array) {
      return fmt::format("gen::generate<{}>(\n[&] {{ return {}; }})", name(id),
                         reading(type.element));
    }
    std::vector<std::string> parts;
    parts.reserve(type.members.size());
    for (const Member& member : type.members) parts.push_back(reading(member.type));
    return fmt::format("{}{{{}}}", name(id), comma_list(parts));
  }

  const ir::Program& program_;
  const CppTypes& types_;
  CppScalars scalars_;
  Reader reader_;
  TypeId type_;
  std::vector<BigInt> leaves_;
  Interval range_ = {0, 0};
};

/// Each constant is defined under a name that ends in '_', which no macro takes. Its own name
/// follows, unless the application has a macro of that name.
class ConstantsWriter {
 public:
  ConstantsWriter(const ir::Program& program, const CppTypes& types)
      : program_(program), types_(types), scope_(&types.scope()) {}

  CppConstants write() {
    const ir::Header& header = program_.header;
    const std::pair<std::string, std::uint32_t> settings[] = {
        {"n", header.n}, {"t", header.t}, {"live", header.live}, {"N", header.messages_per_agent}};
    std::vector<std::string> names;
    std::vector<TypeId> used_types;
    for (const auto& setting : settings) names.push_back(setting.first);
    for (const ir::NamedConstant& constant : program_.named_constants) {
      names.push_back(constant.name);
      used_types.push_back(program_[constant.value].type);
    }
    choose_names(names);

    types_.define_beyond_public(used_types, result_.declarations);
    auto name = names_.begin();
    for (const auto& setting : settings) {
      declare_small(*name++, "std::int64_t", std::to_string(setting.second));
    }
    for (const ir::NamedConstant& constant : program_.named_constants) {
      const ConstantValue value(program_, types_, program_[constant.value],
                                ConstantValue::Reader::application);
      if (value.is_small()) {
        declare_small(*name++, value.type_name(), value.literal());
      } else {
        declare_large(*name++, value);
      }
    }
    return std::move(result_);
  }

 private:
  struct Name {
    std::string own;  ///< Empty if C++ or a type has taken it.
    std::string safe;
  };

  void choose_names(const std::vector<std::string>& wanted) {
    for (const std::string& name : wanted) {
      names_.push_back({is_reserved_in_cpp(name) || scope_.is_taken(name) ? "" : name, ""});
      scope_.reserve(name);
    }
    for (std::size_t i = 0; i < wanted.size(); ++i) names_[i].safe = scope_.claim(wanted[i] + "_");
  }

  void declare_small(const Name& name, const std::string& type, const std::string& value) {
    result_.declarations.add("inline constexpr {} {} = {};", type, name.safe, value);
    declare_own_name(name, "auto");
  }

  /// It is made before the application's own globals, which may therefore read it.
  void declare_large(const Name& name, const ConstantValue& value) {
    result_.declarations.add("[[gnu::visibility(\"default\")]] extern const {} {};",
                             value.type_name(), name.safe);
    declare_own_name(name, "const auto&");
    Lines& out = result_.definitions;
    out.open("[[gnu::init_priority(101)]] const {} {} = [] {{", value.type_name(), name.safe);
    value.write_reading(out);
    out.close("}();");
    out.gap();
  }

  void declare_own_name(const Name& name, std::string_view type) {
    Lines& out = result_.declarations;
    if (!name.own.empty()) {
      out.add("#ifndef {}", name.own);
      out.add("inline constexpr {} {} = {};", type, name.own, name.safe);
      out.add("#endif");
    }
    out.gap();
  }

  const ir::Program& program_;
  const CppTypes& types_;
  Scope scope_;
  std::vector<Name> names_;
  CppConstants result_;
};

}  // namespace

void define_agent_constant(const ir::Program& program, const CppTypes& types, const ir::Expr& expr,
                           const std::string& name, Lines& out) {
  const ConstantValue value(program, types, expr, ConstantValue::Reader::agent);
  if (value.is_small()) return out.add("const auto {} = {};", name, value.literal());
  out.open("const auto {} = [] {{", name);
  value.write_reading(out);
  out.close("}();");
}

CppConstants write_constants(const ir::Program& program, const CppTypes& types) {
  return ConstantsWriter(program, types).write();
}

}  // namespace medc::backend
