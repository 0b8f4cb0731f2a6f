#include "tests/differential/tables/program.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/base/limits.hpp"
#include "tests/differential/generator/types.hpp"
#include "tests/differential/tables/steps.hpp"

namespace medc::test::tables {
namespace {

using generator::join;

class TableProgramWriter {
 public:
  explicit TableProgramWriter(std::uint64_t seed)
      : dice_(seed, sim::Stream::setting), values_(dice_), steps_(dice_, values_) {}

  std::string write(const std::string& name, generator::Agent kind) {
    std::string text =
        join({"protocol ", name, dice_.one_in(4) ? "(n = 4, t = 0" : "(n = 5, t = 1", ", N = 2",
              dice_.one_in(16) ? ", field = (1 << 127) - 1" : "", ");\n"});
    values_.has_library = dice_.one_in(3);
    if (values_.has_library)
      text += "import std.array;\nimport std.random;\nimport std.sort;\nimport std.table;\n";
    text += join({"type Key = uint<", std::to_string(2 + dice_.below(2)), ">;\ntype Num = ",
                  dice_.one_in(3) ? "uint<" : "int<", std::to_string(5 + dice_.below(3)), ">;\n",
                  "struct Row { key: Key, value: Num, flag: bool }\n",
                  "struct Box { spare: Num, items: list<Num, 4> }\n"});
    for (std::uint64_t count = dice_.below(3); count > 0; --count)
      text += function(Place::function);
    if (dice_.one_in(4)) values_.long_length = frontend::limits::short_length + 1 + dice_.below(4);
    for (std::uint64_t count = 1 + dice_.below(2); count > 0; --count) text += message();
    const std::string roles = join({mediator(), agent(kind)});
    return text + steps_.declarations + roles;
  }

 private:
  struct Kind {
    std::string name;
    bool is_public = false;
    std::vector<Term> members = {};  ///< As a handler names them.
  };

  std::string message() {
    Kind& kind = kinds_.emplace_back(Kind{"Up" + std::to_string(kinds_.size()), dice_.one_in(2)});
    std::string text = join({kind.is_public ? "public " : "", "message ", kind.name, " {"});
    for (std::uint64_t i = 0, count = 1 + dice_.below(3); i < count; ++i) {
      const Shape shape = values_.any_shape();
      const bool is_public = dice_.one_in(i == 0 ? 12 : 3);
      const Secret secret = shape.form == Form::list ? Secret::length : Secret::values;
      kind.is_public = kind.is_public || is_public;
      kind.members.push_back(
          {fmt::format("m.m{}", i), shape, is_public ? Secret::nothing : secret});
      text += fmt::format(" {}m{}: {},", is_public ? "public " : "", i, shape.text());
    }
    return text + " }\n";
  }

  std::string function(Place place) {
    const Shape shape = dice_.one_in(2) ? Shape{} : values_.any_shape();
    const Secret secret = shape.form == Form::list ? Secret::length : Secret::values;
    Function made{steps_.fresh_name(), {}, {"", shape, secret}, dice_.one_in(2)};
    std::string text = "fn " + made.name + "(";
    for (std::uint64_t count = 1 + dice_.below(2); count > 0; --count) {
      const Shape taken = values_.any_shape();
      made.parameters.push_back({steps_.fresh_name(), taken, steps_.any_secret(taken)});
      text += join({made.parameters.back().text, ": ", taken.text(), ", "});
    }
    // The compiler runs the functions outside the roles too, and it cannot draw.
    values_.may_draw = place != Place::function;
    const Steps::Routine routine{place, !made.needs_public_condition, made.result};
    text += join({") -> ", shape.text(), " {\n",
                  steps_.body(routine, made.parameters, 1 + dice_.below(3)), "}\n"});
    values_.may_draw = true;
    (place == Place::function ? values_.functions : steps_.role_functions).push_back(made);
    return text;
  }

  /// Calls a function on constants, and again on what the compiler does not know to be the same.
  std::string twice() {
    if (values_.functions.empty()) return "";
    const Function& callee = values_.functions.back();
    std::string folded;
    std::string computed;
    for (const Term& parameter : callee.parameters) {
      const std::uint64_t seed = dice_.word();
      folded += values_.constant(parameter.shape, seed, "") + ", ";
      computed += values_.constant(parameter.shape, seed, " + turns") + ", ";
    }
    steps_.declarations +=
        fmt::format("message Twice {{ folded: {0}, computed: {0} }}\nconst FOLDED = {1}({2});\n",
                    callee.result.shape.text(), callee.name, folded);
    return fmt::format("send Twice {{ folded: FOLDED, computed: {}({}) }} to 1;\n", callee.name,
                       computed);
  }

  std::string state() {
    std::string text = "var turns: Num;\n";
    values_.scope = {{"turns"}};
    for (std::uint64_t count = 1 + dice_.below(3); count > 0; --count) {
      Term variable{steps_.fresh_name(), values_.any_shape(), {}, true};
      std::string type = variable.shape.text();
      std::string part;
      if (dice_.one_in(8)) {
        variable.shape = {Element::number, Form::list, 4};
        type = dice_.one_in(2) ? "Box" : "[list<Num, 4>; 2]";
        part = type == "Box" ? ".items" : "[turns & 1]";
      }
      text += fmt::format("var {}: {};\n", variable.text, type);
      variable.text += part;
      variable.secret = steps_.any_secret(variable.shape);
      values_.scope.push_back(variable);
    }
    return text;
  }

  std::string handler(Place place, const std::string& trigger, const std::vector<Term>& names,
                      bool secret, const std::string& first, unsigned count) {
    return join({"on ", trigger, " {\n", first, steps_.body({place, secret}, names, count), "}\n"});
  }

  std::string mediator() {
    std::string text = "mediator {\nvar heard: uint<4>;\n" + state();
    const std::string show_state = steps_.show(Place::mediator, 0);
    if (dice_.one_in(3)) text += function(Place::mediator);
    text += handler(Place::mediator, "start", {}, false, twice(), dice_.below(3));
    const bool hides_kind = std::ranges::count(kinds_, false, &Kind::is_public) > 1;
    for (const Kind& kind : kinds_) {
      std::vector<Term> names{{"(i as Num)"}};
      names.insert(names.end(), kind.members.begin(), kind.members.end());
      text += handler(Place::mediator, kind.name + "(m) from i", names, hides_kind, "heard += 1;\n",
                      2 + dice_.below(4 / kinds_.size()));
    }
    const std::string ending = show_state + "turns += 1;\n";
    text += handler(Place::mediator, "turn", {}, false, ending, dice_.below(3));
    text.insert(text.size() - 2, "if heard >= 4 { stop; }\n");
    return text + "}\n";
  }

  std::string agent(generator::Agent kind) {
    const std::string sends = "if self == 1 || self == 2 { send first; send last; }\n";
    std::string text =
        fmt::format("agent(first: {}, last: {}) {{\n", kinds_.front().name, kinds_.back().name);
    if (kind == generator::Agent::plain) return text + "on start {\n" + sends + "}\n}\n";
    steps_.role_functions.clear();
    text += state();
    const std::string show_state = steps_.show(Place::agent, 0);
    text += function(Place::agent);
    text += handler(Place::agent, "start", {}, false, sends, 2);
    for (const Kind& handled : kinds_) {
      text += handler(Place::agent, handled.name + "(m)", handled.members, false, "", 5);
    }
    return text + handler(Place::agent, "turn", {}, false, show_state + "turns += 1;\n", 2) + "}\n";
  }

  sim::Dice dice_;
  Values values_;
  Steps steps_;
  std::vector<Kind> kinds_;
};

}  // namespace

std::string random_program(std::uint64_t seed, generator::Agent agent) {
  return TableProgramWriter(seed).write(fmt::format("p{}", seed), agent);
}

}  // namespace medc::test::tables
