// What the checker puts into the typed program, where no run shows it.

#include <doctest/doctest.h>

#include <string>
#include <vector>

#include "frontend/base/walk.hpp"
#include "tests/frontend/support.hpp"

namespace medc::test {
namespace {

/// A protocol whose agents do nothing, with these declarations and this `on start` of the mediator.
ir::Program checked_with(const std::string& declarations, const std::string& start) {
  frontend::Checked checked =
      frontend::check_source("typed.med",
                             "protocol typed(n = 5, t = 1, N = 1); agent() {}" + declarations +
                                 "mediator { on start {" + start + "stop; } }",
                             library_options().check);
  REQUIRE_MESSAGE(checked.program.has_value(), checked.diagnostics.render());
  return std::move(*checked.program);
}

template <class Action>
std::size_t count_in_mediator(const ir::Program& program) {
  return frontend::stmts_of_role<Action>(program, program.mediator).size();
}

}  // namespace

TEST_CASE("public kinds are listed in order, whichever is resolved first") {
  const ir::Program program = checked_with(
      "type First = C; public message A { x: u8 } message B { public: u8 }"
      "message C { x: u8, public y: u8, public public: bool }",
      "");
  REQUIRE(program.public_kinds.size() == 2);
  CHECK(program.public_kinds[0].kind == 0);
  CHECK(program.public_kinds[0].members.empty());
  CHECK(program.public_kinds[1].kind == 2);
  CHECK(program.public_kinds[1].members == std::vector<std::uint32_t>{1, 2});
}

TEST_CASE("a condition on constants is computed only if that is quick, or is needed") {
  const std::string last = "fn last(length) { return [7; length][length - 1]; }";
  const auto branches = [&](const std::string& start) {
    const ir::Program program = checked_with(last, start);
    CHECK(program.constants.empty());
    return count_in_mediator<ir::If>(program);
  };
  CHECK(branches("if last(10) == 7 { print(1); }") == 0);
  CHECK(branches("if last(1_000_000) == 7 { print(1); }") == 1);
  CHECK(branches("if last(100_000) == 7 { print(1); } else { nonsense(); }") == 0);
}

TEST_CASE("a call is kept for what it prints, asserts or reveals, and only then") {
  const auto calls = [](const std::string& body) {
    const std::string functions = "fn inner(x) {" + body + "} fn outer(x) { inner(x); }";
    return count_in_mediator<ir::Evaluate>(checked_with(functions, "outer(random(u8));"));
  };
  CHECK(calls("let y = x;") == 0);
  CHECK(calls("print(x);") == 1);
  CHECK(calls("assert x > 0;") == 1);
  CHECK(calls("let y = reveal(x);") == 1);
  CHECK(count_in_mediator<ir::If>(
            checked_with("fn yes() { print(1); return true; }", "if yes() { print(2); }")) == 1);
}

TEST_CASE("an assertion on its counter does not unroll a long loop") {
  const ir::Program program = checked_with("", "for i in 0..1_000_000 { assert i >= 0; }");
  CHECK(count_in_mediator<ir::For>(program) == 1);
  CHECK(count_in_mediator<ir::Assert>(program) == 1);
}

}  // namespace medc::test
