// `print`, `assert`, notes and `--trace` with the trusted mediator, and what a run shows as
// revealed.

#include <doctest/doctest.h>

#include <algorithm>

#include "tests/cli/user.hpp"

namespace medc::test {
namespace {

/// Agents 0 to 4 send 10, 20, 30, 40 and 200. The mediator runs `handler`, on line 8, for each.
class Author : public User {
 public:
  void writes(const std::string& handler, const std::string& declarations = "") const {
    write("in.csv", "v\n10\n20\n30\n40\n200\n");
    write("p.med",
          "protocol p(n = 5, t = 1, N = 1); import std.array; " + declarations + "\n" +
              "message M { v: u8 }\n"
              "message R { total: u8 }\n"
              "agent(v: u8) -> u8 { on start { send M { v }; } on R(m) { output m.total; } }\n"
              "mediator {\n"
              "  var heard: u8; var total: u8; var seen: list<u8, 3>;\n"
              "  on M(m) from i { heard += 1;\n" +
              handler + "\n  }\n" +
              "  on turn { if heard >= n - t { send R { total } to all; stop; } }\n}\n");
  }

  const std::string ideal = "medc run p.med --inputs in.csv --world ideal";
  const std::string explore = "medc explore p.med --inputs in.csv";
};

std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

}  // namespace

TEST_CASE_FIXTURE(Author, "print shows values as they are written, and leaves the report clean") {
  writes(R"(if i == 1 { print("got", m, Pair { side: Side.Sell, price: 19.99 }, -0.25 * m.v,
            m.v > 3, seen, [m.v; 1000], m.v << 200 >> 130); })",
         "enum Side { Buy, Sell } struct Pair { side: Side, price: fixed<32, 16> }");
  const Finished run = does(ideal + " --json");
  CHECK(Json::parse(run.out)["outputs"][0] == 0);
  CHECK_SAYS(run.err,
             "p.med:8: mediator: got M { v: 20 } Pair { side: Side.Sell, price: 19.99 } -5.0 true "
             "[] [20, 20, ");
  CHECK_SAYS(run.err, "20, ... 984 more] 23611832414348226068480\n");
  CHECK(occurrences(does(explore).err, "mediator: got") == 1);
}

TEST_CASE_FIXTURE(Author, "a failed assertion ends the run, with both sides of its comparison") {
  writes("assert heard > 0 && m.v + 1 < 100; print(m.v);");
  const Finished run = does(ideal + " --html p.html", 1);
  CHECK_SAYS(run.err, "p.med:8:1: error: an assertion of the mediator fails: ");
  CHECK_SAYS(run.err, "the left side is 201, and the right side is 100");
  CHECK(occurrences(run.err, "p.med:8: mediator") == 4);
  CHECK_SAYS(read("p.html"), "The run fails");
  const Json failure = reads(ideal, 1)["failure"];
  CHECK(failure["line"] == 8);
  CHECK(failure["agent"].is_null());

  const Finished real = does("medc run p.med --inputs in.csv");
  CHECK(occurrences(real.err, "print and assert are skipped") == 1);
  CHECK(occurrences(real.err, "p.med:8") == 0);
  does("medc bisim p.med --inputs in.csv --runs 1 --backward-only");
}

TEST_CASE_FIXTURE(Author, "explore finds the shortest schedule in which an assertion fails") {
  writes(R"(assert heard != 1 || m.v != 30, "agent 2 came first";)");
  does(ideal);
  const Json found = reads(explore, 1);
  CHECK(found["can_fail"] == true);
  CHECK(found["can_hang"] == false);
  CHECK(found["outcomes"].size() == 1);
  CHECK(found["failure"]["assertion"] == "agent 2 came first");
  REQUIRE(found["failure"]["turns"].back().size() == 1);
  CHECK(found["failure"]["turns"].back()[0]["from"] == 2);
  CHECK_SAYS(does(explore, 1).out, "reads M {v: 30} from agent 2");

  writes("assert m.v != 77;");
  CHECK(reads(explore)["can_fail"] == false);
  CHECK(reads(explore + " --malicious 0", 1)["failure"]["turns"].back()[0]["fields"]["v"] == 77);
}

TEST_CASE_FIXTURE(Author, "a run notes its first wrap and its first index out of range") {
  writes("total += m.v; total += 255; var hist: [u8; 25]; hist[m.v] += 1;");
  const std::string notes = does(ideal).err;
  CHECK(occurrences(notes, "note: mediator") == 2);
  CHECK_SAYS(notes, "265 does not fit 'u8', and wraps to 9");
  CHECK_SAYS(notes, "index 30 is out of range for a length of 25");

  writes("seen.push(m.v);");
  CHECK_SAYS(does(ideal).err, "p.med:8:1: note: mediator: the list is full at a length of 3");

  writes(
      "total = (total + m.v) as u8; if len(seen) < 3 { seen.push(1); }"
      "if (Box { items: seen }) == (Box { items: [] }) { total = 0; }",
      "struct Box { items: list<u8, 3> }");
  CHECK(occurrences(does(ideal).err, "note: mediator") == 0);
}

TEST_CASE_FIXTURE(Author, "the trace shows each turn's messages and changed state") {
  writes("total = m.v; if i < 2 { seen.push(m.v); }");
  const std::string traced = "medc run p.med --inputs in.csv --trace";
  CHECK_SAYS(does(traced).out,
             "  reads M { v: 200 } from agent 4\n"
             "  heard: 0 -> 5\n"
             "  total: 0 -> 200\n"
             "  seen: [] -> [10, 20]\n"
             "  sends R { total: 200 } to all\n"
             "  stops\n");
  const Json report = reads(traced);
  CHECK(report["world"] == "ideal");
  CHECK(report["trace"][3]["agent"] == 3);
  CHECK(report["trace"][3]["effects"] == Json{"sends M { v: 40 }"});
  CHECK_SAYS(does(traced + " --world sim", 2).err, "--trace needs --world ideal");
}

TEST_CASE_FIXTURE(User, "a failed test shows both sides, what it printed and what wrapped") {
  write("t.med", R"(import std.array;
    struct P { x: u8 }
    test "wraps" { var x: u8 = 200; x += 100; print("x is", x); assert x == 300; }
    test "arrays" { var a = [1, 2]; assert every(a == [1, 3]); }
    test "records" { var p = P { x: 1 }; assert p == P { x: 2 }; })");
  const std::string errors = does("medc test t.med", 1).err;
  CHECK_SAYS(errors, "t.med:3: test: x is 44");
  CHECK_SAYS(errors, "x == 300: the left side is 44, and the right side is 300");
  CHECK_SAYS(errors, "300 does not fit 'u8', and wraps to 44");
  CHECK_SAYS(errors, "the left side is [1, 2], and the right side is [1, 3]");
  CHECK_SAYS(errors, "the left side is P { x: 1 }, and the right side is P { x: 2 }");
}

TEST_CASE_FIXTURE(User, "both worlds list the same reveals and public fields") {
  write("in.csv", "side,v\nBuy,1\nSell,2\nBuy,3\nBuy,4\nSell,5\n");
  write("p.med", R"(protocol p(n = 5, t = 1, N = 1);
    enum Side { Buy, Sell }
    message Order { v: u8, public side: Side }
    agent(side: Side, v: u8) { on start { send Order { v, side }; } }
    mediator {
      var heard: u8;
      on Order(m) { heard += 1; let shown = reveal(m.v * 0.5 - 1); }
      on turn { if heard >= n - t { stop; } }
    })");
  for (const std::string world : {"ideal", "sim"}) {
    const std::string run = "medc run p.med --inputs in.csv --world " + world;
    const Json report = reads(run);
    REQUIRE(report["revealed"].size() == 1);
    CHECK(report["revealed"][0]["line"] == 7);
    auto values = report["revealed"][0]["values"].get<std::vector<double>>();
    std::ranges::sort(values);
    CHECK(values == std::vector{-0.5, 0.0, 0.5, 1.0, 1.5});
    CHECK(report["public_messages"].size() == 5);
    CHECK_SAYS(does(run + " --html p.html").out, "turn 1: public Order {side: Sell} from agent 1");
    CHECK_SAYS(read("p.html"), "at p.med:7");
  }
}

}  // namespace medc::test
