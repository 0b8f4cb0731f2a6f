#include "tests/io/fixture.hpp"

namespace medc::test {
namespace {

std::string repeated(const std::string& piece, std::size_t times) {
  std::string text;
  for (std::size_t i = 0; i < times; ++i) text += piece;
  return text;
}

}  // namespace

// The JSON texts lack their end, so reading on would give another error.
TEST_CASE_FIXTURE(InputFixture, "what far exceeds its type is refused before its end") {
  parameters({{"x", array(u32(), 3)}});
  const std::string many = repeated("1,", 100'000);
  CHECK_SAYS(one("{\"x\": [" + many), "\"x\" holds far more values than expected");
  CHECK_SAYS(one("[" + many), "there are too many elements");
  CHECK_SAYS(one("x\n\"[" + many + "\"\n"), "far more values than expected");
  CHECK_SAYS(one("x\n" + many), "row 2: it has far more cells than expected");
  CHECK_SAYS(one(many), "row 1: it has far more cells than expected");
  const std::string long_text(5 << 20, 'a');
  CHECK_SAYS(one("{\"x\": \"" + long_text), "f:1:5: what follows is longer than the limit");
  CHECK_SAYS(one("x\n" + long_text), "row 2: it is far longer than expected");
}

TEST_CASE_FIXTURE(InputFixture, "large types, ignored keys and spare records are still read") {
  parameters({{"x", array(u32(), 100'000)}});
  const std::string many = repeated("1,", 99'999) + "1";
  for (const std::string& text : {"{\"x\": [" + many + "]}", "x\n\"" + many + "\"\n"}) {
    CHECK(rt::parse_input(protocol, text, "f") == Value(100'000, {1}));
  }
  parameters({{"x", u32()}});
  CHECK(one(R"({"history": [{"x": [)" + many + "]}], \"x\": 7}") == "7");
  CHECK_SAYS(notes(repeated("{\"x\": 7}\n", 70'000)), "70000 objects");
}

TEST_CASE_FIXTURE(InputFixture, "an error shows little of a name, and control characters as text") {
  const std::string name(900'000, 'k');
  parameters({{"x", u32()}});
  CHECK_SAYS(one(R"({"\u001b[2J\u009b\u202e\n": 1})"), R"("\u001b[2J\u009b\u202e\u000a")");
  CHECK(one("{\"" + name + "\": 1}").size() < 200);
  CHECK(one("x,x" + std::string(900'000, '_') + "\n1,2\n").size() < 200);
  parameters({{name, enumeration(name, {name})}});
  CHECK(one("x\n1\n").size() < 400);
  CHECK(one(name + "\n1\n").size() < 400);
  CHECK(one("{\"" + name + "\": 1}").size() < 400);
  CHECK(rt::excerpt("a" + repeated("é", 100)) == "a" + repeated("é", 30) + "...");
}

}  // namespace medc::test
