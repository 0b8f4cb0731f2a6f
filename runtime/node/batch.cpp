#include "runtime/node/batch.hpp"

#include "runtime/agreement/driver.hpp"
#include "runtime/broadcast/driver.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {
namespace {

class Proposals {
 public:
  Proposals(Context& context, const Protocol& protocol, const InputSharings& inputs,
            const Intake* intake, const Path& path, bool may_be_empty)
      : context_(context),
        settings_(protocol.settings()),
        inputs_(inputs),
        intake_(intake),
        may_be_empty_(may_be_empty),
        broadcasts_(broadcasts_by_all(context, path, most_proposal_bytes(protocol.settings()))),
        valid_(context.n()),
        bundles_(context.n()) {
    tasks_.push_back(propose());
    for (AgentId proposer = 0; proposer < context.n(); ++proposer)
      tasks_.push_back(follow(proposer));
  }

  /// Whether the agent's proposal is valid, and its labels are complete here.
  bool ready(AgentId proposer) const { return valid_[proposer].has_value(); }
  const Proposal& of(AgentId proposer) const { return *valid_[proposer]; }
  const BundleCounts& bundles_of(AgentId proposer) const { return bundles_[proposer]; }

 private:
  Task<> propose() {
    co_await context_.until([this] {
      return may_be_empty_ || !inputs_.waiting().empty() ||
             (intake_ != nullptr && intake_->has_news());
    });
    broadcasts_[context_.self()]->broadcast(encode_proposal(
        inputs_.waiting(), intake_ != nullptr ? intake_->bundles() : BundleCounts()));
  }

  Task<> follow(AgentId proposer) {
    const BroadcastDriver& broadcast = *broadcasts_[proposer];
    co_await context_.until([&] { return broadcast.delivered().has_value(); });
    Reader reader(*broadcast.delivered());
    BundleCounts& bundles = bundles_[proposer];
    bundles.resize(intake_ != nullptr ? context_.n() : 0);
    for (std::uint64_t& count : bundles) count = reader.number();
    std::optional<Proposal> proposal = reader.failed() ? std::nullopt : read_valid(reader.rest());
    if (!proposal) {
      context_.blame(proposer, FaultKind::bad_proposal);
      co_return;
    }
    for (const Label label : *proposal) {
      co_await context_.until([&] { return inputs_.completed(label); });
    }
    for (AgentId sender = 0; sender < bundles.size(); ++sender) {
      co_await context_.until([&] { return intake_->bundles()[sender] >= bundles[sender]; });
    }
    valid_[proposer] = std::move(proposal);
  }

  /// Depends only on the turns before, so all honest agents judge alike.
  std::optional<Proposal> read_valid(ByteView message) const {
    Proposal proposal;
    std::set<Label> seen;
    for (Reader reader(message); !reader.finished();) {
      const auto sender = static_cast<AgentId>(reader.number(context_.n() - 1));
      const auto tag = static_cast<std::uint32_t>(reader.number(inputs_.last_in_window(sender)));
      const Label earlier{sender, tag - 1};
      const bool skips =
          settings_.fifo && tag > 1 && !inputs_.used(earlier) && !seen.contains(earlier);
      proposal.push_back({sender, tag});
      if (tag == 0 || skips || inputs_.used(proposal.back()) ||
          !seen.insert(proposal.back()).second) {
        return std::nullopt;
      }
    }
    if (proposal.empty() && !may_be_empty_ && intake_ == nullptr) return std::nullopt;
    return proposal;
  }

  Context& context_;
  const Settings& settings_;
  const InputSharings& inputs_;
  const Intake* intake_;
  bool may_be_empty_;
  Broadcasts broadcasts_;
  std::vector<std::optional<Proposal>> valid_;
  std::vector<BundleCounts> bundles_;
  std::vector<Task<>> tasks_;
};

}  // namespace

std::size_t most_proposal_bytes(const Settings& settings) {
  const std::size_t label = encode_proposal({{settings.n - 1, settings.messages_per_agent}}).size();
  const BundleCounts bundles(settings.clients > 0 ? settings.n : 0, UINT64_MAX);
  return encode_proposal({}, bundles).size() +
         label * settings.n * std::min(settings.messages_per_agent, limits::most_input_window);
}

Bytes encode_proposal(const Proposal& proposal, const BundleCounts& bundles) {
  Writer writer;
  for (const std::uint64_t count : bundles) writer.number(count);
  for (const Label label : proposal) writer.number(label.sender).number(label.tag);
  return writer.take();
}

std::vector<Label> merge_proposals(std::span<const Proposal> proposals) {
  std::map<Label, std::size_t> lead;  // The sum of how far each proposal ranks it before last.
  for (const Proposal& proposal : proposals) {
    for (const Label label : proposal) lead[label] = 0;
  }
  for (const Proposal& proposal : proposals) {
    for (std::size_t rank = 0; rank < proposal.size(); ++rank) {
      lead[proposal[rank]] += lead.size() - rank;
    }
  }
  std::vector<Label> batch;
  batch.reserve(lead.size());
  for (const auto& entry : lead) batch.push_back(entry.first);
  std::stable_sort(batch.begin(), batch.end(), [&](Label a, Label b) { return lead[a] > lead[b]; });
  return batch;
}

std::set<Label> witnessed_labels(std::span<const Proposal> proposals,
                                 const Thresholds& thresholds) {
  std::map<Label, std::uint32_t> support;
  std::set<Label> witnessed;
  for (const Proposal& proposal : proposals) {
    for (const Label label : proposal) {
      if (++support[label] == thresholds.witnesses()) witnessed.insert(label);
    }
  }
  return witnessed;
}

Task<Batch> agree_on_batch(Arithmetic& arithmetic, const Protocol& protocol,
                           const SharingScheme& scheme, const InputSharings& inputs,
                           const Intake* intake, std::uint64_t turn) {
  Context& context = arithmetic.context();
  const Scope scope(context, Path(Root::turn) / turn);
  const Proposals proposals(context, protocol, inputs, intake, scope.path() / TurnPart::proposals,
                            turn == 0 || !protocol.responsive());
  const std::function<bool(AgentId)> ready = [&](AgentId agent) { return proposals.ready(agent); };
  Vec coins = co_await arithmetic.random(coins_per_core_set(context.thresholds()));
  Task<AgentSet> core = agree_on_core_set(context, scope.path() / TurnPart::core_set, scheme,
                                          std::move(coins), ready);
  const std::vector<AgentId> proposers = members(co_await core, context.n());

  Batch batch{{}, {}, BundleCounts(context.n())};
  std::vector<Proposal> chosen;
  for (const AgentId proposer : proposers) {
    co_await context.until([&] { return proposals.ready(proposer); });
    chosen.push_back(proposals.of(proposer));
    if (intake == nullptr) continue;
    for (AgentId sender = 0; sender < context.n(); ++sender) {
      batch.bundles[sender] =
          std::max(batch.bundles[sender], proposals.bundles_of(proposer)[sender]);
    }
  }
  batch.labels = merge_proposals(chosen);
  if (intake != nullptr) batch.witnessed = witnessed_labels(chosen, context.thresholds());
  co_return batch;
}

}  // namespace medc::rt
