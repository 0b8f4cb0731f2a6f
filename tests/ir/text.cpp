#include "ir/formats/formats.hpp"

#include <doctest/doctest.h>

#include "tests/ir/circuits.hpp"

namespace medc::test {
namespace {

std::string error_in(const std::string& text) {
  try {
    ir::from_text(text);
  } catch (const ir::TextError& error) {
    return std::to_string(error.line) + ":" + std::to_string(error.column) + ": " + error.what();
  }
  return "no error";
}

/// `statements` begin on line 5, in a function that has some wires already.
std::string error_in_message(const std::string& statements) {
  return error_in(circuit_text(
      R"(slot 0: public[1] as "s" message { %0: secret[4] = message %1: public[1] = sender )"
      "%2: secret[1] = gather %0[0] %3: secret[1] = product %2, %2 %4: secret[7] = uniform 101\n" +
      statements + " }"));
}

std::string with_replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

}  // namespace

TEST_CASE("the text form reads back unchanged") {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    Circuit circuit = seed % 3 == 0 ? random_circuit(seed) : random_circuit_with_tables(seed);
    circuit.slots[0].name = "a \"b\" \\ // é\n\x01";
    const std::string text = ir::to_text(circuit);
    const Circuit read = ir::from_text(text);
    CHECK(ir::to_text(read) == text);
    CHECK(text.starts_with(seed % 3 == 0 ? "mir 1" : "mir 3"));
    CHECK(read.slots[0].name == circuit.slots[0].name);
    const Wire last = circuit.turn.gates.size() - 1;
    CHECK(read.turn.gates[last].origin.line == circuit.turn.gates[last].origin.line);
  }
}

TEST_CASE("text that is cut short anywhere is refused") {
  const std::string text = ir::to_text(random_circuit(1));
  for (std::size_t length = 0; length + 1 < text.size(); length += 97) {
    CHECK_THROWS_AS(ir::from_text(text.substr(0, length)), ir::TextError);
  }
}

TEST_CASE("a damaged header gets a located error") {
  const std::string good = circuit_text("");
  CHECK(error_in(good) == "no error");
  CHECK(error_in("") == "1:1: expected `mir`, found the end of the text");
  CHECK(error_in("mir 5") == "1:1: this is version 5 of the text form, and medc reads 1 to 4");
  CHECK(error_in(with_replaced(good, "\"p\"", "\"p\\q\"")).starts_with("2:10: expected a string"));
  CHECK(error_in(with_replaced(good, "n 5", "n 99999999999")).starts_with("2:16: expected a num"));
  CHECK(error_in(with_replaced(good, "t 1", "t 5")).starts_with("2:18: n = 5 cannot bear t = 5"));
  CHECK(error_in(with_replaced(good, "N 2", "N 999999999")).starts_with("2:29: N must be at most"));
  CHECK(error_in(with_replaced(good, "101", "100")).starts_with("3:1: the field must be a prime"));
  CHECK(error_in(with_replaced(good, "m 4", "m 0")).starts_with("3:11: a message has from 1"));
  CHECK(error_in(good + "x") == "6:1: expected nothing after `end`, found \"x\"");
  CHECK(error_in(circuit_text("slot 0: secret[0] as \"s\"")).starts_with("4:1: a slot has"));
}

TEST_CASE("each flaw of a function gets a located error") {
  const std::pair<const char*, const char*> cases[] = {
      {"%5: secret[4] = ad %0, %0", "5:17: expected the name of a gate, found \"ad\""},
      {"%5: secret[4] = add %0, %5", "5:25: %5 is not defined above"},
      {"%4: public[1] = tag", "5:1: %4 is defined twice"},
      {"%5: secret[4] = add %0", "5:1: `add` takes 2 operands, not 1"},
      {"%5: secret[8] = add %0, %0", "5:1: this `add` has 4 lanes, not 8"},
      {"%5: secret[7] = add %0, %4", "5:1: 7 lanes do not split into parts of 4"},
      {"%5: public[4] = add %0, %1", "5:1: this wire is secret, not public"},
      {"%5: public[0] = iota", "5:1: a wire has from 1 to 1073741824 lanes"},
      {"%5: public[1] = constant 101", "5:1: 101 is not in the field"},
      {"%5: public[1] = constant -101", "5:1: -101 is not in the field"},
      {"%5: public[1] = constant 1/0", "5:26: a denominator must be above 0 and below the prime"},
      {"%5: public[1] = constant 1/101", "5:26: a denominator must be above 0 and below the prime"},
      {"%5: public[1] = constant 1/", "5:29: expected a number of up to 256 bits, found \"}\""},
      {"at \"p.med\":1 gadget compare", "5:21: expected a string as in JSON, found \"compare\""},
      {"input %5: secret[1]",
       "5:1: this is a selection from a circuit, and only a whole one can be read"},
      {"%5: public[1] = state 1", "5:1: there is no slot 1"},
      {"%5: secret[3] = sum %0", "5:1: 4 lanes do not split into parts of 3"},
      {"%5: secret[4] = gather %0[1 for 2 next 2] rows 2",
       "5:1: a piece reads lane 4 of a wire of 4 lanes"},
      {"%5: secret[2] = gather %0[0 for 2 by -1]",
       "5:1: a piece reads lane -1 of a wire of 4 lanes"},
      {"%5: secret[1] = uniform 1", "5:1: `uniform` takes one bound, from 2 to below 2^256"},
      {"%5: secret[1] = less %1, %2", "5:1: `less` works in the clear, but is given a secret"},
      {"%5: secret[2] = bits %2", "5:1: `bits` works in the clear, but is given a secret"},
      {"%5: secret[1] = select %2, %1, %1",
       "5:1: `select` works in the clear, but is given a secret"},
      {"%5: secret[1] = mul %2, %3", "5:1: a `product` gets here without a `reduce`"},
      {"%5: opened[1] = open_masked %3, %4", "5:1: a `product` gets here without a `reduce`"},
      {"%5: secret[1] = add %3, %1\nsend %5 to 0 if %1",
       "6:1: a `product` gets here without a `reduce`"},
      {"%5: secret[7] = uniform 100\n%6: opened[1] = open_masked %2, %5",
       "6:1: a mask must be a `uniform` whose bound is the prime"},
      {"%5: opened[4] = open_masked %0, %4", "5:1: a mask needs one value a lane"},
      {"%5: opened[1] = open_masked %2, %4\n%6: opened[1] = open_masked %1, %4",
       "6:1: this mask has masked another value already"},
      {"send %2 to 5 if %1", "5:1: there is no agent 5"},
      {"send %0 to 0 if %1", "5:1: a wire of 4 lanes is given where 1 are needed"},
      {"stop if %0", "5:1: a wire of 4 lanes is given where 1 are needed"},
      {"store %2 in 0", "5:1: slot 0 is public, but this wire is secret"},
      {"store %1 in 0\nstore %1 in 0", "6:1: slot 0 is stored twice"},
      {"check %3", "5:1: only `validate` has checks"},
      {"} turn {\n%0: public[1] = tag", "6:1: there is no `tag` in `turn`"},
      {"%5: secret[1] = mul %3, %1 %6: secret[1] = reduce %5 stop if %6", "no error"},
  };
  for (const auto& each : cases) CHECK(error_in_message(each.first) == each.second);
}

TEST_CASE("each flaw of a table or a block gets a located error") {
  // %5 is a secret table, %6 a public one, %7 is opened, and %8 holds unreduced products.
  const std::string wires =
      "%5: secret[1; 9] = resize %1, %2  %6: public[1; 9] = positions %1 "
      "%7: opened[1] = open_masked %2, %4  %8: secret[1; 9] = product %5, %5\n";
  const std::string unreduced = "a `product` gets here without a `reduce`";
  const std::string unmasked =
      "a mask must be a table exactly if its value is, so that each entry has its own";
  const std::pair<std::string, std::string> cases[] = {
      {"%9: secret[1] = add %5, %2", "this `add` is a table of up to 9 entries"},
      {"%9: secret[1; 9] = total %5", "this `total` is no table"},
      {"%9: secret[1] = total %2", "the last operand of `total` must be a table"},
      {"%9: public[1] = positions %1", "`positions` gives a table"},
      {"%9: public[1; 101] = positions %1",
       "the prime must be greater than the entries of a table that is counted or ordered"},
      {"%9: secret[1; 16777217] = random %1",
       "a table has at most 16777216 entries, with 68719476736 lanes in all"},
      {"%9: opened[1; 9] = positions %7", "the count of `positions` must be public, but is opened"},
      {"%9: secret[1; 9] = random %2", "the count of `random` must be public, but is secret"},
      {"%9: secret[1; 9] = resize %6, %2", "a count of entries has one lane, and is no table"},
      {"%9: secret[1; 1] = table %5[0]", "a `table` is made of wires that are no tables"},
      {"%9: secret[8] = flatten %5", "this `flatten` has 9 lanes, not 8"},
      {"%9: secret[1] = take %2, %5", "`take` works in the clear, but is given a secret"},
      {"%9: secret[1; 9] = put %1, %0, %5", "values of 4 lanes are put in a table of 1"},
      {"%9: secret[1; 9] = permute %2, %5", "an order is a table"},
      {"%9: secret[1; 9] = rank %8", unreduced},
      {"%9: secret[1; 9] = permute %8, %5", unreduced},
      {"%9: secret[1; 9] = unpermute %5, %8", unreduced},
      {"%9: public[1; 9] = reveal %1, %8", unreduced},
      {"%9: public[1] = reveal %7, %2", "the guard of `reveal` must be public, but is opened"},
      {"%9: public[1] = reveal %1, %2", "this `reveal` has no effect that records it"},
      {"%9: opened[1; 9] = open_masked %5, %4", unmasked},
      {"%9: public[1] = shown", "this `shown` has 0 lanes, not 1"},
      {"reveal %2 if %1", "this effect is for a `reveal` gate with the same guard"},
      {"shuffle %5 if %1", "this effect is for a `shuffle` gate"},
      {"send %5 to 0 if %1", "a table cannot be used here"},
      {"send %2 to 0 if %6", "a table cannot be used here"},
      {"stop if %6", "a table cannot be used here"},
      {"store %6 in 0", "a table cannot be used here"},
      {"while slot 1 at most 5 {}", "there is no slot 1"},
  };
  for (const auto& each : cases)
    CHECK(error_in_message(wires + each.first) == "6:1: " + each.second);
  CHECK(error_in_message(
            wires + "%9: secret[7; 9] = uniform %1, 101\n%10: opened[1; 9] = open_masked %2, %9") ==
        "7:1: " + unmasked);
  CHECK(error_in_message(wires + "%9: secret[1; 9] = put %7, %2, %5") == "no error");
  CHECK(error_in_message("then {} then {\nstop if %1 }") == "6:9: %1 is not defined above");
  CHECK(error_in_message("then {} then { then {\n%0: secret[1] = tag }}") ==
        "6:1: this wire is public, not secret");
  CHECK(error_in_message("then {}\nstop if %1").starts_with("6:1: expected `}` or another block"));
}

TEST_CASE("loops, shown lanes and `validate` have rules of their own") {
  const auto error = [](const std::string& body) { return error_in(circuit_text(body)); };
  for (const std::string type : {"secret[1]", "opened[1]", "public[2]", "public[1; 2]"}) {
    CHECK(error("slot 0: " + type + " as \"s\" turn {\nwhile slot 0 at most 1 {} }") ==
          "5:1: the slot of a loop must be public, with one lane, and no table");
  }
  CHECK(error("slot 0: public[1; 2] as \"s\" turn { %0: public[1] = iota\nstore %0 in 0 }") ==
        "5:1: a table is needed here");
  CHECK(error("shown 1 for 2, 2 for 1").starts_with("4:1: the lanes that are shown must ascend"));
  CHECK(error("shown 3 for 2").starts_with("4:1: the lanes that are shown must ascend"));
  CHECK(error("shown 0 for 1 validate {\n%0: public[1] = shown }") ==
        "5:1: there is no `shown` in `validate`");
  CHECK(error("validate {\nthen {} }") == "5:1: `validate` has no blocks");
  CHECK(error("validate { %0: public[1] = tag\n%1: public[1; 2] = positions %0 }") ==
        "5:1: a table of `validate` has a fixed number of entries");
  CHECK(error("validate { %0: secret[4] = message %1: secret[1; 4] = table %0[0 next 1] rows 4 "
              "check %1 }") == "no error");
  CHECK(error_in(with_replaced(circuit_text("idle { then { %0: public[1] = iota\nstop if %0 } }"),
                               "idles", "responsive"))
            .starts_with("5:1: `idle` stops"));
  std::string deep = "turn {";
  for (int level = 0; level < 100'000; ++level) deep += " then {";
  CHECK(error(deep).ends_with("blocks nest at most 1024 deep"));
}

TEST_CASE("gates keep the numbers that released generated code holds") {
  const std::vector<std::string_view> released{
      "constant", "iota",      "state",   "message", "sender", "tag",     "add",        "sub",
      "mul",      "product",   "reduce",  "select",  "gather", "sum",     "pack",       "less",
      "quotient", "remainder", "inverse", "bits",    "random", "uniform", "open_masked"};
  for (std::size_t number = 0; number < released.size(); ++number) {
    CHECK((name_of(static_cast<Op>(number)) == released[number]));
  }
}

}  // namespace medc::test
