// The C++ that the build generated from programs/, against native code from the same files.

#include <cstdio>
#include <set>
#include <sstream>
#include <stdexcept>

#include <doctest/doctest.h>
#include <fmt/core.h>

#include "backend/cpp/names.hpp"
#include "contract/protocol.hpp"
#include "demanding.hpp"
#include "lists.hpp"
#include "main.hpp"
#include "million.hpp"
#include "runtime/wire/compiled_protocol.hpp"
#include "tests/backend/support.hpp"
#include "tests/support/paths.hpp"

namespace medc::test {
namespace {

void compare_with_native(const std::string& file, const Program& generated) {
  const ir::Program program = checked_file("tests/backend/programs/" + file);
  const RoleFactory make_native = native_agents(program);
  for (int seed = 0; seed < 200; ++seed) {
    const std::string expected = transcript(program, make_native, seed);
    REQUIRE(expected.find("output:") != std::string::npos);
    REQUIRE_MESSAGE(transcript(program, generated.make_role, seed) == expected, "seed ", seed);
  }
  CHECK(rt::deserialise(generated.protocol).settings().name == program.header.name);
}

}  // namespace

TEST_CASE("generated C++ does what native code does") {
  compare_with_native("demanding.med", med::demanding::program());
}

TEST_CASE("generated C++ does with lists what native code does") {
  compare_with_native("lists.med", med::lists::program());
  CHECK(med::lists::protocol_constants::PRIMES_ == List<std::uint8_t, 6>{2, 3, 5});
  med::lists::Inputs inputs{.start = {1, 2}};
  CHECK_THROWS_AS(inputs.start.push_back(3), std::length_error);
}

TEST_CASE("a generated agent keeps a million rows off the stack") {
  Value rows = leaves_of({2, 1, 10, 2, 20});
  rows.resize(1 + 2 * 1'000'000);
  Recorder recorder;
  med::million::program().make_role(0, rows)->on_start(recorder);
  CHECK(recorder.last_output == leaves_of({2 * (10 + 20 + 7 + 1'000'000)}));
}

TEST_CASE("names that C++ has other uses for work") {
  compare_with_native("hostile.med", med::main::program());
  const med::main::Inputs inputs{.errno_2 = 1, .errno_ = 2, .linux_ = med::main::std_::EOF_};
  CHECK(inputs != med::main::Inputs{});
}

TEST_CASE("no macro that generated code sees can be one of its names") {
  const std::string command = fmt::format(
      "'{}' -std=gnu++20 -dM -E -I'{}' -include medc/generated/arithmetic.hpp"
      " -include medc/generated/codec.hpp -include medc/generated/sequences.hpp -include cassert "
      "-x c++ /dev/null",
      MEDC_CXX, source_path("runtime/include"));
  std::FILE* pipe = popen(command.c_str(), "r");
  REQUIRE(pipe != nullptr);
  std::string text;
  for (int byte = 0; (byte = std::fgetc(pipe)) != EOF;) text += static_cast<char>(byte);
  REQUIRE(pclose(pipe) == 0);

  std::set<std::string> macros;
  std::istringstream lines(text);
  for (std::string line; lines.ignore(sizeof "#define") && std::getline(lines, line);) {
    macros.insert(line.substr(0, line.find_first_of(" (")));
  }
  REQUIRE(macros.contains("errno"));
  for (const std::string& macro : macros) {
    CHECK_MESSAGE(!macros.contains(backend::cpp_identifier(macro)), macro);
  }
}

}  // namespace medc::test
