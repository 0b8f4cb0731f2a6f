#pragma once

// Checks the program, options and input that a user gave, and loads what a run needs from them.
// Whatever is wrong throws `Error`.

#include <functional>
#include <optional>
#include <string>

#include <medc/run.hpp>
#include <medc/value.hpp>

#include "contract/protocol.hpp"
#include "runtime/net/link/hello.hpp"
#include "runtime/net/link/link.hpp"
#include "runtime/net/roster/roster.hpp"
#include "runtime/service/desk.hpp"
#include "runtime/system/file.hpp"

namespace medc::rt {

/// Throws `Error` if the program was made for another release of the runtime, or OpenSSL is unfit.
Protocol protocol_of(const Program& program);

/// $TMPDIR or else /var/tmp. It avoids /tmp, which is often in memory and is emptied at boot.
std::string default_spill_folder();

/// Gives an agent's input, once its key or its options have shown which agent it is.
using InputOf = std::function<Value(AgentId self)>;

/// One agent's place in one run.
struct Setup {
  Setup(const Protocol& protocol, const InputOf& input_of, Options options);
  Setup(const Protocol& protocol, const Value& input, Options options)
      : Setup(protocol, InputOf([&](AgentId) { return input; }), std::move(options)) {}

  std::uint32_t n() const { return protocol.settings().n; }
  /// One peer's share of a limit on memory.
  std::size_t share_of(std::size_t bytes) const { return bytes / std::max(n() - 1, 1U); }
  /// This agent's share of the cores, as far as the roster shows who else is on its machine.
  unsigned threads() const;
  /// "agent 2", with its name if it has one.
  std::string name_of(AgentId agent) const;

  /// This agent's file for this run in the journal folder, made if need be.
  File open_journal() const;
  /// Opens the transport or the TLS network. If `socket` is open, the network listens on it.
  std::unique_ptr<Network> open_network(const LinkLimits& limits, File socket) const;

  const Protocol& protocol;
  Value input;
  Options options;
  AgentId self = 0;
  RunIdentity identity;
  Roster roster;  ///< Empty with an application's transport.
  std::optional<PrivateKey> key;
  Credentials credentials;  ///< If there are clients.
};

/// Says why an application's event is not a value of its type, or gives nothing. The text names the
/// member at fault and never the value, which is a secret.
std::optional<std::string> flaw_in_event(const Protocol& protocol, const Message& event);
std::optional<std::string> flaw_in_submission(const Protocol& protocol, const Message& submission);

}  // namespace medc::rt
