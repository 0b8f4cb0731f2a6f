#pragma once

// Turns the files and flags that a command was given into what it works on: a compiled program, and
// a scenario for the simulator. Diagnostics are printed on the way, and AlreadyReported is thrown
// if one of them is an error.

#include <filesystem>
#include <string>
#include <vector>

#include "contract/protocol.hpp"
#include "frontend/compile.hpp"
#include "sim/model/scenario.hpp"

namespace medc::cli {

/// What every command that reads a `.med` file takes.
struct Source {
  std::string path;
  std::vector<std::string> definitions;  ///< Each "name=value".
  std::string security;                  ///< Empty for the default.
  std::uint32_t epsilon_bits = Settings{}.epsilon_bits;
  std::vector<std::string> sizes =
      {};  ///< Each "name=length". The circuit is then only good for costs.
};

struct Build {
  ir::Program program;
  Protocol protocol;
};

/// Where medc finds itself. No path is compiled in, so an installation can be moved.
inline std::string own_path() { return std::filesystem::read_symlink("/proc/self/exe"); }
/// The folder above the program's `bin`, which is an installation or a build tree.
inline std::string installation_prefix() {
  return std::filesystem::path(own_path()).parent_path().parent_path();
}

/// The start of a command line on which another process of medc reads the same program. Throws
/// UsageError, in the name of `needing`, if the program came from a pipe.
std::vector<std::string> own_command(const std::string& command, const Source& source,
                                     const Protocol& protocol, const std::string& needing);

frontend::CheckOptions check_options(const Source& source);
/// Prints the diagnostics, and throws if one is an error.
void report_diagnostics(const frontend::Diagnostics& diagnostics);

/// Checks the program but does not lower it. The protocol has no circuit, which the ideal world
/// does not need.
Build check_program(const Source& source);
/// Compiles the program fully. It is an error if the chosen suite cannot run it.
Build build_program(const Source& source);
/// The same whatever the suite can run, for a command that starts no agent. It stops after
/// `stage`, if that is not empty.
Build compile_program(const Source& source, std::string_view stage = {});
Security chosen_security(const Source& source, const Settings& settings);
/// It is an error if the protocol's suite cannot run it.
void require_servable(const Source& source, const Protocol& protocol);
/// The last step of `build_program`, for a caller that has compiled the circuit itself.
Protocol servable_protocol(const Source& source, const ir::Program& program, Circuit circuit);

/// The text of a file that a circuit names. Empty if there is none.
std::string_view source_text(const ir::Program& program, const std::string& file);
/// The text of a line that a circuit names, without its indentation. Empty if there is none.
std::string source_line(const ir::Program& program, const std::string& file, std::uint32_t line);

/// Reads the agents' inputs and events, and the clients' submissions, from these files. Notes on
/// them go to standard error.
sim::Script read_script(const Protocol& protocol, const std::vector<std::string>& input_arguments,
                        const std::string& events_path, const std::string& clients_path);

/// Compiles both the agent and the mediator to native code.
sim::Executable make_executable(const Build& build, backend::Remarks remarks);

/// Parses the values of `--corrupt`, such as "4:garbage". Throws UsageError.
std::vector<sim::Corruption> parse_coalition(const std::vector<std::string>& texts);
/// Parses the value of `--corrupt-clients`, such as "0.1:bad-box", or none. Throws UsageError.
sim::ClientCorruption parse_client_corruption(const std::string& text);

}  // namespace medc::cli
