#include "frontend/lower/lower.hpp"

#include "contract/protocol.hpp"
#include "frontend/base/limits.hpp"
#include "frontend/base/walk.hpp"
#include "frontend/lower/expand/expand.hpp"
#include "frontend/lower/plan/plan.hpp"
#include "frontend/lower/secrecy/secrecy.hpp"
#include "frontend/lower/symbolic/execute.hpp"
#include "ir/circuit/interpreter.hpp"
#include "ir/passes/pipeline.hpp"

namespace medc::frontend {
namespace {

template <class Lower>
auto lower_or_report(const ir::Program& program, Diagnostics& diagnostics, Lower lower)
    -> std::optional<decltype(lower())> {
  if (program.header.prime == 2) {
    diagnostics.report(DiagnosticKind::even_field, program.header.location)
        .help("choose 3 or a larger prime");
    return std::nullopt;
  }
  try {
    return lower();
  } catch (const lowering::TooLarge& excess) {
    diagnostics
        .report(DiagnosticKind::circuit_too_large, excess.location, excess.limit, excess.what)
        .help(excess.is_data ? "use shorter arrays and lists, or narrower types"
                             : "a loop is unrolled if it needs its counter as a constant, as "
                               "'random(0..i)' does");
  } catch (const lowering::NotPublic& secret) {
    diagnostics.report(DiagnosticKind::needs_public_value, secret.location, secret.what);
  } catch (const lowering::NotWide&) {
    throw std::logic_error("internal error in medc: tables of different lengths meet");
  }
  return std::nullopt;
}

void check_message_width(const ir::Program& program) {
  if (std::max(upstream_width(program), upstream_width(client_schema(program))) <=
      limits::message_elements)
    return;
  const std::vector<ir::Handler>& handlers = program.mediator.on_message;
  const auto widest = std::ranges::max_element(handlers, {}, [&](const ir::Handler& handler) {
    return upstream_elements(program.types, program.messages[handler.kind]);
  });
  throw lowering::TooLarge{
      widest == handlers.end() ? program.header.location : program[widest->routine].location,
      "bits in a message", limits::message_elements, true};
}

/// If each group sends just one kind, then only a cheater's kind is unknown, and showing it gives
/// away no honest agent's secret. The circuit still computes on shares of it.
bool sender_tells_kind(const ir::Program& program) {
  return program.has_named_groups() &&
         std::ranges::all_of(program.agents, [&](const ir::Role& agent) {
           return kinds_sent_by(program, agent).size() <= 1;
         });
}

void warn_of_leaks(const ir::Program& program, Diagnostics& diagnostics) {
  for (const ir::Leak& leak : program.leaks) {
    if (leak.meant) continue;
    if (leak.is_stop) {
      diagnostics.report(DiagnosticKind::stop_shows_secret, leak.location, leak.secret)
          .help("stop on a public condition, or write 'stop visibly;' if this is meant");
    } else if (leak.to == ir::Send::To::client) {
      diagnostics.report(DiagnosticKind::reply_shows_secret, leak.location, leak.secret)
          .help(
              "send each client as many replies in every case, or end this with 'visibly;' if it "
              "is meant");
    } else if (leak.to == ir::Send::To::everyone) {
      diagnostics.report(DiagnosticKind::publish_shows_secret, leak.location, leak.secret)
          .help("publish in every case, or end this with 'visibly;' if it is meant");
    } else {
      diagnostics.report(DiagnosticKind::send_shows_secret, leak.location, leak.secret)
          .help(
              "send each agent as many messages in every case, or end this with 'visibly;' if it "
              "is meant");
    }
  }
  diagnostics.sort();
}

/// No run gets to a `stop` of a mediator that never stops. Generated agents know such a mediator by
/// its circuit having none.
void drop_stops(Circuit& circuit) {
  for (const Phase phase : phases) {
    for_each_function(circuit, phase, [](Function& function, double /*runs*/) {
      std::erase_if(function.effects,
                    [](const Effect& effect) { return effect.kind == Effect::Kind::stop; });
    });
  }
}

std::vector<ir::Disclosure> find_disclosures(const lowering::Module& module,
                                             const std::vector<bool>& secret) {
  using lowering::WordOp;
  const lowering::Graph& graph = module.graph;
  const std::vector<std::uint32_t> readers = lowering::count_readers(graph, module.bodies);
  std::map<std::tuple<std::uint32_t, std::uint32_t, bool>, ir::Disclosure> found;
  for (lowering::WordId word = 0; word < graph.size(); ++word) {
    const WordOp op = graph[word].op;
    if (readers[word] == 0 || op < WordOp::rank || op > WordOp::reveal) continue;
    const bool is_reveal = op == WordOp::reveal;
    if (!is_reveal && !secret[graph.operands(word)[0].word]) continue;
    const ir::SourceLocation& at = graph.sites[graph[word].context.site].location;
    found.try_emplace({at.file, at.line, is_reveal}, ir::Disclosure{at, is_reveal});
  }
  std::vector<ir::Disclosure> all;
  all.reserve(found.size());
  for (const auto& [place, disclosure] : found) all.push_back(disclosure);
  return all;
}

/// The stages from the word graph to gates, which a mediator and a test have in common.
Circuit to_gates(const ir::Program& program, lowering::Module module, lowering::Secrets secrets,
                 const CircuitHeader& header) {
  lowering::flatten_sums(module);
  const std::vector<lowering::Form> forms = lowering::choose_forms(module, secrets.words);
  return lowering::expand(program, std::move(module), forms, std::move(secrets.reasons), header);
}

}  // namespace

std::optional<Circuit> lower(ir::Program& program, Diagnostics& diagnostics,
                             const ListSizes& sizes) {
  return lower_or_report(program, diagnostics, [&] {
    check_message_width(program);
    const UpstreamLayout layout(program);
    const CircuitHeader header = circuit_header(program.header, program, program.responsive());
    lowering::Module module = lowering::execute_mediator(program, layout, sizes);
    lowering::Secrets secrets = lowering::infer_secrets(module);
    program.leaks =
        lowering::find_leaks(module, sender_tells_kind(program)
                                         ? lowering::infer_secrets(module, module.kind_flags).words
                                         : secrets.words);
    warn_of_leaks(program, diagnostics);
    program.disclosures = find_disclosures(module, secrets.words);
    Circuit circuit = to_gates(program, std::move(module), std::move(secrets), header);
    if (!program.header.stops) drop_stops(circuit);
    lowering::check_layout(circuit, Phase::validate, program.types, layout);
    if (header.clients > 0) {
      lowering::check_layout(circuit, Phase::validate_submission, program.types,
                             UpstreamLayout(client_schema(program)));
    }
    return circuit;
  });
}

std::optional<TestCircuit> compile_test(const ir::Program& program, const ir::Test& test,
                                        Diagnostics& diagnostics) {
  return lower_or_report(program, diagnostics, [&] {
    lowering::ExecutedTest executed = lowering::execute_test(program, test);
    if (executed.message.empty()) executed.message.emplace_back();
    CircuitHeader header = {program.header, program.responsive()};
    header.messages_per_agent = 1;
    header.clients = header.submissions_per_client = 0;
    header.prime = test.prime;
    header.upstream_width = executed.message.size();
    lowering::Secrets secrets = lowering::infer_secrets(executed.module);
    Circuit circuit = to_gates(program, std::move(executed.module), std::move(secrets), header);
    ir::optimise(circuit);
    TestCircuit result{std::move(circuit), std::move(executed.message), {}};
    for (const ir::Stmt* stmt : executed.assertions) {
      result.assertions.push_back({stmt->location, std::get<ir::Assert>(stmt->action).text});
    }
    return result;
  });
}

std::optional<TestCircuit::Assertion> first_failure(const TestCircuit& test, std::uint64_t seed) {
  const ir::Received message{.elements = test.message};
  const ir::TurnOutcome outcome =
      ir::Interpreter(test.circuit, ir::seeded_coins(seed)).turn({&message, 1});
  if (outcome.sends.empty()) return std::nullopt;
  return test.assertions.at(outcome.sends[0].elements[0].to_int64().value_or(0));
}

}  // namespace medc::frontend
