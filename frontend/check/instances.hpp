#pragma once

// Turns calls of functions into calls of their instances. An instance is a copy of a function for
// particular argument types, as with a C++ template.
//
// A function is first checked for the types of its arguments alone, so that calls share code. Only
// if that fails, because it needs a constant for a bound, a length or the end of a recursion, is it
// checked again with its constant arguments built in.

#include <functional>
#include <map>
#include <set>

#include "frontend/check/typing/terms.hpp"
#include "frontend/syntax/ast.hpp"

namespace medc::frontend {

struct Checker;

class Instances {
  /// A call whose function is being checked.
  struct Frame {
    ir::SourceLocation call;
    bool is_generic = false;
    bool has_unused_constants = false;
    const ast::Item* function = nullptr;
    std::size_t earlier_failures = 0;
  };

 public:
  explicit Instances(Checker& checker) : checker_(checker) {}

  /// The arguments already have the declared types of their parameters.
  ir::ExprId call(const ast::Item& function, const std::vector<ir::ExprId>& arguments,
                  ir::Routine::User user, ir::SourceLocation location);
  /// Runs `check_copy`, which checks a role's function for one call. Its errors then show the call,
  /// and its recursion has the same limits as any other.
  void enter(const ast::Item& function, const std::vector<ir::ExprId>& arguments,
             ir::SourceLocation location, const std::function<void()>& check_copy);
  /// Whether a function is never called, and can be checked without a call.
  bool can_check_alone(const ast::Item& function) const;
  /// Checks the author's functions that nobody calls, if all their parameters have types.
  void check_uncalled();

  /// Must be called before an error is reported. If a call in progress has constant arguments that
  /// might avoid the error, this unwinds to that call, which tries again with them built in.
  void retry_with_constants() const;
  /// The calls in progress, outermost first, if the innermost depends on its arguments or is of the
  /// standard library.
  std::vector<ir::SourceLocation> generic_calls() const;

  /// Hides the calls in progress while it lives, so that a declaration means the same whichever
  /// call uses it first.
  class Outside {
   public:
    explicit Outside(Instances& instances)
        : instances_(instances), frames_(std::exchange(instances.frames_, {})) {}
    Outside(const Outside&) = delete;
    Outside& operator=(const Outside&) = delete;
    ~Outside() { instances_.frames_ = std::move(frames_); }

   private:
    Instances& instances_;
    std::vector<Frame> frames_;
  };

 private:
  struct Argument {
    TypeId type{};
    Known known = Known::run_time;  ///< If constant, `value` is built in and is not passed.
    BigInt value = {};

    std::strong_ordering operator<=>(const Argument&) const = default;
  };
  struct Key {
    const ast::Item* function = nullptr;
    ir::Routine::User user{};
    std::vector<Argument> arguments;
    /// What circuits skip has instances of its own, so that it widens no range of the others.
    bool is_skipped = false;

    bool operator<(const Key& other) const {
      return std::tie(function, user, arguments, is_skipped) <
             std::tie(other.function, other.user, other.arguments, other.is_skipped);
    }
  };
  struct Instance {
    enum class State : std::uint8_t { checking, ready, failed };
    State state = State::checking;
    ir::RoutineId routine = {};
  };
  struct Retry {
    std::size_t frame = 0;
  };

  void refuse_failed_recursion(const ast::Item& function) const;
  void require_depth(ir::SourceLocation call) const;
  Key with_constants(Key key, const std::vector<ir::ExprId>& arguments);
  /// Returns nothing if the instance must be tried again with constants.
  std::optional<ir::RoutineId> instance_for(const Key& key, Frame frame);
  ir::RoutineId check(const Key& key);

  Checker& checker_;
  std::map<Key, Instance> instances_;
  std::set<Key> needing_constants_;
  std::set<const ast::Item*> called_;
  std::vector<Frame> frames_;
  std::set<Key> entered_;  ///< The calls in progress of a role's functions.
  Budget budget_{limits::instances, "instances of functions"};
};

}  // namespace medc::frontend
