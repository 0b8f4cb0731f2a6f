// Says in words why something is secret, and what to write where it must not be.

#include "frontend/secrecy/secrecy.hpp"

namespace medc::frontend {
namespace {

/// Of a longer way back, only the first steps and the source are shown.
constexpr std::size_t shown_steps = 4;

std::string sentence_for(const Cause& cause) {
  const std::string name = "'" + cause.name + "'";
  switch (cause.kind) {
    case Cause::Kind::content:
      return name + " is secret, as part of a message";
    case Cause::Kind::length:
      return "the length of " + name + " is secret, as part of a message";
    case Cause::Kind::kind:
      return "whether a message is a " + name + " is secret, and so is whether this handler runs";
    case Cause::Kind::submission_kind:
      return "whether a submission is a " + name +
             " is secret, and so is whether this handler runs";
    case Cause::Kind::draw:
      return "this random value is secret";
    case Cause::Kind::condition:
      return "this condition is secret";
    case Cause::Kind::walk:
      return "how often this loop runs is secret";
    case Cause::Kind::exit:
      return "a secret decides on this " + name + ", and so on all that can follow it";
    case Cause::Kind::store:
      return name + " becomes secret here";
    case Cause::Kind::store_under:
      return name + " becomes secret here, since it is assigned under a secret condition";
    case Cause::Kind::argument:
      break;
  }
  return "";
}

const Cause& source_of(const Secrecy& secrecy, CauseId cause) {
  while (secrecy.causes[cause].from != CauseId::none) cause = secrecy.causes[cause].from;
  return secrecy.causes[cause];
}

Diagnostic error_for(const Refusal& refusal) {
  const auto subject = [&](const char* word) {
    return "'" + (refusal.function.empty() ? word : refusal.function) + "'";
  };
  const auto under = [&](const char* word, const char* act) {
    return diagnose(DiagnosticKind::under_secret_condition, refusal.location, subject(word), act);
  };
  const auto value = [&](const std::string& what) {
    return diagnose(DiagnosticKind::needs_public_value, refusal.location,
                    refusal.function.empty() ? what : what + " in " + subject(""));
  };
  const auto length = [&](const char* word) {
    return diagnose(DiagnosticKind::secret_length, refusal.location, subject(word));
  };
  switch (refusal.kind) {
    case Refusal::Kind::push:
      return under("push", "changes a list's public length");
    case Refusal::Kind::clear:
      return under("clear", "changes a list's public length");
    case Refusal::Kind::reveal:
      return under("reveal", "shows a value to everyone");
    case Refusal::Kind::loop_bound:
      return value("a loop's bound");
    case Refusal::Kind::slice_bound:
      return value("a slice's bound");
    case Refusal::Kind::list_index:
      return value("the choice of a list to push to or clear");
    case Refusal::Kind::client:
      return value("the client who gets a reply");
    case Refusal::Kind::pushed_list:
      return length("push");
    case Refusal::Kind::joined_list:
      return length("concat");
    case Refusal::Kind::shuffled_list:
      break;
  }
  return length("shuffle");
}

std::string advice_for(const Refusal& refusal, const Cause& source) {
  if (refusal.kind == Refusal::Kind::client) {
    return "write 'to reveal(...)', if everyone may know who it is; or reply to every client, with "
           "a flag that says whether it is the one";
  }
  if (source.kind == Cause::Kind::submission_kind) {
    return "write to an array at the client's number; or declare one submission, with an enum that "
           "says what it is";
  }
  if (source.kind == Cause::Kind::kind) {
    return "declare it as 'public message " + source.name + "', if the scheduler may see its kind";
  }
  const bool is_length = source.kind == Cause::Kind::length;
  const std::string list = is_length ? source.name : "rows";
  const std::string count = "reveal(len(" + list + "))";
  const bool is_bound =
      refusal.kind == Refusal::Kind::loop_bound || refusal.kind == Refusal::Kind::slice_bound;
  if (is_length && is_bound && refusal.function.empty()) {
    return "write '" + count + "', if everyone may know the length";
  }
  if (is_length || refusal.kind >= Refusal::Kind::pushed_list) {
    return "take '" + list + "[0.." + count +
           "]', if everyone may know the length; a slice with constant bounds is an array, and "
           "shows nothing";
  }
  switch (refusal.kind) {
    case Refusal::Kind::push:
      return "push in every case, with a flag that says whether it counts, as for 'compact' of "
             "std.table; or 'reveal' the condition";
    case Refusal::Kind::clear:
      return "assign an empty list, which makes the length secret; or 'reveal' the condition";
    case Refusal::Kind::reveal:
      return "move it out of the condition, as in 'reveal(c ? x : 0)'; or 'reveal' the condition "
             "first";
    case Refusal::Kind::loop_bound:
      if (refusal.function.empty())
        return "loop to a public limit, with an 'if' or a 'break' inside; or 'reveal' the bound";
      break;
    default:
      break;
  }
  return "'reveal' the value first, if everyone may know it";
}

}  // namespace

std::vector<Diagnostic::Note> explain(const ir::Program& program, const Secrecy& secrecy,
                                      CauseId cause) {
  std::vector<Diagnostic::Note> notes;
  for (; cause != CauseId::none; cause = secrecy.causes[cause].from) {
    const Cause& step = secrecy.causes[cause];
    // A variable that the compiler adds has the place of its value, and needs no note.
    const bool is_repeat = !notes.empty() && notes.back().location == step.location;
    const bool is_shown = !is_repeat && step.kind != Cause::Kind::argument &&
                          notes.size() < shown_steps && !program.files[step.location.file].standard;
    if (is_shown || step.from == CauseId::none)
      notes.push_back({step.location, abridged(sentence_for(step))});
  }
  return notes;
}

void report_refusals(const ir::Program& program, const Secrecy& secrecy, Diagnostics& diagnostics) {
  for (const Refusal& refusal : secrecy.refusals) {
    Diagnostic error = error_for(refusal);
    error.help(advice_for(refusal, source_of(secrecy, refusal.cause)));
    error.notes = explain(program, secrecy, refusal.cause);
    diagnostics.add_under(std::move(error), refusal.calls);
  }
}

}  // namespace medc::frontend
