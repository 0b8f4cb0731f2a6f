#pragma once

// The mediator as an arithmetic circuit: a few functions over slots of state. None has control
// flow, but each may be followed by blocks, which can repeat and which hand on their values in
// slots. The compiler builds it, and the agents evaluate it on shares. Its names, lines and secrecy
// are for people and for the verifier; the agents read none of them.
//
// A turn runs `start` if it is the first, `submission` for each submission of its batch that
// `validate_submission` accepts, `message` for each message that `validate` accepts, and then
// `turn` if it is the first or has received something, or else `idle`.

#include <array>
#include <optional>
#include <string>

#include "contract/base/settings.hpp"
#include "contract/circuit/gates.hpp"

namespace medc {

/// Happens when the one-lane `guard` is 1. A stop cancels every effect that follows it.
struct Effect {
  /// Generated code holds these numbers.
  enum class Kind : std::uint8_t {
    send = 0,  ///< `value` goes to `recipient`.
    stop = 1,
    /// The program drew `value`, each lane an offset from the least value of its range. It is never
    /// opened. It lets the simulator replay the same coins with the trusted mediator.
    /// For a table it counts entry by entry, and the guard may have a flag for each lane and entry.
    draw = 2,
    reveal = 3,   ///< `value` is a `reveal` gate with this guard, which may be a table.
    shuffle = 4,  ///< As a draw, but `value` is a `shuffle` gate.
    publish = 5,  ///< `value` is opened for the clients to fetch. Agents get it by `send`s.
    /// `value` goes to the client whose number is the public, one-lane `client`, if that one has
    /// been heard. Any of the three may be a table, and there is then a reply for each entry of the
    /// shortest, in order.
    reply = 6,
  };
  Kind kind = Kind::stop;
  Wire guard = 0;
  Wire value = 0;  ///< Not read for a stop.
  std::uint32_t recipient = 0;
  Origin origin{};
  Wire client = 0;  ///< Read only for a reply.
};

std::string_view name_of(Effect::Kind kind);

struct Store {
  std::uint32_t slot = 0;
  Wire value = 0;
};

struct Function {
  Gates gates;
  std::vector<Effect> effects;  ///< In program order.
  std::vector<Store> stores;    ///< At most one a slot. Slots not named keep their value.
  std::vector<Wire> checks;     ///< Where it validates: all zero if the message is valid.
};

/// What follows a function, or the body of another block. It reads the slots as those left them.
struct Block {
  /// A loop runs while a public slot of one lane is not 0, and at most so many times.
  struct Loop {
    std::uint32_t slot = 0;
    std::uint64_t most = 0;  ///< The greatest number stands for any more as well.
  };

  Function body;
  std::vector<Block> then = {};   ///< Run in order, after each run of the body.
  std::optional<Loop> loop = {};  ///< Without one, it runs once.
};

/// Every slot begins as zeros, or as a table without entries.
struct Slot {
  std::string name;
  std::uint32_t lanes = 1;
  Secrecy secrecy = Secrecy::secret;  ///< At least that of everything stored in it.
  std::string reason;                 ///< Why, such as "line 24 stores a message's field in it".
  std::uint32_t length = 0;           ///< As a gate's.
  /// It only carries a value from block to block. It is as it began whenever a function starts.
  bool temporary = false;
};

struct LaneRange {
  std::uint32_t start = 0;
  std::uint32_t count = 0;

  bool operator==(const LaneRange&) const = default;
};

struct CircuitHeader : Settings {
  bool responsive = true;              ///< The mediator does nothing in an idle turn.
  std::uint32_t upstream_width = 1;    ///< The lanes of `message`.
  std::uint32_t downstream_width = 1;  ///< The lanes of what is sent.
  /// The lanes of `message` that are opened to all once it has proved valid. Ascending.
  std::vector<LaneRange> shown = {};
  // The lanes of `submission`, of a reply and of a publication.
  std::uint32_t submission_width = 1;
  std::uint32_t reply_width = 1;
  std::uint32_t publication_width = 1;
};

enum class Phase : std::uint8_t {
  validate,
  start,
  message,
  turn,
  idle,
  validate_submission,
  submission,
};
inline constexpr std::array phases{Phase::validate,  Phase::start, Phase::message,
                                   Phase::turn,      Phase::idle,  Phase::validate_submission,
                                   Phase::submission};

/// Those that a circuit with these settings has. The functions of the others are empty.
inline std::span<const Phase> phases_of(const Settings& settings) {
  const auto count = static_cast<std::size_t>(Phase::validate_submission);
  return std::span(phases).first(settings.clients > 0 ? phases.size() : count);
}

inline bool validates(Phase phase) {
  return phase == Phase::validate || phase == Phase::validate_submission;
}

std::string_view name_of(Phase phase);

struct Circuit {
  CircuitHeader header;
  std::vector<Slot> slots;
  Names names;
  Function validate;
  Function start;    ///< The state's initialisers, then `on start`.
  Function message;  ///< Every message handler, under the flag of its kind.
  Function turn;
  Function idle;
  Function validate_submission = {};
  /// As `message`. Here `sender` is the client's number, and `tag` counts its submissions.
  Function submission = {};
  /// For each phase, the blocks that follow its function, in order. One that validates has none.
  std::array<std::vector<Block>, phases.size()> blocks = {};
  /// The version of the text that it was read from, in which it is also printed. 0 if there is
  /// none.
  std::uint32_t text_version = 0;

  const Function& operator[](Phase phase) const;
  Function& operator[](Phase phase);
  const std::vector<Block>& after(Phase phase) const { return blocks[static_cast<int>(phase)]; }
  std::vector<Block>& after(Phase phase) { return blocks[static_cast<int>(phase)]; }
};

/// Calls `visit(function, runs)` on the bodies of the blocks, in order. `runs` is the most times
/// that the function runs for each time that the list does. It is a `double` since it may be vast.
void for_each_function(auto& blocks, auto&& visit, double runs = 1) {
  for (auto& block : blocks) {
    const double each = runs * static_cast<double>(block.loop ? block.loop->most : 1);
    visit(block.body, each);
    for_each_function(block.then, visit, each);
  }
}

/// The same for a phase's function, and then its blocks.
void for_each_function(auto& circuit, Phase phase, auto&& visit) {
  visit(circuit[phase], 1.0);
  for_each_function(circuit.after(phase), visit);
}

/// The wires that a function's effects, stores and checks read.
std::vector<Wire> roots(const Function& function);

/// The `length` of a gate with these operands. A gate that counts its entries has its own.
std::uint32_t length_of(const Circuit& circuit, const Gates& gates, const Gate& gate,
                        std::span<const Wire> operands);

/// The secrecy of a gate with these operands. This is the only place that decides it.
Secrecy secrecy_of(const Circuit& circuit, const Gates& gates, const Gate& gate,
                   std::span<const Wire> operands);

}  // namespace medc
