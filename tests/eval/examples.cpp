// The oracle is the trusted mediator, which is native code that shares nothing with the circuit.

#include <algorithm>
#include <filesystem>

#include "backend/llvm/jit.hpp"
#include "backend/protocol.hpp"
#include "frontend/check/check.hpp"
#include "runtime/io/inputs.hpp"
#include "runtime/io/value_json.hpp"
#include "sim/run/run.hpp"
#include "tests/cli/user.hpp"
#include "tests/support/paths.hpp"

namespace medc::test {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> example_programs() {
  std::vector<fs::path> programs;
  for (const fs::directory_entry& entry :
       fs::recursive_directory_iterator(source_path("examples"))) {
    if (entry.path().extension() == ".med") programs.push_back(entry.path());
  }
  std::sort(programs.begin(), programs.end());
  return programs;
}

/// The file beside the program that has its name and one of these extensions; else empty.
std::string companion(fs::path program, const std::vector<std::string>& extensions) {
  for (const std::string& extension : extensions) {
    if (fs::exists(program.replace_extension(extension))) return program;
  }
  return "";
}

sim::Executable trusted_build(const fs::path& program) {
  frontend::CheckOptions options;
  options.stdlib_directory = source_path("stdlib");
  const frontend::Checked checked = frontend::check_file(program, options);
  REQUIRE(checked.program);
  return {backend::build_protocol(*checked.program, Security::perfect, 40),
          backend::compile_agent(*checked.program), backend::compile_mediator(*checked.program)};
}

/// The example's own inputs, or zeros if it has none.
std::string inputs_of(const User& user, const fs::path& program, const Protocol& protocol) {
  if (std::string own = companion(program, {".json", ".csv"}); !own.empty()) return own;
  const Schema& schema = protocol.schema;
  Json zeros = Json::array();
  for (AgentId agent = 0; agent < protocol.settings().n; ++agent) {
    const TypeId type = schema.group_of(agent).inputs_type;
    zeros.push_back(Json::parse(rt::value_to_json(schema, type, Value(schema.types[type].leaves))));
  }
  user.write("zeros.json", zeros.dump());
  return user.path("zeros.json");
}

/// A message from the mediator in the layout of contract/values/schema.hpp.
Json lanes_by_hand(const Protocol& protocol, const Message& message) {
  const Schema& schema = protocol.schema;
  std::vector<BigInt> values;
  if (schema.downstream.size() > 1) {
    values.emplace_back(std::ranges::find(schema.downstream, message.kind) -
                        schema.downstream.begin());
  }
  for (const Scalar& leaf : message.fields) values.push_back(BigInt::from_signed_words(leaf));
  values.resize(protocol.circuit.header.downstream_width);
  Json lanes = Json::array();
  for (const BigInt& value : values) {
    const BigInt residue = value.mod(protocol.settings().prime);
    lanes.push_back(residue.bit_width() <= 53 ? Json(*residue.to_int64())
                                              : Json(residue.to_string()));
  }
  return lanes;
}

/// What the trusted mediator sent in each turn, up to the first in which it drew at random.
Json sent_before_any_draw(const Protocol& protocol, const sim::Trace& trace, bool with_fields) {
  Json turns = Json::array();
  for (const sim::Turn& turn : trace) {
    if (turn.agent) continue;
    if (!turn.draws.empty()) break;
    Json sent = Json::array();
    for (const sim::Envelope& envelope : turn.sent) {
      const Message& message = envelope.message.value();
      sent.push_back({{"to", envelope.agent}, {"lanes", lanes_by_hand(protocol, message)}});
      if (!with_fields) continue;
      const TypeId type = protocol.schema.messages[message.kind];
      sent.back()["kind"] = protocol.schema.types[type].name;
      sent.back()["fields"] = Json::parse(rt::value_to_json(protocol.schema, type, message.fields));
    }
    turns.push_back(sent);
  }
  return turns;
}

}  // namespace

TEST_CASE_FIXTURE(User, "eval on each example's circuit sends what the trusted mediator sent") {
  std::size_t programs_that_sent = 0;
  for (const fs::path& program : example_programs()) {
    INFO(program.string());
    const sim::Executable trusted = trusted_build(program);
    const Protocol& protocol = trusted.protocol;
    if (protocol.settings().clients > 0) continue;  // clients.cpp gives those their submissions.
    const std::string inputs = inputs_of(*this, program, protocol);
    const sim::Script script{rt::read_inputs(protocol, inputs).values, {}};
    const std::string med = "'" + program.string() + "'";
    does("medc ir " + med + " > p.mir");
    bool sent_any = false;
    for (const std::string schedule : {"calm", "single", "random"}) {
      INFO(schedule);
      sim::RunOptions options;
      options.world = sim::World::ideal;
      options.seed = 7;
      options.schedule = sim::schedule_named(schedule).value();
      const sim::Trace trace = sim::run(trusted, script, options).trace;
      run(std::string("medc run ")
              .append(med)
              .append(" --world ideal --seed 7 --json --inputs '")
              .append(inputs)
              .append("' --schedule ")
              .append(schedule)
              .append(" > run.json"));
      // A report leaves out the lanes of very long messages, which a .mir file needs.
      const bool has_lanes = protocol.circuit.header.upstream_width <= 65'536;
      for (const bool typed : {false, true}) {
        if (has_lanes ? typed && schedule != "random" : !typed) continue;
        const Json report = reads("medc eval --turns run.json " + (typed ? med : "p.mir"));
        const Json expected = sent_before_any_draw(protocol, trace, typed);
        Json sent = report["sent"];
        REQUIRE(sent.size() == Json::parse(read("run.json"))["turns"].size());
        CHECK((report["drawn"] == 0) == (expected.size() == sent.size()));
        sent.erase(sent.begin() + std::ssize(expected), sent.end());
        CHECK(sent == expected);
        sent_any = sent_any || expected.dump().find("lanes") != std::string::npos;
      }
    }
    programs_that_sent += sent_any ? 1 : 0;
  }
  CHECK(programs_that_sent >= 9);
}

TEST_CASE_FIXTURE(User, "eval on a run without the mediator sends what the agents then output") {
  for (const char* cheat :
       {"", " --corrupt 4:malformed", " --corrupt 4:garbage --schedule single"}) {
    does("medc run " + auction + " --seed 3 --json" + cheat + " > run.json");
    const Json outputs = Json::parse(read("run.json"))["outputs"];
    const Json last = reads("medc eval vickrey.med --turns run.json")["sent"].back();
    REQUIRE(last.size() == 5);
    for (int agent = 0; agent < 4; ++agent)
      CHECK(last[agent]["fields"]["outcome"] == outputs[agent]);
  }
}

}  // namespace medc::test
