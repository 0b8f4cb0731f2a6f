#include "tests/cli/user.hpp"

namespace medc::test {
namespace {

constexpr const char* odd_project = R"(cmake_minimum_required(VERSION 3.25)
project(odd LANGUAGES CXX)
find_package(medc 0.1 REQUIRED)
medc_add_protocol(odd "odd one.med" DEFINES n=6 t=1 SECURITY statistical)
add_executable(app app.cpp)
target_link_libraries(app PRIVATE odd)
)";

constexpr const char* odd_application = R"(#include <cstdio>
#include "priced.hpp"
int main() { std::printf("%zu", sizeof(med::priced::Inputs)); }
)";

constexpr const char* odd_protocol = R"(// prices in [0, 100); not protocol other(n = 5)
protocol priced(n = 5, t = 1, N = 1);
import "a:b #$;[.med";
agent(prices: [u8; COUNT]) {}
mediator { on turn { stop; } }
)";

}  // namespace

TEST_CASE_FIXTURE(User, "CMake builds whatever medc compiles, and follows its imports") {
  does("mkdir 'my app'");
  write("my app/CMakeLists.txt", odd_project);
  write("my app/app.cpp", odd_application);
  write("plain.med", "/*" + std::string(200'000, '*') + "*/\n" + odd_protocol);
  does("iconv -t UTF-16 plain.med > 'my app/odd one.med'");
  for (const std::string generator : {"Ninja", "Unix Makefiles"}) {
    INFO(generator);
    write("my app/a:b #$;[.med", "const COUNT = 3;\n");
    does("rm -rf 'my out' && cmake -S 'my app' -B 'my out' -Dmedc_DIR=\"$BUILD\" -G '" + generator +
         "' && cmake --build 'my out'");
    CHECK(does("'my out/app'").out == "3");
    does("cmake --build 'my out' > log && ! grep -E 'Compiling|Building' log");
    write("my app/a:b #$;[.med", "const COUNT = 4;\n");
    CHECK(does("cmake --build 'my out' > log && 'my out/app'").out == "4");
  }
  CHECK_SAYS(read("my out/odd_generated/priced.hpp"), "n = 6");
  write("my app/odd one.med", "protocol;\n");
  CHECK_SAYS(does("cmake --build 'my out'", 2).err, "odd one.med:1:");
}

}  // namespace medc::test
