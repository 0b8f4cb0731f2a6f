// Lists, slices and jumps in native code.

#include <algorithm>

#include <doctest/doctest.h>
#include <fmt/core.h>

#include "backend/llvm/jit.hpp"
#include "tests/backend/support.hpp"

namespace medc::test {
namespace {

void check_all_pass(const std::string& source) {
  const ir::Program program = checked_source(source);
  const auto results = backend::run_tests_in_clear(program, 1);
  REQUIRE_FALSE(results.empty());
  for (std::size_t i = 0; i < results.size(); ++i) {
    const backend::FailedAssertion failure = results[i].value_or(backend::FailedAssertion{});
    CHECK_MESSAGE(!results[i], program.tests[i].name, ": ", failure.text, ": ", failure.sides);
  }
}

std::string program_with_rows(std::uint32_t most) {
  return fmt::format(R"(
    protocol p(n = 5, t = 1, N = 1);
    struct Row {{ key: u32, price: u16 }}
    message Total {{ sum: u64 }}
    agent() {{}}
    mediator {{
      var rows: list<Row, {0}>;
      fn price_in(table: list<Row, {0}>, i: u32) -> u16 {{ return table.price[i]; }}
      on start {{
        for i in 0..{0} {{ rows.push(Row {{ key: i, price: i % 7 }}); }}
        var sum: u64;
        for i in 0..len(rows) {{
          var few: list<u16, {0}>;
          few.push(price_in(rows, i));
          rows[i].key = (few + 1)[0];
          sum = (sum + rows[i..len(rows)][0].key) as u64;
        }}
        send Total {{ sum }} to 0;
        stop;
      }}
    }})",
                     most);
}

}  // namespace

TEST_CASE("native lists, slices and columns hold what the manual says") {
  check_all_pass(R"(
    struct Row { key: i8, wide: uint<100> }
    struct Shelf { tag: u8, items: list<u16, 3> }
    fn three() -> list<u8, 5> { var l: list<u8, 5>; l.push(4); l.push(5); l.push(6); return l; }

    test "push and clear" {
      var l = three();
      l.push(7); l.push(8); l.push(9);
      assert len(l) == 5 && l[4] == 8;
      l.clear();
      var at = 0;
      assert len(l) == 0 && l[at] == 0;
      l[at] = 3;
      l.push(1);
      assert l[at] == 1 && l[at + 1] == 0;
    }
    test "slices" {
      var lo = 2;
      let tail = three()[lo..lo + 7];
      assert len(tail) == 3 && tail[0] == 6 && tail[1] == 0 && tail[2] == 0;
      assert len(three()[lo..1]) == 0 && three()[lo - 9..lo][1] == 5;
      let whole = three()[0..5];
      assert whole[2] == 6 && whole[3] == 0;
    }
    test "concat and resize" {
      let both = concat(three(), concat([1, 2], three()));
      assert len(both) == 8 && both[2] == 6 && both[3] == 1 && both[7] == 6;
      let cut = both as list<u8, 4>;
      assert len(cut) == 4 && cut[3] == 1;
    }
    test "element by element" {
      let sums = three() + [10, 20, 30, 40];
      assert len(sums) == 3 && sums[2] == 36;
      let chosen = three() > 4 ? three() * 2 : 1;
      assert len(chosen) == 3 && chosen[0] == 1 && chosen[2] == 12;
    }
    test "columns" {
      var rows: list<Row, 4>;
      rows.push(Row { key: -3, wide: 1 << 90 });
      rows.push(Row { key: 5, wide: 7 });
      let keys = rows.key;
      assert len(keys) == 2 && keys[0] == -3 && (rows.wide + rows.key)[0] == (1 << 90) - 3;
    }
    test "lists inside arrays and records" {
      var shelves: [Shelf; 2];
      for i in 0..4 { shelves[i].items.push(10 + i); shelves[i].items[0] += 1; }
      let copy = shelves;
      shelves[1].items.clear();
      assert copy[0].items[0] == 11 && copy[1].items[0] == 12 && len(copy[1].items) == 1;
      assert copy[0] == shelves[0] && copy[1] != shelves[1];
    }
    test "a large let keeps its value" {
      var big: [u32; 100];
      let before = big;
      for i in 0..100 { if i == 7 { big[i] = 1; } }
      assert before[7] == 0 && big[7] == 1;
    }
    test "break and continue" {
      var seen: list<u8, 20>;
      for i in 0..9 {
        if i == 1 { continue; }
        for j in 0..9 { if j == 2 { break; } seen.push(10 * i + j); }
        if i == 2 { break; }
      }
      assert len(seen) == 4 && seen[1] == 1 && seen[2] == 20 && seen[3] == 21;
    })");
}

TEST_CASE("states with equal lists have equal bytes, whatever the lists once held") {
  const auto code = backend::compile_mediator(checked_source(R"(
    protocol p(n = 5, t = 1, N = 9);
    struct Box { items: list<u8, 4> }
    message Fill { count: u8 }
    agent() {}
    mediator {
      var plain: list<u8, 4>;
      var boxes: [Box; 2];
      on Fill(m) {
        var made: list<u8, 4> = [9, 9, 9, 9];
        made.clear();
        for i in 0..4 { if i < reveal(m.count) { made.push(1); } }
        plain = made;
        boxes = [Box { items: made }; 2];
        boxes[1].items = made[0..len(made) - 1];
      }
      on idle { stop; }
    })"));
  const auto after = [&](const std::vector<BigInt>& counts) {
    backend::NativeMediator mediator(code);
    Recorder recorder;
    mediator.on_start(recorder);
    for (const BigInt& count : counts) mediator.on_message({0, leaves_of({count})}, 0, 1, recorder);
    return Bytes(mediator.state().begin(), mediator.state().end());
  };
  CHECK(after({4, 2}) == after({2}));
  CHECK(after({4, 0}) == after({}));
  CHECK(after({3}) != after({2}));
}

// One copy of the table for each row would take hours.
TEST_CASE("native code walks a million rows, and does not grow with them") {
  const ir::Program program = checked_source(program_with_rows(1'000'000));
  backend::NativeMediator mediator(backend::compile_mediator(program));
  Recorder recorder;
  mediator.on_start(recorder);
  // 142,857 times 1 + 2 + ... + 7, and 1 for the last row.
  CHECK(recorder.log.find("3999997") != std::string::npos);
  const auto lines = [](const ir::Program& p) {
    return std::ranges::count(backend::print_llvm(p), '\n');
  };
  CHECK(lines(program) == lines(checked_source(program_with_rows(100'000))));
}

}  // namespace medc::test
