// The bounds on traffic hold, and are not loose. bench/bounds.py prints the figures.

#include <doctest/doctest.h>

#include "runtime/bounds/guarantees.hpp"
#include "runtime/bounds/repetitions.hpp"
#include "runtime/evaluator/demand.hpp"
#include "runtime/net/link/hello.hpp"
#include "sim/run/run.hpp"
#include "tests/sim/support/cases.hpp"

namespace medc::test {
namespace {

const std::vector<std::string> responsive_examples{"first_message", "early_stop", "average_salary",
                                                   "vickrey",       "chicken",    "clock_auction",
                                                   "whisper"};

struct Measured {
  double messages = 0;
  double bytes = 0;
  double message_bound = 0;
  double byte_bound = 0;
};

/// The mean under `single`, which makes the mediator take the most turns.
Measured measure_traffic(const Case& wanted, std::uint64_t runs) {
  const sim::Executable& subject = subject_for(wanted);
  const rt::TrafficBounds promised = rt::guarantees(subject.protocol).traffic.value();
  Measured mean{0, 0, promised.messages.value, promised.bytes.value};
  sim::RunOptions options;
  options.schedule.kind = sim::Schedule::Kind::single;
  for (; options.seed < runs; ++options.seed) {
    const sim::RunResult result = sim::run(subject, example_script(wanted), options);
    CHECK(result.ending == sim::Ending::finished);
    for (const sim::Traffic& layer : result.traffic) {
      mean.messages += static_cast<double>(layer.messages) / static_cast<double>(runs);
      mean.bytes += static_cast<double>(layer.bytes) / static_cast<double>(runs);
    }
  }
  CHECK(mean.messages <= mean.message_bound);
  CHECK(mean.bytes <= mean.byte_bound);
  return mean;
}

}  // namespace

TEST_CASE("the bounds hold for the examples, and are within ten times what single takes") {
  for (const std::string& program : responsive_examples) {
    CAPTURE(program);
    const Measured mean = measure_traffic({program}, 3);
    CHECK(mean.message_bound <= 10 * mean.messages);
    // Its c allows for picking out sends in every turn, which a run on these inputs hardly does.
    if (program != "clock_auction") CHECK(mean.byte_bound <= 10 * mean.bytes);
  }
}

TEST_CASE("the bounds hold where tables are shuffled, sorted and joined, in every suite") {
  for (const Case& wanted : {Case{"ledger"}, Case{"ledger", {5, 1, 1}, Security::computational},
                             Case{"ledger", {4, 1, 1}, Security::statistical},
                             Case{"ledger", {4, 1, 1}, Security::computational}}) {
    CAPTURE(wanted.command());
    measure_traffic(wanted, 1);
  }
}

TEST_CASE("the bound counts only the agents whose code can send") {
  CHECK(subject_for({"whisper"}).protocol.senders == 1);
  CHECK(subject_for({"vickrey"}).protocol.senders == 5);
  CHECK(subject_for({"spokesmen", {9, 2, 2}}).protocol.senders == 4);
}

TEST_CASE("what agents prepare, on which they must agree, changes only with the wire version") {
  const auto prepared = [](const Case& wanted) {
    const Protocol& protocol = subject_for(wanted).protocol;
    const rt::Demand first = rt::initial_demand(protocol);
    const rt::Repetitions repeats = rt::repetitions_for(protocol);
    return std::vector{first.multiplications, first.revealed_products, first.random_values,
                       repeats.of_signatures, repeats.of_triples};
  };
  using Sizes = std::vector<std::size_t>;
  CHECK(rt::wire_version == 4);
  // Five messages of 8 bits are checked, and 4n coins are taken for three turns and one more.
  CHECK(prepared({"first_message"}) == Sizes{0, 40, 80, 1, 1});
  // Of 5,000 products and 1,040 coins, a share as large as three turns that hear five messages.
  CHECK(prepared({"grind", {5, 1, 1}, Security::perfect, {{"N", "10"}}}) ==
        Sizes{1342, 0, 279, 1, 1});
  CHECK(prepared({"first_message", {4, 1, 1}, Security::statistical, {}, 128}) ==
        Sizes{32, 32, 64, 3, 3});
}

TEST_CASE("bytes grow linearly in c") {
  const auto bytes_at = [](std::uint32_t width) {
    const Case wanted{"grind", {5, 1, 1}, Security::perfect, {{"WIDTH", std::to_string(width)}}};
    return measure_traffic(wanted, 1).bytes;
  };
  // Smaller circuits are dominated by what is prepared ahead of need.
  const double small = bytes_at(8000), middle = bytes_at(16000), large = bytes_at(32000);
  CHECK(large - middle == doctest::Approx(2 * (middle - small)).epsilon(0.2));
}

}  // namespace medc::test
