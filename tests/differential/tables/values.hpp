#pragma once

// Random expressions over numbers, rows, arrays and lists. The scalars are few and narrow, since
// the other generator varies those. This one tracks what is secret, and errs toward secret.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "sim/model/dice.hpp"

namespace medc::test::tables {

/// A `Num`, or a `Row` of a `key`, a `value` and a `flag`.
enum class Element : std::uint8_t { number, row };
enum class Form : std::uint8_t { single, array, list };

/// What may be secret. Each allows those before it.
enum class Secret : std::uint8_t { nothing, values, length };

struct Shape {
  Element element = Element::number;
  Form form = Form::single;
  unsigned room = 0;

  std::string text() const;
  bool is_long() const { return room > 40; }
};

/// An expression, a variable or a part of one.
struct Term {
  std::string text;
  Shape shape = {};
  Secret secret = Secret::nothing;
  bool assignable = false;
};

struct Function {
  std::string name;
  std::vector<Term> parameters;
  Term result;
  bool needs_public_condition = false;
};

class Values {
 public:
  explicit Values(sim::Dice& dice) : dice_(dice) {}

  Shape any_shape();
  Shape sequence_shape(Element element);
  /// Has exactly that shape.
  std::string of(Shape shape, Secret most, unsigned depth);
  /// An integer of at most 16 bits for each level of depth.
  std::string number(Secret most, unsigned depth);
  std::string truth(Secret most, unsigned depth);
  Term sequence(Element element, Secret most, unsigned depth);
  /// Often outside the sequence, but never a constant that is outside its type.
  std::string index(unsigned room, Secret most);
  /// Public, and from a little below 0 to a little above `room`.
  std::string bound(unsigned room);
  std::string call(const Function& function, unsigned depth);
  /// Written out, with `suffix` after each number.
  std::string constant(Shape shape, std::uint64_t seed, const std::string& suffix) const;
  std::optional<Term> pick(const std::function<bool(const Term&)>& accepts);

  std::vector<Term> scope;
  std::vector<std::string> counters;  ///< Of the loops around, innermost last.
  std::vector<Function> functions;
  unsigned iterations = 1;   ///< How often the code may run. It bounds what that may cost.
  unsigned long_length = 0;  ///< Just above the length from which an array is a table, or 0.
  bool has_library = false;
  bool may_draw = true;

 private:
  std::optional<Term> stored_sequence(Element element, Secret most);
  std::string leaf(Secret most);
  std::string row(Secret most, unsigned depth);
  std::string reduction(Secret most);
  Term fresh_array(Element element, Secret most);
  Term slice(const Term& whole);
  Term elementwise(const Term& first, Secret most, unsigned depth);
  Term from_library(const Term& source, Secret most);

  sim::Dice& dice_;
};

}  // namespace medc::test::tables
