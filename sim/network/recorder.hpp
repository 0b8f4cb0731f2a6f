#pragma once

// Watches a run of π′, and works out the trace of π that it stands for.
//
// An honest agent's turns can be seen directly, at its handlers. The mediator's turns exist only as
// shares. So what the mediator read, including what corrupt agents committed to, and the coins that
// it drew are interpolated from the honest agents' shares. That takes more than t shares, so no
// coalition could do the same.

#include <medc/role.hpp>

#include "contract/protocol.hpp"
#include "sim/model/scenario.hpp"
#include "sim/model/trace.hpp"
#include "sim/network/answer_log.hpp"
#include "sim/network/shares.hpp"

namespace medc::sim {

class Recorder {
 public:
  /// `clients` is null if the protocol has none.
  Recorder(const Protocol& protocol, const AgentSet& corrupt, Watcher* watcher,
           const Clients* clients);
  ~Recorder();

  /// The observer to give to the agent's node, which must not outlive the recorder.
  rt::Observer& observer(AgentId agent);
  /// Wraps an honest agent's role so that its handlers are recorded. A corrupt one's is unchanged.
  std::unique_ptr<AgentRole> watch(AgentId agent, std::unique_ptr<AgentRole> role);
  /// Sets `Turn::round` for the turns that begin from here on.
  void set_round(std::uint64_t round) { round_ = round; }
  /// Takes what an honest agent answers clients in this turn of the mediator.
  void answered(AgentId agent, std::uint64_t turn, const rt::Answers& answers);

  std::size_t turns_begun() const { return taken_ + turns_.size(); }
  /// How many messages and submissions the mediator has read or ignored.
  std::size_t messages_heard() const {
    return messages_heard_ + (answers_ ? answers_->verdicts() : 0);
  }
  /// By the turns that t + 1 honest agents have finished.
  Turnout turnout();
  /// The most multiplications that any one honest agent has taken part in.
  std::uint64_t multiplications() const { return multiplications_; }
  /// Returns the turns since the last call, leaving out those of the mediator that are unfinished.
  Trace take_turns();
  const std::string& disagreement() const { return disagreement_; }

 private:
  class Probe;
  class WatchedRole;

  /// How many values a draw has, and whether they are the order of a shuffle.
  struct DrawShape {
    std::size_t length = 0;
    bool is_order = false;
  };

  /// What the agents report of one turn of the mediator.
  struct SharedTurn {
    explicit SharedTurn(SharedVector no_draws) : draws(std::move(no_draws)) {}

    std::vector<rt::Label> read;
    std::vector<rt::Label> invalid;
    std::vector<std::uint64_t> counts;
    std::vector<Scalar> revealed;
    bool halted = false;
    std::vector<DrawShape> draw_shapes;
    SharedVector draws;  // Each draw's guard, then its values.
    AgentSet begun;
    AgentSet finished;
  };

  /// A message to the mediator. It is kept as shares until every honest agent has given its own.
  struct Input {
    SharedVector shares;
    std::optional<Envelope> envelope = {};
  };

  SharedVector no_shares() const { return {*field_, protocol_.settings().t}; }
  Input& input_of(rt::Label label);
  void add_shares(rt::Label label, AgentId agent, rt::View shares);
  void read_shares(rt::Label label, Input& input);
  std::size_t turns_to_keep() const;
  void fill_in(const SharedTurn& shared, Turn& turn);
  void fill_in_draws(const SharedTurn& shared, Turn& turn);
  std::vector<Envelope> envelopes_for(const std::vector<rt::Label>& labels);
  void disagree(std::string_view about);

  const Protocol& protocol_;
  std::shared_ptr<const rt::Field> field_;
  AgentSet corrupt_;
  Watcher* watcher_;
  std::vector<std::unique_ptr<Probe>> probes_;
  Trace turns_;
  std::size_t taken_ = 0;
  std::vector<SharedTurn> shared_;
  std::size_t shared_taken_ = 0;
  std::size_t shared_in_turnout_ = 0;
  std::optional<AnswerLog> answers_;
  std::map<rt::Label, Input> inputs_;
  std::vector<std::uint32_t> sent_to_;    // By the turns taken.
  std::vector<std::uint32_t> last_read_;  // The highest position that each agent has read.
  std::size_t messages_heard_ = 0;
  std::uint64_t multiplications_ = 0;
  std::uint64_t round_ = 0;
  std::string disagreement_;
};

}  // namespace medc::sim
