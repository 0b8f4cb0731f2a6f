// Where the tracing starts, and how it keeps what it finds.

#include "frontend/secrecy/tracer.hpp"

#include <algorithm>
#include <utility>

#include "frontend/base/walk.hpp"

namespace medc::frontend {
namespace {

const PublicKind* public_kind(const ir::Program& program, std::uint32_t kind) {
  const auto found = std::ranges::find(program.public_kinds, kind, &PublicKind::kind);
  return found == program.public_kinds.end() ? nullptr : &*found;
}

}  // namespace

Secrecy analyse_secrecy(const ir::Program& program) { return SecretTracer(program).run(); }

SecretTracer::SecretTracer(const ir::Program& program)
    : program_(program), layout_(program), declared_(program.variables.size(), clock_) {
  secrecy_.causes.add({});
  secrecy_.exprs.resize(program.exprs.size());
  secrecy_.variables.resize(program.variables.size());
}

Secrecy SecretTracer::run() {
  run_mediator();
  in_test_ = true;
  for (const ir::Test& test : program_.tests) run_entry(test.routine, {true}, CauseId::none, {});
  secrecy_.refusals = std::move(frame_.refusals);
  return std::move(secrecy_);
}

void SecretTracer::run_mediator() {
  const ir::Role& mediator = program_.mediator;
  const auto is_hidden = [&](std::uint32_t kind) { return public_kind(program_, kind) == nullptr; };
  const bool hides_kinds = std::ranges::count_if(program_.upstream, is_hidden) > 1;
  std::map<ir::RoutineId, CauseId> guards;
  std::map<ir::RoutineId, Causes> messages;
  for (const ir::Handler& handler : mediator.on_message) {
    messages[handler.routine] = causes_in_message(handler);
    const bool is_submission = program_.is_submission(handler.kind);
    if (is_submission ? program_.submissions.size() == 1 : !hides_kinds || !is_hidden(handler.kind))
      continue;
    guards[handler.routine] = secrecy_.causes.add(
        {is_submission ? Cause::Kind::submission_kind : Cause::Kind::kind,
         program_[handler.routine].location, program_[program_.messages[handler.kind]].name});
  }
  Causes state(layout_.slots_of_roles());
  for (bool grew = true; grew;) {
    grew = false;
    for (const ir::RoutineId id : handlers_of(mediator)) {
      const Flow end = run_entry(id, {true, state}, guards[id], messages[id]);
      if (end.reachable)
        grew |= merge(state, {end.slots.begin(), end.slots.begin() + state.size()});
    }
  }
}

SecretTracer::Causes SecretTracer::causes_in_message(const ir::Handler& handler) {
  const ir::Variable& parameter = program_[program_[handler.routine].parameters[0]];
  const std::vector<Member>& members = program_[parameter.type].members;
  const PublicKind* shown = public_kind(program_, handler.kind);
  Causes causes;
  for (std::uint32_t i = 0; i < members.size(); ++i) {
    const bool is_public = shown != nullptr && std::ranges::binary_search(shown->members, i);
    Cause cause{Cause::Kind::content, parameter.location, parameter.name + "." + members[i].name};
    for (const bool is_count : lengths_in(members[i].type)) {
      cause.kind = is_count ? Cause::Kind::length : Cause::Kind::content;
      causes.push_back(is_public ? CauseId::none : secrecy_.causes.add(cause));
    }
  }
  return causes;
}

/// Runs a handler or a test.
SecretTracer::Flow SecretTracer::run_entry(ir::RoutineId id, Flow flow, CauseId guard,
                                           const Causes& message) {
  frame_.loops.clear();
  flow.slots.resize(layout_.slots_in(id));
  const Time scope = ++clock_;
  flow.add({guard, scope, scope});
  if (!message.empty()) declare(program_[id].parameters[0], message, flow);
  run_body(program_[id].body, flow);
  return flow;
}

bool SecretTracer::Flow::join(const Flow& other) {
  const std::size_t guards_before = guards.size();
  for (const Guard& guard : other.guards) add(guard);
  if (!other.reachable) return guards.size() > guards_before;
  if (reachable) return merge(slots, other.slots) || guards.size() > guards_before;
  reachable = true;
  slots = other.slots;
  return true;
}

void SecretTracer::Flow::add(const Guard& guard) {
  if (!is_secret(guard.cause)) return;
  const auto same = std::ranges::find(guards, guard.scope, &Guard::scope);
  if (same == guards.end()) {
    guards.push_back(guard);
  } else {
    same->since = std::max(same->since, guard.since);
  }
}

void SecretTracer::Flow::leave(Time scope) {
  std::erase_if(guards, [&](const Guard& guard) { return guard.scope == scope; });
}

CauseId SecretTracer::Flow::guard_within(Time scope) const {
  const auto found = std::find_if(guards.rbegin(), guards.rend(),
                                  [&](const Guard& guard) { return guard.scope >= scope; });
  return found == guards.rend() ? CauseId::none : found->cause;
}

CauseId SecretTracer::step(Cause::Kind kind, ir::SourceLocation location, CauseId from,
                           std::string name) {
  return is_secret(from) ? secrecy_.causes.add({kind, location, std::move(name), from}) : from;
}

bool SecretTracer::refuse(Refusal::Kind kind, ir::SourceLocation location, CauseId cause) {
  if (is_secret(cause)) keep({kind, location, cause});
  return is_secret(cause);
}

/// What is secret in one pass stays so in all later ones, so the first refusal at a place stands.
void SecretTracer::keep(Refusal refusal) {
  std::vector<Refusal>& kept = frame_.refusals;
  const auto repeats = [&](const Refusal& earlier) {
    return earlier.location == refusal.location && earlier.calls == refusal.calls;
  };
  if (kept.size() < limits::diagnostics && std::ranges::none_of(kept, repeats)) {
    kept.push_back(std::move(refusal));
  }
}

void SecretTracer::record(Secrecy::Verdict& verdict, TypeId type, const CauseId* causes) {
  for (const bool is_count : lengths_in(type)) {
    if (!is_secret(verdict.value)) verdict.value = *causes;
    if (!is_secret(verdict.length) && is_count) verdict.length = *causes;
    ++causes;
  }
}

const std::vector<bool>& SecretTracer::lengths_in(TypeId id) {
  const auto [entry, is_new] = lengths_.try_emplace(id);
  std::vector<bool>& flags = entry->second;
  if (!is_new) return flags;
  const Type& type = program_[id];
  const auto append = [&](TypeId part) {
    const std::vector<bool>& more = lengths_in(part);
    flags.insert(flags.end(), more.begin(), more.end());
  };
  if (type.is_scalar() || type.is_list()) flags.push_back(type.is_list());
  if (type.has_elements()) append(type.element);
  for (const Member& member : type.members) append(member.type);
  return flags;
}

/// Makes each slot secret that is so in `more`, and says whether that changed any.
bool SecretTracer::merge(Causes& into, const Causes& more) {
  bool grew = false;
  for (std::size_t i = 0; i < more.size(); ++i) {
    if (is_secret(into[i]) || !is_secret(more[i])) continue;
    into[i] = more[i];
    grew = true;
  }
  return grew;
}

void SecretTracer::spread(Causes& into, CauseId cause) {
  std::replace(into.begin(), into.end(), CauseId::none, cause);
}

}  // namespace medc::frontend
