// Checks the settings of `protocol name(...)`.

#include "frontend/check/checker.hpp"
#include "frontend/check/clients.hpp"
#include "frontend/check/expressions.hpp"
#include "frontend/syntax/tokens.hpp"

namespace medc::frontend {
namespace {

/// Where the value is spelt out: in the `const` that it names, if it names one.
ir::SourceLocation definition_of(Checker& checker, const ast::Expr& value) {
  const bool is_name = value.kind == ast::Expr::Kind::name;
  const Global* constant = is_name ? checker.globals.find(name_in(value)) : nullptr;
  return constant != nullptr ? constant->written_value->location : value.location;
}

BigInt check_prime(Checker& checker, const BigInt& prime, const ast::Expr& value) {
  const ir::SourceLocation location = value.location;
  if (prime.bit_width() > limits::prime_bits) {
    throw diagnose(DiagnosticKind::bad_field, location,
                   "a prime of at most " + std::to_string(limits::prime_bits) + " bits");
  }
  if (prime.is_prime()) return prime;
  BigInt next = std::max(prime, BigInt(1));
  while (!next.is_prime()) next += 1;
  const std::string shifted =
      with_shifts_for_carets(checker.diagnostics, definition_of(checker, value));
  throw diagnose(DiagnosticKind::bad_field, location,
                 "a prime, and " + prime.to_string() + " is not")
      .help(shifted.empty() ? "the next prime is " + next.to_string()
                            : "'^' is exclusive or; write '" + shifted + "'");
}

void check_thresholds(const ir::Header& header, ir::SourceLocation location) {
  const std::uint32_t needed = 2 * header.t + header.live + 1;
  if (header.n >= needed) return;
  std::string advice;
  if (needed <= most_agents) advice = "n = " + std::to_string(needed) + ", or ";
  if (header.n > 2 * header.t)
    advice += "live = " + std::to_string(header.n - 2 * header.t - 1) + ", or ";
  advice += "t = " + std::to_string((header.n - 1) / 3);
  throw diagnose(DiagnosticKind::too_few_agents, location, header.n, header.t, header.live)
      .help("the nearest that works is " + advice);
}

void check_counts(Checker& checker, ir::Header& header) {
  const std::size_t failures = checker.failures;
  const auto read = [&](const std::string& name, std::uint32_t& count) {
    checker.attempt(
        [&] { count = *checker.program[checker.globals.setting(name)->value].value.to_int64(); });
  };
  read("n", header.n);
  read("t", header.t);
  read("N", header.messages_per_agent);
  read("live", header.live);
  if (checker.failures > failures) return;
  if (header.live > header.t) {
    throw diagnose(DiagnosticKind::out_of_bounds,
                   checker.globals.setting("live")->written_value->location, "'live'", 0,
                   "t = " + std::to_string(header.t), header.live);
  }
  check_thresholds(header, header.location);
}

void check_field(Checker& checker, ir::Header& header) {
  const Global* field = checker.globals.setting("field");
  if (!field) return;
  header.prime = checker.program[field->value].value;
  header.prime_is_fixed = true;
  if (header.prime > header.n) return;
  throw diagnose(DiagnosticKind::bad_field, field->written_value->location,
                 "above n = " + std::to_string(header.n));
}

/// The least and the most that a count can be.
std::pair<std::uint32_t, std::uint32_t> bounds_of_setting(const std::string& name) {
  if (name == "N") return {0, limits::messages_per_agent};
  if (name == "clients") return {1, circuit_limits::clients};
  if (name == "submissions") return {1, circuit_limits::submissions_per_client};
  return {name == "n" ? 1 : 0, most_agents};
}

}  // namespace

ir::ExprId resolve_setting(Checker& checker, const std::string& name, const ast::Expr& value) {
  Scope scope(ir::Routine::User::agent);
  ExprChecker exprs(checker, scope);
  const std::string what = "'" + name + "'";
  const auto [least, most] = bounds_of_setting(name);
  const BigInt result = name == "field"
                            ? check_prime(checker, exprs.constant_integer(value, what), value)
                            : exprs.bounded(value, what, least, most);
  return checker.terms.integer(result, value.location);
}

void check_header(Checker& checker) {
  ir::Header& header = checker.program.header;
  const std::vector<ast::Header>& written = checker.sources.modules[0].syntax.headers;
  header.name = written.empty() ? "library" : written[0].name.text;
  if (!written.empty()) header.location = written[0].name.location;
  checker.attempt([&] { check_counts(checker, header); });
  checker.attempt([&] { check_clients(checker); });
  checker.attempt([&] { check_field(checker, header); });
  if (const ast::Expr* channels = checker.globals.written_setting("channels")) {
    header.fifo = channels->text == "fifo";
    if (channels->kind != ast::Expr::Kind::name ||
        (!header.fifo && channels->text != "unordered")) {
      checker.complain(diagnose(DiagnosticKind::unknown_channels, channels->location));
    }
  }
  if (const ast::Expr* stops = checker.globals.written_setting("stops")) {
    header.stops = false;
    if (stops->kind != ast::Expr::Kind::name || stops->text != "never") {
      checker.complain(diagnose(DiagnosticKind::unknown_stops, stops->location));
    }
  }
}

}  // namespace medc::frontend
