#pragma once

// The host drives one agent's node with a clock, a network and a journal. It works in rounds: it
// reads all that has arrived, lets the node act, commits the journal, and writes once to each peer.
// Nothing leaves the process before the commit, so a restart never contradicts what was sent.
// With clients it then commits the store too, so it says `stored` or DONE only of what is on disk.

#include <atomic>
#include <mutex>
#include <utility>

#include "runtime/host/durable_agent.hpp"
#include "runtime/host/mark.hpp"
#include "runtime/host/pacer.hpp"
#include "runtime/host/porter.hpp"
#include "runtime/host/progress.hpp"

namespace medc::rt {

/// Events on their way from the application's threads to the run's. They are numbered from 1, over
/// all the starts that one journal has seen.
class PostQueue {
 public:
  /// `kept` is how many events the journal holds.
  explicit PostQueue(std::uint64_t kept) : numbered_(kept), confirmed_(kept) {}

  /// Ignores an event whose number has been given out, and throws `Error` if it skips one. Returns
  /// the highest number so far.
  std::uint64_t add(Message event, std::optional<std::uint64_t> number);
  std::vector<Message> take() {
    const std::lock_guard lock(mutex_);
    return std::exchange(waiting_, {});
  }

  std::uint64_t confirmed() const { return confirmed_; }
  void confirm(std::uint64_t count) { confirmed_ = count; }

 private:
  std::mutex mutex_;
  std::vector<Message> waiting_;
  std::uint64_t numbered_;
  std::atomic<std::uint64_t> confirmed_;
};

struct HostExtras {
  std::function<void(const Message&, std::uint64_t number)> on_emit{};
  Interceptor* interceptor = nullptr;
  File socket{};                                       ///< If it is open, the host listens on it.
  File client_socket{};                                ///< The same, for clients.
  std::string code{};                                  ///< As in `Program`.
  Clock::time_point started = Clock::now();            ///< The timeout counts from here.
  std::function<void(const TurnProgress&)> on_work{};  ///< Called often.
  // These two are for a mediator that never stops.
  std::function<void(const Value&)> on_output{};  ///< The agent's output has changed.
  /// The run ends once nothing has happened for so long.
  std::optional<std::chrono::milliseconds> until_quiet{};
};

/// The store shows that this agent has finished the run. Only its `FrontOffice` has work left.
struct RunIsOver : Error {
  RunIsOver() : Error(Kind::journal, "the store shows that this run is over") {}
};

class Host final : private StreamListener, private LinkListener {
 public:
  /// The protocol must outlive the host. Throws `Error`.
  Host(const Protocol& protocol, const RoleFactory& make_role, const InputOf& input_of,
       Options options, HostExtras extras);
  ~Host() override;

  /// Runs until the agent halts. Throws `Error`, or what a callback threw. If the mediator never
  /// stops, then after its first turn a timeout or `cancel` gives the last output, and is no error.
  Result run();
  /// After `run`: serves the agents that are late.
  void linger();
  /// After `linger`, once the result is safe: erases the journal and the mark of a halted agent.
  void finish();
  /// After `finish`: answers clients, until `stop_serving` or for as long as `Serving::serve_for`.
  void serve();
  AgentReport report() const;
  bool resumed() const { return agent_.resumed(); }

  // Any thread may call these.
  AgentId self() const { return setup_.self; }
  /// Checks the event, and then does as `PostQueue::add`.
  std::uint64_t post(Message event, std::optional<std::uint64_t> number);
  std::uint64_t confirmed_posts() const { return posts_.confirmed(); }
  void stop_serving() { closing_.announce(); }
  /// It stops serving too.
  void cancel();

 private:
  // Each of these returns when it next has something to do.
  Clock::time_point advance();
  Clock::time_point proceed(Clock::time_point now);
  Clock::time_point flush();
  Clock::time_point report_progress();
  Clock::time_point quiet_due();

  /// Places the mark once there is someone to speak to, and holds the links while in doubt.
  void guard_links();
  void commit();
  void take_posts();
  void confirm_posts();
  /// Keeps what has been posted, for the next start.
  void prepare_to_leave();
  Result result();
  bool offer_deferred();
  bool search_deferred();
  void tell_application();
  /// This agent, and the peers that are connected and may speak.
  AgentSet connected() const;
  /// This agent, and the peers that have admitted this start of it.
  AgentSet admitting() const;
  /// Whether the peer's messages take up all the disk that one peer is allowed.
  bool backlogged(AgentId peer) const;
  bool anyone_late() const;
  /// How many messages the peers that were not caught cheating have acknowledged.
  std::uint64_t delivered() const;
  [[noreturn]] void give_up() const;

  void opened(AgentId peer, std::shared_ptr<Stream> stream) override;
  void received(AgentId peer, const Stream& stream, ByteView bytes) override;
  void warn(std::optional<AgentId> peer, const std::string& text) override;
  void met(AgentId peer, const Incarnation& incarnation) override;
  void arrived(AgentId peer, std::uint64_t round, ByteView message) override;
  void refused(AgentId peer, const std::string& reason) override;

  const Setup setup_;
  const decltype(HostExtras::on_emit) on_emit_;
  const std::function<void(const Value&)> on_output_;
  const std::function<void(const TurnProgress&)> on_work_;
  const std::optional<std::chrono::milliseconds> until_quiet_;
  const Clock::time_point started_;
  const std::unique_ptr<FrontOffice> office_;  // Null if there are no clients.
  Mark mark_;
  // The links hold streams of the network, so it is made after them and must outlive them.
  std::unique_ptr<Network> network_;
  DurableAgent agent_;
  std::optional<Porter> porter_;
  Pacer pacer_;
  std::optional<ProgressReporter> progress_;
  bool heard_ = false;                          // Whether a message has arrived in this round.
  Clock::time_point last_stir_ = Clock::now();  // When something other than an idle turn happened.
  bool was_busy_ = true;
  std::optional<Value> output_told_;
  unsigned busy_rounds_ = 0;
  std::uint64_t events_told_ = 0;
  std::uint64_t posts_told_ = 0;

  PostQueue posts_;
  std::atomic<bool> cancelled_ = false;
  ClosingTime closing_;
  Clock::time_point ended_;
};

}  // namespace medc::rt
