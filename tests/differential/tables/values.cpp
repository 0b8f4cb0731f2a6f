#include "tests/differential/tables/values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <iterator>

#include "tests/differential/generator/types.hpp"

namespace medc::test::tables {
namespace {

using generator::join;

Term converted(const Term& term, Shape shape) {
  const Secret most = shape.form == Form::list ? Secret::length : Secret::values;
  return {join({"(", term.text, " as ", shape.text(), ")"}), shape, std::min(term.secret, most)};
}

Secret of_values(Secret most) { return std::min(most, Secret::values); }

}  // namespace

std::string Shape::text() const {
  const char* name = element == Element::row ? "Row" : "Num";
  if (form == Form::single) return name;
  return form == Form::list ? fmt::format("list<{}, {}>", name, room)
                            : fmt::format("[{}; {}]", name, room);
}

Shape Values::any_shape() {
  if (dice_.one_in(3)) return {dice_.one_in(6) ? Element::row : Element::number};
  return sequence_shape(dice_.one_in(3) ? Element::row : Element::number);
}

Shape Values::sequence_shape(Element element) {
  const bool is_long = long_length != 0 && iterations == 1 && dice_.one_in(2);
  const Form form = dice_.one_in(is_long ? 2 : 4) ? Form::array : Form::list;
  return {element, form, is_long ? long_length : 1 + static_cast<unsigned>(dice_.below(7))};
}

std::optional<Term> Values::pick(const std::function<bool(const Term&)>& accepts) {
  std::vector<Term> found;
  std::ranges::copy_if(scope, std::back_inserter(found), accepts);
  if (found.empty()) return std::nullopt;
  // Later ones are favoured, so that computations build on each other.
  return found[std::max(dice_.below(found.size()), dice_.below(found.size()))];
}

std::string Values::of(Shape shape, Secret most, unsigned depth) {
  if (shape.form != Form::single) {
    // An array has no length to be secret, whatever it is made from.
    if (shape.form == Form::array && most == Secret::values) most = Secret::length;
    const Term value = sequence(shape.element, most, depth);
    const bool fits = shape.form == Form::list ? value.shape.room <= shape.room
                                               : value.shape.text() == shape.text();
    return fits ? value.text : converted(value, shape).text;
  }
  if (shape.element == Element::row) return row(most, depth);
  return "(" + number(most, depth) + " as Num)";
}

std::string Values::constant(Shape shape, std::uint64_t seed, const std::string& suffix) const {
  sim::Dice dice(seed, sim::Stream::setting);
  const auto element = [&] {
    std::string number =
        fmt::format("(({}{}) as Num)", static_cast<int>(dice.below(24)) - 8, suffix);
    if (shape.element == Element::number) return number;
    return fmt::format("(Row {{ key: {0} as Key, value: {0}, flag: {0} > 2 }})", number);
  };
  if (shape.form == Form::single) return element();
  std::string text = "([" + element();
  for (std::uint64_t more = dice.below(5); more > 0; --more) text += ", " + element();
  return text + "] as " + shape.text() + ")";
}

std::string Values::call(const Function& function, unsigned depth) {
  std::string text = function.name + "(";
  for (const Term& parameter : function.parameters) {
    text += of(parameter.shape, parameter.secret, depth) + ", ";
  }
  return text + ")";
}

std::string Values::index(unsigned room, Secret most) {
  if (!counters.empty() && !dice_.one_in(4)) {
    constexpr std::array patterns{"{}",     "{}",     "{}",     "{} + 1",
                                  "{} - 1", "2 * {}", "{} / 2", "5 - {}"};
    return fmt::format(fmt::runtime(dice_.pick(patterns)), dice_.pick(counters));
  }
  // A secret index costs as much as the whole sequence.
  if (room * iterations > 600) most = Secret::nothing;
  const auto position = pick([&](const Term& term) {
    const bool may_be_constant = !term.assignable && term.text.starts_with('v');
    return !may_be_constant && term.shape.text() == "Num" && term.secret <= most;
  });
  if (!position || dice_.one_in(3)) return std::to_string(dice_.below(room));
  return dice_.one_in(2) ? position->text : fmt::format("{} & 3", position->text);
}

std::string Values::bound(unsigned room) {
  const auto list = pick([&](const Term& term) {
    return term.shape.form == Form::list && term.secret < Secret::length && term.shape.room <= room;
  });
  if (list && dice_.one_in(2)) return "len(" + list->text + (dice_.one_in(4) ? ") - 1" : ")");
  const std::string value = number(Secret::nothing, 0);
  if (room > 40 && dice_.one_in(2)) return fmt::format("{} - {} % 4", room - 2, value);
  return fmt::format(fmt::runtime(dice_.one_in(4) ? "{} % {}" : "({} & 15) % {}"), value,
                     std::min(room, 14U) + 2);
}

std::string Values::leaf(Secret most) {
  if (most != Secret::nothing && may_draw && dice_.one_in(12)) {
    return dice_.one_in(2) ? "random(Key)" : "random(-1..4)";
  }
  // A secret length hides the elements too, so it is as good as any other secret here.
  const auto found = pick([&](const Term& term) { return of_values(term.secret) <= most; });
  if (!found || dice_.one_in(8)) return std::to_string(dice_.below(9));
  std::string text = found->text;
  if (found->shape.form == Form::list && dice_.one_in(4)) return "len(" + text + ")";
  if (found->shape.form != Form::single) text += "[" + index(found->shape.room, most) + "]";
  if (found->shape.element == Element::row) text += dice_.one_in(2) ? ".value" : ".key";
  return text;
}

std::string Values::reduction(Secret most) {
  const Term values = sequence(Element::number, most == Secret::nothing ? most : Secret::length, 0);
  constexpr std::array patterns{"sum({0})",    "count({0} > 1)", "min_of({0})",
                                "argmax({0})", "median({0})",    "dot({0}, {0})"};
  return fmt::format(fmt::runtime(dice_.pick(patterns)), values.text);
}

std::string Values::number(Secret most, unsigned depth) {
  if (depth == 0) return leaf(most);
  const auto operand = [&] { return number(most, dice_.below(depth)); };
  constexpr std::array operators{" + ", " + ", " - ", " * "};
  switch (dice_.below(10)) {
    case 0:
      return join({"(", truth(most, depth - 1), " ? ", operand(), " : ", operand(), ")"});
    case 1:
      return join({"(", operand(), dice_.one_in(2) ? " % 3)" : " as Key)"});
    case 2:
      if (has_library && iterations <= 4) return "(" + reduction(most) + " as Num)";
      [[fallthrough]];
    case 3:
      if (!functions.empty() && most != Secret::nothing) {
        const Function callee = dice_.pick(functions);
        const bool suits = callee.result.shape.text() == "Num" && !callee.needs_public_condition;
        if (suits) return call(callee, 0);
      }
      [[fallthrough]];
    default:
      return join({"(", operand(), dice_.pick(operators), operand(), ")"});
  }
}

std::string Values::truth(Secret most, unsigned depth) {
  if (dice_.one_in(4)) {
    const auto rows = pick([&](const Term& term) {
      return term.shape.element == Element::row && of_values(term.secret) <= most;
    });
    if (rows && rows->shape.form == Form::single) return rows->text + ".flag";
    if (rows) return join({rows->text, "[", index(rows->shape.room, most), "].flag"});
  }
  if (depth > 0 && dice_.one_in(5)) {
    return join({"(", truth(most, 0), dice_.one_in(2) ? " && " : " || ", truth(most, 0), ")"});
  }
  constexpr std::array relations{" < ", " >= ", " > ", " == ", " != "};
  return join({"(", number(most, depth), dice_.pick(relations), number(most, 0), ")"});
}

std::string Values::row(Secret most, unsigned depth) {
  const auto found = pick([&](const Term& term) {
    return term.shape.element == Element::row && of_values(term.secret) <= most;
  });
  if (found && !dice_.one_in(3)) {
    if (found->shape.form == Form::single) return found->text;
    return found->text + "[" + index(found->shape.room, most) + "]";
  }
  return join({"(Row { key: ", number(most, 0), " as Key, value: ", of({}, most, depth),
               ", flag: ", truth(most, 0), " })"});
}

std::optional<Term> Values::stored_sequence(Element element, Secret most) {
  std::optional<Term> found = pick([&](const Term& term) {
    return term.shape.form != Form::single && of_values(term.secret) <= most &&
           (term.shape.element == element || element == Element::number) &&
           (iterations == 1 || !term.shape.is_long());
  });
  if (!found) return found;
  if (found->shape.element != element) {
    found->text += ".value";
    found->shape.element = element;
  }
  return found->secret > most ? slice(*found) : *found;
}

Term Values::fresh_array(Element element, Secret most) {
  Shape shape = sequence_shape(element);
  shape.form = Form::array;
  if (most != Secret::nothing && may_draw && dice_.one_in(4)) {
    return {"random(" + shape.text() + ")", shape, Secret::values};
  }
  std::string text = "[" + of({element}, most, 0);
  if (shape.room > 3) return {fmt::format("{}; {}]", text, shape.room), shape, of_values(most)};
  for (unsigned i = 1; i < shape.room; ++i) text += ", " + of({element}, most, 0);
  return {text + "]", shape, of_values(most)};
}

Term Values::slice(const Term& whole) {
  const unsigned room = whole.shape.room;
  const auto lo = static_cast<unsigned>(dice_.below(std::min(room, 3U)));
  const auto hi = static_cast<unsigned>(room - dice_.below(std::min(room - lo, 3U)));
  const Secret secret = of_values(whole.secret);
  if (dice_.one_in(2)) {
    return {fmt::format("{}[{}..{}]", whole.text, lo, hi),
            {whole.shape.element, Form::array, hi - lo},
            secret};
  }
  // The compiler may find these bounds constant, so the type is spelt out.
  const std::string start = dice_.one_in(2) ? std::to_string(lo) : bound(1);
  return converted({join({whole.text, "[", start, "..", bound(room), "]"}), {}, secret},
                   {whole.shape.element, Form::list, room});
}

Term Values::elementwise(const Term& first, Secret most, unsigned depth) {
  Term second{number(most, 0), first.shape, of_values(most)};
  if (dice_.one_in(2)) {
    second = sequence(Element::number, most, depth);
    const bool both_lists = first.shape.form == Form::list && second.shape.form == Form::list;
    if (!both_lists) second = converted(second, first.shape);
  }
  constexpr std::array patterns{"(({0} + {1}) as Num)", "(({1} - {0}) as Num)",
                                "(({0} * {1}) as Num)", "(({0} < {1}) as Num)",
                                "(({0} > {1} ? {0} : {1}) as Num)"};
  return {fmt::format(fmt::runtime(dice_.pick(patterns)), first.text, second.text),
          {Element::number, first.shape.form, std::min(first.shape.room, second.shape.room)},
          std::max(first.secret, second.secret)};
}

Term Values::from_library(const Term& source, Secret most) {
  const bool rows = source.shape.element == Element::row;
  const std::string keys = rows ? source.text + ".key" : "(" + source.text + " as Key)";
  const auto like_source = [&](const std::string& text, Secret secret) {
    return converted({text, {}, secret}, source.shape);
  };
  const Shape as_list{source.shape.element, Form::list, source.shape.room};
  switch (dice_.below(10)) {
    case 0:
    case 1:
      if (!may_draw || most == Secret::nothing || source.secret == Secret::length) break;
      return like_source("shuffle(" + source.text + ")", Secret::values);
    case 2:
      return like_source(fmt::format("compact({} > 1, {})", keys, source.text), source.secret);
    case 3: {
      const Term other = sequence(Element::number, source.secret, 0);
      const bool joins = dice_.one_in(2);
      const std::string found =
          joins ? fmt::format("join({}, {}, {} as Key).row", keys, source.text, other.text)
                : fmt::format("lookup({}, {} as Key)", source.text, other.text);
      return converted({found, {}, source.secret},
                       {source.shape.element, other.shape.form, other.shape.room});
    }
    case 4:
    case 7:
    case 8:
      if (rows || most != Secret::length) break;
      return converted({dice_.one_in(2) ? "distinct(" + source.text + ")"
                                        : fmt::format("group_sum({}, {}).sum", keys, source.text),
                        {},
                        most},
                       as_list);
    case 5:
      if (rows) break;
      return converted({fmt::format("histogram({}, 4)", source.text), {}, source.secret},
                       {Element::number, Form::array, 4});
    case 6:
      if (rows) break;
      return like_source("sort(" + source.text + ")", source.secret);
    default:
      break;
  }
  return like_source(fmt::format("sort_by_key({}, {})", keys, source.text), source.secret);
}

Term Values::sequence(Element element, Secret most, unsigned depth) {
  if (depth == 0) {
    const std::optional<Term> found =
        dice_.one_in(10) ? std::nullopt : stored_sequence(element, most);
    return found ? *found : fresh_array(element, most);
  }
  const std::uint64_t kind = dice_.below(has_library && iterations <= 4 ? 20 : 8);
  if (kind == 0) {
    const Term first = sequence(element, of_values(most), depth - 1);
    const Term second = sequence(element, of_values(most), 0);
    const Form form = std::max(first.shape.form, second.shape.form);
    return {fmt::format("concat({}, {})", first.text, second.text),
            {element, form, first.shape.room + second.shape.room},
            std::max(first.secret, second.secret)};
  }
  Term first = sequence(element, most, depth - 1);
  if (kind == 1) return converted(first, sequence_shape(element));
  if (kind == 2) {
    // A secret choice between lists hides the length.
    const Secret chooser =
        first.shape.form == Form::list && most == Secret::values ? Secret::nothing : most;
    const Term second = converted(sequence(element, most, 0), first.shape);
    // The cast keeps a choice between arrays from being taken for one between lists.
    return converted(
        {join({"(", truth(chooser, 0), " ? ", first.text, " : ", second.text, ")"}), {}, most},
        first.shape);
  }
  if (kind < 5) return slice(first);
  if (kind >= 8) return from_library(first, most);
  return element == Element::number ? elementwise(first, most, depth - 1) : first;
}

}  // namespace medc::test::tables
