#pragma once

// Shares a long vector as several sharings, a few at a time. An agent then holds little more than
// its own shares, where one sharing would hold a row and everyone's points for every element.
//
// The whole has the guarantees of sharing.hpp because each piece has. An agent who completes it has
// completed every piece, and so the others complete the first ones, join the next, and so on.

#include "runtime/sharing/sharing.hpp"

namespace medc::rt {

/// The most elements in a piece, and how many pieces are under way at once.
inline constexpr std::size_t piece_length = std::size_t{1} << 16;
inline constexpr std::size_t pieces_in_flight = 4;

constexpr std::size_t pieces_of(std::size_t length) {
  return (length + piece_length - 1) / piece_length;
}

/// As `scheme.create`, which it is if one piece is enough. Else piece k is at path / k.
std::unique_ptr<Sharing> share_in_pieces(Context& context, const SharingScheme& scheme,
                                         const Path& path, AgentId dealer, std::size_t length);

}  // namespace medc::rt
