#pragma once

// What a run showed to every agent and to the scheduler because the program asked for it: the
// values of each `reveal`, and the public parts of the messages that the mediator read.

#include <optional>
#include <string>
#include <vector>

#include "ir/program/program.hpp"
#include "sim/model/trace.hpp"

namespace medc::cli {

struct PublicFact {
  std::size_t turn = 0;  ///< Of the mediator, from 1.
  bool is_message = false;
  std::string what;   ///< "3, 5" or "Order {side: Buy}".
  std::string where;  ///< "at auction.med:12" or "from agent 2".
  std::string json;

  /// "revealed 3, 5 at auction.med:12".
  std::string text() const;
};

/// The values of one `reveal`, as in "3, 5, ... 98 more".
std::string revealed_text(const sim::Revelation& revelation);
/// In the order of the mediator's turns, which must have their `revelations`.
std::vector<PublicFact> list_public_facts(const ir::Program& program, const sim::Trace& trace);

}  // namespace medc::cli
