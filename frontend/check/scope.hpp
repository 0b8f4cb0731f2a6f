#pragma once

// The local names in sight at one point of a routine.

#include <functional>
#include <unordered_map>

#include "ir/program/program.hpp"

namespace medc::frontend {

class Scope {
 public:
  /// What a name stands for: a tree to be copied at each use. Empty if its declaration failed.
  using Meaning = std::optional<ir::ExprId>;

  explicit Scope(ir::Routine::User user, const Scope* outer = nullptr)
      : user(user), self(outer ? outer->self : std::nullopt), outer_(outer) {}

  void bind(const std::string& name, Meaning meaning);
  const Meaning* find(const std::string& name) const;
  std::vector<std::string> names() const;

  /// `forget_since(mark())` ends a block.
  std::size_t mark() const { return order_.size(); }
  void forget_since(std::size_t mark);

  ir::Routine::User user;
  Meaning self;
  Meaning tag;
  /// Computes a value ahead of the statement in hand, if there is one, and gives a read of it.
  std::function<ir::ExprId(ir::ExprId)> keep;
  bool is_test_body = false;
  bool draws = false;  ///< Something checked in this scope uses `random`.

 private:
  const Scope* outer_;
  std::unordered_map<std::string, std::vector<Meaning>> meanings_;
  std::vector<std::string> order_;
};

}  // namespace medc::frontend
