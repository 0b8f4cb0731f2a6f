#pragma once

// The names that files declare. Each is resolved when it is first used, so order does not matter.
//
// The author's files share one set of names, which hides those of the standard modules that they
// import. A standard module sees its own and those of its imports. Its names that start
// with `_` are private.

#include <map>
#include <set>

#include "frontend/source/sources.hpp"

namespace medc::frontend {

struct Checker;

struct Global {
  enum class State : std::uint8_t { waiting, resolving, ready, failed };

  const ast::Item* item = nullptr;
  const ast::Expr* written_value = nullptr;  ///< The item's own value, or that of a `-D`.
  std::uint32_t index = 0;                   ///< Among the messages, events or circuits.
  State state = State::waiting;
  TypeId type = {};
  ir::ExprId value = {};

  bool is_type() const;
  /// As in "the function 'sum'".
  std::string description() const;
};

/// Whether it is one of the header's numbers that a program can read as a constant.
bool is_count_setting(const std::string& name);

class Globals {
 public:
  explicit Globals(Checker& checker) : checker_(checker) {}

  /// Learns every name, applies the `-D` values, and resolves what the author declared.
  void declare_all();

  /// Only there can a name that begins with `_` be a built-in, or come from another module.
  bool is_in_library(ir::SourceLocation location) const;
  /// Resolves what the name means in the file where it stands. Returns null if it means nothing.
  const Global* find(const ast::Name& name);
  /// A count or `field`, if the header or a `-D` sets it.
  const Global* setting(const std::string& name);
  /// How `channels` or `stops` is set, if it is. Their values are words, and name nothing.
  const ast::Expr* written_setting(const std::string& name) const;
  std::uint32_t agents();
  /// 0 if the header does not set `clients`.
  std::uint32_t clients();

  /// Throws the error for a name that means nothing. `what` is a word such as "type", and `others`
  /// adds names that may be suggested.
  [[noreturn]] void refuse_unknown(const ast::Name& name, std::string_view what,
                                   std::vector<std::string> others, const std::string& advice = "");

 private:
  using Names = std::map<std::string, Global>;

  /// The names that one file can see.
  struct View {
    Names* own = nullptr;
    std::set<Names*> imported;
  };

  void declare_settings();
  void set_by_default(const std::string& name, const std::string& number);
  void declare_items(const Module& module, Names& names);
  void apply(const Override& override);
  void warn_of_hidden_settings();
  const View& view_from(ir::SourceLocation location) const;

  const Global& resolved(Global& global, ir::SourceLocation use);
  void resolve(Global& global);
  void resolve_record(Global& global, TypeId type);
  TypeId resolve_enumeration(const ast::Item& item);

  Checker& checker_;
  Names settings_;
  Names authored_;
  std::map<std::size_t, Names> standard_;  ///< By module.
  View authored_view_;
  std::map<std::uint32_t, View> standard_views_;  ///< By file.
  std::deque<ast::Item> unwritten_settings_;
  std::set<std::string> reported_unknown_;
};

}  // namespace medc::frontend
