#pragma once

// What each phase of a circuit asks of the runtime. It follows the degree of every wire, since a
// circuit in a generated agent does not say which of its wires are secret.

#include <unordered_map>

#include "contract/protocol.hpp"

namespace medc::rt {

struct Work {
  double multiplications = 0;
  double revealed_products = 0;
  double random_values = 0;
  double sampled = 0;  ///< For random bits. Each is in both of the two counts above.
  /// What sampling may take beyond that, in expectation. Nothing is prepared for it.
  double resampled = 0;
  double resampling_rounds = 0;
  double masked_openings = 0;  ///< With what `reveal` and the reorderings open.
  double orders = 0;           ///< Secret uniform orders that are prepared.
  double shuffled = 0;         ///< Field elements that are put through one of those.
  double switches = 0;         ///< What each dealer shares for the orders that are networks.
  double depth = 0;
  double sends = 0;            ///< To the recipient who may get the most.
  double replies = 0;          ///< To all clients together.
  bool secret_outbox = false;  ///< Whether a send, a reply or a stop has a secret guard.
};

/// What only a stop with a public guard needs is done once in a run.
struct PhaseWork {
  Work last_time;
  Work other_times;
};

void add_work(Work& total, const PhaseWork& part, double times);

class WorkAnalysis {
 public:
  /// Whether tables and loops are as long as they may be, or have one entry and one iteration.
  enum class Sizes : std::uint8_t { greatest, least };

  /// The protocol must outlive it.
  explicit WorkAnalysis(const Protocol& protocol, Sizes sizes = Sizes::greatest);

  /// Of the function and its blocks.
  PhaseWork work_of(Phase phase) const;
  /// See `RunCost`. No two gates can then be relied on to share a round.
  bool interrupted() const { return interrupted_; }

 private:
  struct Traits {
    std::uint8_t degree = 0;
    bool late = false;  ///< It is a secret, or may not be known when its readers are traced.
    bool multiplies = false;
    std::uint32_t depth = 0;
  };

  Traits traits_of(const Gates& gates, Wire wire, const std::vector<Traits>& wires) const;
  /// Returns whether it has learnt something of a slot.
  bool follow(const Function& function);
  std::uint32_t entries_of(const Gate& gate) const;
  /// The most pieces in which a gate is streamed.
  double pieces_of(const Gate& gate) const;
  void count_gate(const Gates& gates, Wire wire, const std::vector<Traits>& wires,
                  Work& work) const;
  void count_sampling(const Gates& gates, Wire wire, Work& work) const;
  void count_reordering(const Gates& gates, Wire wire, Work& work) const;
  void count_replies(const Gates& gates, const Effect& effect, bool secret, Work& work) const;
  Work count(const Function& function, const std::vector<bool>& needed) const;

  const Protocol& protocol_;
  Sizes sizes_;
  bool triples_;
  bool interrupted_ = false;
  bool stops_in_secret_ = false;
  std::uint64_t widest_table_ = 1;
  std::uint64_t longest_table_ = 1;
  std::vector<Traits> slots_;
  std::unordered_map<const Function*, std::vector<Traits>> wires_;
};

}  // namespace medc::rt
