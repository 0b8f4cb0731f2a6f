// Branches, returns, indices, loops, sends and draws.

#include <doctest/doctest.h>
#include <fmt/core.h>

#include "tests/lower/harness.hpp"

namespace medc::test {
namespace {

TEST_CASE("a secret index past the end reads zero and writes nothing") {
  Function function({"a: [u8; 3], k: i16", "read: u8, written: [u8; 3]",
                     "read: m.a[m.k], written: a", "var a = m.a; a[m.k] = 99;"});
  CHECK(to_text(function({5, 6, 7, 2})) == "7 5 6 99");
  for (const int index : {3, 4, 258, -1, -32768}) {
    CHECK(to_text(function({5, 6, 7, index})) == "0 5 6 7");
  }
}

TEST_CASE("secret indices reach into rows and structures") {
  Function function({"g: [[Pair; 2]; 3], r: u8, c: u8", "read: Pair, last: u8, g: [[Pair; 2]; 3]",
                     "read: m.g[m.r][m.c], last: m.g[m.r][1].y, g: g",
                     "var g = m.g; g[m.r][m.c].y = 77; g[m.c] = [m.g[0][0]; 2];",
                     "struct Pair { x: i8, y: u8 }"});
  CHECK(to_text(function({-1, 2, -3, 4, -5, 6, -7, 8, -9, 10, -11, 12, 2, 0})) ==
        "-9 10 12 -1 2 -1 2 -5 6 -7 8 -9 77 -11 12");
  CHECK(to_text(function({-1, 2, -3, 4, -5, 6, -7, 8, -9, 10, -11, 12, 0, 2})) ==
        "0 0 4 -1 2 -3 4 -5 6 -7 8 -1 2 -1 2");
}

TEST_CASE("a write under a false secret condition does nothing") {
  Function function({"c: bool, k: u8", "x: u8, a: [u8; 2]", "x: x, a: a",
                     "var x: u8 = 1; var a: [u8; 2] = [2, 3]; if m.c { x = 8; a[m.k] = 9; }"});
  CHECK(to_text(function({0, 1})) == "1 2 3");
  CHECK(to_text(function({1, 1})) == "8 2 9");
}

TEST_CASE("garbage in a branch that is not taken does no harm") {
  Function function({"a: u32, b: u32", "r: u32", "r: r",
                     "let d = m.a - m.b; var r: u32 = 7;"
                     "if d >= 0 && d < 20 { if d * d % 7 > 1 { r = (d * d) ^ 5; } }"});
  CHECK(to_text(function({1, 4000000000})) == "7");
  CHECK(to_text(function({4000000000, 1})) == "7");
  CHECK(to_text(function({13, 10})) == "12");
}

TEST_CASE("the first return that is reached counts") {
  Function function(
      {"a: [u8; 6], x: u8", "at: i8", "at: find(m.a, m.x)", "",
       "fn find(a, x) { for k in 0..len(a) { if a[k] == x { return k; } } return -1; }"});
  CHECK(to_text(function({4, 9, 7, 9, 7, 1, 7})) == "2");
  CHECK(to_text(function({4, 9, 7, 9, 7, 1, 1})) == "5");
  CHECK(to_text(function({4, 9, 7, 9, 7, 1, 0})) == "-1");
}

TEST_CASE("a long loop gives the same results as vectors and unrolled") {
  const auto sums = [](const std::string& obstacle) {
    return Function(
        {"a: i8, b: u8", "total: i64, last: i32", "total: total, last: x[599]",
         fmt::format("var x: [i32; 600]; var total = 3; for k in 2..600 {{"
                     "let y = m.a * k; x[k] = y < m.b ? y : k % 7; total += x[k]; {} }}",
                     obstacle)});
  };
  Function vectors = sums("");
  Function unrolled = sums("if k == 700 { total = 0; }");
  for (const int a : {-128, 0, 2}) {
    int total = 3;
    for (int k = 2; k < 600; ++k) total += a * k < 200 ? a * k : k % 7;
    const Numbers expected{total, a * 599 < 200 ? a * 599 : 599 % 7};
    CHECK(vectors({a, 200}) == expected);
    CHECK(unrolled({a, 200}) == expected);
  }
}

TEST_CASE("draws are recorded in order, as offsets, where they happen") {
  Function function(
      {"c: bool", "a: i8, b: i8, f: field", "a: a, b: b, f: f",
       "let a = random(i8); let b = m.c ? random(-3..4) : 9; let f = random(field);"});
  for (int run = 0; run < 20; ++run) {
    const Numbers taken = function({1});
    REQUIRE(function.draws == std::vector<Numbers>{{taken[0] + 128}, {taken[1] + 3}, {taken[2]}});
    const Numbers skipped = function({0});
    REQUIRE(function.draws == std::vector<Numbers>{{skipped[0] + 128}, {skipped[2]}});
  }
}

constexpr const char* two_kinds = R"(
protocol p(n = 5, t = 1, N = 9);
enum Colour { Red, Green, Blue }
message Add { amount: u8, colour: Colour }
message Tell { whom: i8, seed: field }
message Total { sum: u16 }
agent() {}
mediator {
  var heard: u16;
  var sum: u16;
  on Add(m) from i {
    heard += 1;
    if m.colour == Colour.Red { return; }
    sum += m.amount;
  }
  on Tell(m) from i {
    heard += 1;
    send Total { sum: sum } to m.whom;
    if m.whom == 4 { stop; }
  }
})";

TEST_CASE("handlers run under their kind, and a recipient may be secret") {
  const frontend::Compiled compiled = compile_text(two_kinds);
  ir::Interpreter mediator(*compiled.circuit, ir::seeded_coins(1));
  const auto turn = [&](std::size_t kind, const Numbers& leaves) {
    const ir::Received message{0, 1, encode(*compiled.program, kind, leaves)};
    return mediator.turn({&message, 1});
  };
  CHECK(turn(0, {200, 1}) == ir::TurnOutcome{});
  CHECK(turn(0, {50, 0}) == ir::TurnOutcome{});
  CHECK(turn(1, {3, 0}) == ir::TurnOutcome{{{3, {200}}}, {}, false});
  CHECK(turn(0, {100, 2}) == ir::TurnOutcome{});
  CHECK(turn(1, {-4, 0}) == ir::TurnOutcome{});
  CHECK(turn(1, {4, 0}) == ir::TurnOutcome{{{4, {300}}}, {}, true});
  CHECK(compiled.circuit->slots[0].secrecy == Secrecy::known);
  CHECK(compiled.circuit->slots[1].secrecy == Secrecy::secret);
}

TEST_CASE("only a value of one declared kind is a valid message") {
  const frontend::Compiled compiled = compile_text(two_kinds);
  ir::Interpreter mediator(*compiled.circuit, ir::seeded_coins(1));
  const ir::Lanes valid = encode(*compiled.program, 0, {200, 2});
  const auto accepts_with = [&](const std::vector<std::pair<std::size_t, BigInt>>& changes) {
    ir::Lanes elements = valid;
    for (const auto& [place, value] : changes) elements.at(place) = value;
    return mediator.accepts({0, 1, elements});
  };
  CHECK(accepts_with({}));
  CHECK(mediator.accepts({0, 1, encode(*compiled.program, 1, {-1, 12345})}));
  CHECK_FALSE(mediator.accepts({0, 1, ir::Lanes(valid.size())}));
  CHECK_FALSE(accepts_with({{1, 1}}));
  CHECK_FALSE(accepts_with({{0, 2}, {1, compiled.circuit->header.prime - 1}}));
  CHECK_FALSE(accepts_with({{2, 2}}));
  CHECK_FALSE(accepts_with({{10, 1}}));
  CHECK_FALSE(accepts_with({{12, 1}}));
  CHECK_FALSE(accepts_with({{20, 5}}));
}

TEST_CASE("a circuit past a limit is refused at its loop") {
  const frontend::Compiled compiled = frontend::compile_source("test.med", R"(
protocol p(n = 5, t = 1, N = 1);
message M { x: field }
agent() {}
mediator {
  on M(m) from i {
    var x = m.x;
    for k in 0..1_000_000_000 { x = x * random(0..k + 2); }
    send M { x: x } to all;
    stop;
  }
})",
                                                               with_stdlib());
  REQUIRE_FALSE(compiled.circuit);
  CHECK(compiled.diagnostics.all().back().kind == frontend::DiagnosticKind::circuit_too_large);
  CHECK(compiled.diagnostics.all().back().location.line == 8);
}

TEST_CASE("the field of two elements is refused") {
  const frontend::Compiled compiled = frontend::compile_source(
      "test.med",
      "protocol p(n = 1, t = 0, N = 0, field = 2); agent() {} mediator { on start { stop; } }",
      with_stdlib());
  REQUIRE_FALSE(compiled.circuit);
  CHECK(compiled.diagnostics.all().back().kind == frontend::DiagnosticKind::even_field);
}

}  // namespace
}  // namespace medc::test
