#include "runtime/host/deferred.hpp"

#include <bit>

#include "runtime/base/limits.hpp"

namespace medc::rt {
namespace {

constexpr std::size_t search_slice_cost = std::size_t{256} << 10;

}  // namespace

Deferred::Deferred(std::size_t budget, const std::string& spill_folder)
    : searched_(budget / 2, spill_folder), unsearched_(budget / 2, spill_folder) {}

void Deferred::keep(ByteView message, std::uint64_t epoch) {
  if (cost() == 0) oldest_offered_ = search_began_ = epoch;
  unsearched_.push({std::make_shared<const Bytes>(message.begin(), message.end())});
}

void Deferred::clear() {
  searched_.clear();
  unsearched_.clear();
  searching_ = false;
}

void Deferred::offer_oldest(std::uint64_t epoch, const Offer& offer) {
  oldest_offered_ = epoch;
  for (MessageQueue* queue : {&searched_, &unsearched_}) {
    while (!queue->empty() && offer(*queue->resident().front().bytes)) queue->pop();
  }
}

bool Deferred::search_due(std::uint64_t epoch) const {
  return searching_ || (cost() > 0 && epoch != search_began_);
}

void Deferred::search(std::uint64_t epoch, const Offer& offer) {
  if (!searching_) search_began_ = epoch;
  for (std::size_t offered = 0; offered < search_slice_cost && !unsearched_.empty();) {
    QueuedMessage message = unsearched_.pop();
    offered += queue_cost(message.bytes->size());
    if (!offer(*message.bytes)) searched_.push(std::move(message));
  }
  searching_ = !unsearched_.empty();
  if (!searching_) std::swap(searched_, unsearched_);
}

Backlog discounted(const Backlog& backlog, std::chrono::nanoseconds running) {
  const std::uint64_t periods = running / std::chrono::minutes(limits::backlog_growth_minutes);
  const std::uint64_t divisor = 1 + std::bit_width(periods);
  return {backlog.deferred / divisor, backlog.journalled / divisor, backlog.caught};
}

}  // namespace medc::rt
