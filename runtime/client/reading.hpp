#pragma once

// Turns what a courier has brought back into the protocol's own values.

#include <optional>
#include <vector>

#include "runtime/client/receipt.hpp"
#include "runtime/client/venue.hpp"

namespace medc::rt {

struct Reading {
  /// For each envelope of the receipt, what has become of it, if anything is known.
  std::vector<std::optional<Status>> statuses;
  std::vector<Message> replies;
  /// Replies whose pad comes from an envelope that is in another receipt.
  std::uint32_t unreadable = 0;
};

Reading read_answers(const Venue& venue, const Receipt& receipt, const ClientAnswers& answers);
std::vector<Message> read_publications(const Venue& venue, const Publications& publications);

}  // namespace medc::rt
