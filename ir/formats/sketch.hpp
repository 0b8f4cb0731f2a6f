#pragma once

// A function or a block as few enough boxes and arrows to draw: its inputs, its work and its
// outputs.
//
// A small selection has a box for each gate. Otherwise a box of work is a source line and an
// unbroken stretch of rounds. If those are too many, each line gets one box, and then the cheapest
// boxes of each role are summarised in one.

#include "contract/circuit/costs.hpp"
#include "ir/formats/excerpt.hpp"

namespace medc::ir {

struct Box {
  enum class Role : std::uint8_t { input, work, output };
  Role role = Role::work;
  std::string title;
  std::string detail = {};  ///< Of a single wire: its lanes and its name.
  Secrecy secrecy = Secrecy::known;
  Cost cost{};   ///< Of one run of the function.
  Cost total{};  ///< Of a whole run of the protocol.
  std::uint32_t first_round = ~0U;
  std::uint32_t last_round = 0;  ///< 0 if it needs no round.
  Origin origin{};               ///< Of work that is all on one line.
  Gadgets gadgets = {};          ///< The first few.
};

struct Arrow {
  std::uint32_t from = 0;
  std::uint32_t to = 0;
  Secrecy secrecy = Secrecy::known;
  std::uint64_t lanes = 0;
  NameId name = 0;  ///< Of one of the wires that it stands for.
};

struct Sketch {
  bool by_gate = false;
  std::vector<Box> boxes;
  std::vector<Arrow> arrows;
  std::size_t arrows_left_out = 0;  ///< The thinnest.
};

/// `charges` are those that `costs` finds in this function, so the boxes add up to its figures.
Sketch sketch(const Circuit& circuit, const Function& function, Phase phase,
              const Selection& selection, std::span<const Charge> charges);

}  // namespace medc::ir
