// The ranges of lists, and of loops with run-time bounds or jumps. Each case is the body of a
// function of two small inputs. The interpreter of constants, which knows nothing of ranges, gives
// its result for all of them. The range must hold those, and native code, whose integers are only
// as wide as the ranges say, must give the same.

#include <doctest/doctest.h>

#include <algorithm>
#include <random>
#include <string>
#include <vector>

#include "tests/frontend/support.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/shell.hpp"

namespace medc::test {
namespace {

/// Function `i` has the results `ALLi` when compiled, and gives `resulti` at run time.
std::string probing_program(const std::vector<std::string>& bodies) {
  std::string functions;
  std::string checks;
  for (std::size_t i = 0; i < bodies.size(); ++i) {
    const auto numbered = [&](std::string text) {
      for (std::size_t at = 0; (at = text.find('#')) != std::string::npos;) {
        text.replace(at, 1, std::to_string(i));
      }
      return text;
    };
    functions += numbered("fn f#(a: uint<2>, b: uint<2>) {\n");
    functions += bodies[i];
    functions += numbered(R"(
}
fn all#() { var all = [0; 16]; for k in 0..16 { all[k] = f#(k / 4, k % 4); } return all; }
const ALL# = all#();
)");
    checks += numbered("let result# = f#(k / 4, k % 4); assert result# == ALL#[k];\n");
  }
  return "protocol p(n = 5, t = 1, N = 1);\n" + functions +
         "agent() -> u8 { on start { var done = 0; for k in 0..16 + self {\n"
         "if k == 16 { break; }\n" +
         checks + "done += 1; } output done; } }\nmediator { on turn { stop; } }";
}

/// The range of the function's result, once it is checked against all the true results.
Interval checked_range(const std::string& body) {
  const frontend::Checked checked = frontend::check_source("p.med", probing_program({body}), {});
  REQUIRE_MESSAGE(checked.program.has_value(), checked.diagnostics.render());
  const ir::Program& program = *checked.program;
  const std::vector<ir::VariableId>& locals = program[*program.agents[0].on_start].locals;
  const auto result = std::ranges::find_if(
      locals, [&](ir::VariableId id) { return program[id].name == "result0"; });
  const Interval& range = program[*result].range;
  for (const BigInt& value :
       program.constants[program[program.named_constants.at(0).value].index].leaves) {
    CHECK_MESSAGE(range.contains(value), value.to_string());
  }
  return range;
}

void run_natively(const std::vector<std::string>& bodies) {
  const Shell shell;
  shell.write("p.med", probing_program(bodies));
  const Finished run = shell.run("medc run p.med --world ideal");
  CHECK_MESSAGE((run.status == 0 && run.out.find("16") != std::string::npos), run.out, run.err);
}

/// Writes bodies in which totals, lists and jumps meet in every order.
class BodyWriter {
 public:
  explicit BodyWriter(std::uint64_t seed) : random_(seed) {}

  std::string body() {
    std::string text =
        "var x = 0; var y: i8; var l: list<i16, 5>; var k: list<i16, 300>;\n"
        "var g: [list<i16, 4>; 3]; var v = [0; 4];\nlet i = a / 2;\n";
    for (int i = 0; i < 4; ++i) text += expand("S", 0, 0);
    return text + expand("return R;", 0, 0);
  }

 private:
  /// Replaces each capital letter by one of its choices.
  std::string expand(std::string_view pattern, int depth, int loops) {
    std::string text;
    for (const char letter : pattern) {
      if (letter < 'A' || letter > 'Z') {
        text += letter;
        continue;
      }
      const std::vector<std::string_view> choices = choices_for(letter, depth, loops);
      const std::string_view chosen = choices[random_() % choices.size()];
      text += expand(chosen, depth + 1, loops + (chosen.starts_with("for") ? 1 : 0));
    }
    return text;
  }

  static std::vector<std::string_view> choices_for(char letter, int depth, int loops) {
    switch (letter) {
      case 'L':
        return {"l", "k", "g[a]", "g[i]"};
      case 'Q':
        if (depth > 5) return {"l", "k"};
        return {"L",
                "L",
                "(Q + Q)",
                "(Q - 7)",
                "Q[V..V]",
                "concat(L, [9])",
                "(L > 2 ? 4 : L)",
                "[5, 6, 7][0..V]"};
      case 'V':
        if (depth > 5) return {"a", "b", "i", "(b + 2)"};
        return {"a", "b", "i", "(a * 2)", "(b - 5)", "y", "len(Q)", "Q[V]", "(V - V)", "v[i]"};
      case 'C':
        return {"V < V", "V == V", "x > V", "len(L) < 3", "i < len(L)", "a > b"};
      case 'R':
        return {"x", "x", "y + 0", "len(Q)", "Q[V] + 0", "v[a]", "len(k)"};
      default:
        break;
    }
    std::vector<std::string_view> choices{"x += V;\n",
                                          "y = V as i8;\n",
                                          "L.push(V as i16);\n",
                                          "k.push(x as i16);\n",
                                          "L[V] = V as i16;\n",
                                          "v[i] += a;\n",
                                          "if C { L.clear(); }\n",
                                          "l = Q as list<i16, 5>;\n"};
    if (depth < 3)
      choices.insert(choices.end(), {"if C { SS} else { S}\n", "if C { return R; }\n"});
    if (loops == 0)
      choices.insert(choices.end(), {"for i in b..a * 50 { SSS}\n", "for i in 0..len(L) { SSS}\n"});
    if (loops < 2)
      choices.insert(choices.end(), {"for i in 0..3 { SSS}\n", "for i in 0..b { SS}\n"});
    if (loops > 0) choices.insert(choices.end(), {"if C { Sbreak; }\n", "if C { continue; }\n"});
    return choices;
  }

  std::mt19937_64 random_;
};

const ir::Program& checked_program(const frontend::Checked& checked) {
  REQUIRE_MESSAGE(checked.program.has_value(), checked.diagnostics.render());
  return *checked.program;
}

}  // namespace

TEST_CASE("lengths, run-time bounds and jumps have tight ranges") {
  const std::pair<Interval, const char*> cases[] = {
      {{0, 900}, "var x = 0; for i in 0..a * 100 { x += b; } return x;"},
      {{0, 6}, "var x = 0; for i in a..a + 2 { x += b; } return x;"},
      {{0, 10}, "var x = 0; for i in 0..a * 100 { if x == 10 { break; } x += 1; } return x;"},
      {{1, 9}, "var x = 1; for i in 0..3 { x = 9; if i == a { break; } x = 1; } return x;"},
      {{1, 9}, "var x = 1; for i in 0..a { x = 9; if i == b { continue; } x = 1; } return x;"},
      {{0, 7}, "var v = [0; 4]; for i in 0..4 { if i == 2 { break; } v[i] = 7; } return v[a];"},
      {{0, 6}, "var l: list<u8, 99>; for i in 0..a { l.push(1); l.push(2); } return len(l);"},
      {{0, 2}, "var l: list<u8, 2>; for i in 0..a { l.push(1); } return len(l);"},
      {{0, 2}, "var l: list<u8, 9> = [1, 2]; if a > b { l.clear(); } return len(l);"},
      {{2, 8}, "let v = [5, 6, 7]; return len(concat(v[0..a], concat(v[0..b], [1, 2])));"},
      {{0, 2}, "let v = [5, 6, 7]; return len(v[0..a] + [1, 2]);"},
      {{0, 7}, "let l = [5, 6, 7][0..a]; return l[b % 3];"},
      {{5, 7}, "let l = [5, 6, 7][0..a]; return b < len(l) && b < 3 ? l[b] : 5;"},
      {{5, 7}, "var x = 5; for e in [5, 6, 7][0..a] { x = e; } return x;"},
      {{0, 7},
       "var l = [5, 6, 7][0..a]; var x = 5; for i in 0..len(l) { x = l[i]; l.clear(); } return x;"},
      {{0, 7}, "let l = [5, 6, 7][0..a]; return (l as [u8; 3])[1] + 0;"},
      {{0, 7}, "let l = [5, 6, 7][0..a]; return l[0..3][1];"},
      {{0, 3}, "assert a + b < 7; return a + 0;"},
  };
  std::vector<std::string> bodies;
  for (const auto& [expected, body] : cases) {
    bodies.emplace_back(body);
    INFO(bodies.back());
    const Interval range = checked_range(body);
    CHECK_MESSAGE(range == expected, range.lo.to_string(), "..=", range.hi.to_string());
  }
  run_natively(bodies);
}

TEST_CASE("the ranges of random functions on lists hold all their results") {
  constexpr std::size_t batch = 10;
  std::vector<std::string> bodies;
  for (std::uint64_t seed = 0; seed < number_from_environment("MEDC_RANGE_PROGRAMS", 60); ++seed) {
    const std::string body = BodyWriter(seed).body();
    INFO(body);
    checked_range(body);
    if (bodies.size() < batch) bodies.push_back(body);
  }
  run_natively(bodies);
}

TEST_CASE("what one iteration learns of a draw says nothing of the next") {
  const frontend::Checked checked = frontend::check_source("p.med", R"(
    fn tries() { for i in 0..3 { if random(0..10) >= 5 { return i; } } return 0; }
    test "t" { assert tries() < 3; })",
                                                           library_options().check);
  CHECK(checked_program(checked).routines.begin()->result_range == Interval{0, 2});
}

TEST_CASE("the field holds counters of run-time loops, but not what circuits skip") {
  const auto needs_large_field = [](const std::string& statement) {
    const frontend::Checked checked = frontend::check_source(
        "p.med",
        "protocol p(n = 5, t = 1, N = 1); message M { public a: uint<60>, public b: int<60> }\n"
        "fn square(x) { return x * x; } agent() {} mediator { on M(m) {" +
            statement + " stop; } }",
        {});
    return checked_program(checked).header.prime != ir::built_in_primes()[0];
  };
  CHECK(needs_large_field("let x = square(m.a + 0);"));
  CHECK(!needs_large_field("let x = square(m.a % 8); print(square(m.a + 0));"));
  CHECK(!needs_large_field("let x = square(m.a % 8); assert square(m.a + 0) > 0;"));
  CHECK(!needs_large_field("for i in 0..m.a {}"));
  CHECK(needs_large_field("for i in m.b..m.a + (1 << 61) { break; }"));
}

}  // namespace medc::test
