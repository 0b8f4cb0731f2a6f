#include "runtime/intake/replies.hpp"

#include <algorithm>

#include "runtime/evaluator/outbox.hpp"
#include "runtime/field/scalar.hpp"

namespace medc::rt {
namespace {

/// One reply that may have fired: an entry of an effect.
struct Candidate {
  std::uint32_t client = 0;
  std::uint32_t entry = 0;
  const GuardedReply* effect = nullptr;
};

Scalar lane_of(const Ref& wire, std::uint32_t entry, std::size_t lane = 0) {
  return wire->value[lane * wire->shape.entries + (wire->shape.table ? entry : 0)];
}

/// By client, and for each client in program order.
std::vector<Candidate> candidates_of(std::span<const GuardedReply> replies) {
  std::vector<Candidate> candidates;
  for (const GuardedReply& reply : replies) {
    std::optional<std::uint32_t> entries;
    for (const Ref& wire : {reply.guard, reply.value, reply.client}) {
      if (wire->shape.table) entries = std::min(entries.value_or(UINT32_MAX), wire->shape.entries);
    }
    for (std::uint32_t entry = 0; entry < entries.value_or(1); ++entry) {
      const std::uint32_t client = at_most(lane_of(reply.client, entry), reply.heard);
      const bool skipped = reply.guard->degree == 0 && lane_of(reply.guard, entry) == scalar::zero;
      if (client < reply.heard && !skipped) candidates.push_back({client, entry, &reply});
    }
  }
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const Candidate& a, const Candidate& b) { return a.client < b.client; });
  return candidates;
}

/// The replies of some clients, which share their rounds.
class ReplyRound {
 public:
  ReplyRound(Evaluator& evaluator, Intake& intake, std::size_t width)
      : evaluator_(evaluator),
        context_(evaluator.arithmetic().context()),
        field_(context_.field()),
        intake_(intake),
        width_(width) {}

  /// Takes whole clients off the front until the round is full.
  void fill(std::span<const Candidate>& rest) {
    for (std::size_t taken = 0; !rest.empty() && taken < limits::replies_at_once &&
                                taken * width_ < evaluator_.pacing().piece;) {
      std::size_t count = 1;
      while (count < rest.size() && rest[count].client == rest[0].client) ++count;
      recipients_.push_back({rest.first(count), count});
      rest = rest.subspan(count);
      taken += count;
    }
  }

  Task<> run() {
    co_await count_fired();
    co_await pick_fired();
    std::vector<Reply> replies;
    Vec shares = padded_shares(replies);
    const Vec padded = co_await evaluator_.arithmetic().reveal(Purpose::answer, std::move(shares));
    for (std::size_t index = 0; index < replies.size(); ++index) {
      replies[index].padded = intake_.envelopes().pack(padded.view(index * width_, width_));
      context_.step().answers.replies.push_back(std::move(replies[index]));
    }
  }

 private:
  struct Recipient {
    std::span<const Candidate> candidates;
    std::size_t fired = 0;
    Ref picked = {};  ///< The values of those that fired, unless all did.
  };

  Vec value_of(const Candidate& candidate) const {
    Vec value = field_.vec(width_);
    for (std::size_t lane = 0; lane < width_; ++lane) {
      value.set(lane, lane_of(candidate.effect->value, candidate.entry, lane));
    }
    return value;
  }

  Task<> count_fired() {
    std::vector<Recipient*> unsure;
    for (Recipient& recipient : recipients_) {
      const auto is_secret = [](const Candidate& each) { return each.effect->guard->degree > 0; };
      if (std::ranges::any_of(recipient.candidates, is_secret)) unsure.push_back(&recipient);
    }
    Vec shares = field_.zeros(unsure.size());
    for (std::size_t index = 0; index < unsure.size(); ++index) {
      for (const Candidate& each : unsure[index]->candidates) {
        shares.set(index, field_.add(shares[index], lane_of(each.effect->guard, each.entry)));
      }
    }
    const Vec counts = co_await evaluator_.arithmetic().reveal(Purpose::outbox, std::move(shares));
    for (std::size_t index = 0; index < unsure.size(); ++index) {
      unsure[index]->fired = at_most(counts[index], unsure[index]->candidates.size());
    }
  }

  Task<> pick_fired() {
    Graph& graph = evaluator_.graph();
    std::vector<Ref> targets;
    for (Recipient& recipient : recipients_) {
      if (recipient.fired == 0 || recipient.fired == recipient.candidates.size()) continue;
      std::vector<Guarded> sends;
      for (const Candidate& each : recipient.candidates) {
        Vec guard = field_.vec(1);
        guard.set(0, lane_of(each.effect->guard, each.entry));
        sends.push_back({graph.input({std::move(guard), 1}), graph.input({value_of(each), 1})});
      }
      recipient.picked = compact_sends(graph, sends, recipient.fired);
      targets.push_back(recipient.picked);
    }
    if (!targets.empty()) co_await evaluator_.evaluate(std::move(targets));
  }

  /// Appends a reply for each value, without its bytes.
  Vec padded_shares(std::vector<Reply>& replies) {
    std::size_t total = 0;
    for (const Recipient& recipient : recipients_) total += recipient.fired;
    Vec shares = field_.vec(total * width_);
    for (const Recipient& recipient : recipients_) {
      for (std::size_t index = 0; index < recipient.fired; ++index) {
        // Which ones fired is secret, so each gets the envelope of the earliest that it may be.
        const Candidate& first = recipient.candidates[index];
        const auto [id, number] = intake_.ledger().next_reply(first.client, first.effect->counted);
        const Opened opened = intake_.read(id);
        const Vec value = recipient.picked
                              ? Vec(recipient.picked->value.view(index * width_, width_))
                              : value_of(first);
        field_.add(shares.span(replies.size() * width_, width_), value,
                   intake_.envelopes().shares_of_pad(opened, context_.self(), number));
        replies.push_back({opened.heading, number, {}});
      }
    }
    return shares;
  }

  Evaluator& evaluator_;
  Context& context_;
  const Field& field_;
  Intake& intake_;
  std::size_t width_;
  std::vector<Recipient> recipients_;
};

}  // namespace

Task<> open_replies(Evaluator& evaluator, Intake& intake, std::span<const GuardedReply> replies) {
  const std::vector<Candidate> candidates = candidates_of(replies);
  for (std::span<const Candidate> rest = candidates; !rest.empty();) {
    ReplyRound round(evaluator, intake, replies[0].value->shape.lanes);
    round.fill(rest);
    co_await round.run();
  }
}

}  // namespace medc::rt
