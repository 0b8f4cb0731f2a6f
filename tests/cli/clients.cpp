// `medc run --clients`, in all three worlds.

#include "tests/cli/user.hpp"

namespace medc::test {
namespace {

constexpr const char* till_program = R"(
protocol till(n = 5, t = 1, N = 1, clients = 500, submissions = 2);
submission Pay { amount: u8 }
message Thanks { amount: u8 }
message Takings { total: u32 }
message Close {}
event Deadline {}
agent() -> u32 {
  on Deadline { send Close {}; }
  on Takings(m) { output m.total; }
}
mediator {
  var total: u32;
  var closers: u8;
  on Pay(m) from c { total += m.amount; send Thanks { amount: m.amount } to c; }
  on Close { closers += 1; }
  on turn { if closers > t { publish Takings { total }; stop; } }
}
)";

class Shopkeeper : public User {
 public:
  Shopkeeper() {
    write("till.med", till_program);
    write("pay.csv", "client,amount\nAnn,1\n,20\n<b>\x1b[2J,100\nAnn,4\n");
    write("close.json", R"({"agent": 0, "event": "Deadline"} {"agent": 1, "event": "Deadline"})");
  }

  const std::string till = "medc run till.med --clients pay.csv --events close.json";
};

Json thanks_for(const std::vector<int>& amounts) {
  Json replies = Json::array();
  for (const int amount : amounts) {
    replies.push_back({{"kind", "Thanks"}, {"fields", {{"amount", amount}}}});
  }
  return replies;
}

}  // namespace

TEST_CASE_FIXTURE(Shopkeeper, "clients get the same answers in all three worlds") {
  for (const std::string world : {"ideal", "sim", "net", "net --corrupt 4:forge-answers"}) {
    INFO(world);
    const Json run = reads(till + " --world " + world);
    CHECK(run["published"] == Json::parse(R"([{"kind": "Takings", "fields": {"total": 125}}])"));
    CHECK(run["replies"] == Json{thanks_for({1, 4}), thanks_for({20}), thanks_for({100})});
    CHECK(run["clients"] == Json{{"counted", 4}, {"ignored", 0}});
    CHECK(run["statuses"] == Json(std::vector<std::string>(4, "counted")));
    CHECK(run["outputs"][0] == 125);
  }
  CHECK_FALSE(reads("medc run " + auction).contains("clients"));
}

TEST_CASE_FIXTURE(Shopkeeper, "a submission that is no value of its type is ignored everywhere") {
  write("pay.csv", "amount\n5\n5\n5\n5\n");
  for (const std::string world : {"ideal", "sim", "net"}) {
    INFO(world);
    const Json run = reads(till + " --corrupt-clients 0.25:out-of-range --world " + world);
    CHECK(run["clients"] == Json{{"counted", 3}, {"ignored", 1}});
    CHECK(run["outputs"][0] == 15);
    CHECK(run["faults"].empty());
    for (std::size_t client = 0; client < 4; ++client) {
      CHECK(run["statuses"][client] ==
            (run["corrupt_clients"][client].is_null() ? "counted" : "ignored"));
    }
  }
}

TEST_CASE_FIXTURE(Shopkeeper, "an event that waits for some clients closes the run on the rest") {
  write("close.json", R"({"agent": 0, "event": "Deadline", "after_clients": 2}
                         {"agent": 1, "event": "Deadline", "after_clients": 2})");
  CHECK(reads(till + " --world ideal")["outputs"][0] == 21);
  CHECK_SAYS(does(till).out, "2 counted, 2 never read");
  CHECK(reads(till + " --world net")["outputs"][0] >= 21);
  write("pay.csv", "amount\n5\n");
  CHECK_SAYS(does(till, 1).err, "'after_clients': 2, but the run has 1 client");
}

TEST_CASE_FIXTURE(Shopkeeper, "a run's report is what medc eval takes") {
  does(till + " --json > run.json");
  const std::string printed = does("medc eval till.med --turns run.json").out;
  CHECK_SAYS(printed, "to client 1: Thanks {amount: 20}");
  CHECK_SAYS(printed, "publishes Takings {total: 125}");
}

TEST_CASE_FIXTURE(Shopkeeper, "reports name a few clients, and their names stay text") {
  const std::string printed = does(till + " --trace --html run.html").out;
  CHECK_SAYS(printed, R"(reads Pay { amount: 4 } from client "Ann" (c = 0, tag = 2))");
  CHECK_SAYS(printed, "sends Thanks { amount: 20 } to client 1");
  CHECK_SAYS(printed, "publishes Takings { total: 125 }");
  CHECK_SAYS(printed, R"(Thanks {amount: 100} to client "<b>\u001b[2J")");
  CHECK_SAYS(read("run.html"), R"(&#60;b&#62;\u001b[2J&#34;: Pay {amount: 100})");
  CHECK_SAYS(read("run.html"), "publishes Takings {total: 125}");
  CHECK(read("run.html").find("<b>\\") == std::string::npos);
}

TEST_CASE_FIXTURE(Shopkeeper, "reports stay short for many clients") {
  does("(echo amount; seq 100; seq 400 | sed 's,.*,7,') > pay.csv");
  const std::string printed = does(till + " --trace --html run.html").out;
  CHECK_SAYS(printed, "... and 480 more submissions: 480 counted");
  CHECK_SAYS(printed, "Thanks {amount: 7} to 401 clients");
  CHECK_SAYS(printed, "to 90 more clients, as --json lists");
  CHECK(std::ranges::count(printed, '\n') < 120);
  CHECK_SAYS(read("run.html"), "492 more submissions");
}

TEST_CASE_FIXTURE(Shopkeeper, "mistakes about clients are explained") {
  CHECK_SAYS(does("medc run " + auction + " --clients pay.csv", 2).err, "vickrey has no clients");
  CHECK_SAYS(does("medc run till.med --events close.json").err, "without --clients none");
  CHECK_SAYS(
      does("medc run till.med --clients pay.csv", 3).err,
      R"(no event closes the run; --events posts them, such as {"agent": 0, "event": "Deadline"})");
  CHECK_SAYS(does(till + " -D clients=2", 1).err, "pay.csv: row 4: there are too many clients");
  CHECK_SAYS(does(till + " --corrupt-clients 10:copy", 2).err, "a fraction from 0 to 1");
  CHECK_SAYS(does(till + " --corrupt-clients 0.1:fib", 2).err, "choose from bad-box");
  CHECK_SAYS(does("medc run till.med --corrupt-clients 0.1:copy", 2).err, "needs --clients");
  write("close.json", R"({"agent": 0, "event": "Deadline"})");
  CHECK_SAYS(does(till, 3).err, "has heard 3 clients, and may be waiting");
}

}  // namespace medc::test
