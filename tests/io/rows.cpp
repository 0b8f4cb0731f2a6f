#include "tests/io/fixture.hpp"

namespace medc::test {

TEST_CASE_FIXTURE(InputFixture, "a row whose cells may have shifted is refused") {
  parameters({{"pay", u32()}});
  CHECK_SAYS(all("name,pay,note\na,46000,new\nb,57,700,\n"),
             "row 3 (agent 1): it has more cells than the header (4 against 3)");
  for (const char* table : {
           "name,pay,note\na,46,000,\nb,57,700,\n",
           "name,pay,note,\na,46000,,\nb,$57,700.00,,\n",
           "name,age,pay,note\na,30,46000,\nLee, J,40,57700,\n",
           "name;age;pay;note\na;30;46000;\nb;c;40;57700;\n",
       }) {
    CHECK_SAYS(all(table), "more cells than the header");
  }
  CHECK_SAYS(one("name,pay,note\nb,57,700,\n"), "more cells than the header");
  parameters({{"pay", scalar(Kind::fixed, 32, 8)}});
  CHECK_SAYS(one("name,pay,note\nb,19,5,\n"), "more cells than the header");
}

TEST_CASE_FIXTURE(InputFixture, "a number cut in two is found in a row that fits the header") {
  parameters({{"pay", u32()}});
  CHECK_SAYS(all("name,pay,note\na,46000\nb,57,700\n"),
             "row 3 (agent 1): it has more cells than another row");
  CHECK_SAYS(all("name,pay,note\na,$46,000.00\nb,$57,700.00\nc,$500.00\n"), "row 2 (agent 0)");
  CHECK_SAYS(all("rent,pay,note\n900,5\n1,200,6\n"), "more cells than another row");
  CHECK_SAYS(notes("name,pay,note\na,46,000\nb,57,700\n"), "row 2, 3: two cells that could be one");
  CHECK_SAYS(notes("name,pay,note\na,46,000\nb,500,\n"), "row 2: two cells that could be one");
  CHECK(all("id,pay,note\n1,500\n2,600,new\n") == R"({"pay": 500}{"pay": 600})");
  for (const char* table : {"id,pay\n1,500\n2,600\n", "pay,rent\n46,900\n57,1200\n"}) {
    CHECK(notes(table).empty());
  }
}

TEST_CASE_FIXTURE(InputFixture, "a delimiter that only ends a row is harmless") {
  parameters({{"pay", u32()}});
  for (const char* table : {"pay,note\n57,new,\n4600,\n", "name,pay\na,57,,\nb,4600\n"}) {
    CHECK(all(table) == R"({"pay": 57}{"pay": 4600})");
    CHECK(notes(table).empty());
  }
  const std::string padded = "pay,age\n57,700,\n4600,30,\n";
  CHECK(all(padded) == R"({"pay": 57}{"pay": 4600})");
  CHECK_SAYS(notes(padded), "each row has more cells than the header");
  CHECK(all("id,pay,age\n1,57,7,\n2,9,7,\nSource: payroll\n") == R"({"pay": 57}{"pay": 9})");
}

TEST_CASE_FIXTURE(InputFixture, "a row that lacks cells is noted") {
  parameters({{"pay", u32()}});
  const std::string table = "age,pay,bonus\n30,46000,5\n57700,6\n";
  CHECK_SAYS(notes(table), "row 3: there are fewer cells than the header has");
}

TEST_CASE_FIXTURE(InputFixture, "agents' numbers are followed wherever their records stand") {
  parameters({{"x", u32()}});
  for (const char* text :
       {"agent,x\n1.0,9\n0.0,7\n", "agent,x\n5,1\n6,1\n1,9\n0,7\nTotal,18\n",
        "{\n\"agent\": 1,\n\"x\": 9\n} /* next */\n{\n\"agent\": 0, \"x\": 7} // last"}) {
    CHECK(all(text) == R"({"x": 7}{"x": 9})");
  }
  CHECK_SAYS(notes("agent,x\n1,9\n,7\n"), "does not hold each of 0 to 1 once");
  CHECK_SAYS(notes("Agent %,x\n1,9\n0,7\n"), "\"Agent %\" is taken to number the agents");
  CHECK_SAYS(notes(R"([{"Agent?": 1, "x": 9}, {"Agent?": 0, "x": 7}])"), "\"Agent?\" is taken");
  CHECK(notes("Agent,x\n1,9\n0,7\n").empty());
}

}  // namespace medc::test
