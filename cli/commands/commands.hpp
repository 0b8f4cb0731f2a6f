#pragma once

// The commands of `medc`. Each has a request, which holds its flags, and an `execute`, which prints
// the results and returns the exit status, or throws.

#include <optional>
#include <string>
#include <vector>

#include "cli/form/web_page.hpp"
#include "cli/loading/loading.hpp"
#include "cli/loading/malice.hpp"
#include "cli/terminal/status.hpp"
#include "runtime/command/agent_command.hpp"
#include "runtime/command/client_command.hpp"
#include "runtime/net/roster/keygen.hpp"
#include "sim/bisim/bisim.hpp"

namespace medc::cli {

/// A command that reads a program and can report in JSON.
struct ProgramRequest {
  Source source;
  bool json = false;
};

/// A command that runs all the agents, and so needs their inputs, events and clients.
struct ScenarioRequest : ProgramRequest {
  std::vector<std::string> inputs;
  std::string events;
  std::string clients;
};

struct CheckRequest : ProgramRequest {
  bool library = false;
};
Status execute(const CheckRequest& request);

struct CompileRequest : ProgramRequest {
  std::string folder;
  std::string depfile;
  std::string space;  ///< The generated library's namespace, if it is not the usual one.
};
Status execute(const CompileRequest& request);

struct InfoRequest : ProgramRequest {
  double latency_ms = 50;
  std::string against;  ///< An older program or circuit; empty for none.
};
Status execute(const InfoRequest& request);

struct EvalRequest : ProgramRequest {
  std::string turns;
  std::uint64_t seed = 0;
  bool trace = false;
  std::vector<std::string> lines;  ///< This and `functions` narrow the trace, as in `IrRequest`.
  std::vector<std::string> functions;
};
Status execute(const EvalRequest& request);

struct IrRequest : ProgramRequest {
  std::string format;  ///< Empty for text.
  std::string after;   ///< A stage; empty for the last.
  // Each entry of these may be a list with commas.
  std::vector<std::string> passes;
  std::vector<std::string> lines;
  std::vector<std::string> functions;
  bool stats = false;
};
Status execute(const IrRequest& request);

struct RunRequest : ScenarioRequest {
  std::string world;  ///< Empty for "sim", or with `trace` for "ideal".
  bool trace = false;
  std::optional<std::uint64_t> seed;
  std::string schedule = "calm";
  std::vector<std::string> corrupt;
  std::string corrupt_clients;
  double latency_ms = 0;
  std::optional<double> timeout_seconds;
  std::optional<double> quiet_seconds;
  std::string html;
};
Status execute(const RunRequest& request);

struct ExploreRequest : ScenarioRequest {
  sim::ExploreOptions options;
  MaliceFlags malice;
  std::string html;
  bool fail_on_hang = false;
};
Status execute(const ExploreRequest& request);

struct BisimRequest : ScenarioRequest {
  sim::BisimOptions options;
  MaliceFlags malice;
  bool backward_only = false;
};
Status execute(const BisimRequest& request);

struct TestRequest : ProgramRequest {
  std::string filter;
  std::uint64_t seed = 0;
};
Status execute(const TestRequest& request);

struct KeygenRequest {
  rt::KeyRequest key;
  std::uint32_t local = 0;
  std::uint32_t base_port = 7400;
  std::string output;
  std::string show;     ///< A key that exists.
  std::string upgrade;  ///< One that may lack an inbox key.
  bool json = false;
};
Status execute(const KeygenRequest& request);

struct InviteRequest {
  std::uint32_t count = 0;  ///< 0 for as many as there are names.
  std::string names;
  std::string folder;
  std::string url;  ///< Of the form.
  std::string own;  ///< Where a client keeps a key of its own making.
  bool json = false;
};
Status execute(const InviteRequest& request);

struct SubmitRequest {
  Source source;
  rt::SubmitFlags flags;
};
Status execute(const SubmitRequest& request);

struct FetchRequest {
  Source source;
  rt::FetchFlags flags;
};
Status execute(const FetchRequest& request);

struct FormRequest : ProgramRequest {
  std::string roster;
  std::string run_name;
  std::string output = "form.html";
  BrandFlags brand;
  bool describe = false;
};
Status execute(const FormRequest& request);

struct DemoRequest : ProgramRequest {
  std::vector<std::string> inputs;
  std::string clients;
  BrandFlags brand;
  std::uint16_t port = 0;  ///< 0 for any.
};
Status execute(const DemoRequest& request);

struct JournalRequest {
  std::string folder;
  bool secrets = false;
  bool json = false;
};
Status execute(const JournalRequest& request);

struct AgentRequest {
  Source source;
  rt::AgentFlags flags;
  std::vector<std::string> corrupt;  ///< The coalition, when `medc run` starts one of its members.
  std::string corrupt_when;  ///< A file that `medc demo` makes when the cheating should begin.
};
Status execute(const AgentRequest& request);

struct NewRequest {
  std::string folder;
};
Status execute(const NewRequest& request);

}  // namespace medc::cli
