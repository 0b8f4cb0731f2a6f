// `medc agent` runs one agent on a real network, compiling its code in memory.

#include "backend/cpp/project.hpp"
#include "backend/llvm/jit.hpp"
#include "cli/commands/commands.hpp"
#include "runtime/command/watchdog.hpp"
#include "runtime/system/openssl.hpp"
#include "sim/adversary/saboteur.hpp"

namespace medc::cli {
namespace {

/// Makes an agent on a real network cheat by one of the simulator's strategies.
class NetworkSaboteur final : public rt::Interceptor {
 public:
  NetworkSaboteur(const Protocol& protocol, const AgentRequest& request)
      : protocol_(protocol),
        coalition_(parse_coalition(request.corrupt)),
        trigger_(request.corrupt_when) {}

  void begin(AgentId self) override {
    constexpr std::uint64_t common_seed = 0;  // So that the coalition's lies fit together.
    saboteur_.emplace(protocol_, self, coalition_, common_seed);
  }
  void heard(AgentId /*from*/, ByteView message) override { saboteur_->overhear(message); }
  void rewrite(std::vector<rt::Outgoing>& messages) override {
    if (!trigger_.empty() && std::filesystem::exists(trigger_)) trigger_.clear();
    if (trigger_.empty()) messages = saboteur_->rewrite(std::move(messages));
  }
  void forge(rt::Answers& answers) override {
    if (trigger_.empty()) saboteur_->forge(answers);
  }

 private:
  const Protocol& protocol_;
  std::vector<sim::Corruption> coalition_;
  std::string trigger_;  ///< A file for which it still waits, and until then it is honest.
  std::optional<sim::Saboteur> saboteur_;
};

}  // namespace

Status execute(const AgentRequest& request) {
  const Options& options = request.flags.options;
  std::optional<rt::Watchdog> watchdog;
  if (options.timeout) watchdog.emplace(options.timeout).blame("the protocol is not compiled yet");
  rt::require_algorithms();
  Build build = build_program(request.source);
  const std::string digest =
      options.journal.empty() ? "" : backend::agent_code_digest(build.program);
  const auto code = backend::compile_agent(build.program);
  const Protocol protocol = std::move(build.protocol);
  build = Build();  // The run should not hold the compiler's memory.
  watchdog.reset();

  const RoleFactory make_role = [&code](std::uint32_t self, const Value& input) {
    return std::make_unique<backend::NativeAgent>(code, self, input);
  };
  NetworkSaboteur saboteur(protocol, request);
  return static_cast<Status>(rt::run_agent_command(
      protocol, make_role, request.flags, request.corrupt.empty() ? nullptr : &saboteur, digest));
}

}  // namespace medc::cli
