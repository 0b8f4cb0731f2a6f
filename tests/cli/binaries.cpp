#include "tests/support/says.hpp"
#include "tests/support/shell.hpp"

namespace medc::test {
namespace {

const std::string runtime_library = "\"$BUILD\"/runtime/libmedc_runtime.a";

}  // namespace

TEST_CASE_FIXTURE(Shell, "the runtime has no symbol under another library's name") {
  REQUIRE(run("nm --demangle --extern-only " + runtime_library + " > symbols").status == 0);
  CHECK(run("grep -q medc_asio::io_context symbols").status == 0);
  CHECK(run(R"(grep -m 5 -P '(?<!::)\b(asio_|(asio|toml|nlohmann|CLI|fmt)::)' symbols)").out == "");
}

TEST_CASE_FIXTURE(Shell, "the runtime exports its interface, and no other library's code") {
  const Finished listed = run("readelf --wide --syms " + runtime_library + R"( |
      awk '/^File:/ { file = $2 } $5 != "LOCAL" && $6 == "DEFAULT" && $7 != "UND" { print file, $0 }' > exported)");
  REQUIRE(listed.status == 0);
  CHECK(run("grep -q 4medc10agent_main exported").status == 0);
  CHECK(run("grep -q 4medc3Run6cancel exported").status == 0);
  INFO("a source that uses these libraries must be named in runtime/CMakeLists.txt");
  // The standard library's templates stay visible, even for the types of those libraries.
  CHECK(run("grep -m 5 -E ' (_Z[A-Z]*[0-9]+)?medc_(asio|toml|nlohmann|CLI|fmt)' exported").out ==
        "");
}

TEST_CASE_FIXTURE(Shell, "the compiler and the runtime hold no path of the build") {
  // A root alone, such as /build, may be part of some library's own paths.
  REQUIRE(run(R"(printf '%s\n' "${SOURCE%.}"* "${BUILD%.}"* > paths)").status == 0);
  for (const std::string& binary : {std::string("\"$BUILD\"/bin/medc"), runtime_library}) {
    REQUIRE(run("strings " + binary + " > texts").status == 0);
    CHECK(run("grep -q runtime/engine/ texts").status == 0);
    CHECK(run("grep -m 5 -F -f paths texts").out == "");
  }
}

}  // namespace medc::test
