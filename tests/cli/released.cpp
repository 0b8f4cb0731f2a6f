// What medc 0.1.0 made of tests/released/compiled/raffle.med.

#include "tests/cli/user.hpp"

namespace medc::test {
namespace {

constexpr const char* copy_released = "cp -r \"$SOURCE\"/tests/released/compiled/* .";

}  // namespace

TEST_CASE_FIXTURE(User, "a released circuit opens whole, and its JSON keeps every key") {
  does(copy_released);
  CHECK(does("medc ir project/raffle.mir").out == read("project/raffle.mir"));
  const Json today = reads("medc ir project/raffle.mir");
  for (const Json& change : Json::diff(Json::parse(read("raffle.circuit.json")), today)) {
    CHECK_MESSAGE(change["op"] == "add", change.dump());
  }
}

TEST_CASE_FIXTURE(User, "a released project builds with this runtime, and runs") {
  does(copy_released);
  does("cmake -S project -B out -G Ninja -DCMAKE_BUILD_TYPE=None -Dmedc_DIR=\"$BUILD\"");
  does("cmake --build out");
  // The ports lie below those that the system hands out, and differ between tests that run at once.
  does(R"sh(medc keygen --local 5 --base-port $((20000 + $$ % 2000 * 5)) -o keys
    amounts=(3 9 5 1)
    for i in 0 1 2 3; do
      echo "{\"amount\": ${amounts[i]}}" > $i.json
      out/raffle_agent --roster keys/roster.toml --key keys/agent-$i.key --run-name old \
        --input $i.json --wait 0 --linger 1 --timeout 120 > $i.out &
    done
    wait)sh");
  for (int agent = 0; agent < 4; ++agent) {
    const std::string file = std::to_string(agent) + ".out";
    CHECK_SAYS(read(file), "Offered");
    const Json output = Json::parse(does("tail -n 1 " + file).out);
    CHECK(output["best"] == 9);
    CHECK(output["won"] == (agent == 1));
  }

  const std::string agent = "out/raffle_agent --roster r --key k --run-name a ";
  CHECK_SAYS(does(agent + "--journal ''", 2).err, "--journal: the value is empty");
  CHECK_SAYS(does(agent + "--wait $'\\e[2J'", 2).err, "not '?[2J'");
}

TEST_CASE_FIXTURE(User, "what the release generated is replaced") {
  does(copy_released);
  write("raffle.d", "/home/me/project/raffle.cpp: /home/me/raffle.med\n");
  does("medc compile raffle.med -D n=6 -o project --depfile raffle.d");
  CHECK_SAYS(read("project/raffle.hpp"), "n = 6");
  does("medc run chicken.med --html raffle.html");
  CHECK_SAYS(read("raffle.html"), "chicken");
  does(
      "cp \"$SOURCE\"/tests/released/agent/report.json . && medc run chicken.med --html "
      "report.json");
}

}  // namespace medc::test
