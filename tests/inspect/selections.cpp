// `medc ir --line` and `--function`, and the counts in drawings.

#include <filesystem>
#include <functional>
#include <map>
#include <regex>
#include <set>
#include <sstream>

#include "tests/cli/user.hpp"
#include "tests/support/paths.hpp"

namespace medc::test {
namespace {

/// The numbers of a function's own gates, for those that pass a test.
std::set<int> numbers_of(const Json& function, const std::function<bool(const Json&)>& test) {
  std::set<int> numbers;
  for (const Json& gate : function["gates"]) {
    if (gate["op"] != "input" && test(gate)) numbers.insert(gate["number"].get<int>());
  }
  return numbers;
}

using Figures = std::map<std::string, std::uint64_t>;

/// Adds up "16 mul, 32 linear" or "mul = 80, linear = 160".
void add_figures(Figures& sum, const std::string& text, std::uint64_t times = 1) {
  static const std::regex figure(
      R"((\d+) (mul|linear|random|opened)|(mul|linear|random|opened) = (\d+))");
  for (std::sregex_iterator at(text.begin(), text.end(), figure), end; at != end; ++at) {
    const std::smatch& found = *at;
    sum[found.str(2) + found.str(3)] += times * std::stoull(found.str(1) + found.str(4));
  }
}

/// What a reader finds who multiplies each box by the runs of its function.
Figures sum_of_boxes(const std::string& drawing) {
  Figures sum;
  std::uint64_t runs = 1;
  std::istringstream lines(drawing);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("  subgraph")) runs = 1;
    if (line.starts_with("    label=") && line.find(" times") != std::string::npos) {
      runs = std::stoull(line.substr(line.rfind(", ", line.find(" times")) + 2));
    }
    if (line.find("[label=") == std::string::npos || line.find("\\n") == std::string::npos)
      continue;
    const std::string last = line.substr(line.rfind("\\n"));
    const bool whole = last.starts_with("\\nin a whole run") || last.find(", once") != last.npos;
    add_figures(sum, last, whole ? 1 : runs);
  }
  return sum;
}

Figures figures_of(const Json& cost) {
  Figures figures;
  for (const char* key : {"mul", "linear", "random", "opened"}) {
    if (cost[key] != 0) figures[key] = cost[key];
  }
  return figures;
}

}  // namespace

TEST_CASE_FIXTURE(User, "a selection holds the gates of its lines, its handler or its fn") {
  const Json whole = reads("medc ir vickrey.med")["functions"];
  const auto holds = [&](const std::string& flags, const std::function<bool(const Json&)>& test) {
    INFO(flags);
    const Json part = reads("medc ir " + flags)["functions"];
    for (const auto& [name, function] : whole.items()) {
      CHECK(numbers_of(part[name], [](const Json&) { return true; }) == numbers_of(function, test));
    }
  };
  const auto on_lines = [](int first, int last) {
    return [=](const Json& gate) { return gate["line"] >= first && gate["line"] <= last; };
  };
  does("medc ir vickrey.med > v.mir");
  holds("vickrey.med --line 31", on_lines(31, 31));
  holds("v.mir --line vickrey.med:31", on_lines(31, 31));
  holds("v.mir --line 26,27 --line 28-31", on_lines(26, 31));
  holds("vickrey.med --function outcome_for", on_lines(10, 12));
  holds("vickrey.med --function Bid", on_lines(25, 34));
  holds("v.mir --function 'on Bid' --line 1-27", on_lines(25, 27));

  does("medc ir vickrey.med --function message,validate,turn | cmp - v.mir");
  CHECK(does("medc ir v.mir --function turn").out.find("message {") == std::string::npos);
}

TEST_CASE_FIXTURE(User, "a role's function and an imported one can be selected") {
  write("rules.med", "fn squared(x: field) -> field {\n  return x * x;\n}\n");
  write("p.med", R"(protocol p(n = 5, t = 1, N = 1);
import "rules.med";
message In { v: u8, f: field }
message Out { y: field }
agent(x: u8) { on start { send In { v: x, f: 2 }; } on Out { } }
mediator {
  var best: u8;
  fn offer(v: u8) {
    if v > best { best = v; }
  }
  on In(m) { offer(m.v); send Out { y: squared(m.f) } to 0; }
  on turn { send Out { y: best as field } to 1; stop; }
})");
  const std::string offer = does("medc ir p.med --function offer").out;
  CHECK_SAYS(offer, R"(:9 in "on In" gadget "compare" of "v > best")");
  CHECK(offer == does("medc ir p.med --line 8-10").out);
  CHECK_SAYS(does("medc ir p.med --function offer --format llvm").out, "@mediator.on_In(");
  const std::string squared = does("medc ir p.med --function squared").out;
  CHECK_SAYS(squared, " = mul ");
  CHECK(squared == does("medc ir p.med --line rules.med:2").out);
  CHECK_SAYS(does("medc ir p.med --line 2", 2).err, "rules.med:2");
}

TEST_CASE_FIXTURE(User, "what a selection reads from outside is among its inputs") {
  const std::string text = does("medc ir vickrey.med --line 31 | tee part.mir").out;
  CHECK_SAYS(text, "  input %2: secret[32] = state 2 as \"second\"\n");
  CHECK_SAYS(text, " = constant 1/2\n");
  CHECK_SAYS(text, " from \"vickrey.med\":27\n");
  CHECK_SAYS(text, "  output %");
  CHECK(does(R"(comm -23 <(grep -o '%[0-9]*' part.mir | sort -u) \
                         <(grep -o '%[0-9]*:' part.mir | tr -d : | sort -u))")
            .out == "");
  CHECK_SAYS(does("medc ir part.mir", 1).err, "this is a selection from a circuit");

  const Json gates = reads("medc ir vickrey.med --line 31")["functions"]["message"]["gates"];
  CHECK(gates[0]["op"] == "input");
  for (std::size_t position = 0; position < gates.size(); ++position) {
    for (const Json& operand : gates[position]["operands"]) CHECK(operand < position);
  }
}

TEST_CASE_FIXTURE(User, "an empty selection is refused with a list of what there is") {
  const auto error = [&](const std::string& flags) {
    return does("medc ir vickrey.med " + flags, 2).err;
  };
  CHECK_SAYS(error("--line 3"), "the lines with gates are: vickrey.med:11, 26-27, 31");
  CHECK_SAYS(error("--line other.med:27"), "selects no gates");
  CHECK_SAYS(error("--line 27 --function turn"),
             "the lines of turn with gates are: vickrey.med:11");
  CHECK_SAYS(error("--function bid"), "did you mean 'Bid'?");
  CHECK_SAYS(error("--function idle"), "fn outcome_for, message, on Bid, on turn, turn, validate");
  CHECK_SAYS(error("--line 3 --format llvm"), "selects no code");
  CHECK_SAYS(error("--line 31-27"), "the first line is after the last");
  for (const std::string line : {"0", "x", "3-", "vickrey.med:", "99999999999", "27,"}) {
    CHECK_SAYS(error("--line " + line), "expected a line");
  }
}

TEST_CASE_FIXTURE(User, "native code is narrowed to the routines that hold the selection") {
  const auto defined = [&](const std::string& flags) {
    return does("medc ir vickrey.med --format llvm " + flags +
                R"( | sed -n 's/^define.*@\([^(]*\)(.*/\1/p' | xargs)")
        .out;
  };
  CHECK(defined("--line 27") == "mediator.on_Bid\n");
  CHECK(defined("--function message") == "mediator.on_Bid\n");
  CHECK(defined("--function Verdict,outcome_for") == "agent.on_Verdict mediator.outcome_for\n");
  CHECK_SAYS(does("medc ir vickrey.med --format llvm --function turn").out,
             "declare void @mediator.outcome_for(");
}

TEST_CASE_FIXTURE(User, "a small selection is drawn gate by gate, and a large one by lines") {
  const std::string drawing = does("medc ir vickrey.med --line 27 --format dot | tee 27.dot").out;
  const Json part = reads("medc ir vickrey.med --line 27")["functions"]["message"];
  for (const Json& gate : part["gates"]) {
    CHECK_SAYS(drawing, "[label=\"%" + gate["number"].dump() + " ");
  }
  CHECK_SAYS(does("dot -Tsvg 27.dot").out, "compare: `m.amount &gt; best`");
  const std::string large = does("medc ir stable_matching.med --function turn --format dot").out;
  CHECK(large.find("[label=\"%") == std::string::npos);

  const Json info = reads("medc info vickrey.med");
  for (const Json& line : info["lines"]) {
    if (line["line"] == 0) continue;
    const std::string flags = " --format dot --line " + line["line"].dump();
    CHECK(sum_of_boxes(does("medc ir vickrey.med" + flags).out) == figures_of(line));
  }
}

TEST_CASE_FIXTURE(User, "the boxes of a drawing add up to the counts of info") {
  write("tiny.med", R"(protocol tiny(n = 5, t = 1, N = 1);
message In { a: u8, b: u8 }
message Out { y: field }
agent(x: u8) { on start { send In { a: x, b: x }; } on Out { } }
mediator { on In(m) { send Out { y: m.a * m.b + m.a } to all; stop; } })");
  CHECK_SAYS(does("medc ir tiny.med --format dot").out, "16 mul, 32 linear");

  int by_triples = 0;
  for (const auto& entry : std::filesystem::directory_iterator(source_path("examples"))) {
    if (entry.path().extension() != ".med") continue;
    for (const char* settings : {"", " -D n=4 -D t=1"}) {
      const std::string source = entry.path().filename().string() + settings;
      INFO(source);
      const Finished info = run("medc info --json " + source);
      if (info.status != 0 && *settings != '\0') continue;
      const Json report = Json::parse(info.out);
      if (report["n"] == 4) ++by_triples;
      const std::string drawing = does("medc ir --format dot " + source).out;
      CHECK(sum_of_boxes(drawing) == figures_of(report["gates"]));
      Figures heading;
      add_figures(heading, drawing.substr(0, drawing.find("graph [")));
      CHECK(heading == figures_of(report["gates"]));
    }
  }
  CHECK(by_triples >= 10);
}

}  // namespace medc::test
