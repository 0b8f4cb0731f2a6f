// `medc info`, `eval` and `ir` on programs with lists, kept loops and reveals.

#include "tests/cli/user.hpp"

namespace medc::test {
namespace {

constexpr const char* survey = R"(protocol survey(n = 5, t = 1, N = 200);
message Row { public side: bool, x: u8, y: u8 }
message Result { dot: u64 }
agent(x: u8) { on start { send Row { side: true, x: x, y: x }; } on Result(m) { } }
mediator {
  var xs: list<u8, 1000>;
  var ys: list<u8, 1000>;
  on Row(m) { xs.push(m.x); ys.push(m.y); }
  on turn {
    if len(xs) >= 3 {
      var dot: u64 = 0;
      for i in 0..len(xs) { dot += xs[i] * ys[i]; }
      var peak: u8 = 0;
      for x in xs { if x > peak { peak = x; } }
      let known = reveal(peak);
      send Result { dot: dot + known } to 0;
      stop;
    }
  }
}
)";

constexpr const char* three_rows = R"([[{"from": 0, "fields": {"side": true, "x": 3, "y": 5}},
  {"from": 1, "fields": {"side": false, "x": 9, "y": 2}},
  {"from": 2, "fields": {"side": true, "x": 4, "y": 1}}]])";

class Surveyor : public User {
 public:
  Surveyor() {
    write("survey.med", survey);
    write("turns.json", three_rows);
  }
};

Json line_of(const Json& report, int number) {
  for (const Json& line : report["lines"]) {
    if (line["line"] == number) return line;
  }
  return {};
}

}  // namespace

TEST_CASE_FIXTURE(Surveyor, "info prices the worst case once, or a given length") {
  const Json full = reads("medc info survey.med");
  const Json tenth = reads("medc info survey.med --size xs=100 --size ys=1_00");
  CHECK(line_of(full, 12)["mul"] == 1);
  CHECK(line_of(full, 14)["mul"] == 10 * line_of(tenth, 14)["mul"].get<int>());
  CHECK(line_of(full, 14)["depth"] == 10 * line_of(tenth, 14)["depth"].get<int>());
  std::uint64_t sum = 0;
  for (const Json& line : full["lines"]) sum += line["c"].get<std::uint64_t>();
  CHECK(full["gates"]["c"] == sum);
  CHECK_SAYS(does("medc info survey.med --size zs=5", 2).err, "no list that is called 'zs'");
  CHECK_SAYS(does("medc info survey.med --size xs=-1", 2).err, "as in --size rows=1000");
  CHECK_SAYS(does("medc info survey.med --size xs=1 --size xs=2", 2).err, "twice");
  CHECK_SAYS(does("medc ir survey.med | medc info - --size xs=1", 2).err, ".med file only");
}

TEST_CASE_FIXTURE(Surveyor, "info lists reveals and public fields, also as a change") {
  const std::string text = does("medc info survey.med").out;
  CHECK_SAYS(text, "the public field `side` of each `Row`");
  CHECK_SAYS(text, "survey.med:15: what is revealed by `let known = reveal(peak);`");
  CHECK(text.find("goes on") == std::string::npos);
  const Json circuit = reads("medc ir survey.med | medc info -");
  CHECK(circuit["reveals"].size() == 1);
  CHECK(circuit["reveals"][0]["line"] == 15);
  does("sed 's/reveal(peak)/peak/; s/public side/side/' survey.med > quiet.med");
  const Json change = reads("medc info survey.med --against quiet.med")["public"];
  CHECK(change["added"].size() == 3);
  CHECK(change["removed"].empty());
}

TEST_CASE_FIXTURE(Surveyor, "info says why a line is costly, and what to write instead") {
  const std::string text = does("medc info survey.med").out;
  CHECK_SAYS(text, "survey.med:14: a loop whose rounds add up");
  CHECK_SAYS(text, "`max_of`");
  write("causes.med", R"(import std.array; import std.sort;
protocol causes(n = 5, t = 1, N = 1);
message In { a: [u8; 300], x: fixed<24, 8>, y: u16, z: u16 }
message Out { u: u8, v: fixed<48, 8>, w: u16, q: u16, b: bool, s: [u8; 300] }
agent() { on Out(m) { } }
mediator { on In(m) {
  let u = m.a[m.y];
  let v = m.x * m.x;
  let w = (m.y * m.z) as u16;
  let q = m.y / m.z;
  let s = sort(m.a);
  let b = max_of(m.a) == 0;
  send Out { u, v, w, q, b, s } to 0; stop;
} }
)");
  const Json report = reads("medc info causes.med");
  int line = 7;
  for (const std::string cause : {"index", "shift", "wrap", "divide", "sort", "library"}) {
    CHECK(line_of(report, line++)["causes"][0]["cause"] == cause);
  }
  CHECK(report["orders"][0]["line"] == 11);
  CHECK(report["reveals"].empty());
}

TEST_CASE_FIXTURE(Surveyor, "eval runs blocks, and shows reveals and tables") {
  const Json report = reads("medc eval survey.med --turns turns.json");
  CHECK(report["sent"][0][0]["fields"]["dot"] == 15 + 18 + 4 + 9);
  CHECK(report["revealed"] == Json::parse("[[[9]]]"));
  const std::string trace = does("medc eval survey.med --turns turns.json --trace").out;
  CHECK_SAYS(trace, "turn, block 1");
  CHECK_SAYS(trace, "{15, 18, 4}");
  CHECK_SAYS(trace, "reveals 9");
}

TEST_CASE_FIXTURE(Surveyor,
                  "every form of ir shows blocks, in a new version only if there are any") {
  const Json circuit = reads("medc ir survey.med");
  CHECK(circuit["version"] == 2);
  CHECK(circuit["functions"]["turn"]["blocks"][0]["loop"]["most"] == "1000");
  CHECK(reads("medc ir vickrey.med")["version"] == 1);
  CHECK(does("medc ir vickrey.med").out.starts_with("mir 2"));
  does("medc ir survey.med > s.mir && medc ir s.mir | cmp - s.mir");
  CHECK_SAYS(does("medc ir survey.med --line 14").out, "while slot");
  CHECK_SAYS(does("medc ir survey.med --format dot").out, "turn, block 1, a loop while");
  CHECK(reads("medc ir survey.med --stats --line 14")["after"]["depth"] ==
        line_of(reads("medc info survey.med"), 14)["depth"]);
}

}  // namespace medc::test
