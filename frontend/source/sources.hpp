#pragma once

// Loads what a program consists of: the main file, all that it imports, and the `-D` values.

#include <optional>
#include <string>
#include <vector>

#include "frontend/diagnostics/diagnostics.hpp"
#include "frontend/syntax/ast.hpp"
#include "ir/program/boolean_circuit.hpp"

namespace medc::frontend {

/// `-D name=value`: replaces a header setting or a `const`. The value is an expression.
struct Definition {
  std::string name;
  std::string value;
};

struct CheckOptions {
  std::vector<Definition> definitions = {};
  /// The folder in which `import std.array;` finds `array.med`.
  std::string stdlib_directory = {};
  /// Accepts a file without `protocol`, `agent` and `mediator`, such as a library with tests. It
  /// gets n = 5, t = 1, N = 1 and roles that do nothing.
  bool allow_library = false;
};

struct Module {
  std::uint32_t file = 0;
  bool standard = false;
  ast::File syntax = {};
  std::vector<std::size_t> imports = {};  ///< Indices into `Sources::modules`.
};

/// A `Definition` with its value parsed.
struct Override {
  std::string name;
  ast::Expr value;
};

struct Sources {
  std::vector<Module>
      /// The main file comes first. Each file is loaded once, so imports may form cycles.
      modules;
  std::vector<Override> overrides;
  bool begins_in_library = false;  ///< The main file is a standard module, as when that is tested.
};

/// Parses the main file, whose content is `bytes`, and all the rest. Returns nothing after an
/// error.
std::optional<Sources> load_sources(const std::string& path, const std::string& bytes,
                                    const CheckOptions& options, Diagnostics& diagnostics);

/// The standard module, such as "std.array", that defines a function; empty if none does.
std::string standard_module_with(const std::string& function, const CheckOptions& options);

/// `path` as seen from the folder that holds the file `origin`.
std::string path_beside(const std::string& origin, const std::string& path);

/// Reads the file that `circuit name = bristol("path");` names, or throws a `Diagnostic`.
ir::BooleanCircuit import_circuit(const ast::Item& item, Diagnostics& diagnostics);

}  // namespace medc::frontend
