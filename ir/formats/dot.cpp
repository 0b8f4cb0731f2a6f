// Writes the sketches of a circuit's functions in the language of Graphviz.

#include "ir/formats/formats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "contract/circuit/bodies.hpp"
#include "contract/text/characters.hpp"
#include "ir/formats/sketch.hpp"

namespace medc::ir {
namespace {

constexpr std::size_t longest_label = 40;

/// For use between quotes, where Graphviz also reads backslash escapes and HTML entities.
std::string dot_text(std::string_view text) {
  std::string escaped;
  for (std::string_view rest = text.substr(0, longest_label); !rest.empty();) {
    const Character c = first_character(rest);
    if (c.code == '"' || c.code == '\\') escaped += '\\';
    append_character(escaped, c.code < ' ' ? U' ' : c.code);
    if (c.code == '&') escaped += "amp;";
    rest.remove_prefix(c.size);
  }
  return text.size() > longest_label ? escaped + "…" : escaped;
}

std::string count_text(std::uint64_t count) {
  return count == countless ? "over 10^19" : std::to_string(count);
}

/// `form` writes each figure that is not zero, from its count and its name.
std::string figures(const Cost& cost, std::string_view form) {
  std::string text;
  for (const auto& [count, what] : {std::pair(cost.mul, "mul"),
                                    {cost.opened, "opened"},
                                    {cost.shuffled, "shuffled"},
                                    {cost.random, "random"},
                                    {cost.linear, "linear"}}) {
    if (count == 0) continue;
    if (!text.empty()) text += ", ";
    text += fmt::format(fmt::runtime(form), count_text(count), what);
  }
  return text;
}

/// A line of a label, or none for no cost. It looks unlike the costs of one run of a function.
std::string total_line(const Cost& total) {
  return total == Cost{} ? "" : "\\nin a whole run: " + figures(total, "{1} = {0}");
}

class FunctionDrawing {
 public:
  FunctionDrawing(const Circuit& circuit, Phase phase, const Body& body, std::uint32_t place,
                  const DrawingOptions& options, std::span<const Charge> charges)
      : names_(circuit.names),
        name_(place == 0 ? std::string(name_of(phase))
                         : fmt::format("{}_{}_", name_of(phase), place)),
        title_(body_name(phase, place)),
        source_(options.source),
        sketch_(sketch(circuit, body.function, phase, options.selection, charges)) {
    if (const Block::Loop* loop = body.loop()) {
      title_ += fmt::format(", a loop while `{}`", dot_text(circuit.slots[loop->slot].name));
    }
    for (const Charge& charge : charges) runs_ = std::max(runs_, charge.runs);
  }

  Cost total() const {
    Cost total;
    for (const Box& box : sketch_.boxes) total += box.total;
    return total;
  }

  std::string cluster() const {
    if (sketch_.boxes.empty()) return "";
    std::string label = title_;
    if (runs_ > 1) label += fmt::format(", {} times", count_text(runs_));
    if (sketch_.arrows_left_out > 0) {
      label += fmt::format(" ({} arrows left out)", sketch_.arrows_left_out);
    }
    std::string text = fmt::format("  subgraph cluster_{} {{\n    label=\"{}{}\";\n", name_, label,
                                   total_line(total()));
    text += boxes();
    for (const Arrow& arrow : sketch_.arrows) {
      const bool named = !sketch_.by_gate && sketch_.boxes[arrow.from].role == Box::Role::work &&
                         sketch_.boxes[arrow.to].role == Box::Role::work;
      text += fmt::format("    {0}{1} -> {0}{2} [label=\"{3}\", style={4}];\n", name_, arrow.from,
                          arrow.to, named ? dot_text(names_[arrow.name]) : "",
                          arrow.secrecy == Secrecy::secret ? "solid" : "dashed");
    }
    return text + "  }\n";
  }

 private:
  /// Single gates are framed by their gadget, which a box of several names in its label.
  std::string boxes() const {
    std::map<Gadgets, std::string> frames;
    for (std::size_t id = 0; id < sketch_.boxes.size(); ++id) {
      const Box& box = sketch_.boxes[id];
      const char* secret_colour = box.last_round > 0 ? "#f9c58d" : "#fdebd3";
      frames[sketch_.by_gate ? box.gadgets : Gadgets{}] +=
          fmt::format("    {}{} [label=\"{}\", style=\"filled{}\", fillcolor=\"{}\"];\n", name_, id,
                      label(box), box.role == Box::Role::work ? "" : ",rounded",
                      box.secrecy == Secrecy::secret ? secret_colour : "#dcebf7");
    }
    std::string text;
    std::size_t count = 0;
    for (const auto& [gadgets, statements] : frames) {
      text += gadgets.empty()
                  ? statements
                  : fmt::format("    subgraph cluster_{}_{} {{\n    label=\"{}\";\n{}    }}\n",
                                name_, count++, gadget_lines(gadgets), statements);
    }
    return text;
  }

  std::string gadget_lines(const Gadgets& gadgets) const {
    std::string text;
    for (const Gadget& gadget : gadgets) {
      if (!text.empty()) text += "\\n";
      text += dot_text(names_[gadget.name]);
      if (gadget.expression != 0)
        text += fmt::format(": `{}`", dot_text(names_[gadget.expression]));
    }
    return text;
  }

  std::string label(const Box& box) const {
    std::string label = dot_text(box.title);
    const auto add = [&](const std::string& line) {
      if (!line.empty()) label.append("\\n").append(line);
    };
    add(dot_text(box.detail));
    if (box.last_round == box.first_round) {
      label += fmt::format(", round {}", box.last_round);
    } else if (box.last_round > 0) {
      label += fmt::format(", rounds {} to {}", box.first_round, box.last_round);
    }
    if (!sketch_.by_gate) {
      if (source_) add(dot_text(source_(names_[box.origin.file], box.origin.line)));
      add(gadget_lines(box.gadgets));
    }
    add(figures(box.cost, "{} {}"));
    // Work that is needed only for a stop is not done in every run of the function.
    if (box.total.weight() != (box.cost * runs_).weight()) {
      label += box.total == box.cost ? ", once" : total_line(box.total);
    }
    return label;
  }

  const Names& names_;
  std::string name_;  ///< With which the names of its boxes begin.
  std::string title_;
  const SourceLines& source_;
  Sketch sketch_;
  std::uint64_t runs_ = 1;
};

}  // namespace

std::string to_dot(const Circuit& circuit, const DrawingOptions& options) {
  std::map<std::pair<Phase, std::uint32_t>, std::vector<Charge>> charges;
  costs(circuit, options.products, [&](const Charge& charge) {
    charges[{charge.phase, charge.body}].push_back(charge);
  });
  std::string clusters;
  Cost total;
  for (const Phase phase : phases_of(circuit.header)) {
    const std::vector<Body> all = bodies(circuit, phase);
    for (std::uint32_t place = 0; place < all.size(); ++place) {
      const FunctionDrawing drawing(circuit, phase, all[place], place, options,
                                    charges[{phase, place}]);
      clusters += drawing.cluster();
      total += drawing.total();
    }
  }
  if (!options.selection && options.delivery != Cost{}) {
    clusters += fmt::format("  delivery [label=\"delivery{}\"];\n", total_line(options.delivery));
    total += options.delivery;
  }
  return fmt::format(R"(digraph circuit {{
  label="{}{}\nboxes give the costs of one run of their function\norange and solid are secret, blue and dashed public";
  graph [labelloc=t, fontname=Helvetica, fontsize=12, color=gray70, nodesep=0.2, ranksep=0.3];
  node [shape=box, fontname=Helvetica, fontsize=10, height=0.3, color=gray40];
  edge [fontname=Helvetica, fontsize=9, arrowsize=0.6, color=gray40];
{}}}
)",
                     dot_text(circuit.header.name), total_line(total), clusters);
}

}  // namespace medc::ir
