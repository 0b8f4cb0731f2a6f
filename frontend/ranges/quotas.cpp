// The ranges in a loop whose iterations are of several kinds, each with a quota of its own. Five
// messages add at most 5 to a counter, although a million submissions may come between them.
//
// It guesses what one step of each kind can add to each variable. That confines the variable to its
// first value plus the gains of all other steps. A run of the loop in which no step gains more than
// was guessed proves the guess, by induction over the steps.

#include <algorithm>

#include "frontend/ranges/analyser.hpp"

namespace medc::frontend {
namespace {

/// A gain that has grown in so many runs of the loop is taken to have no bound.
constexpr int most_guesses = 4;

}  // namespace

class Analyser::QuotaLoop {
 public:
  QuotaLoop(Analyser& analyser, std::vector<Quota> quotas, const Carried& carried,
            const State& entry)
      : analyser_(analyser), quotas_(std::move(quotas)), carried_(carried), entry_(entry) {
    for (const std::size_t slot : analyser.slots_of(carried.shared)) {
      guesses_.push_back({slot, std::vector<Interval>(quotas_.size())});
    }
  }

  /// Returns whether the guesses have held.
  bool run() {
    BigInt steps;
    for (const Quota& quota : quotas_) steps += quota.most;
    State state = entry_;
    analyser_.repeat(
        {0, steps}, carried_, [this](State& current) { any_step(current); }, state);
    bool held = true;
    for (Guess& guess : guesses_) {
      if (!std::exchange(guess.has_grown, false)) continue;
      held = false;
      if (++guess.failures == most_guesses) guess.gains.clear();
    }
    return held;
  }

 private:
  struct Guess {
    std::size_t slot = 0;
    std::vector<Interval> gains;  ///< For each quota. Empty if there is no bound.
    bool has_grown = false;
    int failures = 0;
  };

  void any_step(State& state) {
    const State before = std::exchange(state, {});
    for (std::size_t kind = 0; kind < quotas_.size(); ++kind) {
      State after = confined(before, kind);
      quotas_[kind].step(after);
      if (after.reachable) learn(after, kind);
      state.join(std::move(after));
    }
  }

  /// What is left of a state if a step of this kind is still to come.
  State confined(State state, std::size_t next) const {
    analyser_.budget_.count(1 + guesses_.size());
    for (const Guess& guess : guesses_) {
      if (guess.gains.empty()) continue;
      Interval reach = entry_.slots[guess.slot].range;
      for (std::size_t kind = 0; kind < quotas_.size(); ++kind) {
        const Interval times{0, quotas_[kind].most - (kind == next ? 1 : 0)};
        reach = bound_of(ir::ExprOp::add, reach,
                         bound_of(ir::ExprOp::multiply, guess.gains[kind], times));
      }
      state.slots[guess.slot].range = meet(state.slots[guess.slot].range, reach);
    }
    return state;
  }

  void learn(const State& after, std::size_t kind) {
    for (Guess& guess : guesses_) {
      const std::optional<Interval>& gain = after.slots[guess.slot].gain;
      if (guess.gains.empty() || (gain && guess.gains[kind].contains(*gain))) continue;
      guess.has_grown = true;
      if (gain) {
        guess.gains[kind] = hull(guess.gains[kind], *gain);
      } else {
        guess.gains.clear();
      }
    }
  }

  Analyser& analyser_;
  std::vector<Quota> quotas_;
  const Carried& carried_;
  const State& entry_;
  std::vector<Guess> guesses_;
};

void Analyser::interleave(std::vector<Quota> quotas, const Carried& carried, const State& state) {
  std::erase_if(quotas, [](const Quota& quota) { return quota.most.is_zero(); });
  QuotaLoop loop(*this, std::move(quotas), carried, state);
  {
    const llvm::SaveAndRestore<bool> trial(recording_, false);
    while (!loop.run()) {
    }
  }
  // A run may widen its intervals elsewhere than the one before, so this one must hold too.
  while (!loop.run()) {
  }
}

}  // namespace medc::frontend
