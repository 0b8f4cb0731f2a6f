#include "tests/differential/tables/steps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "tests/differential/generator/types.hpp"

namespace medc::test::tables {

using generator::join;

std::string Steps::body(const Routine& routine, const std::vector<Term>& parameters,
                        unsigned count) {
  routine_ = routine;
  control_ = {routine.secret};
  has_continued_ = has_returned_ = false;
  std::vector<Term>& scope = values_.scope;
  const std::size_t outer = scope.size();
  scope.insert(scope.end(), parameters.begin(), parameters.end());
  std::string text;
  for (unsigned i = 0; i < count; ++i) text += statement(2);
  text += show(routine.place, outer + parameters.size());
  if (routine.result) {
    text += "return " + values_.of(routine.result->shape, routine.result->secret, depth()) + ";\n";
  }
  scope.resize(outer);
  return text;
}

std::string Steps::show(Place place, std::size_t first) {
  const std::vector<Term>& scope = values_.scope;
  if (place == Place::function || first == scope.size() || values_.iterations > 8) return "";
  const std::string name = "Shown" + std::to_string(names_++);
  std::string members;
  declarations += join({place == Place::agent ? "event " : "message ", name, " {"});
  for (std::size_t i = first; i < scope.size(); ++i) {
    declarations += fmt::format(" m{}: {},", i, scope[i].shape.text());
    members += fmt::format(" m{}: {},", i, scope[i].text);
  }
  declarations += " }\n";
  return place == Place::agent ? fmt::format("emit {} {{{} }};\n", name, members)
                               : fmt::format("send {} {{{} }} to 0;\n", name, members);
}

Secret Steps::any_secret(Shape shape) {
  if (dice_.one_in(4)) return Secret::nothing;
  return shape.form == Form::list && dice_.one_in(3) ? Secret::length : Secret::values;
}

std::string Steps::block(unsigned count, unsigned nesting) {
  const std::size_t outer = values_.scope.size();
  std::string text = " {\n";
  for (unsigned i = 0; i < count; ++i) text += statement(nesting);
  text += show(routine_.place, outer);
  values_.scope.resize(outer);
  return text + "}";
}

std::string Steps::statement(unsigned nesting) {
  if (!sinks_.empty() && !dice_.one_in(3)) return use_sink();
  const std::uint64_t kind = dice_.below(nesting > 0 ? 24 : 15);
  if (control_.in_loop && dice_.one_in(5)) return jump();
  if (kind < 3) return declaration();
  if (kind < 7) return assignment();
  if (kind < 10) return growth();
  if (kind < 12) return opening();
  if (kind < 14) return call();
  if (kind < 15) return dice_.one_in(2) ? jump() : remark();
  if (kind < 18) return branch(nesting - 1);
  return kind < 21 || control_.in_loop ? loop(nesting - 1) : wide_loop(nesting - 1);
}

std::string Steps::declare(const char* keyword, Term variable, const std::string& value) {
  variable.text = fresh_name();
  values_.scope.push_back(variable);
  return fmt::format("{} {}: {} = {};\n", keyword, variable.text, variable.shape.text(), value);
}

std::string Steps::declaration() {
  const Shape shape = values_.iterations > 8 ? Shape{} : values_.any_shape();
  const Term variable{"", shape, any_secret(shape), dice_.one_in(2)};
  const bool is_empty = shape.form == Form::list && variable.assignable && dice_.one_in(3);
  return declare(variable.assignable ? "var" : "let", variable,
                 is_empty ? "[]" : values_.of(shape, variable.secret, depth()));
}

std::string Steps::assignment() {
  const std::optional<Term> target = values_.pick([&](const Term& term) {
    return term.assignable && (term.secret != Secret::nothing || !is_secret());
  });
  if (!target) return declaration();
  Shape shape = target->shape;
  std::string place = target->text;
  const bool may_replace =
      (values_.iterations <= (shape.is_long() ? 1 : 8)) &&
      (shape.form != Form::list || !is_secret() || target->secret == Secret::length);
  if (shape.form != Form::single && (!may_replace || dice_.one_in(2))) {
    place += "[" + values_.index(shape.room, target->secret) + "]";
    shape = {shape.element};
  }
  if (shape.text() == "Row" && dice_.one_in(2)) {
    place += ".value";
    shape = {};
  }
  if (shape.text() == "Num" && dice_.one_in(2)) {
    return place + " += " + values_.number(target->secret, depth()) + ";\n";
  }
  return place + " = " + values_.of(shape, target->secret, depth()) + ";\n";
}

std::string Steps::growth() {
  const std::optional<Term> list = values_.pick([](const Term& term) {
    return term.assignable && term.shape.form == Form::list && term.secret != Secret::length;
  });
  if (!list || is_secret()) return assignment();
  if (dice_.one_in(6)) return list->text + ".clear();\n";
  return join(
      {list->text, ".push(", values_.of({list->shape.element}, list->secret, depth()), ");\n"});
}

std::string Steps::opening() {
  if (routine_.place != Place::mediator || is_secret()) return declaration();
  const std::uint64_t kind = values_.iterations > 4 ? 0 : dice_.below(5);
  if (kind < 2)
    return declare("let", {}, "reveal(" + values_.of({}, Secret::values, depth()) + ")");
  const std::optional<Term> source = values_.pick([&](const Term& term) {
    return term.shape.form != Form::single && term.secret != Secret::nothing;
  });
  if (!source) return declaration();
  if (kind == 2) return declare("let", {"", source->shape}, "reveal(" + source->text + ")");
  const Term result{"", {source->shape.element, Form::list, source->shape.room}, Secret::values};
  if (kind == 3 && values_.has_library) {
    const char* test = source->shape.element == Element::row ? ".flag" : " > 0";
    return declare("let", result, fmt::format("filter({0}{1}, {0})", source->text, test));
  }
  return declare("let", result, fmt::format("{0}[0..reveal(len({0}))]", source->text));
}

std::string Steps::call() {
  const bool acts =
      !role_functions.empty() && values_.iterations <= 4 && sinks_.empty() && dice_.one_in(2);
  const std::vector<Function>& functions = acts ? role_functions : values_.functions;
  if (functions.empty() || values_.iterations > 8) return assignment();
  const Function callee = dice_.pick(functions);
  if (callee.needs_public_condition && is_secret()) return assignment();
  return declare("let", callee.result, values_.call(callee, depth()));
}

std::string Steps::remark() {
  const std::optional<Term> shown = values_.pick([](const Term&) { return true; });
  if (!shown || routine_.place == Place::function) return declaration();
  if (shown->shape.form != Form::list) return "print(\"it is\", " + shown->text + ");\n";
  return fmt::format("assert len({}) <= {};\n", shown->text, shown->shape.room);
}

std::string Steps::jump() {
  const std::uint64_t kind = control_.in_loop ? dice_.below(7) : 6;
  const bool continues = kind < 3;
  const bool breaks = kind >= 3 && kind < 5;
  const bool may_be_secret =
      continues || (breaks ? control_.may_break_secretly : control_.may_return_secretly);
  if (is_secret() && !may_be_secret) return assignment();
  const bool secretly = may_be_secret && dice_.one_in(2);
  std::string action = continues ? "continue" : breaks ? "break" : "return";
  if (action == "return" && routine_.result) {
    action += " " + values_.of(routine_.result->shape, routine_.result->secret, 0);
  } else if (action == "return" && routine_.place == Place::mediator && dice_.one_in(2)) {
    action = "stop";
  }
  const std::string condition = values_.truth(secretly ? Secret::values : Secret::nothing, 1);
  if (secretly || is_secret()) (continues || breaks ? has_continued_ : has_returned_) = true;
  return fmt::format("if {} {{ {}; }}\n", condition, action);
}

std::string Steps::branch(unsigned nesting) {
  const bool secretly = dice_.one_in(2);
  std::string text = "if " + values_.truth(secretly ? Secret::values : Secret::nothing, 1);
  const bool outer = std::exchange(control_.secret, control_.secret || secretly);
  text += block(1 + dice_.below(2), nesting);
  if (dice_.one_in(3)) text += " else" + block(1, nesting);
  control_.secret = outer;
  return text + "\n";
}

std::string Steps::loop(unsigned nesting) { return loop_over(fresh_name(), nesting); }

std::string Steps::loop_over(const std::string& counter, unsigned nesting) {
  const bool may_be_long = values_.iterations == 1 && values_.long_length != 0;
  unsigned count = may_be_long && dice_.one_in(2)
                       ? values_.long_length
                       : 1 + dice_.below(values_.iterations == 1 ? 7 : 3);
  const std::optional<Term> walked = values_.pick([&](const Term& term) {
    return term.shape.form != Form::single && term.shape.room * values_.iterations <= 600 &&
           (term.shape.room <= 3 || values_.iterations <= 8);
  });
  const std::string lo = dice_.one_in(5) ? values_.bound(1) : dice_.one_in(4) ? "1" : "0";
  std::string range = lo + "..";
  Term variable{counter};
  bool counts = true;
  bool secret = is_secret() || dice_.one_in(3);
  if (walked && dice_.one_in(2)) {
    count = walked->shape.room;
    secret = secret || walked->secret == Secret::length;
    counts = !sinks_.empty() || dice_.one_in(2);
    range = counts ? range + "len(" + walked->text + ")" : walked->text;
    if (!counts)
      variable = {counter, {walked->shape.element}, std::min(walked->secret, Secret::values)};
  } else {
    range += dice_.one_in(2) ? std::to_string(count) : values_.bound(count);
  }

  const Control outer =
      std::exchange(control_, {secret, true, secret, control_.may_return_secretly && secret});
  const bool had_continued = std::exchange(has_continued_, false);
  const unsigned iterations = std::exchange(values_.iterations, values_.iterations * (count + 1));
  values_.scope.push_back(variable);
  if (counts) values_.counters.push_back(counter);
  const std::string inside = block(1 + dice_.below(3), nesting);
  if (counts) values_.counters.pop_back();
  values_.scope.pop_back();
  values_.iterations = iterations;
  has_continued_ = had_continued;
  control_ = outer;
  return join({"for ", counter, " in ", range, inside, "\n"});
}

/// Its iterations write only to variables of their own, and to sinks that are made for it.
std::string Steps::wide_loop(unsigned nesting) {
  const std::string counter = fresh_name();
  std::string text;
  for (std::uint64_t count = 1 + dice_.below(3); count > 0; --count) {
    const Shape shape = values_.any_shape();
    const Shape kept = shape.text() == "Row" ? Shape{} : shape;
    const Term variable{fresh_name(), kept, dice_.one_in(6) ? Secret::nothing : Secret::values,
                        true};
    const std::string place = dice_.one_in(2) ? counter
                                              : join({std::to_string(1 + dice_.below(3)), " * ",
                                                      counter, dice_.one_in(2) ? " + 1" : " - 1"});
    sinks_.push_back({variable, place});
    text += fmt::format("var {}: {};\n", variable.text, kept.text());
  }
  const std::vector<Term> outer = values_.scope;
  for (Term& term : values_.scope) term.assignable = false;
  text += loop_over(counter, nesting);
  values_.scope = outer;
  for (const Sink& sink : std::exchange(sinks_, {})) values_.scope.push_back(sink.variable);
  return text;
}

std::string Steps::use_sink() {
  const Sink sink = dice_.pick(sinks_);
  const Term& variable = sink.variable;
  const bool grows = variable.shape.form == Form::list;
  if (is_secret() && (grows || variable.secret == Secret::nothing)) return declaration();
  if (variable.shape.form == Form::single) {
    std::string text = variable.text + " += " + values_.number(variable.secret, depth()) + ";\n";
    // To read the total is to take a prefix sum.
    if (dice_.one_in(2)) text += declare("let", {"", {}, variable.secret}, variable.text);
    return text;
  }
  const std::string value = values_.of({variable.shape.element}, variable.secret, depth());
  return grows ? fmt::format("{}.push({});\n", variable.text, value)
               : fmt::format("{}[{}] = {};\n", variable.text, sink.place, value);
}

}  // namespace medc::test::tables
