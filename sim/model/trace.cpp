#include "sim/model/trace.hpp"

#include <algorithm>
#include <tuple>

namespace medc::sim {
namespace {

bool comes_before(const std::vector<Message>& a, const std::vector<Message>& b) {
  return std::ranges::lexicographical_compare(a, b, [](const Message& x, const Message& y) {
    return std::tie(x.kind, x.fields) < std::tie(y.kind, y.fields);
  });
}

}  // namespace

bool operator<(const Results& a, const Results& b) {
  if (a.outputs != b.outputs) return a.outputs < b.outputs;
  if (a.notices.published != b.notices.published) {
    return comes_before(a.notices.published, b.notices.published);
  }
  return std::ranges::lexicographical_compare(a.notices.replies, b.notices.replies, comes_before);
}

}  // namespace medc::sim
