#include "runtime/host/setup.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <thread>

#include "contract/values/contents.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/field/scalar.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/net/network.hpp"
#include "runtime/net/roster/invitations.hpp"
#include "runtime/net/tls/tls_network.hpp"
#include "runtime/wire/codec.hpp"
#include "runtime/wire/compiled_protocol.hpp"

namespace medc::rt {
namespace {

void require_setup(bool holds, const std::string& text) {
  if (!holds) throw Error(Error::Kind::setup, text);
}

std::string describe_settings(const Protocol& protocol) {
  const Settings& settings = protocol.settings();
  return fmt::format("{:.128}(n = {}, t = {}, live = {}, N = {}, channels = {}, field = {}), {}",
                     protocol.settings().name, settings.n, settings.t, settings.live,
                     settings.messages_per_agent, settings.fifo ? "fifo" : "unordered",
                     settings.prime.to_string(), name_of(settings.security));
}

void check_options(const Options& options) {
  require_setup(!options.run_name.empty() && options.run_name.size() <= limits::run_name_bytes,
                fmt::format("a run needs a name, of at most {} bytes", limits::run_name_bytes));
  const bool has_tls_part = !options.roster.empty() || !options.key.empty();
  const bool has_tls = !options.roster.empty() && !options.key.empty();
  require_setup(options.transport ? !has_tls_part : has_tls,
                "give either a roster and a key, or a transport");
  const Timing& timing = options.timing;
  for (const auto span :
       {timing.wait, timing.hold, timing.linger, timing.pace, options.timeout.value_or(timing.wait),
        options.serving.serve_for.value_or(timing.wait)}) {
    require_setup(span.count() >= 0 && span <= std::chrono::years(1),
                  "a wait or timeout must be from zero to a year");
  }
}

void check_serving(const Settings& settings, const Options& options) {
  const Serving& serving = options.serving;
  if (settings.clients == 0) {
    return require_setup(
        serving.invited.empty() && !serving.open && serving.store.empty() &&
            serving.listen.empty() && serving.tls_certificate.empty() && !serving.serve_for,
        settings.name + " has no clients, so it takes no options for serving them");
  }
  require_setup(!options.transport, "clients need a roster, so a transport cannot serve them");
  require_setup(serving.open == serving.invited.empty(),
                settings.name + " has clients, so give either --invited FILE or --open");
  require_setup(options.journal.empty() || !serving.store.empty(),
                "with clients, --journal needs --store DIR as well");
  require_setup(serving.tls_certificate.empty() == serving.tls_key.empty(),
                "give both --tls-cert and --tls-key, or neither");
}

/// The agents must agree on all of this, so it becomes part of the run's identity.
void read_client_credentials(Setup& setup) {
  const Options& options = setup.options;
  const RunKeys keys = run_keys(setup.protocol, setup.roster, options.run_name, options.roster);
  const std::optional<KeyBytes> inbox = setup.key->inbox_secret();
  require_setup(inbox && inbox_of(*inbox) == keys.servers[setup.self].inbox,
                fmt::format("{}: this file lacks the inbox key that {} gives for agent {}; see "
                            "`medc keygen --upgrade`",
                            options.key, options.roster, setup.self));
  Credentials& credentials =
      setup.credentials = {setup.self, keys.run, setup.key->signing_secret(), *inbox};
  Writer identity;
  for (const ServerKeys& server : keys.servers) identity.bytes(server.signing).bytes(server.inbox);
  if (options.serving.open) {
    setup.identity.settings += ", open to any client";
  } else {
    try {
      credentials.invited = load_invited(options.serving.invited);
    } catch (const InputError& error) {
      throw Error(Error::Kind::setup, error.what());
    }
    const std::vector<ClientKey>& invited = *credentials.invited;
    const Digest list = sha256({reinterpret_cast<const std::uint8_t*>(invited.data()),
                                invited.size() * sizeof(ClientKey)});
    setup.identity.settings += fmt::format(", {} invited ({})", invited.size(), abbreviate(list));
    identity.bytes(list);
  }
  setup.identity.roster = sha256(identity.take());
}

void read_credentials(Setup& setup) {
  const Options& options = setup.options;
  try {
    setup.roster = load_roster(options.roster);
    setup.key = PrivateKey::load(options.key);
  } catch (const InputError& error) {
    throw Error(Error::Kind::setup, error.what());
  }
  require_setup(setup.roster.agents.size() == setup.n(),
                fmt::format("{}: the roster has {} agents, and {} has n = {}", options.roster,
                            setup.roster.agents.size(), setup.protocol.settings().name, setup.n()));
  const PublicKey own = setup.key->public_key();
  const std::optional<AgentId> owner = setup.roster.owner_of(own);
  require_setup(owner.has_value(),
                fmt::format("{}: no agent has the key in {}, which is {}", options.roster,
                            options.key, format_public_key(own)));
  setup.self = *owner;
  setup.identity.roster = setup.roster.identity();
  if (setup.protocol.settings().clients > 0) read_client_credentials(setup);
}

std::optional<std::string> flaw_in_structure(const Protocol& protocol, TypeId type,
                                             const Value& value, const std::string& what) {
  const Schema& schema = protocol.schema;
  const std::size_t size = schema.types[type].leaves;
  if (value.size() != size) {
    return fmt::format("{} has {} scalars, and needs {}", what, value.size(), size);
  }
  std::span<const Scalar> rest = value;
  for (const Member& member : schema.types[type].members) {
    const std::size_t count = schema.types[member.type].leaves;
    if (!is_value_of(schema.types, member.type, protocol.settings().prime, rest.first(count))) {
      return fmt::format("`{}` of {} is outside the range of its type", member.name, what);
    }
    rest = rest.subspan(count);
  }
  return {};
}

}  // namespace

Protocol protocol_of(const Program& program) {
  require_algorithms();
  try {
    return deserialise(program.protocol);
  } catch (const std::runtime_error& error) {
    throw Error(Error::Kind::setup, error.what());
  }
}

std::string default_spill_folder() {
  const char* chosen = std::getenv("TMPDIR");
  if (chosen != nullptr && *chosen != '\0') return chosen;
  return ::access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

Setup::Setup(const Protocol& protocol, const InputOf& input_of, Options given_options)
    : protocol(protocol),
      options(std::move(given_options)),
      self(options.self),
      identity{options.run_name, describe_settings(protocol), sha256(common_form(protocol))} {
  check_options(options);
  check_serving(protocol.settings(), options);
  if (!options.transport) read_credentials(*this);
  require_setup(self < n(), fmt::format("there is no agent {} where n = {}", self, n()));
  input = input_of(self);
  const Group& group = protocol.schema.group_of(self);
  const auto flaw =
      flaw_in_structure(protocol, group.inputs_type, input,
                        group.name.empty() ? "the input" : "the input of '" + group.name + "'");
  if (flaw) throw Error(Error::Kind::setup, *flaw);
  if (options.spill.empty()) {
    options.spill = default_spill_folder();
  } else {
    make_private_folder(options.spill);
  }
  // If this were found out only when a queue spills, any peer could end the agent by flooding it.
  if (::access((options.spill + "/.").c_str(), W_OK) != 0) {
    throw_system_error(options.spill +
                       ": long queues and the run's mark cannot be kept in this folder");
  }
}

unsigned Setup::threads() const {
  if (roster.agents.empty()) return 1;
  const Address& own = roster.agents[self].address;
  const auto here = std::ranges::count_if(roster.agents, [&](const RosterEntry& agent) {
    return agent.address.host == own.host || agent.address.is_loopback();
  });
  return std::clamp<unsigned>(std::thread::hardware_concurrency() / here, 1, limits::threads);
}

std::string Setup::name_of(AgentId agent) const {
  if (roster.agents.empty() || roster.agents[agent].name.empty()) {
    return fmt::format("agent {}", agent);
  }
  return fmt::format("agent {} ({})", agent, roster.agents[agent].name);
}

File Setup::open_journal() const {
  make_private_folder(options.journal);
  File file = File::open(fmt::format("{}/agent-{}-{}.journal", options.journal, self,
                                     abbreviate(sha256(bytes_of(options.run_name)))),
                         O_RDWR | O_CREAT | O_NOFOLLOW);
  if (!file.is_own() || ::fchmod(file.descriptor(), S_IRUSR | S_IWUSR) != 0) {
    throw Error(Error::Kind::journal, file.name() + ": the journal belongs to another user");
  }
  sync_folder_of(file.name());
  return file;
}

std::unique_ptr<Network> Setup::open_network(const LinkLimits& limits, File socket) const {
  if (options.transport) {
    const std::size_t inbox_bytes = 2 * (limits.window + limits.message_bytes);
    return make_transport_network(options.transport, n(), self, inbox_bytes);
  }
  if (!socket) {
    socket = bind_socket(options.listen.empty() ? roster.agents[self].listening_address()
                                                : parse_address(options.listen, "--listen"));
  }
  return make_tls_network(roster, self, *key, std::move(socket));
}

std::optional<std::string> flaw_in_event(const Protocol& protocol, const Message& event) {
  const Schema& schema = protocol.schema;
  if (event.kind >= schema.events.size()) {
    return fmt::format("{} has no event of kind {}", protocol.settings().name, event.kind);
  }
  const TypeId type = schema.events[event.kind];
  return flaw_in_structure(protocol, type, event.fields, "the event " + schema.types[type].name);
}

std::optional<std::string> flaw_in_submission(const Protocol& protocol, const Message& submission) {
  const Schema& schema = protocol.schema;
  if (!std::ranges::binary_search(schema.submissions, submission.kind)) {
    return fmt::format("{} has no submission of kind {}", protocol.settings().name,
                       submission.kind);
  }
  const TypeId type = schema.messages[submission.kind];
  return flaw_in_structure(protocol, type, submission.fields,
                           "the submission " + schema.types[type].name);
}

}  // namespace medc::rt
