#pragma once

// What every circuit must satisfy before it is evaluated, costed or optimised:
//  - the header's settings are ones that a program may have;
//  - if it says that the mediator is responsive, then `idle` does nothing;
//  - operands come first, shapes fit, constants are reduced, and sizes are within the limits;
//  - each wire has the secrecy that follows from its operands, and no slot claims to be less hidden
//    than what is stored in it;
//  - gates that work in the clear, and the condition of a `select`, never see a secret;
//  - a count of entries, the slot of a loop, the guard of a `reveal` and the client of a reply
//    are public, and not opened;
//  - a `product` reaches only linear gates, `reduce` and checks;
//  - the mask of an `open_masked` is a `uniform` below p that masks nothing else, and is a table
//    exactly if the value is;
//  - each `reveal` has its effect, so that nothing is opened unrecorded;
//  - a phase that validates reveals and reorders nothing, and its tables have the same entries in
//    every run;
//  - without clients it has no phase, gate or effect for them.

#include <optional>

#include "contract/circuit/circuit.hpp"

namespace medc {

struct Flaw {
  enum class Part : std::uint8_t { header, slot, gate, effect, store, check, block };
  /// The numbers of a header, in the order of the text form.
  enum class Setting : std::uint8_t {
    n,
    t,
    live,
    messages_per_agent,
    field,
    upstream,
    downstream,
    shown,
    clients,
    submissions,
    submission,
    reply,
    publication,
  };

  Part part = Part::header;
  Phase phase = Phase::validate;  ///< Unless it is in the header or a slot.
  std::uint32_t index = 0;        ///< Among its kind. In the header it is a `Setting`.
  std::string cause;
  std::uint32_t body = 0;  ///< Its place among the phase's `bodies`.
};

/// The first flaw, if there is one.
std::optional<Flaw> verify(const Circuit& circuit);

/// Such as "turn, gate 12: ..." or "turn, block 2, store 0: ...".
std::string describe(const Flaw& flaw);

}  // namespace medc
