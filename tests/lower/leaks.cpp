// Which sends and stops show a secret. In each mediator, the lines that do end in `// leak`.

#include <doctest/doctest.h>

#include <set>
#include <sstream>

#include "frontend/compile.hpp"
#include "tests/support/paths.hpp"

namespace medc::test {
namespace {

constexpr std::string_view around_mediator = R"(protocol p(n = 5, t = 1, N = 2);
import std.array;
import std.sort;
enum Vote { For, Against, Blank }
message A { v: u8, w: i8, who: id, vote: Vote }
message Note {}
agent() { on Note {} }
)";

void check_leaks(const std::string& handlers, const std::string& declarations = "") {
  const std::string source =
      std::string(around_mediator) + declarations + "\nmediator {\n" + handlers + "\n}\n";
  INFO(source);
  const frontend::Compiled compiled =
      frontend::compile_source("p.med", source, {{.stdlib_directory = source_path("stdlib")}});
  REQUIRE_MESSAGE(compiled.circuit.has_value(), compiled.diagnostics.render());

  std::string expected;
  std::istringstream lines(source);
  std::uint32_t number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    if (line.ends_with("// leak")) expected += std::to_string(number) + " ";
    if (line.ends_with("// meant")) expected += std::to_string(number) + " (meant) ";
  }
  std::string found;
  std::size_t unmeant = 0;
  for (const ir::Leak& leak : compiled.program->leaks) {
    found += std::to_string(leak.location.line) + (leak.meant ? " (meant) " : " ");
    unmeant += leak.meant ? 0 : 1;
  }
  CHECK(found == expected);
  CHECK_MESSAGE(compiled.diagnostics.all().size() == unmeant, compiled.diagnostics.render());
}

/// The body of the handler of `A`, in a mediator that stops on a public count.
void check_leaks_of_body(const std::string& body) {
  check_leaks(
      "var heard: u8; on turn { if heard >= n - t { stop; } }\n"
      "on A(m) from i { heard += 1;\n" +
      body + "\n}");
}

}  // namespace

TEST_CASE("a secret that decides whether a message is sent, or to whom, leaks") {
  for (const char* body : {
           "if m.v > 100 { send Note {} to i; } // leak",
           "send Note {} to m.who; // leak",
           "send Note {} to m.v > 3 ? 0 : 1; // leak",
           "if random(bool) { send Note {} to all; } // leak",
           "if m.v > 1 { return; }\n send Note {} to i; // leak",
           "if m.v > 1 { send Note {} to 0; } // leak\n else { send Note {} to 1; } // leak",
           "if m.v > 1 { send Note {} to all; } // leak\n else { send Note {} to i; } // leak",
           "if m.v > 1 { send Note {} to 0; } // leak\n if m.v < 1 { send Note {} to 0; } // leak",
           "if i == 2 && m.v == 77 && m.w == -3 { send Note {} to 0; } // leak",
           "for k in 0..200 { if m.v * m.v > k { send Note {} to all; } } // leak",
           ("if random(bool) { send Note {} to 0; } // leak\n"
            "if !random(bool) { send Note {} to 0; } // leak"),
           "if m.v > 1 { stop; }\n send Note {} to i; // leak\n stop;",
       }) {
    check_leaks_of_body(body);
  }
}

TEST_CASE("counts that no secret changes draw no warning") {
  for (const char* body : {
           "if m.v > 100 { send Note {} to i; } else { send Note {} to i; }",
           "if m.v > 100 { send Note {} to all; } else { for j in 0..n { send Note {} to j; } }",
           "if m.v > 100 { send Note {} to i; } if m.v < 101 { send Note {} to i; }",
           "if m.v > 1 { send Note {} to i; return; } send Note {} to i;",
           "if m.w < 0 { send Note {} to i; } if m.w == 0 { send Note {} to i; }"
           "if m.w > 0 { send Note {} to i; }",
           "if m.v < m.w { send Note {} to i; } else if m.v == m.w { send Note {} to i; }"
           "else if m.w < m.v { send Note {} to i; }",
           "if m.vote == Vote.For { send Note {} to 0; } if m.vote == Vote.Against { send Note {} "
           "to 0; }"
           "if m.vote == Vote.Blank { send Note {} to 0; }",
           "send Note {} to m.who; for j in 0..n { if j != m.who { send Note {} to j; } }",
           "let c = m.v > 9; send Note {} to c ? i : 0; send Note {} to c ? 0 : i;",
           "let w = m.v & 1; send Note {} to w; send Note {} to 1 - w;",
           "if i < 2 && tag == 1 && heard > 1 { send Note {} to i + 1; }",
           "if i == 0 { if m.v > 1 { send Note {} to 1; stop; } else { send Note {} to 1; stop; } "
           "}",
           "if m.v > 300 { send Note {} to i; }",
           "for k in 0..3000 { if m.v * k % 7 > 2 { send Note {} to 0; } else { send Note {} to 0; "
           "} }",
           "let s = sort([m.v, m.w, m.v * 2, m.v ^ 9, m.w * m.v, 7, m.who, m.v % 5, m.v / 3, m.w + "
           "9]);"
           "for x in s { if x > 9 { send Note {} to i; } else { send Note {} to i; } }",
       }) {
    check_leaks_of_body(body);
  }
}

TEST_CASE("only the statement that leaks is blamed") {
  check_leaks_of_body(R"(
    send Note {} to all;
    if m.v > 1 { send Note {} to i; } else { send Note {} to i; }
    if m.v > 1 { send Note {} to i; } // leak
  )");
  check_leaks_of_body(R"(
    if m.v > 1 {
      send Note {} to all;
      stop; // leak
    }
    send Note {} to all;
    send Note {} to 0;
  )");
}

TEST_CASE("'visibly' says that a leak is meant, and covers no other") {
  check_leaks_of_body(R"(
    let visibly = m.who;
    send Note {} to visibly visibly; // meant
    send Note {} to i visibly;
    if m.v > 1 { send Note {} to i; } // leak
    if m.w > 1 { stop visibly; } // meant
  )");
  check_leaks_of_body(R"(
    if m.v > 1 {
      send Note {} to i;
      send Note {} to i visibly; // meant
    } else {
      send Note {} to i;
    }
  )");
}

TEST_CASE("the kind of a message is secret, unless all kinds do the same") {
  const std::string kinds = "message B {} message C {}";
  check_leaks(R"(
    on A from i { send Note {} to i; } // leak
    on B { stop; } // leak
    on C {})",
              kinds);
  check_leaks(R"(
    on A from i { send Note {} to i; if tag == N { stop; } }
    on B from j { send Note {} to j; if tag == N { stop; } }
    on C from k { send Note {} to k; if tag == N { stop; } })",
              kinds);
  check_leaks(R"(
    var yes: u8; var no: u8; var heard: [bool; n];
    on A from i { yes += 1; heard[i] = true; }
    on B from i { no += 1; heard[i] = true; }
    on turn {
      if count(heard) == 1 { send Note {} to all; }
      if yes == 2 { send Note {} to all; } // leak
      if yes + no >= n - t { stop; }
    })",
              kinds);
}

TEST_CASE("state leaks in a later turn, unless its secret parts add up to a public count") {
  check_leaks(R"(
    var votes: [u8; 3]; var best: u8; var winner: id; var seen: u8;
    on A(m) from i {
      votes[m.vote] += 1;
      if m.v > best { best = m.v; winner = i; seen += 1; }
    }
    on turn {
      if sum(votes) % 2 == 1 { send Note {} to 1; }
      if votes[0] + votes[1] > 1 { send Note {} to 2; } // leak
      if seen > 1 { send Note {} to 3; } // leak
      if sum(votes) >= n - t {
        send Note {} to winner; // leak
        stop;
      }
    })");
}

}  // namespace medc::test
