#pragma once

// The three forms in which a circuit leaves the compiler: as text (.mir), as JSON and as a drawing.
// docs/ir.md describes them. Only the text is read back, and it reads back unchanged.

#include <functional>
#include <stdexcept>

#include "contract/circuit/costs.hpp"
#include "ir/formats/excerpt.hpp"

namespace medc::ir {

/// Version 2 has the marks of gadgets, and constants such as -1 and 1/2. Version 3 has tables
/// and blocks, and is written only for a circuit that `is_straight_line` is false of. Version 4
/// has clients, and is written only for a circuit that has some.
inline constexpr std::uint32_t straight_text_version = 2;
inline constexpr std::uint32_t tables_text_version = 3;
inline constexpr std::uint32_t text_version = 4;
/// Likewise, version 2 of the JSON form has tables and blocks, and version 3 has clients.
inline constexpr std::uint32_t straight_json_version = 1;
inline constexpr std::uint32_t tables_json_version = 2;
inline constexpr std::uint32_t json_version = 3;

/// A circuit that was read is printed in the version that it had. The text of a selection is for
/// people: it reads back only if it takes no wire from outside.
std::string to_text(const Circuit& circuit, const Selection& selection = {});

/// "secret[4]", or for a table of up to 100 entries "secret[4; 100]".
std::string type_text(Secrecy secrecy, std::uint32_t lanes, std::uint32_t length);
/// What a gate does, as the text form has it after the `=`: "mul %23, %24".
std::string operation_text(const Circuit& circuit, const Gates& gates, Wire wire);
/// A gate's whole line, without its indentation: `%5: secret[1] = reduce %4 as "dot"`.
std::string gate_text(const Circuit& circuit, const Gates& gates, Wire wire);

/// A least residue as people think of it: as "-1" or "1/2" where that is shorter, and so simple for
/// the size of the field that it is no accident.
std::string element_text(const BigInt& residue, const BigInt& prime);

/// what() is the cause alone.
struct TextError : std::runtime_error {
  TextError(std::uint32_t line, std::uint32_t column, const std::string& cause)
      : std::runtime_error(cause), line(line), column(column) {}

  std::uint32_t line;  ///< Counted from 1, as the column is.
  std::uint32_t column;
};

/// Reads UTF-8 text and verifies the circuit. Throws TextError.
Circuit from_text(std::string_view text);

/// All that the text form holds, for other tools. docs/ir.md lists the keys.
std::string to_json(const Circuit& circuit, const Selection& selection = {});

/// The text of a line of a file.
using SourceLines = std::function<std::string(const std::string& file, std::uint32_t line)>;

struct DrawingOptions {
  Selection selection = {};
  SourceLines source = {};
  Products products = Products::local;
  Cost delivery = {};  ///< The work of a whole run that no gate does.
};

/// A verified circuit as a Graphviz graph of about a page, with the boxes that sketch.hpp
/// describes.
std::string to_dot(const Circuit& circuit, const DrawingOptions& options = {});

}  // namespace medc::ir
