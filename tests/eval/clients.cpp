// `medc eval`, `info` and `ir` on programs with clients.

#include "tests/cli/user.hpp"

namespace medc::test {

TEST_CASE_FIXTURE(User, "eval replies and publishes as the trusted mediator did") {
  does(
      "medc run sugar_beet.med --clients sugar_beet.clients.csv --events deadline.json --world "
      "ideal --json > run.json && medc ir sugar_beet.med > p.mir");
  const Json run = Json::parse(read("run.json"));
  const Json typed = reads("medc eval sugar_beet.med --turns run.json");
  const Json plain = reads("medc eval p.mir --turns run.json");
  CHECK(typed["published"].back()[0]["fields"] == run["published"][0]["fields"]);
  REQUIRE(typed["replies"].back().size() == 4);
  for (int client = 0; client < 4; ++client) {
    const Json& reply = typed["replies"].back()[client];
    CHECK(reply["to"] == client);
    CHECK(reply["fields"] == run["replies"][client][0]["fields"]);
    CHECK(reply["lanes"] == plain["replies"].back()[client]["lanes"]);
  }
}

TEST_CASE_FIXTURE(User,
                  "eval reads submissions that someone wrote, and names what is wrong in them") {
  const auto with = [&](const std::string& submissions) {
    write("turns.json",
          R"({"turns": [[], [{"from": 0, "kind": "Close"}, {"from": 1, "kind": "Close"}]])" +
              submissions + "}");
    return run("medc eval secret_ballot.med --turns turns.json");
  };
  const Finished good = with(
      R"(, "submissions": [[{"client": 0, "fields": {"choice": "No"}}, {"client": 1, "lanes": [1, 1]}]])");
  CHECK_SAYS(good.out, "from client 0, tag 1: Ballot {choice: No}");
  CHECK_SAYS(good.out, "from client 1, tag 1: [1, 1] is invalid");
  CHECK_SAYS(good.out, "publishes Result {yes: 0, no: 1, abstained: 0}");
  CHECK_SAYS(with("").err, "it needs 'submissions'");
  CHECK_SAYS(with(R"(, "submissions": [[{"client": 1000000}]])").err,
             "turn 1, submission 1: 'client' must be a client, from 0 to 999999");
  CHECK_SAYS(with(R"(, "submissions": [[{"client": 0, "lanes": [0, 0]}], [{"client": 0}]])").err,
             "client 0 sends more than submissions = 1");
}

TEST_CASE_FIXTURE(User,
                  "the report says what submissions rest on in every suite, and lists the labels") {
  const Json report = reads("medc info pay_gap.med");
  CHECK(report["security"] == "computational");
  CHECK(report["clients"] == 1000);
  CHECK(report["submissions"] == 5);
  CHECK(report["envelope_bytes"] > 384 * 8);
  CHECK(report["labels"][0] ==
        Json::parse(
            R"({"type": "Payroll", "part": null, "label": "Your staff, by grade", "help": ""})"));
  CHECK(report["labels"][1]["part"] == "women");
  CHECK_SAYS(does("medc info pay_gap.med --security perfect").out,
             "a cipher, a hash and signatures");
  CHECK_FALSE(reads("medc info vickrey.med").contains("clients"));

  does("medc ir pay_gap.med > p.mir");
  CHECK(reads("medc info p.mir")["envelope_bytes"] == report["envelope_bytes"]);
  const Json circuit = Json::parse(does("medc ir sealed_sale.med --format json").out);
  CHECK(circuit["version"] == 3);
  CHECK(circuit["functions"]["turn"]["effects"][0].contains("client"));
  CHECK(circuit["functions"]["validate_submission"]["checks"].size() == 1);
}

}  // namespace medc::test
