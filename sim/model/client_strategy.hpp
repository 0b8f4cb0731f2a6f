#pragma once

// The ways in which a client can cheat in a run, their names, and who cheats.

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace medc::sim {

/// What a cheating client posts for each of its submissions; `adversary/crowd.cpp` makes it.
enum class ClientStrategy : std::uint8_t {
  bad_box,        ///< The boxes of `live` honest servers do not open.
  bad_seeds,      ///< They open, to seeds that do not match the hashes.
  unopenable,     ///< One box more is bad, in either way, so no quorum can attest the envelope.
  equivocate,     ///< Two envelopes under one serial, of which the second holds zeros.
  out_of_range,   ///< Elements that are no value of the type.
  copy,           ///< An honest client's envelope, under its own key.
  shifted_copy,   ///< The same, with one added to the masked value.
  transplant,     ///< Seeds and hashes that it made for another key, serial or run.
  issuer,         ///< Its own envelope, after the issuer of its key has posted a shifted one.
  bad_signature,  ///< A signature that does not fit.
  uninvited,      ///< A key that is not on the list.
  replay,         ///< Its envelope, and then its earlier one and an honest client's again.
  other_run,      ///< An envelope of another run.
  orphan,         ///< An envelope whose predecessor never comes.
  flood,          ///< Its last submission over and over, in other envelopes for each server.
  mixed,          ///< Each cheater picks one of the above.
};

/// What the user types after `--corrupt-clients FRACTION:`, in the order of `ClientStrategy`.
inline constexpr auto client_strategy_names = std::to_array<std::string_view>(
    {"bad-box", "bad-seeds", "unopenable", "equivocate", "out-of-range", "copy", "shifted-copy",
     "transplant", "issuer", "bad-signature", "uninvited", "replay", "other-run", "orphan", "flood",
     "mixed"});
inline constexpr std::size_t client_strategy_count = client_strategy_names.size();
static_assert(client_strategy_count == static_cast<std::size_t>(ClientStrategy::mixed) + 1);

std::optional<ClientStrategy> client_strategy_named(std::string_view name);
std::string_view name_of(ClientStrategy strategy);

struct ClientCorruption {
  double fraction = 0;  ///< From 0 to 1.
  ClientStrategy strategy = ClientStrategy::mixed;
};

/// For each client of a script, how it cheats, or nothing if it is honest. None is `mixed`.
using Cheats = std::vector<std::optional<ClientStrategy>>;

/// Picks the nearest whole number of cheaters, and at least one unless the fraction is 0.
Cheats cheating_clients(std::size_t clients, const ClientCorruption& corruption,
                        std::uint64_t seed);

}  // namespace medc::sim
