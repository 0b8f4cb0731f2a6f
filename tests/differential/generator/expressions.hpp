#pragma once

// Random well-typed expressions over the names in scope. `depth` bounds their nesting, and a
// `length` above 0 asks for an array of that length, computed element by element.

#include <functional>
#include <optional>

#include "tests/differential/generator/types.hpp"

namespace medc::test::generator {

struct Variable {
  std::string name;
  const Type* type = nullptr;
  bool assignable = false;
  bool constant = false;  ///< The compiler may know its value.
};

struct Signature {
  std::string name;
  std::vector<const Type*> parameters;
  const Type* result = nullptr;
};

/// A variable or a part of one.
struct Place {
  std::string text;
  const Type* type = nullptr;
};

struct Number {
  std::string text;
  Size size;
};

struct Wanted {
  unsigned length = 0;
  bool fractions = false;
};

class Expressions {
 public:
  using Filter = std::function<bool(const Type&)>;

  Expressions(sim::Dice& dice, Types& types) : dice_(dice), types_(types) {}

  /// Of exactly this type.
  std::string of(const Type& type, unsigned depth);
  /// May need the conversion that a store makes, which may wrap.
  std::string stored(const Type& type, unsigned depth);
  std::string truth(unsigned depth, unsigned length = 0);
  std::string residue(unsigned depth, unsigned length = 0);
  Number number(unsigned depth, Wanted wanted = {});
  /// Cast if need be, to fit so many bits.
  Number within(Number value, unsigned bits, bool fractions);
  /// Often out of range, but never a constant that is.
  std::string index(unsigned length, unsigned depth);
  std::optional<Place> place(const Filter& accepts, unsigned depth, bool assignable = false);

  /// Grows whenever an expression reads something that is no constant.
  unsigned reads() const { return reads_; }

  std::vector<Variable> scope;
  std::vector<Signature> functions;
  bool has_library = false;

 private:
  std::optional<std::string> existing(const Type& type, unsigned depth);
  std::optional<Place> read(Sort sort, Wanted wanted, unsigned depth);
  std::optional<Place> call(const Filter& accepts, unsigned depth);
  std::string array_of(unsigned length, const std::function<std::string()>& element);
  /// The lengths of two operands, of which one may be a scalar beside an array.
  std::pair<unsigned, unsigned> lengths(unsigned length);
  std::string comparison(unsigned depth, unsigned length);

  // In numbers.cpp.
  Number literal(bool fractions);
  Number leaf(unsigned depth, Wanted wanted);
  Number arithmetic(unsigned depth, Wanted wanted);
  Number bitwise(unsigned depth, unsigned length);
  Number with_decimal(unsigned depth, bool fractions);
  Number conversion(unsigned depth, Wanted wanted);
  Number choice(unsigned depth, Wanted wanted);
  Number from_library(unsigned depth, bool fractions);

  sim::Dice& dice_;
  Types& types_;
  unsigned reads_ = 0;
};

}  // namespace medc::test::generator
