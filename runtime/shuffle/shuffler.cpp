// A shared order is prepared as in Asharov and others, "Efficient Secure Three-Party Sorting with
// Applications to Data Analysis and Heavy Hitters" (2022). It is shuffled and then opened, which
// shows a uniform permutation, whatever the order was. A table that goes through the same shuffle
// can then be moved to those places in the clear.
//
// Their radix sort keeps only the order of the digits so far. The next digit is put in that order
// and sorted by counting, and its places are taken back to where the keys began.

#include "runtime/shuffle/shuffler.hpp"

#include "contract/circuit/reordering.hpp"
#include "runtime/preprocessing/pseudorandom.hpp"
#include "runtime/shuffle/counting_sort.hpp"
#include "runtime/shuffle/shuffle.hpp"

namespace medc::rt {

class SecretOrder {
 public:
  std::size_t entries = 0;
  std::unique_ptr<Shuffle> shuffle;   ///< Null for one entry.
  std::optional<Permutation> opened;  ///< What follows the shuffle.
};

struct Shuffler::State {
  ReorderingPlan plan(std::size_t entries) const {
    return {suite.settings(), static_cast<std::uint32_t>(entries)};
  }
  Path next_path() { return Path(Root::shuffle) / paths++; }

  Task<std::shared_ptr<SecretOrder>> draw(std::size_t entries) {
    auto order = std::make_shared<SecretOrder>();
    order->entries = entries;
    if (entries == 1) co_return order;
    if (plan(entries).uses_keys()) {
      co_await arithmetic.context().until([this] { return suite.keys()->ready(); });
      order->shuffle = keyed_shuffle(arithmetic.context(), *suite.keys(), next_path(), entries);
    } else {
      order->shuffle = co_await dealt_shuffle(arithmetic, suite.scheme(), next_path(), entries);
    }
    co_return order;
  }

  Task<> shuffle(const SecretOrder& order, Span table, Direction direction) {
    MEDC_ASSERT(table.size % order.entries == 0);
    const std::size_t most = plan(order.entries).lanes_per_pass() * order.entries;
    for (std::size_t start = 0; order.shuffle && start < table.size; start += most) {
      const Span lanes = table.slice(start, std::min(most, table.size - start));
      co_await order.shuffle->apply(next_path(), lanes, direction);
    }
  }

  /// Prepares the order in a table's first lane, and permutes the other lanes by it.
  Task<Order> prepare(Span table, std::size_t entries) {
    const std::shared_ptr<SecretOrder> order = co_await draw(entries);
    if (entries == 1) co_return order;
    co_await shuffle(*order, table, Direction::forwards);
    Task<Vec> opening = arithmetic.reveal(Purpose::order, Vec(View(table.slice(0, entries))));
    // Only a failed statistical check lets this be no permutation. The shuffle alone then stands.
    order->opened = as_permutation(co_await opening);
    if (order->opened) {
      reorder(table.slice(entries, table.size - entries), *order->opened, Direction::forwards);
    }
    co_return order;
  }

  Arithmetic& arithmetic;
  Suite& suite;
  std::uint64_t paths = 0;
};

Shuffler::Shuffler(Arithmetic& arithmetic, Suite& suite) : state_(new State{arithmetic, suite}) {}

Shuffler::~Shuffler() = default;

Task<Shuffler::Order> Shuffler::random_order(std::size_t entries) {
  co_return co_await state_->draw(entries);
}

Task<Shuffler::Order> Shuffler::prepare(Vec order) {
  co_return co_await state_->prepare(order, order.size());
}

Task<Vec> Shuffler::permute(Order order, Vec table) {
  co_await state_->shuffle(*order, table, Direction::forwards);
  if (order->opened) reorder(table, *order->opened, Direction::forwards);
  co_return table;
}

Task<Vec> Shuffler::unpermute(Order order, Vec table) {
  if (order->opened) reorder(table, *order->opened, Direction::backwards);
  co_await state_->shuffle(*order, table, Direction::backwards);
  co_return table;
}

Task<Vec> Shuffler::rank(View bits, std::size_t entries) {
  Arithmetic& arithmetic = state_->arithmetic;
  const Field& field = arithmetic.context().field();
  if (entries == 1) co_return field.zeros(1);
  const std::vector<View> lanes = blocks_of(bits, bits.size / entries);
  const auto key_bits = static_cast<std::uint32_t>(lanes.size());
  const ReorderingPlan plan = state_->plan(entries);
  const Reordering cost = plan.cost(Op::rank, key_bits);
  arithmetic.expect({.multiplications = static_cast<std::size_t>(cost.multiplications),
                     .random_values = static_cast<std::size_t>(cost.random_values)});

  // The order so far and the next digit, which go through one shuffle.
  Vec table = field.vec(2 * entries);
  const Span digits = table.span(entries, entries);
  Vec places;
  std::size_t lowest = 0;
  for (const std::uint32_t width : plan.digit_widths(key_bits)) {
    field.combine(digits, std::span(lanes).subspan(lowest, width),
                  powers(field, field.from(2), width));
    Order so_far;
    if (lowest > 0) {
      table.span(0, entries).assign(places);
      so_far = co_await state_->prepare(table, entries);
    }
    places = co_await counting_sort(arithmetic, digits, width);
    if (so_far) places = co_await unpermute(so_far, std::move(places));
    lowest += width;
  }
  co_return places;
}

}  // namespace medc::rt
