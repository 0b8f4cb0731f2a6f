#pragma once

// Recovers a secret from many agents' shares, which the simulator can do because it sees them all.

#include <map>
#include <optional>

#include "contract/base/basics.hpp"
#include "runtime/field/field.hpp"

namespace medc::sim {

/// A vector that is shared with degree t. It keeps only t + 1 honest agents' shares, and checks the
/// others against those as they come. Corrupt agents' shares are used only to make up t + 1.
class SharedVector {
 public:
  SharedVector(const rt::Field& field, std::uint32_t t) : field_(&field), t_(t) {}

  void add(AgentId agent, rt::View shares, bool honest);
  /// Nothing if there are too few shares, or if the honest ones are inconsistent.
  std::optional<rt::Vec> value() const { return at(Scalar{}); }
  std::size_t honest_shares() const { return honest_count_; }

 private:
  std::optional<rt::Vec> at(const Scalar& point) const;

  const rt::Field* field_;
  std::uint32_t t_;
  std::map<AgentId, rt::Vec> honest_;
  std::map<AgentId, rt::Vec> corrupt_;
  std::size_t honest_count_ = 0;
  bool consistent_ = true;
};

}  // namespace medc::sim
