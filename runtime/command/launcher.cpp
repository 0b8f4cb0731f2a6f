#include "runtime/command/launcher.hpp"

#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <algorithm>
#include <deque>
#include <future>
#include <limits>

#include "runtime/host/setup.hpp"
#include "runtime/io/events.hpp"
#include "runtime/net/network.hpp"
#include "runtime/net/roster/invitations.hpp"
#include "runtime/net/tls/tls_network.hpp"
#include "runtime/system/process.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {
namespace {

File file_in_memory(std::string_view text) {
  File file(::memfd_create("medc", MFD_CLOEXEC), "a file in memory");
  ::fchmod(file.descriptor(), S_IRUSR | S_IWUSR);
  file.write_at(0, bytes_of(text));
  return file;
}

/// A pipe from an agent, and all that has come through it.
struct Tap {
  File source;
  std::string text;

  /// Returns the end to write.
  File open() {
    auto ends = File::pipe();
    source = std::move(ends.first);
    return std::move(ends.second);
  }
};

/// Stands for the number of clients heard once no more will be.
constexpr std::uint32_t all_clients = std::numeric_limits<std::uint32_t>::max();

/// Lets the clients submit, beside the thread that looks after the agents.
class Submitting {
 public:
  /// `clients` may be null.
  Submitting(LoopbackClients* clients, const Roster& roster) : clients_(clients) {
    if (clients == nullptr) return;
    work_ = std::async(std::launch::async, [clients, &roster] { clients->submit(roster); });
  }
  Submitting(const Submitting&) = delete;
  ~Submitting() {
    if (work_.valid()) clients_->cancel();
  }

  /// Throws what the clients have thrown.
  std::uint32_t heard() {
    if (work_.valid() && work_.wait_for(Clock::duration{}) == std::future_status::ready)
      work_.get();
    return work_.valid() ? clients_->heard() : all_clients;
  }

 private:
  LoopbackClients* clients_;
  std::future<void> work_;
};

/// An agent's standard input.
struct Feed {
  File sink;
  std::string unsent;
  std::size_t lines_released = 0;

  /// Returns the end to read.
  File open() {
    auto ends = File::socket_pair();
    sink = std::move(ends.second);
    return std::move(ends.first);
  }

  void send_due(const std::vector<EventLine>& lines, const std::string& output,
                std::uint32_t heard) {
    if (lines_released < lines.size()) {
      const auto emitted = static_cast<std::size_t>(std::count(output.begin(), output.end(), '\n'));
      while (lines_released < lines.size() && lines[lines_released].after <= emitted &&
             lines[lines_released].after_clients.value_or(all_clients) <= heard) {
        unsent += lines[lines_released++].text + '\n';
      }
    }
    sink.offer(unsent);
  }
};

struct Launched {
  explicit Launched(const AgentPlan& plan) : plan(plan) {}

  const AgentPlan& plan;
  PrivateKey key = PrivateKey::generate();
  File socket = bind_socket({"127.0.0.1", 0});
  File http_socket;  ///< Only if the run has clients.
  std::optional<Process> process;
  Clock::time_point kill_time = Clock::time_point::max();
  Feed events;
  Tap output;
  Tap errors;
  Tap report;

  bool exited() const { return !output.source && !errors.source && !report.source; }
  bool reported() const { return report.text.ends_with('\n'); }
};

RosterEntry open_sockets(Launched& agent, bool serves_clients) {
  const auto address_of = [&](const File& socket) {
    if (!agent.plan.command.empty()) start_listening(socket);
    return Address{"127.0.0.1", port_of(socket)};
  };
  RosterEntry entry{"", address_of(agent.socket), {}, agent.key.public_key()};
  if (!serves_clients) return entry;
  agent.http_socket = bind_socket({"127.0.0.1", 0});
  entry.inbox = agent.key.inbox();
  entry.url = Url{false, address_of(agent.http_socket), ""};
  return entry;
}

File invited_list(const LoopbackClients& clients) {
  std::string text(invited_heading);
  for (const ClientKey& key : clients.invited()) text.append("\n").append(format_public_key(key));
  return file_in_memory(text);
}

/// `invited` is open if the run has clients.
void start_agent(Launched& agent, const std::string& roster, const File& invited,
                 const std::string& spill) {
  const std::array<File, 8> files{agent.events.open(),
                                  agent.output.open(),
                                  agent.errors.open(),
                                  file_in_memory(roster),
                                  file_in_memory(agent.key.to_pem()),
                                  file_in_memory(agent.plan.input),
                                  std::move(agent.socket),
                                  agent.report.open()};
  std::vector<std::string> command = agent.plan.command;
  command.insert(command.end(),
                 {"--roster", "/dev/fd/3", "--key", "/dev/fd/4", "--input-fd", "5", "--listen-fd",
                  "6", "--report", "/dev/fd/7", "--run-name", loopback_run_name, "--spill", spill});
  std::vector<int> descriptors;
  descriptors.reserve(files.size());
  for (const File& file : files) descriptors.push_back(file.descriptor());
  const File http_socket = std::move(agent.http_socket);
  if (invited) {
    const std::string store = spill + "/store-" + std::to_string(port_of(http_socket));
    command.insert(command.end(), {"--http-fd", "8", "--invited", "/dev/fd/9", "--store", store});
    descriptors.insert(descriptors.end(), {http_socket.descriptor(), invited.descriptor()});
  }
  agent.process.emplace(command, descriptors);
  if (agent.plan.kill_after) agent.kill_time = Clock::now() + *agent.plan.kill_after;
}

/// The run is over once the honest agents have reported. They are not left to linger for an agent
/// that will never say goodbye.
bool run_is_over(const std::deque<Launched>& agents) {
  return std::all_of(agents.begin(), agents.end(), [](const Launched& agent) {
    return !agent.plan.honest || agent.exited() || agent.reported();
  });
}

/// Writes the events that are due once so many clients are `heard`, and reads what the agents have
/// written, waiting for something until `deadline`.
void exchange_text(std::deque<Launched>& agents, std::uint32_t heard, Clock::time_point deadline) {
  std::vector<Tap*> taps;
  std::vector<pollfd> watched;
  for (Launched& agent : agents) {
    for (Tap* tap : {&agent.output, &agent.errors, &agent.report}) {
      taps.push_back(tap);
      watched.push_back({tap->source.descriptor(), POLLIN, 0});
    }
  }
  for (Launched& agent : agents) {
    Feed& feed = agent.events;
    feed.send_due(agent.plan.events, agent.output.text, heard);
    if (!feed.unsent.empty()) watched.push_back({feed.sink.descriptor(), POLLOUT, 0});
  }
  const auto patience = std::chrono::ceil<std::chrono::milliseconds>(
      std::clamp<Clock::duration>(deadline - Clock::now(), {}, std::chrono::minutes(1)));
  ::poll(watched.data(), watched.size(), static_cast<int>(patience.count()));
  for (std::size_t i = 0; i < taps.size(); ++i) {
    if (watched[i].revents != 0 && !read_more(watched[i].fd, taps[i]->text)) taps[i]->source = {};
  }
}

void supervise(std::deque<Launched>& agents, Submitting submitting, Clock::time_point deadline) {
  constexpr std::chrono::milliseconds glance_at_clients(5);
  while (!run_is_over(agents) && Clock::now() < deadline) {
    const std::uint32_t heard = submitting.heard();
    Clock::time_point next = heard == all_clients ? deadline : Clock::now() + glance_at_clients;
    for (Launched& agent : agents) {
      if (Clock::now() >= agent.kill_time) {
        agent.process->kill();
        agent.kill_time = Clock::time_point::max();
      }
      next = std::min(next, agent.kill_time);
    }
    exchange_text(agents, heard, next);
  }
}

void collect_answers(LoopbackClients& clients, const std::deque<Launched>& agents,
                     const Roster& roster) {
  const auto serves = [](const Launched& agent) { return agent.plan.honest && !agent.exited(); };
  const auto is_done = [](const Launched& agent) { return !agent.plan.honest || agent.reported(); };
  if (std::none_of(agents.begin(), agents.end(), serves)) return;
  clients.collect(roster, std::all_of(agents.begin(), agents.end(), is_done));
}

void kill_agents(std::deque<Launched>& agents) {
  for (const Launched& agent : agents) {
    if (agent.process) agent.process->kill();
  }
  while (!std::all_of(agents.begin(), agents.end(), std::mem_fn(&Launched::exited))) {
    exchange_text(agents, 0, Clock::time_point::max());
  }
}

AgentOutcome outcome_of(const Launched& agent) {
  AgentOutcome outcome;
  outcome.errors = agent.errors.text;
  const std::string& text = agent.output.text;
  for (std::size_t begin = 0, end = 0; (end = text.find('\n', begin)) != std::string::npos;
       begin = end + 1) {
    outcome.emitted.push_back(text.substr(begin, end - begin));
  }
  if (outcome.emitted.empty()) return outcome;
  outcome.report = parse_report(agent.report.text);
  if (outcome.report) {
    outcome.output = outcome.emitted.back();
    outcome.emitted.pop_back();
  }
  for (std::string& line : outcome.emitted) line = unnumbered_event(line);
  return outcome;
}

}  // namespace

std::vector<AgentOutcome> launch_agents(const std::vector<AgentPlan>& plans,
                                        std::optional<std::chrono::milliseconds> timeout,
                                        LoopbackClients* clients) {
  // The agents are killed rather than left to linger, so their marks go with this folder.
  const TemporaryFolder spill(default_spill_folder() + "/medc-loopback-");
  std::deque<Launched> agents;
  Roster roster;
  for (const AgentPlan& plan : plans) {
    roster.agents.push_back(open_sockets(agents.emplace_back(plan), clients != nullptr));
  }
  const std::string roster_text = format_roster(roster);
  const File invited = clients != nullptr ? invited_list(*clients) : File();
  for (Launched& agent : agents) {
    if (!agent.plan.command.empty()) start_agent(agent, roster_text, invited, spill.path());
  }
  supervise(agents, {clients, roster},
            timeout ? Clock::now() + *timeout : Clock::time_point::max());
  if (clients != nullptr) collect_answers(*clients, agents, roster);
  kill_agents(agents);

  std::vector<AgentOutcome> outcomes;
  outcomes.reserve(agents.size());
  for (const Launched& agent : agents) outcomes.push_back(outcome_of(agent));
  return outcomes;
}

}  // namespace medc::rt
