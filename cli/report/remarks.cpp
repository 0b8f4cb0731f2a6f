#include "cli/report/remarks.hpp"

#include <fmt/format.h>

#include <utility>
#include <variant>

#include "cli/terminal/console.hpp"
#include "contract/text/characters.hpp"
#include "frontend/base/walk.hpp"

namespace medc::cli {
namespace {

using RemarkKind = backend::Remark::Kind;

constexpr std::size_t most_distinct_prints = 100;

}  // namespace

std::string actor_text(sim::Actor actor) {
  return actor ? fmt::format("agent {}", *actor) : "mediator";
}

std::string line_text(const ir::Program& program, const ir::SourceLocation& location) {
  return fmt::format("{}:{}", program.files[location.file].path, location.line);
}

std::string location_text(const ir::Program& program, const ir::SourceLocation& location) {
  return fmt::format("{}:{}", line_text(program, location), location.column);
}

void add_place(JsonObject& object, const ir::Program& program, const ir::SourceLocation& location) {
  object.text("file", program.files[location.file].path)
      .value("line", location.line)
      .value("column", location.column);
}

void print_remark(const ir::Program& program, std::string_view who, const backend::Remark& remark) {
  if (remark.kind == RemarkKind::print) {
    print_located(line_text(program, remark.location), fmt::format("{}: {}", who, remark.text));
  } else {
    print_located(location_text(program, remark.location) + ": note",
                  fmt::format("{}: {}", who, remark.text));
  }
}

std::string assertion_text(const std::string& text, const std::string& sides) {
  return sides.empty() ? text : text + ": " + sides;
}

std::string failure_text(const sim::Failure& failure) {
  return fmt::format("an assertion of {}{} fails: {}", failure.actor ? "" : "the ",
                     actor_text(failure.actor),
                     assertion_text(failure.remark.text, failure.remark.sides));
}

JsonObject assertion_json(const ir::Program& program, const sim::Failure& failure) {
  JsonObject object;
  object.json("agent", failure.actor ? std::to_string(*failure.actor) : "null");
  add_place(object, program, failure.remark.location);
  object.text("assertion", failure.remark.text);
  if (!failure.remark.sides.empty()) object.text("sides", failure.remark.sides);
  return object;
}

bool prints_or_asserts(const ir::Program& program) {
  bool found = false;
  const auto visit = [&](ir::StmtId id) {
    const ir::Stmt& statement = program[id];
    const bool is_users =
        statement.location.file == 0 || !program.files[statement.location.file].standard;
    found = found || (is_users && (std::holds_alternative<ir::Print>(statement.action) ||
                                   std::holds_alternative<ir::Assert>(statement.action)));
  };
  for (const ir::Routine& routine : program.routines) {
    if (routine.user != ir::Routine::User::test)
      frontend::for_each_stmt(program, routine.body, visit);
  }
  return found;
}

void note_skipped_remarks(const ir::Program& program) {
  if (!prints_or_asserts(program)) return;
  print_note(
      "without the trusted mediator, print and assert are skipped; "
      "`medc run --world ideal` and `medc explore` run them");
}

bool RemarkPrinter::wants(sim::Actor actor, RemarkKind kind) const {
  return !(actor && corrupt_[*actor]) && !noted_.contains(kind);
}

void RemarkPrinter::hear(sim::Actor actor, const backend::Remark& remark) {
  if (remark.kind != RemarkKind::print) noted_.insert(remark.kind);
  held_.emplace_back(actor, remark);
  if (!holding_) print_held();
}

void RemarkPrinter::print_held() {
  for (const auto& [actor, remark] : held_) print_remark(program_, actor_text(actor), remark);
  held_.clear();
}

bool DistinctRemarks::wants(sim::Actor actor, RemarkKind kind) const {
  return kind == RemarkKind::print ? lines_.size() <= most_distinct_prints
                                   : RemarkPrinter::wants(actor, kind);
}

void DistinctRemarks::hear(sim::Actor actor, const backend::Remark& remark) {
  if (remark.kind == RemarkKind::print) {
    const bool is_new = lines_
                            .insert(line_text(program_, remark.location) + " " + actor_text(actor) +
                                    ":" + remark.text)
                            .second;
    if (!is_new || lines_.size() > most_distinct_prints) return;
  }
  RemarkPrinter::hear(actor, remark);
}

void DistinctRemarks::print() {
  print_held();
  if (lines_.size() <= most_distinct_prints) return;
  print_note(fmt::format("only the first {} different lines that some schedule prints are shown",
                         most_distinct_prints));
}

}  // namespace medc::cli
