// Files of submissions, as `--clients` takes them.

#include "runtime/io/client_files.hpp"
#include "runtime/io/events.hpp"
#include "tests/io/fixture.hpp"
#include "tests/support/shell.hpp"

namespace medc::test {
namespace {

/// A protocol for three clients, who may each submit twice.
class ClientFixture : public InputFixture {
 public:
  ClientFixture() {
    protocol.settings().clients = 3;
    protocol.settings().submissions_per_client = 2;
    protocol.schema.messages.push_back(structure("Close", {}));
  }

  void submission(const std::string& name, const std::vector<Member>& members) {
    protocol.schema.submissions.push_back(protocol.schema.messages.size());
    protocol.schema.messages.push_back(structure(name, members));
  }
  void bids() { submission("Bid", {{"amount", u32()}}); }
  void orders() {
    submission("Buy", {{"lots", u32()}, {"most", u32()}});
    submission("Sell", {{"lots", u32()}, {"least", u32()}});
    submission("Cancel", {});
  }

  /// Each submission as "number/name Kind{fields} ", or the error.
  std::string script(const std::string& text) {
    notes.clear();
    try {
      const rt::ClientScript read = rt::parse_clients(protocol, text, "f", &notes);
      std::string shown;
      for (const rt::ScriptedSubmission& entry : read.submissions) {
        const TypeId type = protocol.schema.messages[entry.submission.kind];
        shown += std::to_string(entry.client) + "/" + read.names[entry.client] + " ";
        shown += protocol.schema.types[type].name;
        shown += rt::value_to_json(protocol.schema, type, entry.submission.fields) + " ";
      }
      std::erase(shown, '"');
      return shown;
    } catch (const rt::InputError& error) {
      return error.what();
    }
  }

  std::vector<std::string> notes;
};

}  // namespace

TEST_CASE_FIXTURE(ClientFixture, "clients are numbered as they first appear, in a table or JSON") {
  bids();
  const std::string expected =
      "0/ann Bid{amount: 1200} 1/ Bid{amount: 7} 0/ann Bid{amount: 9} 2/ Bid{amount: 0} ";
  for (const char* text : {
           "client,amount\nann,1200\n,7\nann,9\n,0\n",
           "Bids in May\n\nAmount;Note;Client\n1 200 €;x; ann \n7;;\n\n;;\n9;;ann\n0;;",
           R"([{"client": "ann", "amount": 1200}, {"amount": 7}, {"Amount": "9", "Client": "ann"},
               {"client": null, "amount": 0, "note": [1]},])",
           R"({"client": "ann", "kind": "Bid", "fields": {"amount": 1200}}
              {"fields": {"amount": 7}} {"amount": 9, "client": "ann"} {"amount": 0})",
       }) {
    CHECK(script(text) == expected);
    CHECK(notes.empty());
  }
}

TEST_CASE_FIXTURE(ClientFixture, "notes say that nobody submits, or that nobody submits again") {
  bids();
  for (const char* text : {"amount\n", "[]"}) {
    CHECK(script(text).empty());
    CHECK(notes == std::vector<std::string>{"f holds no submission"});
  }
  CHECK(script("who,amount\na,1\na,2\n") == "0/ Bid{amount: 1} 1/ Bid{amount: 2} ");
  CHECK_SAYS(notes.at(0), "name it under 'client'");
}

TEST_CASE_FIXTURE(ClientFixture, "a later submission shows how numbers are written") {
  submission("Price", {{"x", scalar(Kind::fixed, 32, 8)}});
  const std::string expected = "0/ Price{x: 1250.0} 1/ Price{x: 1000.5} ";
  CHECK(script("x;y\n1.250;\n1.000,5;\n") == expected);
  CHECK(script(R"([{"x": "1.250"}, {"x": "1.000,5"}])") == expected);
}

TEST_CASE_FIXTURE(ClientFixture, "a wrong submission is named by its row and column") {
  bids();
  CHECK_SAYS(script("Title\namount\n1\n\n-1\n"), "f: row 5, column 'amount': ");
  CHECK_SAYS(script("client,amount\na,1\nb,\n"), "f: row 3, column 'amount': ");
  CHECK_SAYS(script("client,amount\na,1\nb,57,700\n"), "f: row 3: it has more cells");
  CHECK_SAYS(script("price\n1\n"), "no column is named 'amount'");
  CHECK_SAYS(script("client,Client,amount\n"), "more than one column could mean 'client'");
  CHECK_SAYS(script(R"([{"amount": 1}, {"amount": 1.5}])"), "f: object 2, key 'amount': ");
  CHECK_SAYS(script(R"({"client": [], "amount": 1})"), "f: object 1, key 'client': ");
  CHECK_SAYS(script("[1, 2]"), "f: object 1: it is not an object");
  CHECK_SAYS(script(" \n"), "the file is empty");
}

TEST_CASE_FIXTURE(ClientFixture, "the header's limits are checked before any value is") {
  bids();
  CHECK(script("amount\nx\n2\n3\n4\n") ==
        "f: row 5: there are too many clients, since sample has 'clients = 3'");
  CHECK(script("client,amount\n\x1b,x\n\x1b,2\n\x1b,3\n") ==
        R"(f: row 4: the client "\u001b" submits too often, since sample has 'submissions = 2')");
  CHECK_SAYS(script("{} {} {} {} not JSON"), "f: object 4: there are too many clients");
}

TEST_CASE_FIXTURE(ClientFixture, "names that nearly agree are not silently taken for two clients") {
  bids();
  for (const std::string other : {"ann lee", "Ann  Lee", "Ann Lee."}) {
    CHECK_SAYS(script("client,amount\nAnn Lee,1\n" + other + ",2\n"),
               "row 3: the client \"" + other + "\" may or may not be the earlier \"Ann Lee\"");
  }
  CHECK(script("client,amount\nZoë,1\nZoe\u0308,2\nZoé,3\n") ==
        "0/Zoë Bid{amount: 1} 0/Zoë Bid{amount: 2} 1/Zoé Bid{amount: 3} ");
  protocol.settings().submissions_per_client = 1;
  CHECK(script("client,amount\naB,1\nAb,2\n") == "0/aB Bid{amount: 1} 1/Ab Bid{amount: 2} ");
}

TEST_CASE_FIXTURE(ClientFixture, "a last row of totals is no client, unless it is one") {
  bids();
  const std::string rows = "client,amount\na,1\nb,2\n";
  const std::string read = "0/a Bid{amount: 1} 1/b Bid{amount: 2} ";
  for (const char* totals : {"Total,3", "SUM:,", "Grand total,3.00"}) {
    CHECK(script(rows + totals) == read);
    CHECK(notes == std::vector<std::string>{"f: row 4 is left out, since it holds the totals"});
  }
  CHECK(script(rows + "Total,4") == read + "2/Total Bid{amount: 4} ");
  CHECK(script(rows + "c,3") == read + "2/c Bid{amount: 3} ");
}

TEST_CASE_FIXTURE(ClientFixture, "with several kinds, each record names its own") {
  orders();
  const std::string expected =
      "0/a Buy{lots: 1, most: 9} 1/b Sell{lots: 2, least: 5} 0/a Cancel{} ";
  CHECK(script("client,kind,lots,most,least\na,buy,1,9,\nb,Sell,2,,5\na,CANCEL,,,\n") == expected);
  CHECK(script(R"({"client": "a", "kind": "Buy", "lots": 1, "most": 9, "least": null}
                  {"kind": "sell", "client": "b", "fields": {"lots": 2, "least": 5}}
                  {"client": "a", "kind": "Cancel", "lots": ""})") == expected);
  // A kind that no row has needs no columns.
  CHECK(script("lots,most,kind\n1,9,Buy\n") == "0/ Buy{lots: 1, most: 9} ");
  CHECK_SAYS(script("lots,most,kind\n1,9,Buy\n1,,Sell\n"),
             "no column is named 'least', for 'Sell'");
  CHECK_SAYS(script("lots,most\n1,9\n"), "no column is named 'kind'");
  CHECK_SAYS(script("kind,lots,most\nClose,1,9\n"), "row 2, column 'kind': it names no submission");
  CHECK_SAYS(script(R"({"lots": 1})"), "object 1, key 'kind': it is missing");
  CHECK_SAYS(script("kind,lots,most,least\nBuy,1,9,5\n"),
             "row 2, column 'least': it belongs to 'Sell', and this is a 'Buy'");
  CHECK_SAYS(script(R"({"kind": "Cancel", "most": 9})"), "key 'most': it belongs to 'Buy'");
}

TEST_CASE_FIXTURE(ClientFixture, "a member keeps the name client or kind") {
  submission("Debt", {{"client", u32()}, {"kind", move()}});
  submission("Cancel", {});
  const std::string expected = "0/a Debt{client: 7, kind: Dare} 0/a Cancel{} ";
  CHECK(script("client,kind,Client name,kind_name\n7,Dare,a,Debt\n,,a,Cancel\n") == expected);
  CHECK(script(R"({"client": 7, "kind": "Dare", "client_name": "a", "kind_name": "Debt"}
                  {"client_name": "a", "kind_name": "Cancel"})") == expected);
}

TEST_CASE_FIXTURE(ClientFixture, "a file of one submission holds exactly one") {
  const Shell shell;
  const auto read = [&](const std::string& text) -> std::string {
    shell.write("f", text);
    try {
      return rt::message_to_json(protocol.schema, rt::read_submission(protocol, shell.path("f")));
    } catch (const rt::InputError& error) {
      return error.what();
    }
  };
  CHECK_SAYS(read("amount\n5\n"), "sample has no clients");
  bids();
  const std::string json = R"({"kind": "Bid", "fields": {"amount": 5}})";
  CHECK(read("amount\n5\n") == json);
  CHECK(read(json) == json);
  CHECK_SAYS(read("amount\n5\n6\n"), "row 3: this is a second submission");
  CHECK_SAYS(read("amount\n"), "it holds no submission");
}

TEST_CASE_FIXTURE(ClientFixture, "an event may wait for some of the clients") {
  protocol.schema.events.push_back(structure("Deadline", {}));
  const Shell shell;
  shell.write("f", R"({"agent": 0, "event": "Deadline", "after_clients": 2}
                      {"agent": 1, "event": "Deadline"})");
  const rt::EventScript events = rt::read_events(protocol, shell.path("f"));
  CHECK(events[0].at(0).after_clients == 2);
  CHECK_FALSE(events[1].at(0).after_clients);
  shell.write("f", R"({"agent": 0, "event": "Deadline", "after_clients": 4})");
  CHECK_THROWS_WITH(rt::read_events(protocol, shell.path("f")), doctest::Contains("from 0 to 3"));
}

}  // namespace medc::test
