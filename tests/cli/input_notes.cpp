#include "tests/cli/user.hpp"

namespace medc::test {

TEST_CASE_FIXTURE(User, "every command that reads inputs shows their notes, and no value") {
  write("p.med", R"(protocol p(n = 5, t = 1, N = 1);
    agent(price: fixed<32, 16>) -> bool { on start { output price > 1; } }
    mediator { on turn { stop; } })");
  write("all.csv", "Price $\n19.99\n19.99\n19.99\n19.99\n19.99\n");
  write("own.csv", "Price $\n19.99\n");
  for (const std::string command :
       {"run --inputs all.csv --seed 1 --world ideal", "run --inputs all.csv --seed 1",
        "run --inputs all.csv --world net", "explore --inputs all.csv",
        "bisim --inputs all.csv --seed 1 --runs 1 --backward-only",
        "agent --input own.csv --roster absent --key absent --run-name test"}) {
    CAPTURE(command);
    const std::string messages = run("medc " + command + " p.med").err;
    CHECK_SAYS(messages, "'price' from \"Price $\"");
    CHECK_SAYS(messages, "not held exactly");
    CHECK(messages.find("19.9") == std::string::npos);
  }
}

}  // namespace medc::test
