// Long loops and tables: each gives what the trusted mediator gives, and takes the form that the
// manual promises.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <random>

#include "backend/llvm/jit.hpp"
#include "tests/lower/harness.hpp"

namespace medc::test {
namespace {

constexpr int loop_length = 300;

enum class LoopForm : std::uint8_t { wide, kept };

struct LoopCase {
  const char* name;
  LoopForm form;
  /// It works on `m.x`, `m.k` and the public `k`, and leaves its result in `r` and `out`.
  const char* body;
};

constexpr auto loop_cases = std::to_array<LoopCase>({
    {"a total", LoopForm::wide, "for i in 0..L { r += m.x[i] * i; }"},
    {"a total that wraps", LoopForm::wide,
     "var s: u8 = 7; for v in m.x { if v > 9 { s = (s + v * 3) as u8; } } r = s;"},
    {"a total in the field", LoopForm::wide,
     "var s: field; for v in m.x { s += (v as field) * 0x7fff_ffff_ffff_fff; } r = s as u16;"},
    {"prefix sums of prefix sums", LoopForm::wide,
     "var a = 0; var b = 0; for i in 0..L { a += m.x[i]; b += a; out[i] = b as u16; } r = a;"},
    {"the previous element", LoopForm::wide,
     "var last = 5; for i in 0..L { out[i] = last; last = m.x[i]; } r = last;"},
    {"an update in place", LoopForm::wide,
     "out = m.x; for i in 1..k { if out[i] < m.k { continue; } out[i] += 1; }"},
    {"writes that never meet", LoopForm::wide,
     "for i in 0..k / 2 { out[2 * i] = m.x[i]; out[2 * i + 1] = out[2 * i] + 1; }"},
    {"writes that meet, of which the last wins", LoopForm::wide,
     "for i in 0..L { out[i / 3] = m.x[i]; }"},
    {"heavy work into a short array", LoopForm::wide,
     "var y: [u8; 200]; for i in 0..k % 200 { y[i] = m.x[i] / 3; y[i] ^= 5; } out = (y as [u8; L]) "
     "as [u16; L];"},
    {"a short histogram", LoopForm::wide,
     "var h = [0; 5]; for v in m.x { h[v % 8] += 1; } r = h[0] + 1000 * h[4];"},
    {"a long histogram", LoopForm::wide,
     "var h = [0; 400]; for i in 0..k { h[m.x[i] + i] += 1; } r = h[200] + 1000 * h[m.k];"},
    {"flags that are only set or only cleared", LoopForm::wide,
     "var small = true; var seen = m.k > 250; for i in 0..k { out[i] = small + 2 * seen;"
     "small = small && m.x[i] < 250; if m.x[i] == m.k { seen = true; } } r = small + 2 * seen;"},
    {"a short inner loop with a public bound", LoopForm::wide,
     "for i in 0..L { for j in 0..i % 3 { out[i] += m.x[i + j]; } }"},
    {"a sliding window", LoopForm::wide,
     "for i in 2..k { for j in i - 2..i + 1 { out[i] += m.x[j]; } }"},
    {"pushes under a public condition", LoopForm::wide,
     "var a: list<u8, L>; for i in 0..k { a.push(m.x[i]); if i % 3 == 0 { a.push(1); } }"
     "r = len(a); out = a[0..L];"},
    {"a slice and a joined list", LoopForm::wide,
     "let a = concat(m.x[k / 2..k], m.x[0..3]); r = len(a); out = (a * 2)[0..L];"},
    {"secret indices", LoopForm::wide,
     "out = m.x; out[m.k * 2] += 5; out[m.k] = 1; r = out[m.k - 9] + m.x[m.k + 100];"},
    {"a sort under a secret condition", LoopForm::wide,
     "if m.k > 99 { out = sort_by_key(m.x % 7 - 3, m.x); }"},
    {"a sort of public values under a secret condition", LoopForm::wide,
     "if m.k > 99 { let s = sort((indices(L) + k) % 7); for i in 0..s[100] { r += m.x[i]; } }"},
    {"a reveal in each iteration", LoopForm::wide,
     "for i in 0..k { if reveal(m.x[i] > 99) { r += i; } }"},
    {"a recurrence", LoopForm::kept, "for i in 0..k { r = (r * 3 + m.x[i]) % 1024; }"},
    {"a neighbour that was just written", LoopForm::kept,
     "out = m.x; for i in 1..k { out[i] = (out[i] + out[i - 1]) as u8; }"},
    {"a flag that is set and cleared", LoopForm::kept,
     "var odd = false; for i in 0..k { if m.x[i] > 99 { odd = !odd; } out[i] = odd as u8; }"},
    {"a write that is read and then undone", LoopForm::kept,
     "out = m.x; for i in 0..k { let old = out; out[i] = 999; r += out[i + 1]; out = old; }"},
    {"a neighbour in a table of zeros", LoopForm::kept,
     "for i in 1..k { out[i] = (out[i - 1] + m.x[i]) as u16; }"},
    {"sums that meet in a table of zeros", LoopForm::kept,
     "for i in 0..k { out[i / 2] = (out[i / 2] + m.x[i]) as u16; }"},
    {"a neighbour whose range would decide a comparison", LoopForm::kept,
     "out = m.x; for i in 1..k { out[i] = out[i - 1] > 255 ? 7 : 999; }"},
    {"a zero over another iteration's write", LoopForm::kept,
     "for i in 0..k { out[i] = m.x[i]; out[i / 2] = 0; }"},
    {"a neighbour in a short array of zeros", LoopForm::kept,
     "var y: [u8; 200]; for i in 1..k % 200 { y[i] = y[i - 1] ^ m.x[i]; } r = y[20];"},
    {"a secret break", LoopForm::kept,
     "for i in 0..k { if m.x[i] > 250 { break; } r += 1; out[i] = 2; }"},
    {"a revealed break", LoopForm::kept,
     "for i in 0..k { if reveal(m.x[i] > 250) { break; } r += m.x[i]; }"},
    {"a return from within two loops", LoopForm::kept, "r = find(m.x, k % 7, m.k);"},
    {"a kept loop around a wide one", LoopForm::kept,
     "out = m.x; for step in 0..k % 4 { let s = sum(out); for i in 0..L { out[i] = (out[i] + s) as "
     "u8; } }"},
});

Function function_of(const LoopCase& loop, int length) {
  return Function(
      {.inputs = "x: [u8; L], k: u8",
       .outputs = "r: u32, out: [u16; L]",
       .answer = "r: r as u32, out",
       .body = std::string("let k = tag % (L + 1); var r = 0; var out: [u16; L];\n") + loop.body,
       .declarations =
           "import std.array; import std.sort; const L = " + std::to_string(length) + R"(;
fn find(values, rounds, wanted) {
  for round in 0..rounds {
    for i in round..9 * rounds { if values[i] % 16 == (wanted + round) % 16 { return 100 * round + i; } }
  }
  return 999;
})"});
}

struct Answer final : backend::MediatorEffects {
  void send(AgentId /*recipient*/, const Message& message) override {
    leaves.clear();
    for (const Scalar& leaf : message.fields) leaves.push_back(BigInt::from_unsigned_words(leaf));
  }
  void stop() override {}
  Scalar random_below(const Scalar& /*bound*/) override { return {}; }

  Numbers leaves;
};

}  // namespace

TEST_CASE("long loops agree with the trusted mediator, and are wide where they can be") {
  std::mt19937_64 random(1);
  for (const LoopCase& loop : loop_cases) {
    INFO(std::string(loop.name));
    Function function = function_of(loop, loop_length);
    CHECK(function.circuit().after(Phase::message).empty() == (loop.form == LoopForm::wide));
    const auto code = backend::compile_mediator(function.program());
    for (const std::uint32_t tag : {loop_length + 1, 47, loop_length - 1}) {
      Numbers inputs;
      Message message{function.program().upstream[0], {}};
      for (int leaf = 0; leaf <= loop_length; ++leaf) {
        inputs.emplace_back(random() % 256);
        message.fields.push_back(inputs.back().to_words());
      }
      Answer expected;
      backend::NativeMediator mediator(code);
      mediator.on_start(expected);
      mediator.on_message(message, 0, tag, expected);
      CHECK(to_text(function(inputs, 0, tag)) == to_text(expected.leaves));
    }
  }
}

TEST_CASE("the circuits of the sort and the regression do not grow with their tables") {
  for (const auto& [file, constant] : {std::pair("rows", "LEN"), std::pair("regress", "ROWS")}) {
    const auto gates_at = [path = "bench/workloads/" + std::string(file) + ".med",
                           name = constant](const char* length) {
      const frontend::Compiled compiled = compile_path(path, {{name, length}});
      std::size_t gates = 0;
      for_each_function(
          *compiled.circuit, Phase::message,
          [&](const medc::Function& function, double /*runs*/) { gates += function.gates.size(); });
      return gates;
    };
    // Wider sums take a few more levels of comparison.
    CHECK(gates_at("1_048_576") <= gates_at("1_024") * 5 / 4);
  }
}

TEST_CASE("a loop may run more often than any circuit could be long") {
  const Function function(
      {.inputs = "x: field",
       .outputs = "y: field",
       .answer = "y",
       .body = "var y = m.x; for i in 0..1_000_000_000_000 { y = y * y + 1; }"});
  CHECK(function.cost().mul == 1'000'000'000'000);
}

TEST_CASE("the iterations of a long loop share their rounds, unless they wait for each other") {
  const auto function_with = [](const std::string& body) {
    return Function({.inputs = "x: [u8; 9000]",
                     .outputs = "r: u16",
                     .answer = "r",
                     .body = body,
                     .declarations = "fn find(x) { for i in 0..len(x) { if x[i] > 250 { return i; "
                                     "} } return 0; }"});
  };
  CHECK(function_with("let r = find(m.x);").depth() < 100);
  CHECK(function_with("var p: field = 1; for v in m.x { p *= (v < 9) as field + 1; }"
                      "let r = p as u16;")
            .depth() < 100);
  const Function waiting = function_with("var r = 0; for v in m.x { r = (r * r + v) % 256; }");
  CHECK_FALSE(waiting.circuit().after(Phase::message).empty());
}

TEST_CASE("kept loops may be nested deeply") {
  std::string body = "var y = m.x;";
  for (int level = 0; level < 14; ++level) {
    body += fmt::format("var z{0}: field = 1; for i{0} in 0..tag % 3 {{ z{0} *= y;", level);
  }
  body += "y = y * y + z0 + z13;" + std::string(14, '}');
  Function function({.inputs = "x: field", .outputs = "y: field", .answer = "y", .body = body});
  CHECK(to_text(function({5}, 0, 1)) == "35");
}

TEST_CASE("a typed total wraps once, where it is used") {
  const auto depth_for = [](const std::string& count) {
    return Function({.inputs = "x: [u16; " + count + "]",
                     .outputs = "s: u16",
                     .answer = "s",
                     .body = "var s: u16; for v in m.x { if v > 9 { s = (s + v * v) as u16; } }"})
        .depth();
  };
  CHECK(depth_for("100") == depth_for("2"));
}

TEST_CASE("a regression in natural fixed-point code takes few rounds") {
  CHECK(costs(*compile_path("tests/lower/logreg.med").circuit).depth < 1000);
}

TEST_CASE("truncating a table and clamping it take one mask") {
  const Function function({.inputs = "x: [fixed<20, 16>; 1000], w: fixed<24, 16>",
                           .outputs = "y: [fixed<20, 16>; 1000]",
                           .answer = "y: clamp(m.x * m.w + 0.5, 0.0, 1.0)",
                           .declarations = "import std.math;"});
  CHECK(function.cost().opened == 1000);
}

}  // namespace medc::test
