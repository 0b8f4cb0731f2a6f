#pragma once

// Records on which wire each word's lanes lie once its batch has become gates, and gathers the
// operands of a later batch from there. A batch is defined in field form or in bit form, and is
// converted to the other when that is first asked for.

#include <optional>

#include <deque>
#include <map>

#include "frontend/gadgets/emitter.hpp"
#include "frontend/lower/expand/marker.hpp"
#include "frontend/lower/plan/plan.hpp"

namespace medc::frontend::lowering {

using gadgets::Bits;
using gadgets::Emitter;

/// The temporary slots through which a body gets the words that an earlier one computes.
class Crossings {
 public:
  struct Crossing {
    WordId word = 0;
    bool as_bits = false;
    std::uint32_t slot = 0;
  };

  Crossings(const Module& module, const std::vector<Form>& forms, Circuit& circuit)
      : graph_(module.graph), forms_(forms), circuit_(circuit), by_body_(module.bodies.size()) {}

  std::uint32_t slot_for(WordId word, bool as_bits);
  /// What the body must store. It is whole once all later bodies have been expanded.
  const std::vector<Crossing>& from(std::uint32_t body) const { return by_body_[body]; }

 private:
  const Graph& graph_;
  const std::vector<Form>& forms_;
  Circuit& circuit_;
  std::vector<std::vector<Crossing>> by_body_;
  std::map<std::pair<WordId, bool>, std::uint32_t> slots_;
};

class Wiring {
 public:
  Wiring(const Graph& graph, const Batches& batches, Emitter& gates, Marker& marker,
         Crossings& crossings);

  /// The hull of the words' ranges.
  Interval range_of(std::uint32_t batch) const;
  /// Batches are defined in order, each in one form. Its words' lanes follow one another.
  void define(std::uint32_t batch, Wire value);
  void define(std::uint32_t batch, const Bits& bits);

  Wire value_of(const Runs& runs);
  /// As `value_of`, but one lane if all are the same.
  Wire compact_value_of(const Runs& runs);
  /// The words must have bits. Each is cut or extended to the width.
  Bits bits_of(const Runs& runs, std::uint32_t width);

 private:
  static constexpr Wire missing = ~Wire{0};

  struct Place {
    std::uint32_t batch = missing;
    std::uint32_t lane = 0;
  };

  struct Result {
    std::uint32_t lanes = 0;
    Wire value = missing;
    Wire rows = missing;
    bool with_sign = false;               ///< Whether the rows are two's complement.
    std::optional<WordId> crossing = {};  ///< It is no batch, but this word of another body.
  };

  void place(std::uint32_t batch);
  const Place& place_of(WordId word);
  Wire as_table(std::uint32_t batch, Wire wire);
  void name(std::uint32_t batch, Wire wire);
  void set_rows(std::uint32_t batch, const Bits& bits, const Interval& range);
  Wire value(std::uint32_t batch);
  /// A wire that begins with so many rows of the batch's bits.
  Wire rows(std::uint32_t batch, std::uint32_t width);
  Bits decompose(Wire value, const Interval& range);
  /// `width` is empty for the field form.
  Wire gather(const Runs& runs, std::optional<std::uint32_t> width);

  const Graph& graph_;
  const Batches& batches_;
  Emitter& gates_;
  Marker& marker_;
  Crossings& crossings_;
  std::vector<Place> places_;   ///< By word.
  std::deque<Result> results_;  ///< By batch, and then for each word of another body.
};

}  // namespace medc::frontend::lowering
