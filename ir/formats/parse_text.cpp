// Reads the text form of a circuit.

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <map>
#include <tuple>
#include <type_traits>
#include <unordered_map>

#include <nlohmann/json.hpp>
#include "contract/circuit/limits.hpp"
#include "contract/circuit/shapes.hpp"
#include "contract/circuit/verify.hpp"
#include "contract/text/characters.hpp"
#include "ir/formats/formats.hpp"

namespace medc::ir {
namespace {

constexpr std::size_t longest_token_shown = 40;
/// U+2212, which typeset text has for a minus.
constexpr std::string_view minus_sign = "−";

bool is_word_character(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' ||
         c == '-' || static_cast<unsigned char>(c) >= 0x80;
}

std::string_view without_blanks(std::string_view text) {
  while (true) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    if (!text.starts_with("//")) return text;
    text.remove_prefix(std::min(text.find('\n'), text.size()));
  }
}

std::size_t token_length(std::string_view text) {
  if (text.empty()) return 0;
  std::size_t end = 1;
  if (text[0] == '"') {
    while (end < text.size() && text[end] != '"' && text[end] != '\n') {
      end += text[end] == '\\' ? 2 : 1;
    }
    return std::min(end + 1, text.size());
  }
  while (is_word_character(text[0]) && end < text.size() && is_word_character(text[end])) ++end;
  return end;
}

/// The words, numbers, strings and marks of the text form. Spaces, line ends and `//` comments only
/// separate them. What is not as expected is thrown as a TextError at the token in hand.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : text_(text), token_(text.substr(0, 0)) {
    if (text.size() > circuit_limits::text_bytes) {
      fail_at(0, fmt::format("the text is longer than {} bytes", circuit_limits::text_bytes));
    }
    advance();
  }

  /// Empty at the end.
  std::string_view token() const { return token_; }
  /// Of the token in hand, in bytes.
  std::size_t offset() const { return token_.data() - text_.data(); }

  bool accept(std::string_view token) {
    if (token_ != token) return false;
    advance();
    return true;
  }

  void expect(std::string_view token) {
    if (!accept(token)) fail_expecting(fmt::format("`{}`", token));
  }

  /// Takes one of two words, and says whether it was the first.
  bool either(std::string_view yes, std::string_view no) {
    if (accept(yes)) return true;
    if (!accept(no)) fail_expecting(fmt::format("`{}` or `{}`", yes, no));
    return false;
  }

  std::uint32_t count() { return integer<std::uint32_t>(); }
  std::uint64_t long_count() { return integer<std::uint64_t>(); }
  std::int32_t step() { return integer<std::int32_t>(); }

  BigInt number() {
    const bool typeset = token_.starts_with(minus_sign);
    std::optional<BigInt> value;
    if (token_.size() <= circuit_limits::prime_bits) {
      value = typeset ? BigInt::parse(std::string(token_).replace(0, minus_sign.size(), "-"))
                      : BigInt::parse(token_);
    }
    if (!value) {
      fail_expecting(fmt::format("a number of up to {} bits", circuit_limits::prime_bits));
    }
    advance();
    return *value;
  }

  std::string string() {
    const auto text = nlohmann::json::parse(token_, nullptr, false);
    if (!token_.starts_with('"') || !text.is_string()) fail_expecting("a string as in JSON");
    advance();
    return text.get<std::string>();
  }

  /// Takes the name of an enumerator, if it is one of those up to `last`.
  template <typename Enum>
  std::optional<Enum> accept_name(Enum last) {
    for (int value = 0; value <= static_cast<int>(last); ++value) {
      if (accept(name_of(static_cast<Enum>(value)))) return static_cast<Enum>(value);
    }
    return std::nullopt;
  }

  [[noreturn]] void fail_expecting(std::string_view what) const {
    const std::string found =
        token_.empty() ? "the end of the text" : json_string(token_.substr(0, longest_token_shown));
    fail_at(offset(), fmt::format("expected {}, found {}", what, found));
  }

  [[noreturn]] void fail_at(std::size_t offset, const std::string& cause) const {
    const std::string_view before = text_.substr(0, offset);
    const std::size_t line_start = before.rfind('\n') + 1;
    throw TextError(std::count(before.begin(), before.end(), '\n') + 1, offset - line_start + 1,
                    cause);
  }

 private:
  void advance() {
    const std::string_view rest = without_blanks(text_.substr(offset() + token_.size()));
    token_ = rest.substr(0, token_length(rest));
  }

  template <typename Integer>
  Integer integer() {
    Integer value = 0;
    const char* end = token_.data() + token_.size();
    const auto [stop, error] = std::from_chars(token_.data(), end, value);
    if (error != std::errc() || stop != end) {
      fail_expecting(fmt::format("a number from {} to {}", std::numeric_limits<Integer>::min(),
                                 std::numeric_limits<Integer>::max()));
    }
    advance();
    return value;
  }

  std::string_view text_;
  std::string_view token_;
};

class TextParser {
 public:
  explicit TextParser(std::string_view text) : in_(text) {}

  Circuit run() {
    header(circuit_.header);
    while (in_.token() == "slot") slot();
    for (const Phase phase : phases_of(circuit_.header)) {
      phase_ = phase;
      bodies_ = 0;
      if (in_.accept(name_of(phase))) body(circuit_[phase], circuit_.after(phase), 0);
    }
    if (!in_.accept("end")) {
      in_.fail_expecting(fmt::format("`end`, or the next of validate, start, message, turn{}",
                                     circuit_.header.clients > 0
                                         ? ", idle, validate_submission and submission"
                                         : " and idle"));
    }
    if (!in_.token().empty()) in_.fail_expecting("nothing after `end`");
    if (const auto flaw = verify(circuit_)) {
      in_.fail_at(offsets_[{flaw->phase, flaw->body, flaw->part}].at(flaw->index), flaw->cause);
    }
    return std::move(circuit_);
  }

 private:
  /// Notes where the next part of this kind begins, for the verifier's errors.
  void note(Flaw::Part part, std::size_t offset) {
    offsets_[{phase_, bodies_, part}].push_back(static_cast<std::uint32_t>(offset));
  }

  std::uint32_t setting(std::string_view word) {
    in_.expect(word);
    return in_.count();
  }

  std::uint32_t header_setting(std::string_view word) {
    note(Flaw::Part::header, in_.offset());
    return setting(word);
  }

  void header(CircuitHeader& h) {
    circuit_.text_version = setting("mir");
    if (circuit_.text_version == 0 || circuit_.text_version > text_version) {
      in_.fail_at(0, fmt::format("this is version {} of the text form, and medc reads 1 to {}",
                                 circuit_.text_version, text_version));
    }
    in_.expect("protocol");
    h.name = in_.string();
    h.n = header_setting("n");
    h.t = header_setting("t");
    h.live = header_setting("live");
    h.messages_per_agent = header_setting("N");
    h.fifo = in_.either("fifo", "unordered");
    h.responsive = in_.either("responsive", "idles");
    note(Flaw::Part::header, in_.offset());
    in_.expect("field");
    h.prime = in_.number();
    h.upstream_width = header_setting("upstream");
    h.downstream_width = header_setting("downstream");
    note(Flaw::Part::header, in_.offset());
    if (in_.accept("shown")) h.shown = list([&] { return LaneRange{in_.count(), setting("for")}; });
    if (circuit_.text_version < text_version || in_.token() != "clients") return;
    h.clients = header_setting("clients");
    h.submissions_per_client = header_setting("submissions");
    h.submission_width = header_setting("submission");
    h.reply_width = header_setting("reply");
    h.publication_width = header_setting("publication");
  }

  std::tuple<Secrecy, std::uint32_t, std::uint32_t> type() {
    in_.expect(":");
    const auto secrecy = in_.accept_name(Secrecy::secret);
    if (!secrecy) in_.fail_expecting("`public`, `opened` or `secret`");
    const std::uint32_t lanes = setting("[");
    const bool is_table = in_.accept(";");
    const std::size_t offset = in_.offset();
    const std::uint32_t length = is_table ? in_.count() : 0;
    if (is_table && length == 0) in_.fail_at(offset, "a table has room for at least one entry");
    in_.expect("]");
    return {*secrecy, lanes, length};
  }

  void slot() {
    note(Flaw::Part::slot, in_.offset());
    in_.expect("slot");
    in_.expect(std::to_string(circuit_.slots.size()));
    Slot& slot = circuit_.slots.emplace_back();
    std::tie(slot.secrecy, slot.lanes, slot.length) = type();
    slot.temporary = in_.accept("temporary");
    in_.expect("as");
    slot.name = in_.string();
    if (in_.accept("because")) slot.reason = in_.string();
  }

  bool at_block() const { return in_.token() == "then" || in_.token() == "while"; }

  void body(Function& function, std::vector<Block>& blocks, std::uint32_t nesting) {
    origin_ = {};
    mark_ = 0;
    wires_ = {};
    in_.expect("{");
    while (in_.token() != "}" && !at_block()) statement(function);
    std::vector<std::uint32_t> numbers(wires_.size());
    for (const auto& [number, wire] : wires_) numbers[wire] = number;
    function.gates.set_numbers(std::move(numbers));
    while (at_block()) block(blocks.emplace_back(), nesting + 1);
    if (!in_.accept("}")) in_.fail_expecting("`}` or another block, since blocks come last");
  }

  void block(Block& block, std::uint32_t nesting) {
    ++bodies_;
    note(Flaw::Part::block, in_.offset());
    if (nesting > circuit_limits::block_nesting) {
      in_.fail_at(in_.offset(), fmt::format("blocks nest at most {} deep", nesting - 1));
    }
    if (in_.either("while", "then")) {
      const std::uint32_t slot = setting("slot");
      in_.expect("at");
      in_.expect("most");
      block.loop = {slot, in_.long_count()};
    }
    body(block.body, block.then, nesting);
  }

  void statement(Function& function) {
    const std::size_t offset = in_.offset();
    if (in_.token() == "%") {
      note(Flaw::Part::gate, offset);
      gate(function.gates);
    } else if (in_.accept("at")) {
      origin_.file = name();
      origin_.line = setting(":");
      origin_.handler = in_.accept("in") ? name() : 0;
      mark_ = in_.accept("gadget") ? circuit_.names.intern_mark(list([&] { return gadget(); })) : 0;
    } else if (const auto kind = in_.accept_name(Effect::Kind::reply)) {
      note(Flaw::Part::effect, offset);
      function.effects.push_back(effect(*kind));
    } else if (in_.accept("store")) {
      note(Flaw::Part::store, offset);
      const Wire value = wire();
      function.stores.push_back({setting("in"), value});
    } else if (in_.accept("check")) {
      note(Flaw::Part::check, offset);
      function.checks.push_back(wire());
    } else if (in_.token() == "input" || in_.token() == "output") {
      in_.fail_at(offset, "this is a selection from a circuit, and only a whole one can be read");
    } else {
      in_.fail_expecting("a gate, an effect, `at`, `store`, `check`, a block or `}`");
    }
  }

  NameId name() { return circuit_.names.intern(in_.string()); }

  Gadget gadget() {
    circuit_.text_version = std::max(circuit_.text_version, straight_text_version);
    const NameId gadget = name();
    return {gadget, in_.accept("of") ? name() : 0};
  }

  /// A least residue, a negative number or a fraction.
  BigInt constant() {
    const std::size_t offset = in_.offset();
    BigInt value = in_.number();
    const bool is_fraction = in_.accept("/");
    if (!is_fraction && value >= 0) return value;
    circuit_.text_version = std::max(circuit_.text_version, straight_text_version);
    const BigInt denominator = is_fraction ? in_.number() : 1;
    const BigInt& prime = circuit_.header.prime;
    // The verifier refuses a wrong field, and a value that lies outside it.
    if (prime < 2 || value.abs() >= prime) return value;
    if (denominator <= 0 || denominator >= prime) {
      in_.fail_at(offset, "a denominator must be above 0 and below the prime");
    }
    return (value * denominator.inverse_mod(prime)).mod(prime);
  }

  Wire wire() {
    const std::size_t offset = in_.offset();
    const std::uint32_t label = setting("%");
    const auto found = wires_.find(label);
    if (found == wires_.end()) in_.fail_at(offset, fmt::format("%{} is not defined above", label));
    return found->second;
  }

  Piece piece() {
    Piece piece{wire()};
    piece.start = setting("[");
    if (in_.accept("for")) piece.count = in_.count();
    if (in_.accept("by")) piece.stride = in_.step();
    if (in_.accept("next")) piece.row_step = in_.step();
    in_.expect("]");
    return piece;
  }

  template <typename Read>
  std::vector<std::invoke_result_t<Read>> list(Read read) {
    std::vector items{read()};
    while (in_.accept(",")) items.push_back(read());
    return items;
  }

  void gate(Gates& gates) {
    const std::size_t offset = in_.offset();
    const std::uint32_t label = setting("%");
    Gate gate{.origin = origin_, .mark = mark_};
    std::tie(gate.secrecy, gate.lanes, gate.length) = type();
    in_.expect("=");
    const auto op = in_.accept_name(gate_rules.back().op);
    if (!op) in_.fail_expecting("the name of a gate");
    gate.op = *op;
    std::vector<Wire> operands;
    std::vector<Piece> pieces;
    std::vector<BigInt> values;
    if (rule_of(gate.op).operands > 0) {
      operands = list([&] { return wire(); });
    } else if (is_counted(gate)) {
      operands = {wire()};
      if (rule_of(gate.op).data != GateRule::Data::nothing) in_.expect(",");
    }
    switch (rule_of(gate.op).data) {
      case GateRule::Data::values:
        values = list([&] { return gate.op == Op::constant ? constant() : in_.number(); });
        break;
      case GateRule::Data::slot:
        gate.index = in_.count();
        break;
      case GateRule::Data::pieces:
        pieces = list([&] { return piece(); });
        gate.index = in_.accept("rows") ? in_.count() : 1;
        break;
      case GateRule::Data::nothing:
        break;
    }
    if (in_.accept("as")) gate.name = name();
    if (gates.size() == circuit_limits::gates_per_function) {
      in_.fail_at(offset, fmt::format("a function has at most {} gates", gates.size()));
    }
    if (!wires_.emplace(label, gates.append(gate, operands, pieces, values)).second) {
      in_.fail_at(offset, fmt::format("%{} is defined twice", label));
    }
  }

  Effect effect(Effect::Kind kind) {
    Effect effect{.kind = kind, .origin = origin_};
    if (kind != Effect::Kind::stop) effect.value = wire();
    if (kind == Effect::Kind::send) effect.recipient = setting("to");
    if (kind == Effect::Kind::reply) {
      in_.expect("to");
      effect.client = wire();
    }
    in_.expect("if");
    effect.guard = wire();
    return effect;
  }

  Scanner in_;
  Circuit circuit_;
  Phase phase_ = Phase::validate;
  std::uint32_t bodies_ = 0;  ///< The place of the body in hand among those of its phase.
  Origin origin_;
  MarkId mark_ = 0;
  std::unordered_map<std::uint32_t, Wire> wires_;
  std::map<std::tuple<Phase, std::uint32_t, Flaw::Part>, std::vector<std::uint32_t>> offsets_;
};

}  // namespace

Circuit from_text(std::string_view text) { return TextParser(text).run(); }

}  // namespace medc::ir
