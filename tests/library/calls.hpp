#pragma once

// Calls the library from a mediator, both as native code and as a circuit in the clear.

#include <cstdint>
#include <string>
#include <vector>

#include "backend/llvm/jit.hpp"
#include "frontend/compile.hpp"
#include "ir/circuit/interpreter.hpp"

namespace medc::test {

/// The leaves of a sequence's elements. A `fixed` counts in its last place.
using Column = std::vector<std::int64_t>;
using Columns = std::vector<Column>;

/// What the inputs are to the library.
enum class Shape : std::uint8_t { array, list, secret_list };

class Calls {
 public:
  struct Input {
    std::string name;
    std::string element;
  };
  struct Output {
    std::string element;
    std::string sequence;  ///< An expression. It may have up to `room` elements, or else 300.
  };
  struct Text {
    Shape shape = Shape::array;
    std::size_t room = 1;  ///< The length of each input, or its capacity.
    std::vector<Input> inputs = {};
    std::vector<Output> outputs = {};
    std::string body = {};
    std::string declarations = {};
  };

  /// Fails the test on any error or warning.
  explicit Calls(const Text& text);

  Columns natively(const Columns& inputs);
  /// Also requires that native code gives the same, when it draws what the circuit drew.
  Columns as_circuit(const Columns& inputs);
  const ir::Program& program() const { return *compiled_.program; }

  ir::Coins coins = ir::seeded_coins(1);

 private:
  Message message_of(const Columns& inputs) const;
  Columns columns_of(const Message& answer) const;
  Columns answer_natively(const Message& question, const ir::Coins& draws) const;

  frontend::Compiled compiled_;
  std::shared_ptr<const backend::NativeCode> native_;
};

/// `count` numbers from `least` to `most`.
Column random_column(const ir::Coins& coins, std::size_t count, std::int64_t least,
                     std::int64_t most);

/// One shape of input, and the lengths to try it at.
struct Layout {
  Shape shape;
  std::size_t room;
  std::vector<std::size_t> lengths;
};

/// A short and a long array, and lists of both kinds from empty to full.
std::vector<Layout> every_layout();

/// Fails the test unless they are equal.
void require_same(const Columns& actual, const Columns& expected);

}  // namespace medc::test
