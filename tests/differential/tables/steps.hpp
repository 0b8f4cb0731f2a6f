#pragma once

// Random statements over tables. They keep the rules about what must be public, so the compiler
// should take them all. What they compute is sent or emitted, so that little is dead.

#include "tests/differential/tables/values.hpp"

namespace medc::test::tables {

enum class Place : std::uint8_t { function, agent, mediator };

class Steps {
 public:
  Steps(sim::Dice& dice, Values& values) : dice_(dice), values_(values) {}

  struct Routine {
    Place place = Place::function;
    bool secret = false;  ///< It may be called under a secret condition.
    std::optional<Term> result = {};
  };
  /// About `count` statements, with these variables in scope too.
  std::string body(const Routine& routine, const std::vector<Term>& parameters, unsigned count);
  /// Sends or emits the variables of the scope from `first` on.
  std::string show(Place place, std::size_t first);
  std::string fresh_name() { return "v" + std::to_string(names_++); }
  Secret any_secret(Shape shape);

  std::string declarations;  ///< Of the messages and events that `show` uses.
  std::vector<Function> role_functions;

 private:
  /// Whether a secret decides if the code runs, and where a secret may steer from here.
  struct Control {
    bool secret = false;
    bool in_loop = false;
    bool may_break_secretly = false;  ///< All of the innermost loop was written as if it did.
    bool may_return_secretly = true;  ///< The same for all loops around.
  };
  /// What the iterations of a wide loop leave their results in. Only these statements touch it.
  struct Sink {
    Term variable;
    std::string place;  ///< Of an array's element.
  };

  bool is_secret() const { return control_.secret || has_continued_ || has_returned_; }
  std::string block(unsigned count, unsigned nesting);
  std::string statement(unsigned nesting);
  std::string declare(const char* keyword, Term variable, const std::string& value);
  std::string declaration();
  std::string assignment();
  std::string growth();
  std::string opening();
  std::string call();
  std::string remark();
  std::string jump();
  std::string branch(unsigned nesting);
  std::string loop(unsigned nesting);
  std::string wide_loop(unsigned nesting);
  std::string loop_over(const std::string& counter, unsigned nesting);
  std::string use_sink();
  unsigned depth() { return dice_.below(3); }

  sim::Dice& dice_;
  Values& values_;
  Routine routine_;
  Control control_;
  bool has_continued_ = false;  ///< A secret may have ended this iteration.
  bool has_returned_ = false;   ///< Or this routine.
  std::vector<Sink> sinks_;
  unsigned names_ = 0;
};

}  // namespace medc::test::tables
