// Types as they are written.

#include "frontend/check/clients.hpp"
#include "frontend/check/expressions.hpp"

namespace medc::frontend {
namespace {

std::string advice_on_type_name(const std::string& name) {
  if (name == "uint" || name == "int") return "give its width, as in '" + name + "<32>'";
  if (name == "list") return "give its elements and their limit, as in 'list<u8, 100>'";
  if (name == "fixed" || name == "float" || name == "double" || name == "f32" || name == "f64") {
    return "a number with a fraction is a 'fixed<K, F>', such as 'fixed<32, 16>'";
  }
  const bool has_width = name.size() > 1 && name.find_first_not_of("0123456789", 1) == name.npos;
  if (has_width && name[0] == 'u') return "write 'uint<" + name.substr(1) + ">'";
  if (has_width && name[0] == 'i') return "write 'int<" + name.substr(1) + ">'";
  return "";
}

}  // namespace

TypeId ExprChecker::type(const ast::Expr& expr) {
  const DepthGuard depth_guard(checker_.depth, expr.location);
  if (expr.kind == ast::Expr::Kind::sized_type) return sized_type(expr);
  if (expr.kind == ast::Expr::Kind::list_type) return list_type(expr);
  if (expr.kind == ast::Expr::Kind::repeat) {
    const TypeId element = type(expr.operands[0]);
    return types_.array(element, array_length(expr.operands[1]), expr.location);
  }
  if (expr.kind != ast::Expr::Kind::name) {
    throw diagnose(DiagnosticKind::wrong_kind, expr.location, "a type", "a value");
  }
  const Global* global = checker_.globals.find(name_in(expr));
  if (global && global->is_type()) return global->type;
  if (const auto predeclared = predeclared_type(expr.text)) return *predeclared;
  if (global) {
    throw diagnose(DiagnosticKind::wrong_kind, expr.location, "a type", global->description());
  }
  if (expr.text == ir::client_type_name)
    refuse_without_clients(checker_, expr.location, "the type 'client'");
  checker_.globals.refuse_unknown(name_in(expr), "type", {"bool", "field", "id"},
                                  advice_on_type_name(expr.text));
}

std::optional<TypeId> ExprChecker::predeclared_type(const std::string& name) {
  if (name == "bool") return types_.boolean();
  if (name == "field") return types_.field();
  if (name == "id") return types_.id(checker_.globals.agents());
  if (name == ir::client_type_name && checker_.globals.clients() > 0) {
    return types_.client(checker_.globals.clients());
  }
  for (const std::uint32_t bits : {8, 16, 32, 64}) {
    if (name == "u" + std::to_string(bits)) return types_.sized(TypeKind::unsigned_integer, bits);
    if (name == "i" + std::to_string(bits)) return types_.sized(TypeKind::signed_integer, bits);
  }
  return std::nullopt;
}

TypeId ExprChecker::sized_type(const ast::Expr& expr) {
  const bool is_fixed = expr.text == "fixed";
  if (expr.operands.size() != (is_fixed ? 2 : 1)) {
    throw diagnose(DiagnosticKind::argument_count, expr.location, expr.text,
                   is_fixed ? "2 sizes" : "1 size", expr.operands.size())
        .help(is_fixed ? "'fixed<K, F>' has K bits, of which F are fractional" : "");
  }
  const std::uint32_t bits = bounded(expr.operands[0], "the number of bits", 1, limits::type_bits);
  if (is_fixed) {
    return types_.sized(TypeKind::fixed, bits,
                        bounded(expr.operands[1], "the number of fractional bits", 0, bits));
  }
  return types_.sized(expr.text == "int" ? TypeKind::signed_integer : TypeKind::unsigned_integer,
                      bits);
}

TypeId ExprChecker::list_type(const ast::Expr& expr) {
  if (expr.operands.size() != 2) {
    throw diagnose(DiagnosticKind::argument_count, expr.location, "list", "2 arguments", 1)
        .help("say how many elements it can hold, as in 'list<u8, 100>'");
  }
  const TypeId element = type(expr.operands[0]);
  return types_.list(element, bounded(expr.operands[1], "the room of a list", 0, limits::leaves),
                     expr.location);
}

std::uint32_t ExprChecker::array_length(const ast::Expr& expr) {
  return bounded(expr, "the length of an array", 0, limits::leaves);
}

std::optional<TypeId> ExprChecker::named_enumeration(const ast::Expr& expr) {
  if (expr.kind != ast::Expr::Kind::name || scope_.find(expr.text)) return std::nullopt;
  const Global* global = checker_.globals.find(name_in(expr));
  if (!global || !global->is_type() || types_[global->type].kind != TypeKind::enumeration) {
    return std::nullopt;
  }
  return global->type;
}

TypeId ExprChecker::structure_type(const ast::Name& name,
                                   const std::vector<ast::TypedName>& members) {
  Type result{TypeKind::structure, name.text};
  bool is_sound = check_distinct(checker_, members);
  for (const ast::TypedName& member : members) {
    is_sound &= checker_.attempt([&] {
      if (!member.type) {
        throw diagnose(DiagnosticKind::missing_type, member.name.location, member.name.text)
            .help("write '" + member.name.text + ": u32', for example");
      }
      result.members.push_back({member.name.text, type(*member.type)});
    });
  }
  if (!is_sound) throw AlreadyReported();
  return types_.declare(std::move(result), name.location);
}

}  // namespace medc::frontend
