#include "runtime/node/input_sharings.hpp"

#include "runtime/evaluator/demand.hpp"
#include "runtime/sharing/pieces.hpp"
#include "runtime/wire/encoding.hpp"

namespace medc::rt {
namespace {

Path sharing_path(Label label) { return Path(Root::input) / label.sender / label.tag; }

std::uint64_t cost_of_a_message(const Protocol& protocol, const SharingScheme& scheme) {
  const std::size_t width = upstream_width(protocol.schema);
  const std::size_t words = Field::create(protocol.settings().prime.to_words())->words();
  return pieces_of(width) *
         cost_between_two(scheme, protocol.settings(), words, std::min(width, piece_length));
}

}  // namespace

std::uint32_t unfinished_sharings(const Protocol& protocol, const SharingScheme& scheme) {
  // On `unordered` channels a second window would further limit which messages can overtake.
  if (!protocol.settings().fifo) return limits::most_input_window;
  const std::uint64_t all_senders = protocol.settings().n * cost_of_a_message(protocol, scheme);
  return std::clamp<std::uint64_t>(limits::unfinished_sharing_bytes / all_senders,
                                   limits::least_unfinished_sharings,
                                   limits::most_unfinished_sharings);
}

void InputSharings::Tags::insert(std::uint32_t tag) {
  others_.insert(tag);
  while (others_.erase(unbroken_ + 1) != 0) ++unbroken_;
}

InputSharings::InputSharings(Context& context, const Protocol& protocol,
                             const SharingScheme& scheme)
    : context_(context),
      protocol_(protocol),
      scheme_(scheme),
      width_(upstream_width(protocol.schema)),
      cost_per_sharing_(cost_of_a_message(protocol, scheme)),
      window_(input_window(protocol, context.capacity())),
      most_unfinished_(unfinished_sharings(protocol, scheme)),
      senders_(context.n()),
      watching_(take_completions()) {
  for (AgentId sender = 0; sender < context.n(); ++sender) {
    // No message has tag 0, and the router forgets retired paths only when they leave no gap.
    context.router().retire(sharing_path({sender, 0}));
    move_window(sender);
  }
}

bool InputSharings::send(const Message& message) {
  if (sent_ == protocol_.settings().messages_per_agent) return false;
  context_.observer().agent_sent({context_.self(), ++sent_}, message);
  undealt_.push_back(pack_upstream(protocol_.schema, message));
  deal_what_fits();
  return true;
}

void InputSharings::deal_what_fits() {
  for (; !undealt_.empty(); undealt_.pop_front()) {
    const Label label{context_.self(), static_cast<std::uint32_t>(sent_ - undealt_.size() + 1)};
    if (label.tag > senders_[label.sender].last_joinable) return;
    const Message message = unpack_upstream(protocol_.schema, undealt_.front());
    join(label).deal(encode_upstream(protocol_.schema, context_.field(), message));
  }
}

void InputSharings::claim(const Path& path) {
  const std::vector<std::uint64_t> parts = path.components();
  if (parts.size() < 3 || parts[1] >= context_.n() || parts[2] > senders_[parts[1]].last_joinable) {
    return;
  }
  const Label label{static_cast<AgentId>(parts[1]), static_cast<std::uint32_t>(parts[2])};
  if (!senders_[label.sender].shared.contains(label.tag)) join(label);
}

Sharing& InputSharings::join(Label label) {
  std::unique_ptr<Sharing>& sharing = under_way_[label];
  if (!sharing) {
    sharing = share_in_pieces(context_, scheme_, sharing_path(label), label.sender, width_);
    sharing->on_complete([this, label] { just_completed_.push_back(label); });
    context_.allow(cost_per_sharing_);
  }
  return *sharing;
}

bool InputSharings::completed(Label label) const {
  const Tags& shared = senders_[label.sender].shared;
  return protocol_.settings().fifo ? label.tag <= shared.unbroken() : shared.contains(label.tag);
}

std::uint32_t InputSharings::last_in_window(AgentId sender) const {
  if (protocol_.schema.upstream.empty()) return 0;
  return std::min(protocol_.settings().messages_per_agent,
                  senders_[sender].used.unbroken() + window_);
}

// A window moves only when a sharing or a turn's agreement has just been retired. So the router's
// epoch has changed, and the host will offer the packets that it keeps for the new labels.
void InputSharings::move_window(AgentId sender) {
  Sender& state = senders_[sender];
  const std::uint32_t last =
      std::min(last_in_window(sender), state.shared.unbroken() + most_unfinished_);
  while (state.last_joinable < last) {
    const Label entering{sender, ++state.last_joinable};
    if (context_.router().holds(sharing_path(entering))) join(entering);
  }
  if (sender == context_.self()) deal_what_fits();
}

Task<> InputSharings::take_completions() {
  for (;; just_completed_.pop_front()) {
    co_await context_.until([this] { return !just_completed_.empty(); });
    take_completion(just_completed_.front());
  }
}

void InputSharings::take_completion(Label label) {
  Sharing& sharing = *under_way_.at(label);
  sharing.release();
  context_.observer().input_shared(label, sharing.shares());
  shares_.emplace(label, sharing.take_shares());
  under_way_.erase(label);

  senders_[label.sender].shared.insert(label.tag);
  // On `fifo` channels later labels may have waited for this one.
  for (Label next = label; completed(next) && (protocol_.settings().fifo || next == label);
       ++next.tag) {
    waiting_.push_back(next);
  }
  move_window(label.sender);
}

std::vector<Vec> InputSharings::use(std::span<const Label> batch) {
  std::vector<Vec> shares;
  for (const Label label : batch) {
    shares.push_back(std::move(shares_.at(label)));
    shares_.erase(label);
    senders_[label.sender].used.insert(label.tag);
  }
  std::erase_if(waiting_, [this](Label label) { return used(label); });
  for (AgentId sender = 0; sender < context_.n(); ++sender) move_window(sender);
  return shares;
}

}  // namespace medc::rt
