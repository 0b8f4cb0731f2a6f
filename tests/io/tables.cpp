// Lists, and tables that have a row for each element.

#include <doctest/doctest.h>

#include <string>
#include <vector>

#include "contract/values/contents.hpp"
#include "runtime/io/input_arguments.hpp"
#include "tests/io/fixture.hpp"
#include "tests/support/shell.hpp"

namespace medc::test {
namespace {

struct TableFixture : InputFixture {
  TypeId row() { return structure("Row", {{"key", u32()}, {"price", u32()}}); }

  /// An argument with "@" for the folder of the files.
  std::string in_folder(std::string argument) const {
    return argument.replace(argument.find('@'), 1, shell.path(""));
  }

  /// The inputs as JSON and then the notes, or the error. They are all agents', or agent 0's.
  std::string gathered(std::vector<std::string> arguments, bool all = true) const {
    for (std::string& argument : arguments) argument = in_folder(argument);
    try {
      rt::Inputs inputs;
      if (all) inputs = rt::gather_inputs(protocol, arguments);
      if (!all) inputs.values = {rt::gather_input(protocol, arguments, inputs.notes, 0)};
      std::string text;
      for (AgentId agent = 0; agent < inputs.values.size(); ++agent) {
        const TypeId type = protocol.schema.group_of(agent).inputs_type;
        REQUIRE(inputs.values[agent].size() == protocol.schema.types[type].leaves);
        CHECK(is_value_of(protocol.schema.types, type, protocol.settings().prime,
                          inputs.values[agent]));
        text += rt::value_to_json(protocol.schema, type, inputs.values[agent]);
      }
      for (const std::string& note : inputs.notes) text += "\n" + note;
      return text;
    } catch (const rt::InputError& error) {
      return error.what();
    }
  }

  Shell shell;
};

TEST_CASE_FIXTURE(TableFixture, "a list is a JSON array, and is empty if it is left out") {
  parameters({{"x", list(u32(), 3)}});
  CHECK(rt::parse_input(protocol, R"({"x": [7, 9]})", "f") == Value{{2}, {7}, {9}, {0}});
  CHECK(json("[1, 2, 3]") == "[1, 2, 3]");
  for (const char* empty : {"{}", "[{}]", "[]", R"({"x": []})", R"({"x": null})", "x\n"}) {
    CHECK(one(empty) == "[]");
  }
  CHECK(rt::read_input(protocol, "") == Value(4));
  CHECK_SAYS(json("[1, 2, 3, 4]"), "'x': its length is 4; expected an array of at most 3");
  CHECK_SAYS(json("[1, -2]"), "'x[1]': it is out of range");
  CHECK_SAYS(notes(R"([{"y": [1]}, {}])"), "no key is named \"x\", so that list is empty");
  CHECK(notes(R"([{"x": [1]}, {"agent": null}])").empty());
}

TEST_CASE_FIXTURE(TableFixture, "an agent that has only lists needs no record") {
  parameters({{"x", list(u32(), 3)}, {"y", list(u32(), 1)}});
  const std::string none = R"({"x": [], "y": []})";
  const std::string some = R"({"x": [5], "y": []})";
  CHECK(all(R"([{"x": [5]}])") == some + none);
  CHECK(all(R"([{"agent": 1, "x": [5]}])") == none + some);
  CHECK(all("agent,x\n1,5\n") == none + some);
  CHECK_SAYS(all("a,b\n1,5\n"), "no column is named 'x'");
  CHECK_SAYS(all("x[0],x[1],y\n1,5,6\n"), "the list 'x' takes one column");
  parameters({{"x", list(u32(), 3)}, {"y", u32()}});
  CHECK(all("y\n1\n2\n") == R"({"x": [], "y": 1}{"x": [], "y": 2})");
  CHECK_SAYS(all("y\n1\n"), "each of the 2 agents needs one");
}

TEST_CASE_FIXTURE(TableFixture, "a list in one cell is refused where it could be one number") {
  parameters({{"x", list(u32(), 3)}});
  CHECK(cell("1 2 3") == "[1, 2, 3]");
  CHECK(cell("46 500;3000") == "[46500, 3000]");
  CHECK_SAYS(cell("1,200"), "could be one number");
}

TEST_CASE_FIXTURE(TableFixture,
                  "the only parameter reads from a table with a row for each element") {
  const std::string two = R"([{"key": 1, "price": 1200}, {"key": 2, "price": 30}])";
  for (const TypeId type : {list(row(), 3), array(row(), 2)}) {
    parameters({{"x", type}});
    CHECK(one("key,price\n1,1200\n2,30\n") == two);
    CHECK(one("Prices\n\nnote;Price;KEY\na;1 200;1\nb;30;2\n") == two);
    CHECK(one(two) == two);
    CHECK(one("// Prices\n" + two) == two);
    CHECK(one("```csv\nkey,price\n1,1200\n2,30\n```\n") == two);
    CHECK_SAYS(one("key,price\n1,1200\n2,-3\n"), "f: row 3, column 'price': it is out of range");
    CHECK_SAYS(one("key,price\n1,1,200\n2,3\n"), "row 2: it has more cells than the header");
    CHECK_SAYS(one("key,cost\n1,1\n2,3\n"), "no column is named 'price'");
    CHECK_SAYS(one("key,price\n1,1\n2,2\n3,3\n4,4\n"), "there are too many rows, since 'x' holds");
  }
  CHECK_SAYS(one("key,price\n1,1\n"), "it has 1 row, but 'x' holds exactly 2");
  CHECK(one("x[0].key,x[0].price,x[1].key,x[1].price\n1,1200,2,30\n") == two);
}

TEST_CASE_FIXTURE(TableFixture, "scalars and arrays of them fill a table under any header") {
  parameters({{"x", list(u32(), 3)}});
  for (const char* text : {"x\n4\n5\n", "age\n4\n5\n", "4\n5\n", "id,x\n0,4\n1,5\n", "[4, 5]"}) {
    CHECK(one(text) == "[4, 5]");
  }
  CHECK_SAYS(one("4O\n5\n"), "row 1, column 'x': it is not a number");
  CHECK_SAYS(one("a,b\n1,2\n3,4\n"), "no column is named 'x'");
  parameters({{"x", list(move(), 3)}});
  CHECK(one("dare\nswerve\n") == R"(["Dare", "Swerve"])");
  parameters({{"x", array(array(scalar(Kind::fixed, 16, 4), 2), 2)}});
  for (const char* text : {"a,b\n1.5,2\n-3,4\n", "1,5;2\n-3;4\n", "x[1],x[0]\n2,1.5\n4,-3\n"}) {
    CHECK(one(text) == "[[1.5, 2.0], [-3.0, 4.0]]");
  }
}

TEST_CASE_FIXTURE(TableFixture, "tables by name combine with a file for the rest") {
  parameters({{"keys", list(u32(), 3)}, {"limit", u32()}, {"prices", array(u32(), 2)}});
  shell.write("t.csv", "keys,prices\n1,10\n2,20\n");
  shell.write("rest.json", R"({"limit": 7, "keys": [9]})");
  shell.write("keys=whole.json", R"({"limit": 7, "prices": [1, 2]})");
  CHECK(gathered({"keys=@t.csv", "@rest.json", "prices=@t.csv"}, false) ==
        R"({"keys": [1, 2], "limit": 7, "prices": [10, 20]})");
  CHECK(gathered({"@keys=whole.json"}, false) == R"({"keys": [], "limit": 7, "prices": [1, 2]})");
  CHECK_SAYS(gathered({"prices=@t.csv"}, false), "needs \"keys\", \"limit\"");
  CHECK_SAYS(gathered({"limit=@t.csv"}, false), "those are \"keys\", \"prices\"");
  CHECK_SAYS(gathered({"keys=@t.csv", "keys=@t.csv"}, false), "gives the same input");
}

TEST_CASE_FIXTURE(TableFixture, "a table goes to one agent, to each, or where its rows say") {
  parameters({{"x", list(u32(), 3)}});
  shell.write("t.csv", "x\n4\n5\n");
  shell.write("shared.csv", "agent,x\n1,4\n0,5\n1,6\n");
  shell.write("wrong.csv", "agent,x\n2,4\n");
  CHECK(gathered({"1:x=@t.csv"}) == R"({"x": []}{"x": [4, 5]})");
  CHECK(gathered({"1:@t.csv"}) == R"({"x": []}{"x": [4, 5]})");
  CHECK_SAYS(gathered({"x=@t.csv"}), R"({"x": [4, 5]}{"x": [4, 5]})");
  CHECK_SAYS(gathered({"x=@t.csv"}), "each agent with 'x' gets all of it");
  CHECK(gathered({"x=@shared.csv"}) == R"({"x": [5]}{"x": [4, 6]})");
  CHECK(gathered({"@shared.csv"}) == R"({"x": [5]}{"x": [4, 6]})");
  CHECK(gathered({"x=@shared.csv", "0:x=@t.csv"}) == R"({"x": [4, 5]}{"x": [4, 6]})");
  CHECK(gathered({"@t.csv"}) == R"({"x": [4]}{"x": [5]})");
  CHECK_SAYS(gathered({"x=@wrong.csv"}), "row 2, column 'agent': it names no agent");
  CHECK_SAYS(gathered({"2:x=@t.csv"}), "numbered from 0 to 1");
  CHECK_SAYS(gathered({"bank:x=@t.csv"}), "write an agent's number");
}

TEST_CASE_FIXTURE(TableFixture, "a long table reads alike from CSV and from JSON") {
  constexpr std::uint64_t rows = 100'000;
  parameters({{"x", list(row(), rows + 1)}});
  std::string table = "key,price\n";
  Value expected{{rows}};
  for (std::uint64_t i = 0; i < rows; ++i) {
    table += std::to_string(i) + "," + std::to_string(i * 7919 % 1000) + "\n";
    expected.insert(expected.end(), {{i}, {i * 7919 % 1000}});
  }
  expected.resize(expected.size() + 2);
  CHECK((rt::parse_input(protocol, table, "f") == expected));
  const std::string text =
      rt::value_to_json(protocol.schema, protocol.schema.groups[0].inputs_type, expected);
  CHECK((rt::parse_input(protocol, text, "f") == expected));
}

TEST_CASE_FIXTURE(TableFixture, "a list's count and padding are part of what makes it a value") {
  const TypeId type = list(scalar(Kind::signed_integer, 4), 2);
  const auto holds = [&](const Value& value) {
    return is_value_of(protocol.schema.types, type, protocol.settings().prime, value);
  };
  CHECK(holds({{1}, BigInt(-8).to_words(), {0}}));
  CHECK_FALSE(holds({{1}, {8}, {0}}));
  CHECK_FALSE(holds({{1}, {7}, {1}}));
  CHECK_FALSE(holds({{3}, {0}, {0}}));
  CHECK_FALSE(holds({{0, 1}, {0}, {0}}));
}

}  // namespace
}  // namespace medc::test
