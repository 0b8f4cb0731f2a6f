#pragma once

// One agent's part in the simulated mediator. Each turn begins on `proceed_d`, agrees on a batch,
// drops its invalid messages, evaluates the handlers on shares, opens how many messages each agent
// gets and whether the mediator halted, and sends each recipient its shares.
// submissions.hpp adds what clients need.

#include "runtime/evaluator/trace.hpp"
#include "runtime/node/delivery.hpp"
#include "runtime/node/halting.hpp"
#include "runtime/node/input_sharings.hpp"
#include "runtime/node/submissions.hpp"

namespace medc::rt {

class Mediator {
 public:
  /// `intake` is null if there are no clients.
  Mediator(Context& context, const Protocol& protocol, Suite& suite, InputSharings& inputs,
           Intake* intake, Delivery& delivery, HaltingDriver& halting);

  bool awaits_proceed() const { return awaits_proceed_; }
  void proceed() { awaits_proceed_ = false; }
  std::uint64_t turns_taken() const { return turn_; }

 private:
  struct Outcome {
    std::vector<std::uint64_t> counts;
    std::uint64_t publications = 0;
    bool halted = false;
  };

  Task<> run();
  /// Returns whether the mediator halted.
  Task<bool> take_turn();
  Task<std::vector<Incoming>> valid_messages(std::vector<Label> batch);
  Task<> run_handlers(std::vector<Incoming> messages);
  Task<Outcome> finish_turn();
  Task<> deliver(std::vector<std::uint64_t> counts);

  Context& context_;
  const Protocol& protocol_;
  const SharingScheme& scheme_;
  Evaluator evaluator_;
  Arithmetic& arithmetic_;
  Graph& graph_;
  InputSharings& inputs_;
  Intake* intake_;
  Delivery& delivery_;
  HaltingDriver& halting_;
  Trace trace_;
  std::optional<Submissions> submissions_;
  std::vector<std::uint32_t> read_;  // How many of each agent's messages reached a handler.
  std::uint64_t turn_ = 0;
  bool awaits_proceed_ = false;
  Task<> running_;
};

}  // namespace medc::rt
