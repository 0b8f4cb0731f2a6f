// What medc 0.1.0 stored, in tests/released/agent. The key there guards nothing.

#include <doctest/doctest.h>

#include "runtime/host/report.hpp"
#include "tests/net/party.hpp"
#include "tests/net/support/memory_stream.hpp"
#include "tests/support/paths.hpp"

namespace medc::test {
namespace {

struct ReleasedFiles : Shell {
  ReleasedFiles() {
    REQUIRE(run("cp -r \"$SOURCE\"/tests/released/agent/* . && chmod 600 *.key").status == 0);
    write("in.json", R"({"limit": 4500, "offset": -12})");
  }

  Finished start(const std::string& run_name) const {
    return run(
        "medc agent orders.med --roster roster.toml --key agent-0.key --input in.json --spill . "
        "--listen 127.0.0.1:$((20000 + $$ % 10000)) --timeout 60 --journal journals --run-name " +
        run_name);
  }
  bool untouched() const {
    return run("diff -r journals \"$SOURCE\"/tests/released/agent/journals").status == 0;
  }
};

}  // namespace

TEST_CASE_FIXTURE(ReleasedFiles, "journals of 0.1.0 are listed, and opened whole on request") {
  const Finished listed = run("medc journal journals | tr -s ' '");
  CHECK_SAYS(listed.out, ".journal 0.1.0 finished 32 -\n");
  CHECK_SAYS(listed.out, ".journal 0.1.0 cut off ");
  CHECK_SAYS(listed.out, " lot-17\n");
  CHECK_FALSE(contains(listed.out + run("medc journal journals --json").out, "4500"));
  CHECK_SAYS(run("medc journal journals --secrets --json").out,
             R"("run": "lot-17", "agent": 0, "input": [4500, -12], "events": [)"
             R"({"event": 0, "fields": [0, 70]}, {"event": 0, "fields": [1, -3]}])");
  CHECK(untouched());
}

TEST_CASE_FIXTURE(ReleasedFiles, "a run of 0.1.0 is never started afresh") {
  const Finished cut_off = start("lot-17");
  CHECK(cut_off.status == 1);
  CHECK_SAYS(cut_off.err, "finish it with medc 0.1.0");
  CHECK_SAYS(cut_off.err, "`medc journal journals --secrets`");
  CHECK_SAYS(start("lot-16").err, "this run has finished");
  CHECK(untouched());
}

TEST_CASE_FIXTURE(ReleasedFiles, "a key of 0.1.0 gives its roster entry again") {
  const Finished shown = run("medc keygen --show agent-0.key --name north --address n.example:74");
  const rt::RosterEntry entry = rt::parse_roster(shown.out, "entry").agents.at(0);
  CHECK(entry.key == rt::load_roster(path("roster.toml")).agents[0].key);
  CHECK(entry.name == "north");
  CHECK(entry.address.text() == "n.example:74");
}

TEST_CASE("a report of 0.1.0 is read") {
  const auto report = rt::parse_report(file_bytes(source_path("tests/released/agent/report.json")));
  REQUIRE(report);
  CHECK(report->messages == 698);
  CHECK(report->turns.at(1).size() == 4);
}

TEST_CASE("journals record the release that medc says it is") {
  CHECK(Shell().run("medc --version").out == "medc " + std::string(rt::this_release) + "\n");
}

TEST_CASE("an agent of 0.1.0 is refused for its release") {
  const Shell folder;
  LinkEnd end(LinkEnd::hello_of(0), {1000, 1000}, folder.path(""));
  end.reconnect();
  end.receive(rt::frame_header({rt::FrameKind::hello, 1, {}}));
  CHECK_SAYS(end.refusal, "another release of medc: wire version 1 there");
}

}  // namespace medc::test
