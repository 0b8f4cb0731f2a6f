#include "tests/io/fixture.hpp"

namespace medc::test {
namespace {

std::string widened(const std::string& ascii, std::size_t width, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) {
    std::string unit(width, '\0');
    (big_endian ? unit.back() : unit.front()) = c;
    bytes += unit;
  }
  return bytes;
}

}  // namespace

TEST_CASE_FIXTURE(InputFixture, "files as people save them read like clean ones") {
  parameters({{"max_bid", u32()}, {"keen", scalar(Kind::boolean)}});
  const std::string csv = "max_bid,keen\r\n7,true\r\n9,false\r\n";
  const std::string json = R"([{"max_bid": 7, "keen": true}, {"max_bid": 9, "keen": false}])";
  const std::vector<std::string> files = {
      csv,
      json,
      "\xef\xbb\xbf" + csv,
      "\xef\xbb\xbf" + json,
      "\xff\xfe" + widened(csv, 2, false),
      "\xfe\xff" + widened(json, 2, true),
      widened(csv, 2, true),
      widened(json, 4, false),
      "name,max_bid,keen\nZo\xeb,7,true\n\x81\x8d,9,false",
      "max_bid;keen\r7;true\r9;false\r",
      "sep=;\nKEEN ; Max Bid\n TRUE ; 7\n;\n\nFALSE;9;\n",
      "Bids, third quarter\n\nmax_bid\tkeen\n7\ttrue\n# checked\n9\tfalse\n",
      "note,max_bid,keen\n\"a, \"\"b\"\"\nc\",\"7\",true\n,9,false\n",
      "agent,max_bid,keen\n1,9,false\n0,7,true\n",
      "{\"MaxBid\": \"7\", \"keen\": true, \"other\": []}\n\n{\"max_bid\": 9, \"keen\": false}\n",
      "// bids\n" + json,
      "```json\n" + json + "\n```\n",
      R"([{"max_bid": 7, "keen": true, "a": [1, 2,], }, {"keen": false, "max_bid": 9,},])",
      "ｍａｘ＿ｂｉｄ,keen\n７,Y\n９,ｎｏ\n",
      "// a\n{\"max_bid\": 7, \"keen\": true}\n// b\n{\"max_bid\": 9, \"keen\": false}",
  };
  for (const std::string& file : files) {
    CHECK(all(file) == R"({"max_bid": 7, "keen": true}{"max_bid": 9, "keen": false})");
  }
}

TEST_CASE_FIXTURE(InputFixture, "a title that is a parameter's name is not the header") {
  parameters({{"salary", u32()}});
  CHECK(all("Salary\nyear,salary\n2020,7\n2021,9\n") == R"({"salary": 7}{"salary": 9})");
}

TEST_CASE_FIXTURE(InputFixture, "arrays and structs take one column or one per part") {
  parameters({{"x", structure("Order", {{"price", u32()}, {"lots", array(u32(), 2)}})}});
  const std::string order = R"({"price": 5, "lots": [1, 2]})";
  CHECK(one("x.price,x.lots[0],x.lots[1]\n5,1,2\n") == order);
  CHECK(one("X lots 1,X lots 0,X price\n2,1,5\n") == order);
  CHECK(one("x.price,x.lots\n5,1 2\n") == order);
  CHECK(one("x.price,x.lots\n5,\"[1, 2]\"\n") == order);
  CHECK(one("x;y\n" + order + ";0\n") == order);
  CHECK_SAYS(one("x.price,x.lots\n5,1 2 3\n"), "column 'x.lots': its length is 3");
  CHECK_SAYS(one("x.price,x.lots[0]\n5,1\n"), "no column is named 'x.lots[1]'");
  CHECK_SAYS(one("x.price,x.lots[0],x.lots[1],x.lots[2]\n5,1,2,3\n"), "has length 2");
  CHECK_SAYS(json(R"({"price": 5, "lots": [1, -2]})"), "parameter 'x.lots[1]'");
}

TEST_CASE_FIXTURE(InputFixture, "an error names the place and the range, and never the value") {
  parameters({{"value", u32()}});
  CHECK(all(R"([{"value": 1}, {"value": -77}])") ==
        "f: agent 1, parameter 'value': it is out of range; expected an integer from 0 to "
        "4294967295");
  CHECK(all("title\nvalue\n1\n\n77.5\n") ==
        "f: row 5 (agent 1), column 'value': it is a fraction; expected an integer from 0 to "
        "4294967295");
  CHECK(all("[{\"value\": 1},\n {\"value\": 77x}]") == "f:2:14: not valid JSON: invalid literal");
  CHECK_SAYS(all(R"([{"value": 1}, {"valeu": 2}])"), "missing among the keys \"valeu\"");
  CHECK_SAYS(all(R"([{"value": 1}, {"value": 2, "value": 3}])"), "more than once");
  CHECK_SAYS(all(R"([{"value": 1}, {"value": null}])"), "it is null");
  CHECK_SAYS(all(R"([{"1,]": 1}, {}])"), "among the keys \"1,]\"");
  CHECK_SAYS(all(R"([{"value": 1}, {"value": 2}] [])"), "follows the end");
  CHECK_SAYS(all("[1, 2]"), "expected an object with \"value\"");
  CHECK_SAYS(all("value,value\n1,1\n2,2\n"), "more than one column");
  CHECK_SAYS(all("name,value\na,1\nb\n"), "row 3 (agent 1), column 'value': it is empty");
  CHECK_SAYS(all("value\n1\n\"2\n"), "row 3: a quote is never closed");
  CHECK_SAYS(all("bid\n1\n2\n"), "no column is named 'value'");
  CHECK_SAYS(all(" \n"), "empty");
  CHECK_SAYS(all("PK\3\4"), "workbook");
  CHECK_SAYS(all(std::string("abc\0\1", 5)), "f:1:4: there is a zero byte");
  CHECK_SAYS(all(std::string(100'000, '[')), "nests deeper");
}

TEST_CASE_FIXTURE(InputFixture, "names that differ only in case stay apart") {
  parameters({{"a", u32()}, {"A", u32()}});
  CHECK(all("A,a\n1,2\n3,4\n") == R"({"a": 2, "A": 1}{"a": 4, "A": 3})");
  CHECK_SAYS(all(R"([{"a": 1}, {"a": 2}])"), "parameter 'A': it is missing");
  CHECK_SAYS(all("a\n1\n2\n"), "no column is named 'A'");
}

TEST_CASE_FIXTURE(InputFixture, "agents' numbers that cannot be followed are noted") {
  parameters({{"x", u32()}});
  for (const char* text : {"agent,x\n2,7\n1,9\n", "agent,x\n0,7\n0,9\n"}) {
    const rt::Inputs inputs = rt::parse_inputs(protocol, text, "f");
    CHECK(inputs.values == std::vector<Value>{{{7}}, {{9}}});
    CHECK_SAYS(inputs.notes.at(0), "does not hold each of 0 to 1 once");
  }
  CHECK(rt::parse_inputs(protocol, "agent,x\nnorth,7\nsouth,9\n", "f").notes.empty());
}

TEST_CASE_FIXTURE(InputFixture, "a table's other fractions show its decimal mark") {
  parameters({{"x", scalar(Kind::fixed, 32, 8)}});
  for (const char* text : {"x;y\n1.125;\n-0.5;\n", "x;y\n1,125;\n-0,5;\n"}) {
    CHECK(all(text) == R"({"x": 1.125}{"x": -0.5})");
  }
  CHECK_SAYS(all("x;y\n1.125;0.5\n2;\n"), "ambiguous");
  CHECK_SAYS(all("x,y\n1.125,\n\"0,5\",\n"), "ambiguous");
}

TEST_CASE_FIXTURE(InputFixture, "spare rows are noted, and missing ones are an error") {
  parameters({{"x", u32()}});
  const rt::Inputs inputs = rt::parse_inputs(protocol, "x\n1\n2\n3\n", "f");
  CHECK(inputs.values == std::vector<Value>{{{1}}, {{2}}});
  CHECK(inputs.notes.size() == 1);
  CHECK_SAYS(all("x\n1\n"), "it has 1 row, but each of the 2 agents needs one");
  CHECK_SAYS(one("x\n1\n2\n"), "exactly one");
  CHECK_THROWS_AS(rt::read_inputs(protocol, ""), rt::InputError);
  CHECK_THROWS_AS(rt::read_input(protocol, "/"), rt::InputError);
  parameters({});
  CHECK(rt::read_inputs(protocol, "").values == std::vector<Value>(2));
  CHECK(rt::read_input(protocol, "").empty());
}

}  // namespace medc::test
