#pragma once

// Shows a program's author what `print` and `assert` say, and where a value wraps or an index is
// out of range. All of it goes to standard error.

#include <set>
#include <string>
#include <vector>

#include "cli/report/json.hpp"
#include "ir/program/program.hpp"
#include "sim/model/debugger.hpp"

namespace medc::cli {

/// "mediator" or "agent 1".
std::string actor_text(sim::Actor actor);
/// "auction.med:12".
std::string line_text(const ir::Program& program, const ir::SourceLocation& location);
/// "auction.med:12:5".
std::string location_text(const ir::Program& program, const ir::SourceLocation& location);
/// Adds `file`, `line` and `column`.
void add_place(JsonObject& object, const ir::Program& program, const ir::SourceLocation& location);

/// Prints anything but a failed assertion. `who` made it.
void print_remark(const ir::Program& program, std::string_view who, const backend::Remark& remark);
/// "x < 3: the left side is 5, and the right side is 3".
std::string assertion_text(const std::string& text, const std::string& sides);
/// "an assertion of the mediator fails: ...".
std::string failure_text(const sim::Failure& failure);
JsonObject assertion_json(const ir::Program& program, const sim::Failure& failure);

/// Whether a role runs a `print` or an `assert` that its author wrote.
bool prints_or_asserts(const ir::Program& program);
/// If so, says that agents without the trusted mediator skip those.
void note_skipped_remarks(const ir::Program& program);

/// Prints each `print`, and a note on the first wrap and on the first index out of range.
class RemarkPrinter : public sim::Debugger {
 public:
  /// It pays no heed to the `corrupt` agents.
  RemarkPrinter(const ir::Program& program, const AgentSet& corrupt)
      : program_(program), corrupt_(corrupt) {}

  bool wants(sim::Actor actor, backend::Remark::Kind kind) const override;
  void hear(sim::Actor actor, const backend::Remark& remark) override;

 protected:
  /// Remarks wait from here on, until `print_held`.
  void hold() { holding_ = true; }
  void print_held();

  const ir::Program& program_;

 private:
  AgentSet corrupt_;
  std::set<backend::Remark::Kind> noted_;
  bool holding_ = false;
  std::vector<std::pair<sim::Actor, backend::Remark>> held_;
};

/// For a search, which runs each handler again and again: it prints the first few different lines,
/// once the search is over.
class DistinctRemarks final : public RemarkPrinter {
 public:
  explicit DistinctRemarks(const ir::Program& program) : RemarkPrinter(program, {}) { hold(); }

  bool wants(sim::Actor actor, backend::Remark::Kind kind) const override;
  void hear(sim::Actor actor, const backend::Remark& remark) override;
  void print();

 private:
  std::set<std::string> lines_;
};

}  // namespace medc::cli
