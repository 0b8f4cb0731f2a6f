#include "runtime/host/host.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/limits.hpp"
#include "runtime/host/setup.hpp"
#include "runtime/io/events.hpp"

namespace medc::rt {
namespace {

constexpr Clock::time_point at_once = Clock::time_point::min();
constexpr Clock::time_point never_due = Clock::time_point::max();
/// A role that always has something to do must still let the network in.
constexpr int passes_per_round = 16;
constexpr unsigned rounds_per_search = 8;

std::optional<Journal> journal_of(const Setup& setup) {
  if (setup.options.journal.empty()) return {};
  return Journal(setup.open_journal());
}

std::unique_ptr<FrontOffice> office_of(const Setup& setup) {
  if (setup.protocol.settings().clients == 0) return {};
  auto office = std::make_unique<FrontOffice>(setup);
  if (office->store().tally().over) throw RunIsOver();
  return office;
}

}  // namespace

std::uint64_t PostQueue::add(Message event, std::optional<std::uint64_t> number) {
  const std::lock_guard lock(mutex_);
  if (number && (*number == 0 || *number > numbered_ + 1)) {
    throw Error(Error::Kind::setup,
                fmt::format("the next post has the number {}, not {}", numbered_ + 1, *number));
  }
  if (number && *number <= numbered_) return numbered_;
  waiting_.push_back(std::move(event));
  return ++numbered_;
}

Host::Host(const Protocol& protocol, const RoleFactory& make_role, const InputOf& input_of,
           Options options, HostExtras extras)
    : setup_(protocol, input_of, std::move(options)),
      on_emit_(std::move(extras.on_emit)),
      on_output_(std::move(extras.on_output)),
      on_work_(std::move(extras.on_work)),
      until_quiet_(protocol.stops ? std::nullopt : extras.until_quiet),
      started_(extras.started),
      office_(office_of(setup_)),
      mark_(setup_),
      agent_(setup_, make_role, extras.interceptor, journal_of(setup_),
             {mark_.incarnation(), std::move(extras.code), office_.get()}),
      pacer_(protocol, setup_.options.timing),
      posts_(agent_.posts()) {
  if (office_ && !office_->store().claim(agent_.incarnation())) {
    if (office_->store().tally().ended) throw RunIsOver();
    throw Error(Error::Kind::journal,
                setup_.options.serving.store +
                    ": this store has answers of an earlier start, and the agent cannot take part "
                    "again without that start's journal; give a new run a new name");
  }
  network_ = setup_.open_network(agent_.state().link_limits(), std::move(extras.socket));
  progress_.emplace(setup_, *network_);
  mark_.begin(agent_.incarnation());
  if (!office_) return;
  porter_.emplace(*office_, agent_);
  office_->open(std::move(extras.client_socket));
  office_->desk().on_ready([this] { network_->wake(); });
}

Host::~Host() {
  if (office_) office_->desk().on_ready({});
}

void Host::commit() {
  agent_.commit();
  if (!office_) return;
  office_->commit();
  porter_->confirm();
  if (agent_.state().node().halted()) office_->desk().close();
}

Result Host::run() {
  const auto& timeout = setup_.options.timeout;
  const Clock::time_point deadline = timeout ? started_ + *timeout : never_due;
  const Node& node = agent_.state().node();
  while (!cancelled_) {
    guard_links();
    const Clock::time_point fetch_due = porter_ ? porter_->fetch(Clock::now()) : never_due;
    if (porter_) porter_->collect();
    const Clock::time_point advance_due = mark_.in_doubt() ? never_due : advance();
    commit();
    const Clock::time_point flush_due = flush();
    if (on_work_) on_work_(agent_.state().turn_progress());
    tell_application();
    const Clock::time_point progress_due = report_progress();
    // A cancelled run keeps its journal even if it has just halted: the caller may count on that.
    if (cancelled_) break;
    if (node.halted()) return result();
    if (Clock::now() >= deadline) break;
    const Clock::time_point quiet = quiet_due();
    if (Clock::now() >= quiet) return result();
    network_->wait(*this,
                   std::min({advance_due, fetch_due, flush_due, progress_due, quiet, deadline}));
  }
  prepare_to_leave();
  if (!setup_.protocol.stops && node.turns_taken() > 0) {
    cancelled_ = true;  // So that it does not linger.
    return result();
  }
  if (!cancelled_) give_up();
  throw Error(Error::Kind::cancelled, "the run was cancelled");
}

// No agent can know that nothing is under way on an asynchronous network, so it goes by the clock.
Clock::time_point Host::quiet_due() {
  if (!until_quiet_) return never_due;
  const Node& node = agent_.state().node();
  const auto& turns = agent_.state().report().turns;
  // A turn that reads nothing does not count, or a mediator with an `on idle` would never rest.
  const bool in_turn =
      !node.awaits_mediator_proceed() &&
      (setup_.protocol.responsive() || turns.empty() || agent_.state().turn_has_read());
  const bool busy = node.turns_taken() == 0 || node.mediator_has_news() || in_turn;
  if (std::exchange(was_busy_, busy) || busy) last_stir_ = Clock::now();
  return last_stir_ + std::max(*until_quiet_, setup_.options.timing.pace);
}

Result Host::result() {
  ended_ = Clock::now();
  const Node& node = agent_.state().node();
  const std::uint32_t unread = node.unread_messages();
  if (unread > 0) warn(self(), unread_warning(unread));
  return {node.output(), agent_.state().report().faults, unread};
}

AgentReport Host::report() const {
  AgentReport report = agent_.state().report();
  report.unread_messages = agent_.state().node().unread_messages();
  return report;
}

void Host::linger() {
  const auto patience = setup_.options.timing.linger;
  const Clock::time_point latest = Clock::now() + limits::lingers * patience;
  Clock::time_point deadline = Clock::now() + patience;
  for (std::uint64_t seen = delivered();;) {
    guard_links();
    commit();
    const Clock::time_point flush_due = flush();
    // A peer on a slow link finds its output at the end of the queue.
    if (const std::uint64_t count = delivered(); count != std::exchange(seen, count)) {
      deadline = std::min(Clock::now() + patience, latest);
    }
    if (cancelled_ || !anyone_late() || Clock::now() >= deadline) break;
    network_->wait(*this, std::min(flush_due, deadline));
  }
}

void Host::finish() {
  if (!agent_.state().node().halted()) return;
  if (office_) {
    office_->store().set_over();
    office_->store().commit();
  }
  agent_.erase();
  // Whoever cut the lingering short may start the agent again, and a peer may not have met it yet.
  if (!cancelled_ || admitting().count() == setup_.n()) mark_.remove();
}

void Host::serve() {
  if (!office_ || !agent_.state().node().halted()) return;
  closing_.await(ended_, setup_.options.serving.serve_for);
}

std::uint64_t Host::post(Message event, std::optional<std::uint64_t> number) {
  if (const auto flaw = flaw_in_event(setup_.protocol, event)) {
    throw Error(Error::Kind::setup, *flaw);
  }
  if (const auto flaw = missing_handler(setup_.protocol.schema, self(), event.kind)) {
    throw Error(Error::Kind::setup, *flaw);
  }
  const std::uint64_t numbered = posts_.add(std::move(event), number);
  network_->wake();
  return numbered;
}

void Host::cancel() {
  cancelled_ = true;
  stop_serving();
  network_->wake();
}

void Host::guard_links() {
  AgentState& state = agent_.state();
  const auto is_connected = [&](AgentId peer) { return state.link(peer).connected(); };
  const bool unanimous = admitting().count() == setup_.n();
  if (std::ranges::any_of(state.peers(), is_connected)) mark_.place(unanimous);
  for (const AgentId peer : state.peers()) state.link(peer).hold(mark_.in_doubt());
}

Clock::time_point Host::advance() {
  const Node& node = agent_.state().node();
  take_posts();
  for (int pass = 0; pass < passes_per_round; ++pass) {
    agent_.step();
    if (node.halted()) return never_due;
    if (offer_deferred()) continue;
    const Clock::time_point due = proceed(Clock::now());
    if (due == at_once) continue;
    if (!search_deferred()) return due;
    break;
  }
  agent_.step();
  return at_once;
}

void Host::take_posts() {
  const Node& node = agent_.state().node();
  const std::vector<Message> events = posts_.take();
  // The agent first reads what it has been sent. The mediator's STOP may be among that, and an
  // event posted behind it would be confirmed and never handled.
  while (!events.empty() && node.agent_has_news() && !node.halted()) {
    agent_.apply({Call::Kind::proceed_agent});
  }
  if (node.halted()) return;
  for (const Message& event : events) {
    agent_.apply({.kind = Call::Kind::post, .number = event.kind, .bytes = bytes_of(event.fields)});
  }
}

void Host::confirm_posts() {
  const std::uint64_t count = agent_.posts();
  posts_.confirm(count);
  const auto& listener = setup_.options.on_confirmed;
  if (std::exchange(posts_told_, count) != count && listener) listener(count);
}

void Host::prepare_to_leave() {
  if (setup_.options.journal.empty()) return;
  take_posts();
  commit();
  confirm_posts();
}

Clock::time_point Host::proceed(Clock::time_point now) {
  const Node& node = agent_.state().node();
  const Clock::time_point agent_due = pacer_.agent_due(node.agent_has_news());
  if (node.agent_has_news()) last_stir_ = now;
  if (agent_due <= now) {
    agent_.apply({Call::Kind::proceed_agent});
    pacer_.agent_proceeded(now);
  }
  Clock::time_point mediator_due = never_due;
  if (node.awaits_mediator_proceed() && !node.halted()) {
    const TurnOutlook outlook{node.turns_taken() == 0, node.mediator_has_news(),
                              node.expected_agents() & ~agent_.state().caught(), connected()};
    mediator_due = pacer_.mediator_due(outlook, now);
    if (mediator_due <= now) {
      agent_.apply({Call::Kind::proceed_mediator});
      pacer_.mediator_proceeded(outlook);
    }
  }
  const Clock::time_point due = std::min(agent_due, mediator_due);
  return due <= now ? at_once : due;
}

bool Host::offer_deferred() {
  const AgentState& state = agent_.state();
  bool offered = false;
  for (const AgentId peer : state.peers()) {
    if (!state.deferred(peer).oldest_due(state.node().epoch())) continue;
    agent_.apply({Call::Kind::offer_oldest, peer});
    offered = true;
  }
  return offered;
}

// A search in every round would slow a busy run, so it waits for a round in which nothing has
// arrived. It also runs every few busy rounds, or a flood could put it off for ever.
bool Host::search_deferred() {
  const AgentState& state = agent_.state();
  const bool idle = !std::exchange(heard_, false) || ++busy_rounds_ % rounds_per_search == 0;
  bool due = false;
  for (const AgentId peer : state.peers()) {
    if (!state.deferred(peer).search_due(state.node().epoch())) continue;
    if (idle) agent_.apply({Call::Kind::search, peer});
    due = true;
  }
  return due;
}

Clock::time_point Host::flush() {
  AgentState& state = agent_.state();
  const Clock::time_point now = Clock::now();
  Clock::time_point due = never_due;
  for (const AgentId peer : state.peers()) {
    Link& link = state.link(peer);
    if (state.node().halted()) link.say_goodbye();
    link.pause(backlogged(peer));
    due = std::min(due, link.flush(now));
  }
  return due;
}

void Host::tell_application() {
  confirm_posts();
  const Notifications notifications = std::exchange(agent_.state().notifications(), {});
  if (notifications.dropped_sends > 0) {
    warn(self(), fmt::format("sends more than N = {} messages; the rest are dropped",
                             setup_.protocol.settings().messages_per_agent));
  }
  for (const Cheater& cheater : notifications.cheaters) {
    if (setup_.options.on_cheater) setup_.options.on_cheater(cheater);
  }
  for (const Message& event : notifications.emitted) {
    ++events_told_;
    if (on_emit_) on_emit_(event, events_told_);
  }
  const std::optional<Value>& output = agent_.state().node().output();
  if (on_output_ && output != output_told_) on_output_(*(output_told_ = output));
}

Clock::time_point Host::report_progress() {
  const Node& node = agent_.state().node();
  for (const AgentId peer : agent_.state().peers()) {
    const Link& link = agent_.state().link(peer);
    progress_->note(peer, link.peer_left(), link.peer_held());
  }
  const bool doubt = mark_.in_doubt();
  if (doubt) progress_->explain_doubt(mark_.earlier());
  const AgentSet here = doubt ? admitting() : connected();
  const std::uint32_t needed = doubt ? setup_.n() : setup_.protocol.settings().quorum();
  const bool missed = !node.halted() && (here.count() < needed || node.turns_taken() == 0);
  return progress_->update(node.turns_taken(), here, needed, missed, Clock::now());
}

AgentSet Host::connected() const {
  AgentSet here;
  here.set(self());
  for (const AgentId peer : agent_.state().peers()) {
    const Link& link = agent_.state().link(peer);
    here[peer] = link.connected() && !link.peer_held();
  }
  return here;
}

AgentSet Host::admitting() const {
  AgentSet agents;
  agents.set(self());
  for (const AgentId peer : agent_.state().peers()) {
    agents[peer] = agent_.state().link(peer).admitted();
  }
  return agents;
}

bool Host::backlogged(AgentId peer) const {
  const Node& node = agent_.state().node();
  const Backlog backlog = agent_.state().backlog(peer);
  // This runs for every message, and the clock matters only past the limit.
  return node.may_stop_reading(backlog) &&
         node.may_stop_reading(discounted(backlog, Clock::now() - started_));
}

bool Host::anyone_late() const {
  const AgentState& state = agent_.state();
  return std::any_of(state.peers().begin(), state.peers().end(), [&](AgentId peer) {
    return !state.caught()[peer] && !state.link(peer).parted();
  });
}

std::uint64_t Host::delivered() const {
  const AgentState& state = agent_.state();
  std::uint64_t count = 0;
  for (const AgentId peer : state.peers()) {
    if (!state.caught()[peer]) count += state.link(peer).delivered();
  }
  return count;
}

void Host::give_up() const {
  const std::string absentees = progress_->absentees();
  const std::chrono::duration<double> timeout = *setup_.options.timeout;
  throw Error(
      Error::Kind::timed_out,
      fmt::format("the run did not finish in {:g} s{}{}{}", timeout.count(),
                  absentees.empty() ? "" : "; no connection to ", absentees,
                  mark_.in_doubt() ? "; this agent has spoken in the run before, so give a new run "
                                     "a new name, or resume that start if it has a journal"
                                   : ""));
}

void Host::opened(AgentId peer, std::shared_ptr<Stream> stream) {
  agent_.state().link(peer).opened(std::move(stream));
}

void Host::received(AgentId peer, const Stream& stream, ByteView bytes) {
  agent_.state().link(peer).received(stream, bytes, *this);
}

void Host::warn(std::optional<AgentId> peer, const std::string& text) {
  progress_->warn(peer, text);
}

void Host::met(AgentId peer, const Incarnation& incarnation) {
  agent_.apply({.kind = Call::Kind::meet, .peer = peer, .bytes = incarnation});
}

void Host::arrived(AgentId peer, std::uint64_t round, ByteView message) {
  heard_ = true;
  if (until_quiet_ && setup_.protocol.responsive()) last_stir_ = Clock::now();
  agent_.apply({Call::Kind::receive, peer, round, message});
  if (backlogged(peer)) agent_.state().link(peer).pause(true);
}

void Host::refused(AgentId peer, const std::string& reason) {
  progress_->note_refusal(peer);
  warn(peer, "is refused: it " + reason);
}

}  // namespace medc::rt
