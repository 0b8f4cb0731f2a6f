#include "frontend/check/clients.hpp"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>

namespace medc::frontend {
namespace {

void keep_label(ir::Program& program, const ast::Label& lines, std::optional<TypeId> type = {},
                std::optional<std::uint32_t> part = {}) {
  if (lines.empty()) return;
  const std::string help = llvm::join(lines.begin() + 1, lines.end(), "\n");
  program.labels.push_back({type, part, lines[0], llvm::StringRef(help).trim().str()});
}

std::vector<ast::Name> declared_submissions(const Checker& checker) {
  std::vector<ast::Name> names;
  for (const Module& module : checker.sources.modules) {
    for (const ast::Item& item : module.syntax.items) {
      if (item.kind == ast::Item::Kind::submission) names.push_back(item.name);
    }
  }
  return names;
}

Diagnostic needs_clients(ir::SourceLocation location, const std::string& what) {
  return diagnose(DiagnosticKind::needs_clients, location, what)
      .help("say how many a run can have, as in 'clients = 1000'");
}

}  // namespace

void refuse_without_clients(const Checker& checker, ir::SourceLocation location,
                            const std::string& what, const std::string& advice) {
  const bool has_header = !checker.sources.modules[0].syntax.headers.empty();
  if (has_header && !checker.program.submissions.empty()) throw AlreadyReported();
  Diagnostic error = needs_clients(location, what);
  throw advice.empty() ? error : error.help(advice);
}

void check_clients(Checker& checker) {
  const std::vector<ast::Header>& headers = checker.sources.modules[0].syntax.headers;
  if (headers.empty()) return;
  ir::Header& header = checker.program.header;
  keep_label(checker.program, headers[0].label);
  const std::vector<ast::Name> submissions = declared_submissions(checker);
  const Global* clients = checker.globals.setting("clients");
  const Global* each = checker.globals.setting("submissions");
  if (clients == nullptr) {
    if (each != nullptr) throw needs_clients(each->item->name.location, "'submissions'");
    if (!submissions.empty()) throw needs_clients(submissions[0].location, "a submission");
    return;
  }
  if (submissions.empty()) {
    throw diagnose(DiagnosticKind::no_submission, clients->item->name.location)
        .help("declare what they send, as in 'submission Vote { yes: bool }'");
  }
  header.clients = checker.globals.clients();
  header.submissions_per_client = *checker.program[each->value].value.to_int64();
}

void check_submissions_handled(Checker& checker) {
  if (checker.program.header.clients == 0) return;
  for (const ast::Name& name : declared_submissions(checker)) {
    if (std::ranges::binary_search(checker.program.mediator.on_message,
                                   checker.globals.find(name)->index, {}, &ir::Handler::kind)) {
      continue;
    }
    checker.diagnostics.report(DiagnosticKind::unhandled_submission, name.location, name.text)
        .help("add 'on " + name.text + "(m) from c { ... }' to it");
  }
}

void keep_labels(ir::Program& program, const ast::Item& item, TypeId type) {
  if (item.kind != ast::Item::Kind::structure) keep_label(program, item.label, type);
  for (std::uint32_t part = 0; part < item.parts.size(); ++part) {
    keep_label(program, item.parts[part].label, type, part);
  }
}

}  // namespace medc::frontend
