// Finds the sends and stops that can show a secret, by writing each count of messages as a decision
// diagram and asking which secrets that depends on.

#include <algorithm>

#include "frontend/lower/secrecy/dependence.hpp"
#include "frontend/lower/secrecy/secrecy.hpp"

namespace medc::frontend::lowering {
namespace {

bool is_meant(const ir::Stmt& stmt) {
  const auto* send = std::get_if<ir::Send>(&stmt.action);
  return send != nullptr ? send->visibly : std::get<ir::Stop>(stmt.action).visibly;
}

bool is_seen(const WordEffect& effect) {
  using enum Effect::Kind;
  return effect.kind == send || effect.kind == stop || effect.kind == publish ||
         effect.kind == reply;
}

/// Effects with the same audience add to one public count. Replies have it only if they go to the
/// very same cell, so two ways of naming one client can only bring a needless warning.
using Audience = std::tuple<Effect::Kind, std::uint32_t, Cell>;

Audience audience_of(const Graph& graph, const WordEffect& effect) {
  Cell client = effect.client;
  while (effect.kind == Effect::Kind::reply && graph[client.word].op == WordOp::narrow) {
    client = graph.operands(client.word)[0][client.lane];
  }
  return {effect.kind, effect.recipient, client};
}

class LeakFinder {
 public:
  LeakFinder(const Module& module, const std::vector<bool>& secret, std::set<WordId> whole)
      : module_(module),
        secret_(secret),
        dependence_(module, secret, std::move(whole)),
        diagrams_(dependence_.diagrams),
        zero_(diagrams_.constant(0)) {}

  std::vector<ir::Leak> find() {
    const auto may_leak = [&](const WordEffect& effect) {
      return is_seen(effect) && secret_[effect.guard.word];
    };
    for (const Body& body : module_.bodies) {
      if (std::ranges::any_of(body.effects, may_leak)) search(body);
    }
    std::vector<ir::Leak> all;
    all.reserve(leaks_.size());
    for (const auto& [place, leak] : leaks_) all.push_back(leak);
    return all;
  }

 private:
  /// A stop, or a send to one audience.
  struct Act {
    const ir::Stmt* statement = nullptr;
    Diagram guard = {};
    Diagram stopped = {};  ///< Whether an earlier stop has happened.
    Diagram happens = {};  ///< Whether the guard holds and no earlier stop has happened.

    bool operator==(const Act&) const = default;
  };
  using Acts = std::vector<Act>;

  void search(const Body& body) {
    Acts stops;
    std::map<Audience, Acts> sends;
    stopped_ = zero_;
    for (const WordEffect& effect : body.effects) {
      if (!is_seen(effect)) continue;
      const Diagram guard = dependence_.truth(effect.guard);
      const Act act{effect.statement, guard, stopped_, diagrams_.select(stopped_, zero_, guard)};
      const bool is_stop = effect.kind == Effect::Kind::stop;
      (is_stop ? stops : sends[audience_of(module_.graph, effect)]).push_back(act);
      if (is_stop) stopped_ = diagrams_.select(stopped_, stopped_, guard);
    }
    for (const Act& stop : stops) blame(stop, stopped_);
    const Acts* previous = nullptr;
    for (const auto& [audience, acts] : sends) {
      if (previous == nullptr || acts != *previous) search_sends(acts);
      previous = &acts;
    }
  }

  bool is_public(Diagram diagram) {
    return diagram != Diagram::unknown && dependence_.secrets_in(diagram).empty();
  }

  bool may_show(Diagram diagram, const CellSum& secret) {
    return diagram == Diagram::unknown || dependence_.secrets_in(diagram).contains(secret);
  }

  /// Drops each group of neighbouring sends whose count is public, such as the two sides of an
  /// `if`.
  Acts unbalanced(const Acts& acts) {
    Acts left;
    for (const Act& act : acts) {
      left.push_back(act);
      Diagram count = zero_;
      for (std::size_t size = 1; size <= std::min(left.size(), leak_limits::group); ++size) {
        count = diagrams_.add(count, left[left.size() - size].happens);
        if (!is_public(count)) continue;
        left.resize(left.size() - size);
        break;
      }
    }
    return left;
  }

  Diagram count_of(const Acts& acts) {
    Diagram count = zero_;
    for (const Act& act : acts) count = diagrams_.add(count, act.happens);
    return count;
  }

  void search_sends(const Acts& acts) {
    const Diagram count = count_of(unbalanced(acts));
    if (is_public(count)) return;
    Acts unmeant;
    for (const Act& act : acts) {
      if (is_meant(*act.statement)) {
        blame(act, count);
      } else {
        unmeant.push_back(act);
      }
    }
    unmeant = unbalanced(unmeant);
    if (is_public(count_of(unmeant))) return;
    for (const Act& act : unmeant) blame(act, count);
  }

  /// Records the act if it depends on a secret that the public fact `shown` depends on.
  void blame(const Act& act, Diagram shown) {
    for (const CellSum& secret : dependence_.secrets_in(act.guard)) {
      if (may_show(shown, secret)) return record(*act.statement, secret);
    }
    // An earlier stop may prevent the act. If the stop itself shows that secret, the act adds
    // nothing.
    if (act.stopped == Diagram::unknown) return;
    for (const CellSum& secret : dependence_.secrets_in(act.stopped)) {
      if (may_show(shown, secret) && !may_show(stopped_, secret)) {
        return record(*act.statement, secret);
      }
    }
  }

  void record(const ir::Stmt& stmt, const CellSum& secret) {
    const ir::SourceLocation& at = stmt.location;
    const auto [entry, is_new] = leaks_.try_emplace({at.file, at.line, at.column});
    if (!is_new) return;
    const WordId word = dependence_.secret_part(secret).begin()->first.word;
    entry->second = {at, std::holds_alternative<ir::Stop>(stmt.action), is_meant(stmt),
                     source_of_secret(module_, secret_, word)};
    if (const auto* send = std::get_if<ir::Send>(&stmt.action)) entry->second.to = send->to;
  }

  const Module& module_;
  const std::vector<bool>& secret_;
  Dependence dependence_;
  Diagrams& diagrams_;
  Diagram zero_;
  Diagram stopped_ = {};  ///< Whether a stop of the current body has happened.
  std::map<std::array<std::uint32_t, 3>, ir::Leak> leaks_;
};

/// What each branch tests, without a `!` around it.
std::set<WordId> branch_conditions(const Graph& graph) {
  std::set<WordId> conditions;
  for (const Region& region : graph.regions) {
    const bool is_negation = graph[region.condition].op == WordOp::subtract;
    conditions.insert(is_negation ? graph.operands(region.condition)[1].word : region.condition);
  }
  return conditions;
}

}  // namespace

// There are two searches. The first treats each branch condition as one opaque value, so that the
// sides of a branch cancel however intricate it is. The second looks inside conditions, and so
// clears more of the first one's suspects.
std::vector<ir::Leak> find_leaks(const Module& module, const std::vector<bool>& secret) {
  const std::vector<ir::Leak> suspects =
      LeakFinder(module, secret, branch_conditions(module.graph)).find();
  if (suspects.empty()) return {};
  const std::vector<ir::Leak> confirmed = LeakFinder(module, secret, {}).find();
  std::vector<ir::Leak> both = confirmed;
  std::erase_if(both, [&](const ir::Leak& leak) {
    return std::ranges::find(suspects, leak.location, &ir::Leak::location) == suspects.end();
  });
  // The two searches may blame different sends for one count. That must not hide the leak.
  const auto warns = [](const std::vector<ir::Leak>& leaks) {
    return !std::ranges::all_of(leaks, &ir::Leak::meant);
  };
  return warns(suspects) && !warns(both) ? confirmed : both;
}

}  // namespace medc::frontend::lowering
