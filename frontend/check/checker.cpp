#include "frontend/check/checker.hpp"

namespace medc::frontend {

bool Checker::attempt(const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const Diagnostic& mistake) {
    complain(mistake);
  } catch (const AlreadyReported&) {
    ++failures;
    terms.budget.count(cost_of_throw);
  }
  return false;
}

void Checker::complain(const Diagnostic& mistake) {
  using enum DiagnosticKind;
  instances.retry_with_constants();
  const DiagnosticKind kind = mistake.kind;
  const bool lacks_constant = kind == not_constant || kind == unbounded_recursion;
  if (lacks_constant && rolled_loops > 0) throw Unroll();
  ++failures;
  if (lacks_constant && guessing_arguments) return;
  diagnostics.add_under(mistake, instances.generic_calls());
  if (kind == too_much_work || kind == calls_too_deep || kind == nested_too_deeply ||
      diagnostics.is_full()) {
    throw GiveUp();
  }
}

void Checker::warn(Diagnostic warning) {
  const bool is_own = !diagnostics.files()[warning.location.file].standard;
  diagnostics.add_under(std::move(warning),
                        is_own ? std::vector<ir::SourceLocation>() : instances.generic_calls());
}

bool check_distinct(Checker& checker, const std::vector<ast::TypedName>& names) {
  std::unordered_map<std::string_view, ir::SourceLocation> seen;
  for (const ast::TypedName& entry : names) {
    const auto [first, is_new] = seen.emplace(entry.name.text, entry.name.location);
    if (!is_new) checker.complain(duplicate_of(entry.name, first->second));
  }
  return seen.size() == names.size();
}

Diagnostic duplicate_of(const ast::Name& name, ir::SourceLocation first) {
  return diagnose(DiagnosticKind::duplicate, name.location, name.text).note(first, "first here");
}

}  // namespace medc::frontend
