#pragma once

// The clients' part in the mediator's turns: checks a batch of envelopes, runs their handlers, and
// opens the answers.
//
// An agent's message must not overtake an envelope that was due at every honest agent when it was
// sent, or a survey could be closed on people who have submitted. So it waits for all the envelopes
// that fall due by the counts of a proposal that an honest agent made later. If t + 1 proposals
// list the message, its own turn has such a one. Otherwise the next turn has.

#include "runtime/evaluator/trace.hpp"
#include "runtime/node/batch.hpp"

namespace medc::rt {

/// Holds agents' messages back behind envelopes.
class Barrier {
 public:
  /// The messages that a turn may read, once it has taken its envelopes. The counts are those of
  /// the `Ledger`.
  std::vector<Label> pass(const Batch& batch, std::uint64_t fallen_due, std::uint64_t taken);

 private:
  struct Waiting {
    Label label;
    std::optional<std::uint64_t> behind;  ///< So many envelopes of the whole run go first.
  };

  std::vector<Waiting> waiting_;
};

class Submissions {
 public:
  Submissions(Evaluator& evaluator, Trace& trace, Intake& intake)
      : context_(evaluator.arithmetic().context()),
        evaluator_(evaluator),
        trace_(trace),
        intake_(intake) {}

  /// Takes the turn's envelopes, and checks them. Gives the agents' messages that it may read too.
  Task<std::vector<Label>> take(Batch batch);
  /// Gives each envelope its verdict, and runs the handlers. Returns whether any was counted.
  Task<bool> read();
  /// Opens the replies of a settled trace, and so many publications.
  Task<> answer(std::uint64_t publications);

 private:
  struct Taken {
    EnvelopeId id = 0;
    Ref shares;
  };

  Context& context_;
  Evaluator& evaluator_;
  Trace& trace_;
  Intake& intake_;
  std::vector<Taken> taken_;
  std::vector<bool> valid_;
  Barrier barrier_;
};

}  // namespace medc::rt
