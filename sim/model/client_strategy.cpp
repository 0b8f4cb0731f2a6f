#include "sim/model/client_strategy.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "sim/model/dice.hpp"

namespace medc::sim {

std::optional<ClientStrategy> client_strategy_named(std::string_view name) {
  const auto found = std::ranges::find(client_strategy_names, name);
  if (found == client_strategy_names.end()) return std::nullopt;
  return static_cast<ClientStrategy>(found - client_strategy_names.begin());
}

std::string_view name_of(ClientStrategy strategy) {
  return client_strategy_names[static_cast<std::size_t>(strategy)];
}

Cheats cheating_clients(std::size_t clients, const ClientCorruption& corruption,
                        std::uint64_t seed) {
  Cheats cheats(clients);
  if (corruption.fraction <= 0 || clients == 0) return cheats;
  const auto nearest = std::llround(corruption.fraction * static_cast<double>(clients));
  std::vector<std::size_t> cheaters(clients);
  std::iota(cheaters.begin(), cheaters.end(), 0);
  Dice dice(seed, Stream::clients);
  dice.shuffle(cheaters);
  cheaters.resize(std::clamp<std::size_t>(nearest, 1, clients));
  // A mixture takes the strategies in rotation, so that even a few cheaters differ.
  std::size_t next = dice.below(client_strategy_count - 1);
  for (const std::size_t client : cheaters) {
    cheats[client] = corruption.strategy == ClientStrategy::mixed
                         ? static_cast<ClientStrategy>(next++ % (client_strategy_count - 1))
                         : corruption.strategy;
  }
  return cheats;
}

}  // namespace medc::sim
