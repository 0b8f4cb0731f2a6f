// The rules by which complete envelopes fall due and get their verdicts, and the caps at the door.

#include "runtime/intake/ledger.hpp"

#include <doctest/doctest.h>

#include "runtime/node/submissions.hpp"
#include "tests/service/support/counter.hpp"

namespace medc::test {
namespace {

using namespace rt;
using Ids = std::vector<EnvelopeId>;

struct Books {
  explicit Books(const Capacity& capacity = Capacity()) : ledger(protocol, capacity, {}) {}

  Heading next(std::uint32_t client, std::uint64_t serial, std::uint64_t after = 0) {
    return {secret_number(++made), secret_number(client), serial, after};
  }
  EnvelopeId hold(std::uint32_t client, std::uint64_t serial, std::uint64_t after = 0) {
    const Heading heading = next(client, serial, after);
    const EnvelopeId id = ledger.enter(heading.digest);
    ledger.hold(id, heading);
    return id;
  }
  Status verdict(std::uint32_t client, std::uint64_t serial, bool valid = true) {
    const EnvelopeId id = hold(client, serial);
    return ledger.decide(ledger.next_batch({&id, 1}).at(0), valid).verdict;
  }

  Protocol protocol = byte_protocol(2, 2);
  Ledger ledger;
  std::uint32_t made = 0;
};

TEST_CASE(
    "an envelope counts only above its client's last serial, and within the header's limits") {
  Books books;
  CHECK(books.verdict(0, 5, false) == Status::ignored);
  CHECK(books.ledger.heard() == 0);
  CHECK(books.verdict(0, 5) == Status::stale);
  CHECK(books.verdict(0, 7) == Status::counted);
  CHECK(books.verdict(0, 6) == Status::stale);
  CHECK(books.verdict(0, 8) == Status::counted);
  CHECK(books.verdict(0, 9) == Status::too_many);
  CHECK(books.verdict(1, 1) == Status::counted);
  CHECK(books.verdict(2, 1) == Status::full);
  CHECK(books.ledger.admission(books.next(0, 10)) == Status::too_many);
  CHECK(books.ledger.admission(books.next(1, 10)) == Status::stored);
  CHECK(books.ledger.admission(books.next(3, 10)) == Status::full);
}

TEST_CASE("an envelope waits for its predecessor, and holds up nobody else") {
  Books books;
  const EnvelopeId first = books.hold(0, 1), second = books.hold(0, 2, 1);
  const EnvelopeId third = books.hold(0, 3, 2), other = books.hold(1, 1);
  CHECK(books.ledger.next_batch(Ids{third, second, other}) == Ids{other});
  CHECK(books.ledger.fallen_due() == 1);
  CHECK(books.ledger.next_batch(Ids{first}) == Ids{first, second, third});
}

TEST_CASE("a reply is padded by the envelope that was its client's last when it was sent") {
  Books books;
  const Ids own{books.hold(0, 1), books.hold(0, 2)};
  for (const EnvelopeId id : books.ledger.next_batch(own)) books.ledger.decide(id, true);
  CHECK(books.ledger.next_reply(0, 1) == std::pair(own[0], std::uint64_t{1}));
  CHECK(books.ledger.next_reply(0, 2) == std::pair(own[1], std::uint64_t{2}));
}

TEST_CASE("turns take the oldest envelopes first, and among those one client after another") {
  Books books{Capacity(limits::turn_bytes)};
  const Ids flood{books.hold(0, 1), books.hold(0, 2), books.hold(0, 3), books.hold(1, 1)};
  const EnvelopeId late = books.hold(2, 1);
  CHECK(books.ledger.next_batch(flood) == Ids{flood[0], flood[3]});
  CHECK(books.ledger.next_batch(Ids{late}) == Ids{flood[1], flood[2]});
  CHECK(books.ledger.next_batch({}) == Ids{late});
}

TEST_CASE(
    "a message that only a cheater may have proposed waits for the next turn's envelopes too") {
  const Label early{0, 1}, sneaked{1, 1};
  const std::vector<Proposal> proposals{{early}, {early, sneaked}, {}, {}};
  const Batch batch{merge_proposals(proposals), witnessed_labels(proposals, {5, 1, 1}), {}};
  Barrier barrier;
  CHECK(barrier.pass(batch, 4, 2).empty());
  CHECK(barrier.pass(batch, 7, 4) == std::vector{early});
  const Batch later{{sneaked}, {sneaked}, {}};
  CHECK(barrier.pass(later, 20, 6).empty());
  CHECK(barrier.pass(later, 30, 8) == std::vector{sneaked});

  const Batch alone{{sneaked}, {}, {}};
  CHECK(barrier.pass(alone, 30, 30).empty());
  CHECK(barrier.pass(alone, 30, 30) == std::vector{sneaked});
}

TEST_CASE("an agent holds only so many envelopes and keys, but for those that are complete") {
  Books books;
  const Settings& settings = books.protocol.settings();
  for (std::uint64_t held = 0; held < envelopes_per_key(settings); ++held) {
    CHECK(books.ledger.admission(books.next(0, 1)) == Status::stored);
    books.hold(0, 1);
  }
  for (std::uint32_t key = 1; key < most_client_keys(settings); ++key) books.hold(key, 1);
  CHECK(books.ledger.admission(books.next(1, 2)) == Status::stored);
  for (const auto& [client, refusal] : {std::pair(0, Status::too_many), {999, Status::full}}) {
    const Heading heading = books.next(client, 2);
    AgentSet& attesters = books.ledger.pending(books.ledger.enter(heading.digest))->attesters;
    attesters = 0b01110;
    CHECK(books.ledger.admission(heading) == refusal);
    // Only the first refusal changes anything, so a client cannot fill the journal with repeats.
    CHECK(books.ledger.wants(heading));
    const EnvelopeId id = books.ledger.enter(heading.digest);
    books.ledger.pending(id)->refused = true;
    CHECK(!books.ledger.wants(heading));
    attesters = 0b11110;
    CHECK(books.ledger.wants(heading));
    CHECK(books.ledger.admission(heading) == Status::stored);
    books.ledger.hold(id, heading);
    CHECK(books.ledger.admission(books.next(client, 3)) == Status::too_many);
  }
}

}  // namespace
}  // namespace medc::test
