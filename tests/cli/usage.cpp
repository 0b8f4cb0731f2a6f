#include <sstream>

#include "tests/cli/user.hpp"

namespace medc::test {

TEST_CASE_FIXTURE(User, "every command has help with an example") {
  const std::string overview = does("medc --help").out;
  for (const std::string command :
       {"check", "compile", "info", "ir", "run", "explore", "bisim", "test", "keygen", "agent",
        "invite", "submit", "fetch", "journal", "new", "completion"}) {
    CHECK_SAYS(overview, "  " + command + " ");
    CHECK_SAYS(does("medc " + command + " --help").out, "Example:\n  medc " + command);
  }
  CHECK(does("medc help run").out == does("medc run --help").out);
  CHECK(does("medc --version").out.starts_with("medc 0."));
}

TEST_CASE_FIXTURE(User, "wrong usage has status 2 and names the flag") {
  const std::string run = "run " + auction;
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "Usage"},
      {"launch", "no command 'launch'; choose from check"},
      {"complie vickrey.med", "did you mean 'compile'?"},
      {"run vickrey.med --inpts vickrey.json", "did you mean '--inputs'?"},
      {"run vickrey.med vickrey.json", "'vickrey.json' is one argument too many"},
      {"run vickrey.mir", "only `medc ir`, `info` and `eval` read"},
      {"ir vickrey.med --format dot --json", "different forms"},
      {"keygen --local 5 --base-port 65534", "at most 65531"},
      {"-D n=4 check vickrey.med", "a command comes before '-D'"},
      {"check", "file"},
      {"check vickrey.med --fast", "--fast"},
      {"check vickrey.med -D n", "name=value"},
      {"check vickrey.med --security strong", "perfect"},
      {"check vickrey.med --epsilon-bits 0", "--epsilon-bits"},
      {"ir vickrey.med --format svg", "dot"},
      {"ir vickrey.med --after all", "lower"},
      {"info vickrey.med --latency nan", "--latency"},
      {run + " --world moon", "ideal"},
      {run + " --seed -1", "--seed"},
      {run + " --seed 1 --world net", "never take a seed"},
      {run + " --schedule slow", "calm"},
      {run + " --schedule starve:5", "5"},
      {run + " --corrupt garbage", "AGENT:STRATEGY"},
      {run + " --corrupt 1:rude", "silent"},
      {run + " --corrupt 5:silent", "5"},
      {run + " --corrupt 1:silent --corrupt 2:silent", "t = 1"},
      {"keygen", "--address"},
      {"keygen --local 0", "--local"},
      {"agent vickrey.med", "--roster"},
      {"new 9lives", "9lives"},
      {"new return", "keyword"},
  };
  for (const auto& wrong : cases) {
    const Finished finished = does("medc " + wrong.first, 2);
    CHECK(finished.out.empty());
    CHECK_SAYS(finished.err, wrong.second);
  }
}

TEST_CASE_FIXTURE(User, "numbers are decimal, and within their range") {
  const std::string compile = "medc compile vickrey.med -D n=4 --epsilon-bits ";
  CHECK(reads(compile + "050") == reads(compile + "50"));
  CHECK(reads(compile + "050") != reads(compile + "40"));
  CHECK(reads("medc run chicken.med --seed 010")["seed"] == 10);
  CHECK(reads("medc run chicken.med --seed 09")["seed"] == 9);
  CHECK(reads("medc info vickrey.med -D n=010")["n"] == 10);
  const std::string agent = "agent chicken.med --roster r --key k --run-name a ";
  CHECK_SAYS(does("medc " + agent + "--input-fd 099", 1).err, "descriptor 99 ");
  for (const std::string& flag :
       {std::string("run chicken.med --seed"), std::string("info chicken.med --latency"),
        agent + "--timeout", agent + "--pace", agent + "--listen-fd"}) {
    for (const char* value : {"-1", "nan", "inf", "0x10", "1e999", "18446744073709551616", "5s"}) {
      CHECK_SAYS(does("medc " + flag + "=" + value, 2).err, "expected a decimal number");
    }
  }
}

TEST_CASE_FIXTURE(User, "no flag takes an empty value, or the next flag for its value") {
  const Finished listed = does(R"(for command in $(medc --help | grep -oP '^  \K[a-z]+(?=  )'); do
      medc $command --help | sed -nE "s/ (Excludes|Needs):.*//; s/^  (-.,)?(--[a-z-]+) [A-Za-z].*/$command \2/p"; done)");
  CHECK_SAYS(listed.out, "agent --journal\n");
  std::istringstream lines(listed.out);
  for (std::string command, flag; lines >> command >> flag;) {
    std::string start = "medc " + command;
    start.append(command == "keygen" || command == "invite" ? " " : " p.med ").append(flag);
    CHECK_SAYS(does(start + " ''", 2).err, flag + ": ");
    CHECK_SAYS(does(start + "= --json", 2).err, flag + ": ");
  }
  CHECK_SAYS(does("medc compile chicken.med -o --json", 2).err, "missing before --json");
  CHECK_SAYS(does("medc new ''", 2).err, "empty");
}

TEST_CASE_FIXTURE(User, "an escape character in an argument is shown as text") {
  const std::string prepare = "e=$'\\e[31m\\xc2\\x9b'; ";
  does(prepare + "cp vickrey.med $e.med && cp vickrey.json $e.json && echo 'fn' > bad$e.med");
  for (const char* arguments :
       {"compile chicken.med -o $e", "new $e/app", "info $e.med", "test $e.med", "ir $e.med",
        "ir $e.med --format dot", "info $e.med --json", "check bad$e.med", "check bad$e.med --json",
        "check chicken.med -D $e=$e", "explore chicken.med --html $e.html", "journal no$e",
        "run chicken.med --html $e.json", "run chicken.med --schedule $e", "check --$e", "$e",
        "keygen --local 5 -o keys$e"}) {
    const std::string said = run(prepare + "medc " + arguments + " 2>&1").out;
    CHECK_MESSAGE(said.find_first_of("\x1b\x9b") == std::string::npos, said);
    CHECK_FALSE(said.empty());
  }
  CHECK(reads(prepare + "medc compile chicken.med -o $e")["folder"] == "\x1b[31m\xc2\x9b");
}

TEST_CASE_FIXTURE(User, "where executable memory is denied, the error says so") {
  for (const std::string& command :
       {"run " + auction, "explore " + auction, std::string("test vickrey.med"),
        std::string("agent vickrey.med --roster r --key k --run-name a")}) {
    const Finished finished = does("deny_code medc " + command, 1);
    CHECK(finished.err.starts_with("error: cannot make native code: this system denies"));
  }
  does("deny_code medc compile vickrey.med");
}

TEST_CASE_FIXTURE(User, "a run needs no thread for its progress") {
  // Each thread's stack would be larger than all the memory allowed.
  does("ulimit -s 4000000 && ulimit -v 2000000 || exit 0; medc run " + auction);
}

TEST_CASE_FIXTURE(User, "a wrong program or input has status 1 and names the place") {
  does("sed 's/second = best/second = bset/' vickrey.med > typo.med");
  for (const std::string command :
       {"check", "compile", "info", "ir", "run", "explore", "bisim", "test"}) {
    const Finished finished = does("medc " + command + " typo.med", 1);
    CHECK(finished.out.empty());
    CHECK(finished.err.starts_with("typo.med:"));
    CHECK_SAYS(finished.err, " ^");
  }
  const Json report = reads("medc check typo.med", 1);
  CHECK(report["ok"] == false);
  CHECK_SAYS(report["diagnostics"][0]["fix"].get<std::string>(), "best");

  write("bids.csv", "value\n1\n2\n-3\n4\n5\n");
  CHECK_SAYS(does("medc run vickrey.med --inputs bids.csv", 1).err,
             "row 4 (agent 2), column 'value'");
  CHECK_SAYS(does("medc run vickrey.med", 1).err, "--inputs");
  CHECK_SAYS(does("medc run vickrey.med --inputs $'a\\e[2J'", 1).err, "a?[2J");
  CHECK_SAYS(does("medc run vickrey.med --inputs none.json", 1).err, "none.json");
  CHECK_SAYS(does("medc run " + auction + " -D n=6", 1).err, "6 agents");
  CHECK_SAYS(does("medc check none.med", 1).err, "none.med");
  CHECK_SAYS(does("medc check vickrey.med -D SIZE=3", 1).err, "SIZE");
  for (const std::string command : {"check", "explore"}) {
    CHECK_SAYS(does("medc " + command + " vickrey.med -D n=4 --security perfect", 1).err, "3t");
  }
  CHECK_SAYS(does("medc compile vickrey.med -o vickrey.json", 1).err, "vickrey.json");
  CHECK_SAYS(does("medc info vickrey.med > /dev/full", 1).err, "standard output");
}

TEST_CASE_FIXTURE(User, "colour is for a terminal, unless NO_COLOR is set") {
  const auto coloured = [&](const std::string& command) {
    return does("export TERM=xterm NO_COLOR=; " + command).out.find("\x1b[1m") != std::string::npos;
  };
  CHECK(coloured("script -qec 'medc info chicken.med' /dev/null"));
  CHECK_FALSE(coloured("NO_COLOR=1 script -qec 'medc info chicken.med' /dev/null"));
  CHECK_FALSE(coloured("medc info chicken.med"));
}

TEST_CASE_FIXTURE(User, "bash completes commands, flags and their values") {
  const auto completed = [&](const std::string& words) {
    return does("source <(medc completion bash); COMP_WORDS=(" + words +
                "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _medc; echo ${COMPREPLY[*]}")
        .out;
  };
  CHECK(completed("medc ex") == "explore\n");
  CHECK(completed("medc run --wo") == "--world\n");
  CHECK(completed("medc run --world i") == "ideal\n");
  CHECK(completed("medc run --schedule si") == "single\n");
  CHECK_SAYS(does("medc completion fish").out, "-l world -x -a 'sim ideal net'");
}

}  // namespace medc::test
