#include "sim/model/roll.hpp"

#include <algorithm>

#include "runtime/field/scalar.hpp"
#include "runtime/wire/encoding.hpp"

namespace medc::sim {
namespace {

/// Every leaf but a `field` is made of bits.
bool has_invalid_submissions(const Protocol& protocol) {
  const auto field = rt::Field::create(protocol.settings().prime.to_words());
  rt::Vec twos = field->zeros(protocol.circuit.header.submission_width);
  field->affine(twos, twos, rt::scalar::one, field->from(2));
  return !rt::decode_upstream(client_schema(protocol.schema), twos);
}

}  // namespace

Roll::Roll(const Protocol& protocol, const rt::ClientScript& script, Cheats cheats)
    : script_(script),
      cheats_(std::move(cheats)),
      flood_(flood_to_all + flood_to_each * protocol.settings().n),
      positions_(script.names.size()) {
  cheats_.resize(senders());
  if (std::ranges::count(cheats_, ClientStrategy::out_of_range) > 0) {
    has_invalid_values_ = has_invalid_submissions(protocol);
  }
  numbers_.reserve(script.submissions.size());
  for (const rt::ScriptedSubmission& submission : script.submissions) {
    std::vector<std::size_t>& own = positions_.at(submission.client);
    own.push_back(numbers_.size());
    numbers_.push_back(static_cast<std::uint32_t>(own.size()));
    if (honest(submission.client)) ++honest_submissions_;
  }
}

std::uint32_t Roll::reach(std::uint32_t sender) const {
  return positions_[sender].empty() ? 0 : reach_at(positions_[sender].back());
}

std::uint32_t Roll::reach_at(std::size_t position) const {
  const std::uint32_t sender = (*this)[position].client;
  if (honest(sender)) return numbers_[position];
  switch (cheats_[sender].value()) {
    case ClientStrategy::bad_box:
    case ClientStrategy::bad_seeds:
    case ClientStrategy::equivocate:
    case ClientStrategy::out_of_range:
    case ClientStrategy::issuer:
    case ClientStrategy::replay:
      return numbers_[position];
    case ClientStrategy::flood:
      return numbers_[position] + (position == positions_[sender].back() ? flood_ : 0);
    case ClientStrategy::unopenable:
    case ClientStrategy::copy:
    case ClientStrategy::shifted_copy:
    case ClientStrategy::transplant:
    case ClientStrategy::bad_signature:
    case ClientStrategy::uninvited:
    case ClientStrategy::other_run:
    case ClientStrategy::orphan:
    case ClientStrategy::mixed:
      break;
  }
  return 0;
}

const Message* Roll::content(std::uint32_t sender, std::uint32_t number) const {
  if (has_invalid_values_ && cheats_[sender] == ClientStrategy::out_of_range) return nullptr;
  const std::vector<std::size_t>& own = positions_[sender];
  return &(*this)[own[std::min<std::size_t>(number, own.size()) - 1]].submission;
}

bool Roll::allows(const rt::ScriptedEvent& event, const Turnout& turnout) const {
  return turnout.honest_verdicts >= honest_submissions_ ||
         turnout.heard >= event.after_clients.value_or(UINT32_MAX);
}

std::size_t Roll::end_of_batch(std::size_t first, std::size_t most, const rt::EventScript& events,
                               const Turnout& turnout) const {
  std::uint32_t newcomers = UINT32_MAX;
  for (const std::vector<rt::ScriptedEvent>& of_agent : events) {
    for (const rt::ScriptedEvent& event : of_agent) {
      if (!event.after_clients || allows(event, turnout)) continue;
      newcomers = std::min(newcomers, *event.after_clients - turnout.heard);
    }
  }
  std::size_t end = first;
  for (; end < size() && end - first < most && newcomers > 0; ++end) {
    if (numbers_[end] == 1) --newcomers;
  }
  return end;
}

}  // namespace medc::sim
