#include "sim/network/shares.hpp"

#include <vector>

#include "runtime/field/polynomial.hpp"

namespace medc::sim {

void SharedVector::add(AgentId agent, rt::View shares, bool honest) {
  if (honest_.contains(agent)) return;
  honest_count_ += honest ? 1 : 0;
  if (honest_.size() <= t_) {
    (honest ? honest_ : corrupt_).emplace(agent, rt::Vec(shares));
    if (honest_.size() > t_) corrupt_.clear();
  } else if (honest) {
    const std::optional<rt::Vec> expected = at(field_->from(agent + 1));
    consistent_ = expected && expected->size() == shares.size && expected->view() == shares;
  }
}

std::optional<rt::Vec> SharedVector::at(const Scalar& point) const {
  std::vector<Scalar> points;
  std::vector<rt::View> rows;
  for (const auto* shares : {&honest_, &corrupt_}) {
    for (const auto& [agent, row] : *shares) {
      if (rows.size() > t_) break;
      if (!rows.empty() && row.size() != rows[0].size) return std::nullopt;
      points.push_back(field_->from(agent + 1));
      rows.push_back(row);
    }
  }
  if (!consistent_ || rows.size() <= t_) return std::nullopt;
  rt::Vec value = field_->vec(rows[0].size);
  if (!value.empty()) field_->combine(value, rows, rt::lagrange_weights(*field_, points, point));
  return value;
}

}  // namespace medc::sim
