#include "frontend/source/sources.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

#include "contract/text/decoding.hpp"
#include "frontend/base/limits.hpp"
#include "frontend/diagnostics/suggest.hpp"
#include "frontend/source/bristol.hpp"
#include "frontend/syntax/parse.hpp"

namespace medc::frontend {
namespace {

constexpr std::string_view standard_prefix = "std.";

std::vector<std::string> standard_modules(const CheckOptions& options) {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(options.stdlib_directory, ignored)) {
    if (entry.path().extension() != ".med") continue;
    names.push_back(std::string(standard_prefix) + entry.path().stem().string());
  }
  std::sort(names.begin(), names.end());
  return names;
}

std::string path_of_standard(const std::string& module, const CheckOptions& options) {
  return options.stdlib_directory + "/" + module.substr(standard_prefix.size()) + ".med";
}

std::string identity_of(const std::string& path) {
  std::error_code error;
  const std::filesystem::path canonical = std::filesystem::weakly_canonical(path, error);
  return error ? path : canonical.string();
}

class SourceLoader {
 public:
  SourceLoader(const CheckOptions& options, Diagnostics& diagnostics)
      : options_(options), diagnostics_(diagnostics) {}

  Sources load(const std::string& path, const std::string& bytes) {
    if (bytes.size() > bytes_left_) {
      refuse_size({diagnostics_.add_file({path, ""}), 1, 1, 1});
      return {};
    }
    add_module(path, bytes, false);
    const std::string module = std::filesystem::path(path).stem().string();
    sources_.begins_in_library =
        identity_of(path) ==
        identity_of(path_of_standard(std::string(standard_prefix) + module, options_));
    for (std::size_t next = 0; next < sources_.modules.size(); ++next) {
      const std::vector<ast::Import> imports = sources_.modules[next].syntax.imports;
      for (const ast::Import& import : imports) {
        if (const auto module = follow(import)) sources_.modules[next].imports.push_back(*module);
      }
    }
    for (const Definition& definition : options_.definitions) {
      const std::uint32_t file =
          diagnostics_.add_file({"-D " + definition.name, decode_text(definition.value)});
      if (auto value = parse_expression(file, diagnostics_)) {
        sources_.overrides.push_back({definition.name, std::move(*value)});
      }
    }
    return std::move(sources_);
  }

 private:
  std::size_t add_module(const std::string& path, const std::string& bytes, bool standard) {
    bytes_left_ -= bytes.size();
    Module module{diagnostics_.add_file({path, decode_text(bytes), standard}), standard};
    module.syntax = parse_file(module.file, diagnostics_).value_or(ast::File());
    sources_.modules.push_back(std::move(module));
    return loaded_[identity_of(path)] = sources_.modules.size() - 1;
  }

  std::optional<std::size_t> follow(const ast::Import& import) {
    const ast::Name& target = import.target;
    if (!import.is_path && !target.text.starts_with(standard_prefix)) return unknown(target);
    const std::string path =
        import.is_path ? path_beside(diagnostics_.files()[target.location.file].path, target.text)
                       : path_of_standard(target.text, options_);
    if (const auto known = loaded_.find(identity_of(path)); known != loaded_.end()) {
      return known->second;
    }
    const FileContent content = read_file(path, bytes_left_);
    if (content.bytes.size() > bytes_left_) return refuse_size(target.location);
    if (content.failure.empty()) return add_module(path, content.bytes, !import.is_path);
    if (!import.is_path) return unknown(target);
    diagnostics_.report(DiagnosticKind::unreadable_file, target.location, path, content.failure)
        .help("the path is relative to the file that names it");
    return std::nullopt;
  }

  std::nullopt_t refuse_size(ir::SourceLocation location) {
    diagnostics_.report(DiagnosticKind::source_too_large, location, limits::source_bytes >> 10);
    return std::nullopt;
  }

  std::nullopt_t unknown(const ast::Name& module) {
    const std::vector<std::string> known = standard_modules(options_);
    std::string advice = suggest_among(module.text, known, "the standard modules are");
    if (known.empty()) advice = "no standard library is in '" + options_.stdlib_directory + "'";
    if (module.text.find('.') == std::string::npos) {
      advice = "a file of your own is imported as 'import \"" + module.text + ".med\";'";
    }
    diagnostics_.report(DiagnosticKind::unknown_module, module.location, module.text).help(advice);
    return std::nullopt;
  }

  const CheckOptions& options_;
  Diagnostics& diagnostics_;
  Sources sources_;
  std::map<std::string, std::size_t> loaded_;
  std::size_t bytes_left_ = limits::source_bytes;
};

}  // namespace

std::optional<Sources> load_sources(const std::string& path, const std::string& bytes,
                                    const CheckOptions& options, Diagnostics& diagnostics) {
  Sources sources = SourceLoader(options, diagnostics).load(path, bytes);
  if (diagnostics.has_errors()) return std::nullopt;
  return sources;
}

std::string path_beside(const std::string& origin, const std::string& path) {
  if (path.starts_with('/')) return path;
  return origin.substr(0, origin.rfind('/') + 1) + path;
}

std::string standard_module_with(const std::string& function, const CheckOptions& options) {
  for (const std::string& module : standard_modules(options)) {
    const FileContent content = read_file(path_of_standard(module, options), limits::source_bytes);
    if (content.bytes.find("\nfn " + function + "(") != std::string::npos) return module;
  }
  return "";
}

ir::BooleanCircuit import_circuit(const ast::Item& item, Diagnostics& diagnostics) {
  if (item.format.text != "bristol") {
    throw diagnose(DiagnosticKind::unknown_circuit_format, item.format.location, item.format.text)
        .help("write 'bristol(\"" + item.path.text + "\")'");
  }
  const ir::SourceLocation location = item.path.location;
  const std::string path = path_beside(diagnostics.files()[location.file].path, item.path.text);
  const FileContent content = read_file(path, limits::bristol_bytes);
  if (!content.failure.empty()) {
    throw diagnose(DiagnosticKind::unreadable_file, location, path, content.failure)
        .help("the path is relative to the file that names it");
  }
  if (content.bytes.size() > limits::bristol_bytes) {
    throw diagnose(DiagnosticKind::source_too_large, location, limits::bristol_bytes >> 10);
  }
  std::string text = decode_text(content.bytes);
  try {
    ir::BooleanCircuit circuit = read_bristol(text);
    circuit.name = item.name.text;
    return circuit;
  } catch (const BristolError& error) {
    const std::uint32_t file = diagnostics.add_file({path, std::move(text)});
    throw diagnose(DiagnosticKind::bad_circuit, {file, error.line, error.column, 1}, error.cause)
        .note(location, "imported here");
  }
}

}  // namespace medc::frontend
