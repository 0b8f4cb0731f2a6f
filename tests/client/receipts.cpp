#include "runtime/client/receipt.hpp"

#include <filesystem>

#include "tests/client/cast.hpp"
#include "tests/support/says.hpp"
#include "tests/support/shell.hpp"

namespace medc::test {
namespace {

constexpr rt::Digest some_run{17};

rt::Receipt::Sent sent_by(std::size_t client, std::uint64_t serial) {
  const rt::ClientKey key{static_cast<std::uint8_t>(client),
                          static_cast<std::uint8_t>(client >> 8)};
  return {{{{1}, key, serial, 0}, {1, 2}}, {3, 4}, {}, rt::Digest{5}};
}

}  // namespace

TEST_CASE_FIXTURE(Shell, "what a receipt has synced survives a crash in the next write") {
  {
    rt::ReceiptBook book(path("r"), some_run);
    CHECK_SAYS(failure_of([&] { rt::ReceiptBook(path("r"), some_run); }), "in use");
    book.add({"Zoë {\"}"});
    for (const std::uint64_t serial : {1, 2, 3}) book.record(0, sent_by(0, serial));
    book.sync();
  }
  run("head -c 40 r > first; cp r zeros; truncate -s +900 zeros; truncate -s -30 r");
  CHECK(rt::ReceiptBook(path("first"), some_run).size() == 0);
  CHECK(rt::load_receipts(path("zeros"), some_run).at(0).sent.size() == 3);
  run("rm first zeros");
  {
    rt::ReceiptBook book(path("r"), some_run);
    REQUIRE(book.size() == 1);
    CHECK(book[0].sent.size() == 2);
    book.record(0, sent_by(0, 4));
    book.sync();
    CHECK(rt::load_receipts(path("r"), some_run).at(0).sent.size() == 3);
    book.save(/*finished=*/true);
  }
  CHECK(run("wc -l < r; stat -c %a r; ls").out == "1\n600\nr\n");
  run(R"(sed -i 's/,/,\r\n  /g' r)");
  const rt::Receipt receipt = rt::load_receipts(path("r"), some_run).at(0);
  CHECK(receipt.name == "Zoë {\"}");
  CHECK(receipt.sent.back().envelope == Bytes{3, 4});
  CHECK_FALSE(receipt.sent.back().unfinished);
}

TEST_CASE_FIXTURE(Shell, "many receipts leave memory in order, and a failure loses none") {
  constexpr std::size_t clients = 4200;
  for (const bool finished : {false, true}) {
    const std::string file = path(finished ? "finished" : "failed");
    rt::ReceiptBook book(file, some_run);
    for (std::size_t client = 0; client < clients; ++client) {
      book.add({std::to_string(client)});
      book.record(client, sent_by(client, 1));
    }
    book.sync();
    book.put_away(clients);
    CHECK_THROWS(book[0]);
    book.save(finished);
    const std::deque<rt::Receipt> receipts = rt::load_receipts(file, some_run);
    REQUIRE(receipts.size() == clients);
    CHECK(receipts[150].name == "150");
    CHECK(receipts[0].sent.at(0).unfinished.has_value() == !finished);
  }
  CHECK(run("ls").out == "failed\nfinished\n");
}

TEST_CASE_FIXTURE(Shell, "a file that is no receipt of this run is left as it is") {
  {
    rt::ReceiptBook book(path("r"), {16});
    book.add({});
    book.record(0, sent_by(0, 1));
    book.sync();
  }
  const std::vector<std::pair<std::string, std::string>> cases{
      {read("r"), "r:1: this receipt is for another run"},
      {"{\"amount\": 3}\n", "r:1: this is not a receipt"},
      {"{", "not a receipt"},
      {"\nshopping list", "r:2: this is not a receipt"},
      {R"({"receipt": 2})", "only version 1"}};
  for (const auto& wrong : cases) {
    write("r", wrong.first);
    CHECK_SAYS(failure_of([&] { rt::ReceiptBook(path("r"), some_run); }), wrong.second);
    CHECK(read("r") == wrong.first);
  }
}

}  // namespace medc::test
