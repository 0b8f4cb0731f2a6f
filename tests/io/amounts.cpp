#include "tests/io/fixture.hpp"

namespace medc::test {

TEST_CASE_FIXTURE(InputFixture, "a column's other rows show what a comma or a point is") {
  parameters({{"x", u32()}});
  CHECK(column({"46,000", "57,700", "1,042,600", "36,800.00", "41,600"}) ==
        "46000 57700 1042600 36800 41600");
  CHECK(column({"46.000", "1.042.600"}) == "46000 1042600");
  CHECK(column({"46.000", "7,00"}) == "46000 7");
  CHECK(column({"46.000", "7.0"}) == "46 7");
  CHECK(column({"46,000", "10,42,600"}) == "46000 1042600");
  CHECK_SAYS(column({"46,000", "57,700", "900"}), "the other rows do not settle it");
  CHECK_SAYS(column({"46.000", "900"}), "ambiguous");
  CHECK_SAYS(column({"46,000", "1,042,600", "1.042.600"}), "ambiguous");

  protocol.settings.thresholds.n = 1;
  CHECK(all("x\n\"46,000\"\n\"1,042,600\"\n") == R"({"x": 46000})");
  for (const char* no_evidence : {"57,70", "Smith, J", "1,2,3"}) {
    CHECK_SAYS(all(std::string("x\n\"46,000\"\n\"") + no_evidence + "\"\n"), "ambiguous");
  }
  CHECK_SAYS(all(R"([{"x": "46,000"}, {"x": 1.0}])"), "ambiguous");

  parameters({{"x", scalar(Kind::fixed, 32, 8)}});
  CHECK(column({"1,250", "0.5"}) == "1250.0 0.5");
  CHECK(column({"1.250", "1.000,5"}) == "1250.0 1000.5");
  CHECK(all("x;y\n1.250;\n0,5;\n") == R"({"x": 1250.0}{"x": 0.5})");
  CHECK_SAYS(column({"1.250", "0,5"}), "ambiguous");
  CHECK_SAYS(column({"€1.250"}), "ambiguous");
}

TEST_CASE_FIXTURE(InputFixture, "a column may have one currency") {
  parameters({{"x", u32()}});
  CHECK(column({"$46,000.00", "$57,500.00", "$42,000.00", "$36,250.00", "$101,000.00"}) ==
        "46000 57500 42000 36250 101000");
  CHECK(column({"46.000\u00a0€", "1.200,00 €", "€7", "8"}) == "46000 1200 7 8");
  CHECK(column({"CHF 1'200", "5CHF", "0xCAD"}) == "1200 5 3245");
  CHECK_SAYS(column({"$5", "7", "€5"}), "row 4 (agent 2), column 'x': its currency is not");
  CHECK_SAYS(column({"US$5", "C$5"}), "two currencies");
  for (const char* text : {"$", "$5€", "$$5", "5 MIO", "$5k", "5¢", "5,-"}) {
    CHECK_SAYS(column({text}), "not a number");
  }
  parameters({{"x", u32()}, {"y", u32()}});
  CHECK(all("x,y\n$1,£2\n") == R"({"x": 1, "y": 2})");
  CHECK(all("x,y\n\x80"
            "1,\xa3"
            "2\n") == R"({"x": 1, "y": 2})");
}

TEST_CASE_FIXTURE(InputFixture, "accountants' negatives are read") {
  parameters({{"x", scalar(Kind::signed_integer, 32)}});
  CHECK(column({"(1,200)", "3,400.00"}) == "-1200 3400");
  CHECK(column({"1,200", "(3,400.00)"}) == "1200 -3400");
  CHECK(column({"($5)", "$ (5)", "-$5", "$-5", "5-"}) == "-5 -5 -5 -5 -5");
  CHECK_SAYS(column({"(1,200)"}), "ambiguous");
  for (const char* text : {"(-5)", "-(5)", "(5", "()", "-5-", "-"}) {
    CHECK_SAYS(column({text}), "not a number");
  }
  parameters({{"x", u32()}});
  CHECK_SAYS(column({"(5)"}), "out of range");
}

TEST_CASE_FIXTURE(InputFixture, "hexadecimal fills an array of bits, lowest first") {
  parameters({{"x", array(scalar(Kind::boolean), 5)}});
  CHECK(column({"0x13", "0X0002"}) ==
        "[true, true, false, false, true] [false, true, false, false, false]");
  CHECK_SAYS(column({"0x20"}), "too many bits");
  CHECK_SAYS(column({"0xg"}), "not a number");

  parameters({{"x", array(scalar(Kind::boolean), 4096)}});
  Value bits(4096);
  bits[1] = bits[4095] = {1};
  CHECK(rt::parse_input(protocol, "x\n0x8" + std::string(1022, '0') + "2\n", "f") == bits);
}

TEST_CASE_FIXTURE(InputFixture, "one note says that inputs are not held exactly, and not which") {
  parameters({{"price", scalar(Kind::fixed, 32, 16)}});
  CHECK(all("price\n19.99\n1\n") == R"({"price": 19.989990234375}{"price": 1.0})");
  const std::string note = notes("price\n19.99\n19.99\n");
  CHECK_SAYS(note, "not held exactly, but cut toward zero, in 'price' (fixed<32, 16>)");
  CHECK(std::count(note.begin(), note.end(), '\n') == 1);
  CHECK(notes(R"([{"price": 2}, {"price": -0.1}])") == note);
  CHECK(notes("price\n19.75\n2\n").empty());

  std::vector<std::string> own;
  rt::parse_input(protocol, R"({"price": 0.1})", "f", &own);
  CHECK(own.at(0) + "\n" == note);
}

}  // namespace medc::test
