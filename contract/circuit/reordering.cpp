#include "contract/circuit/reordering.hpp"

namespace medc {

Reordering cost_of_reordering(const Settings&, Op, std::uint32_t, std::uint32_t) { return {}; }

}  // namespace medc
