#pragma once

// A program's types in C++: their names and their definitions.

#include "backend/cpp/names.hpp"
#include "backend/cpp/text.hpp"
#include "ir/program/program.hpp"

namespace medc::backend {

struct CppType {
  std::string name;
  bool builtin = false;   ///< One of C++'s own integers, which takes a bare literal.
  bool promotes = false;  ///< In arithmetic with a std::int64_t it becomes one, unchanged.
};

/// For `int<bits>` or `uint<bits>`.
CppType declared_integer(bool is_signed, std::uint32_t bits);
/// The C++ integer with the width and sign of a scalar type that has a `width_of`.
CppType declared_integer(const Type& type);
/// The type in which exact arithmetic of this `signed_width` is done.
CppType carrier(unsigned width);

/// Where the generated code of a named group is.
struct GroupNamespaces {
  std::string interface;  ///< What the application sees.
  std::string agent;      ///< Its class of handlers.
};

class CppTypes {
 public:
  explicit CppTypes(const ir::Program& program);

  /// `range` matters only to an `exact` scalar.
  CppType of(TypeId type, const Interval& range) const;
  /// The C++ type of a value as it is kept in an array or structure.
  CppType stored(TypeId type) const;
  std::string name(TypeId type) const { return stored(type).name; }
  /// A structure's members, or an enum's enumerators.
  const std::vector<std::string>& parts(TypeId type) const { return parts_.at(type); }
  /// The names of types, which nothing else may take.
  const Scope& scope() const { return scope_; }

  const GroupNamespaces& namespaces(std::size_t group) const { return namespaces_.at(group); }

  /// Defines `Inputs` and `Output` for a named group.
  void define_aliases(std::size_t group, Lines& out) const;
  /// Defines the types that the application sees: those of the inputs, the output and events, and
  /// those that clients send and get.
  void define_public(Lines& out) const;
  void define_private(Lines& out) const;
  /// Defines, for the application, what these types use and `define_public` leaves out.
  void define_beyond_public(const std::vector<TypeId>& used, Lines& out) const;
  /// What <medc/generated/codec.hpp> needs for each structure that crosses the agent's border.
  void define_codecs(Lines& out) const;

 private:
  void name_types();
  void name_groups(Scope& types);
  void name_parts(TypeId id);
  void collect(TypeId id, std::set<TypeId>& found) const;
  void define(TypeId id, bool comparable, Lines& out) const;

  const ir::Program& program_;
  unsigned exact_width_;
  Scope scope_;
  std::map<TypeId, std::string> names_;  ///< Of structures and enums.
  std::map<TypeId, std::vector<std::string>> parts_;
  std::set<TypeId> public_;
  std::vector<GroupNamespaces> namespaces_;
};

}  // namespace medc::backend
