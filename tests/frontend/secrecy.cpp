// What the analysis of secrecy concludes. The errors that follow from it are in diagnostics/.

#include "frontend/secrecy/secrecy.hpp"

#include <doctest/doctest.h>

#include <string>

#include "tests/frontend/support.hpp"

namespace medc::test {
namespace {

using frontend::CauseId;

const std::string around_handler = R"(
protocol p(n = 5, t = 1, N = 1);
struct Pair { a: u8, b: u8 }
message M { s: u8, rows: list<u8, 4>, public p: u8, public shown: list<u8, 4> }
fn second(x, y) { return y; }
fn pick(c) { if c { return 1; } return 2; }
fn built(count) { var made: list<u8, 300>; for i in 0..count { made.push(i); } return made; }
agent() {}
mediator {
  var first: u8;
  var last: u8;
  fn leaves(c) { if c { return 1; } return 2; }
  on start { first = last; }
  on turn { stop; }
  on M(m) from who {
)";

frontend::Checked check_handler(const std::string& body) {
  return frontend::check_source("p.med", around_handler + body + "}}", library_options().check);
}

/// Of the last variable called `x` in a handler that must have no error.
std::string secrecy_of_x(const std::string& body) {
  const frontend::Checked checked = check_handler(body);
  if (!checked.program) return checked.diagnostics.render();
  const frontend::Secrecy secrecy = frontend::analyse_secrecy(*checked.program);
  const ir::Routine& handler = (*checked.program)[checked.program->mediator.on_message[0].routine];
  std::string verdict = "no x";
  for (const ir::VariableId id : handler.locals) {
    if ((*checked.program)[id].name != "x") continue;
    const frontend::Secrecy::Verdict& x = secrecy.variables[index_of(id)];
    verdict = x.length != CauseId::none ? "length" : x.value != CauseId::none ? "secret" : "public";
  }
  return verdict;
}

}  // namespace

TEST_CASE("secrets follow data and control, and no further") {
  const std::pair<const char*, const char*> cases[] = {
      {"public", "let x = m.p + who + tag + m.shown[0] + len(m.shown);"},
      {"secret", "let x = m.s + 1;"},
      {"secret", "let x = random(bool);"},
      {"public", "let x = reveal(m.s) * 2;"},
      {"secret", "let x = m.shown[m.s];"},
      {"secret", "let x = m.s > 0 ? 1 : 2;"},
      {"public", "let x = Pair { a: m.s, b: 1 }.b;"},
      {"public", "var y = m.s; y = 1; let x = y;"},
      {"secret", "var y = [m.s, 0]; y[1] = 1; let x = y[0];"},
      {"secret", "var x = [0, 0]; x[m.s] = 1;"},
      // Calls.
      {"public", "let y = second(m.p, m.s); let x = second(m.s, m.p);"},
      {"secret", "let y = second(m.s, m.p); let x = second(m.p, m.s);"},
      {"secret", "let x = pick(m.s > 0);"},
      {"secret", "let x = leaves(m.s > 0);"},
      {"public", "if m.s > 0 { let x = pick(m.p > 0) + leaves(m.p > 0) + len(built(m.p)); }"},
      // Conditions and exits.
      {"secret", "var x = 0; if m.s > 0 { x = 1; }"},
      {"public", "if m.s > 0 { var x = 0; for i in 0..m.p { x += 1; if x > 3 { break; } } }"},
      {"secret", "var x = 0; for i in 0..3 { x += 1; if m.s == i { break; } }"},
      {"public", "var x = 0; for i in 0..3 { x += 1; if m.s == i { continue; } }"},
      {"secret", "var x = 0; for i in 0..3 { if m.s == i { continue; } x += 1; }"},
      {"secret", "var x = 0; for i in 0..3 { x += 1; if m.s == i { continue; } break; }"},
      {"public", "var x = 0; for i in 0..3 { if m.s == i { break; } } x = 1;"},
      {"secret", "var x = 0; for row in m.rows { x += 1; }"},
      {"secret", "var x = 0; var y = 0; for i in 0..3 { x = y; y = m.s; }"},
      // State.
      {"public", "last += 1; let x = first;"},
      {"secret", "let x = first; last = m.s;"},
      {"secret", "let x = last; if m.s > 0 { return; } last = 1;"},
      {"public", "let x = last; if m.s > 0 { stop; } last = 1;"},
      // Lists.
      {"length", "let x = m.rows + 1;"},
      {"length", "let x = m.shown + m.rows;"},
      {"secret", "let x = m.shown + m.s;"},
      {"secret", "let x = m.shown > m.s ? m.shown : 0;"},
      {"length", "let x = m.s > 0 ? m.shown : [1];"},
      {"secret", "let x = m.rows[0..reveal(len(m.rows))];"},
      {"secret", "let x = m.rows[0..4];"},
      {"secret", "var x: list<u8, 2>; x.push(m.s);"},
      {"length", "var x: list<u8, 2>; if m.s > 0 { x = [1]; }"},
      {"length", "var x: [list<u8, 2>; 2]; x[m.s] = [1];"},
      {"public", "var x: list<u8, 2>; if m.s > 0 { let y = 1; } x.push(1);"},
      {"public", "let x = m.p; print(m.rows[0..m.s]); assert len(built(m.s)) == m.s;"},
  };
  for (const auto& [verdict, body] : cases) {
    const std::string handler = body;
    INFO(handler);
    CHECK(secrecy_of_x(handler) == verdict);
  }
}

TEST_CASE("loops that nest deeply are traced in few steps") {
  std::string body;
  constexpr int depth = 40;
  for (int i = 0; i < depth; ++i) body += "for i in 0..m.p { var y: u8; y = m.s; ";
  const frontend::Checked checked = check_handler(body + std::string(depth, '}'));
  CHECK_MESSAGE(checked.program.has_value(), checked.diagnostics.render());
}

}  // namespace medc::test
