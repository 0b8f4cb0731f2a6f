#pragma once

// What a verified circuit costs over a whole run, in the worst case.
//
// Gates are counted by lanes and entries, and only those that work on secrets. `start` runs once,
// `validate` and `message` n·N times, the two phases for submissions clients·submissions times, and
// `turn` once more than there are messages and submissions. `idle` may run any number of times
// and is counted once. A gate that is needed only when a stop with a public guard fires is counted
// once. A table is taken to be full, and a loop to run as often as it may. All counts saturate.

#include <functional>

#include "contract/base/saturating.hpp"
#include "contract/circuit/circuit.hpp"

namespace medc {

struct Cost {
  std::uint64_t mul = 0;          ///< Multiplications that need a round of messages.
  std::uint64_t linear = 0;       ///< Additions, and multiplications that need no message.
  std::uint64_t random = 0;       ///< Random field elements and random bits.
  std::uint64_t random_bits = 0;  ///< The part of `random` that is bits.
  std::uint64_t opened = 0;       ///< Values that are opened: masked, shuffled or revealed.
  std::uint64_t orders = 0;       ///< Secret uniform orders that are prepared.
  std::uint64_t shuffled = 0;     ///< Field elements that are put through one of those.

  /// The paper's c.
  std::uint64_t c() const { return saturated_sum(mul, linear); }
  /// Orders costs by what needs messages, and then by what does not.
  std::pair<std::uint64_t, std::uint64_t> weight() const {
    return {saturated_sum(saturated_sum(mul, random), saturated_sum(opened, shuffled)), linear};
  }
  Cost& operator+=(const Cost& other);
  Cost operator*(std::uint64_t runs) const;
  bool operator==(const Cost&) const = default;
};

/// A line's or a handler's share of the total.
struct CostShare {
  std::string name;        ///< The file (empty for gates of no line), or the handler.
  std::uint32_t line = 0;  ///< 0 for a handler.
  Cost cost;
  std::uint64_t depth =
      0;  ///< The most rounds of one function and its blocks in which it has work.
};

/// The most sends to one agent that the runtime has to consider.
struct Outbox {
  std::uint64_t in_a_run = 0;
  std::uint64_t by_each_message = 0;
  std::uint64_t besides_in_a_turn = 0;
  bool secret = false;         ///< Whether it can be a secret which of them happen.
  bool like_the_last = false;  ///< The agent before has the very same sends.
};

struct Costs {
  Cost total;
  std::uint64_t depth = 0;  ///< The rounds of the deepest function with its blocks, or of delivery.
  std::uint64_t run_depth = 0;   ///< The rounds of all functions, each as often as it is counted.
  std::vector<Outbox> outboxes;  ///< By agent.
  /// The part of c that checks the agents' messages, and turns their bits into numbers.
  std::uint64_t c_validation = 0;
  std::uint64_t c_delivery = 0;  ///< The part that no gate does: see `add_delivery`.
  /// The rest, which is the mediator's own code.
  std::uint64_t c_own() const {
    return total.c() == countless ? countless : total.c() - c_validation - c_delivery;
  }
  /// Each list adds up to `total`, costliest first. Gates of no handler go by their function's
  /// name.
  std::vector<CostShare> handlers;
  std::vector<CostShare> lines;

  /// Adds the runtime's work on the mediator's sends, as a handler and to the gates of no line.
  void add_delivery(const Cost& cost, std::uint32_t rounds);
};

/// How a suite multiplies: a `product` is either local until its `reduce`, or takes a triple.
enum class Products : std::uint8_t { local, by_triples };

/// A part of the total that is put down to one wire: its gate, a check on it, or its use as a
/// guard.
struct Charge {
  Phase phase = Phase::validate;
  Wire wire = 0;
  Cost cost;                 ///< Over a whole run.
  std::uint64_t runs = 1;    ///< How many runs of the function the wire is counted for.
  std::uint32_t round = 0;   ///< The last of its function in which it has work; 0 for none.
  std::uint32_t rounds = 0;  ///< How many it has work in.
  std::uint32_t body = 0;    ///< Its function's place among the phase's `bodies`.
  std::uint64_t loops = 1;   ///< The most runs of that body in one run of the phase.
};

/// Counts the rounds in which some gates have work, in one run of a function and its blocks.
class RoundCounter {
 public:
  /// Charges must come in the order in which `costs` shows them.
  void add(const Charge& charge);
  /// Of the phase in which they are the most.
  std::uint64_t most() const;

 private:
  std::uint64_t in_phase() const;

  std::pair<Phase, std::uint32_t> place_;
  std::uint64_t loops_ = 0;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> spans_;  ///< Of the body in hand.
  std::uint64_t earlier_bodies_ = 0;
  std::uint64_t earlier_phases_ = 0;
};

/// `observe` is shown each charge, for a caller that groups them in a way of its own.
Costs costs(const Circuit& circuit, Products products = Products::local,
            const std::function<void(const Charge&)>& observe = {});

}  // namespace medc
