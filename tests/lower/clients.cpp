// Programs with clients. The oracle is the trusted mediator, which shares nothing with the circuit.

#include <doctest/doctest.h>

#include <algorithm>
#include <deque>
#include <random>

#include <medc/generated/arithmetic.hpp>

#include "backend/llvm/jit.hpp"
#include "contract/circuit/analysis.hpp"
#include "contract/circuit/bodies.hpp"
#include "contract/circuit/verify.hpp"
#include "ir/formats/formats.hpp"
#include "runtime/wire/encoding.hpp"
#include "tests/lower/harness.hpp"
#include "tests/support/says.hpp"

namespace medc::test {
namespace {

ir::Lanes downstream_lanes(const Schema& schema, const BigInt& prime, const Message& message) {
  ir::Lanes lanes;
  if (names_downstream_kind(schema)) {
    lanes.emplace_back(std::ranges::find(schema.downstream, message.kind) -
                       schema.downstream.begin());
  }
  for (const Scalar& leaf : message.fields)
    lanes.push_back(BigInt::from_signed_words(leaf).mod(prime));
  lanes.resize(downstream_width(schema));
  return lanes;
}

/// Writes down a turn of the trusted mediator as a circuit would, and gives it the circuit's coins.
class TrustedTurn final : public backend::MediatorEffects {
 public:
  TrustedTurn(const ir::Program& program, const std::vector<ir::Lanes>& draws) : program_(program) {
    for (const ir::Lanes& draw : draws) coins_.insert(coins_.end(), draw.begin(), draw.end());
  }

  void send(AgentId recipient, const Message& message) override {
    outcome.sends.push_back(
        {recipient, downstream_lanes(program_, program_.header.prime, message)});
  }
  void reply(std::uint32_t client, const Message& message) override {
    if (client >= heard) return;
    outcome.replies.push_back(
        {client, downstream_lanes(client_schema(program_), program_.header.prime, message)});
  }
  void publish(const Message& message) override {
    outcome.published.push_back(
        downstream_lanes(public_schema(program_), program_.header.prime, message));
  }
  void stop() override { outcome.stopped = true; }
  Scalar random_below(const Scalar& /*bound*/) override {
    Scalar coin = coins_.at(0).to_words();
    coins_.pop_front();
    return coin;
  }

  ir::TurnOutcome outcome;
  std::uint32_t heard = 0;

 private:
  const ir::Program& program_;
  std::deque<BigInt> coins_;
};

struct Seen {
  std::size_t replies = 0;
  std::size_t published = 0;
  std::size_t unread = 0;
};

/// One run of random turns, in the circuit and in the trusted mediator.
class ClientRun {
 public:
  ClientRun(const frontend::Compiled& compiled, std::shared_ptr<const backend::NativeCode> code,
            std::uint64_t seed)
      : program_(*compiled.program),
        field_(rt::Field::create(program_.header.prime.to_words())),
        circuit_(*compiled.circuit, ir::seeded_coins(seed)),
        trusted_(std::move(code)),
        dice_(seed),
        agent_tags_(program_.header.n) {}

  void run(Seen& seen) {
    for (int turn = 0; turn < 5 && !take_turn(turn == 0, seen); ++turn) {
    }
  }

 private:
  struct Batch {
    std::vector<Message> values;
    std::vector<ir::Received> lanes;
  };

  void append_value(TypeId id, Value& leaves) {
    const Type& type = program_[id];
    const std::size_t end = leaves.size() + type.leaves;
    if (type.is_scalar()) {
      const Interval range = values_of(type, program_.header.prime);
      // Half the values are small, so that they often name a client or tie.
      const BigInt offset = BigInt(dice_()).mod(range.hi - range.lo + 1);
      const BigInt small = std::min(BigInt(dice_() % 8), range.hi);
      leaves.push_back((dice_() % 2 == 0 ? small : range.lo + offset).to_words());
    }
    for (const Member& member : type.members) append_value(member.type, leaves);
    if (!type.has_elements()) return;
    const std::uint64_t count = type.is_list() ? dice_() % (type.length + 1) : type.length;
    if (type.is_list()) leaves.push_back({count});
    for (std::uint64_t i = 0; i < count; ++i) append_value(type.element, leaves);
    leaves.resize(end);
  }

  void add(Batch& batch, const Schema& schema, std::uint32_t sender, std::uint32_t tag) {
    Message& message = batch.values.emplace_back();
    message.kind = schema.upstream[dice_() % schema.upstream.size()];
    append_value(schema.messages[message.kind], message.fields);
    const rt::Vec elements = rt::encode_upstream(schema, *field_, message);
    ir::Lanes lanes(elements.size());
    for (std::size_t i = 0; i < lanes.size(); ++i)
      lanes[i] = BigInt::from_unsigned_words(elements[i]);
    batch.lanes.push_back({sender, tag, std::move(lanes)});
  }

  Batch next_submissions() {
    Batch batch;
    for (std::uint64_t left = dice_() % 9; left > 0; --left) {
      const std::size_t client =
          dice_() % 3 > 0 ? client_tags_.size() : dice_() % (client_tags_.size() + 1);
      if (client == program_.header.clients) continue;
      client_tags_.resize(std::max(client_tags_.size(), client + 1));
      if (client_tags_[client] == program_.header.submissions_per_client) continue;
      add(batch, client_schema(program_), client, ++client_tags_[client]);
    }
    return batch;
  }

  Batch next_messages() {
    Batch batch;
    for (AgentId agent = 0; agent < program_.header.n && !program_.upstream.empty(); ++agent) {
      if (dice_() % 6 > 0 || agent_tags_[agent] == program_.header.messages_per_agent) continue;
      add(batch, program_, agent, ++agent_tags_[agent]);
    }
    return batch;
  }

  /// Returns whether the mediator has stopped.
  bool take_turn(bool is_first, Seen& seen) {
    const auto heard = static_cast<std::uint32_t>(client_tags_.size());
    const Batch submissions = next_submissions();
    const Batch messages = next_messages();
    const ir::TurnOutcome found = circuit_.turn(messages.lanes, submissions.lanes);
    TrustedTurn turn(program_, found.draws);
    ir::TurnOutcome& wanted = turn.outcome;
    turn.heard = heard;
    if (is_first) trusted_.on_start(turn);
    for (std::size_t i = 0; i < submissions.values.size() && !wanted.stopped; ++i) {
      turn.heard = std::max(turn.heard, submissions.lanes[i].sender + 1);
      trusted_.on_submission(submissions.values[i], submissions.lanes[i].sender,
                             submissions.lanes[i].tag, turn);
    }
    for (std::size_t i = 0; i < messages.values.size() && !wanted.stopped; ++i) {
      trusted_.on_message(messages.values[i], messages.lanes[i].sender, messages.lanes[i].tag,
                          turn);
    }
    const bool is_busy = is_first || !submissions.values.empty() || !messages.values.empty();
    if (is_busy && !wanted.stopped) trusted_.on_turn(turn);
    std::ranges::stable_sort(wanted.sends, {}, &ir::Sent::recipient);
    std::ranges::stable_sort(wanted.replies, {}, &ir::Sent::recipient);
    CHECK(found.invalid_submissions.empty());
    CHECK(found.sends == wanted.sends);
    CHECK(found.replies == wanted.replies);
    CHECK(found.published == wanted.published);
    CHECK(found.stopped == wanted.stopped);
    seen.replies += found.replies.size();
    seen.published += found.published.size();
    seen.unread += found.unread_submissions.size();
    return found.stopped;
  }

  const ir::Program& program_;
  std::shared_ptr<const rt::Field> field_;
  ir::Interpreter circuit_;
  backend::NativeMediator trusted_;
  std::mt19937_64 dice_;
  std::vector<std::uint32_t> agent_tags_;
  std::vector<std::uint32_t> client_tags_;
};

Seen compare_with_trusted(const frontend::Compiled& compiled) {
  const auto code = backend::compile_mediator(*compiled.program);
  Seen seen;
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    INFO(compiled.program->header.name, ", seed ", seed);
    ClientRun(compiled, code, seed).run(seen);
  }
  const std::string text = ir::to_text(*compiled.circuit);
  CHECK(text.starts_with("mir 4\n"));
  CHECK(ir::to_text(ir::from_text(text)) == text);
  return seen;
}

frontend::Compiled client_program(const std::string& name) {
  return compile_path("tests/lower/clients/" + name + ".med");
}

std::size_t kept_loops(const Circuit& circuit, Phase phase) {
  return std::ranges::count_if(bodies(circuit, phase),
                               [](const Body& body) { return body.loop() != nullptr; });
}

constexpr std::string_view echo_circuit = R"(mir 4
protocol "echo" n 5 t 1 live 1 N 0 fifo responsive
field 101 upstream 1 downstream 1
clients 7 submissions 3 submission 2 reply 1 publication 2
submission {
  %0: secret[2] = submission
  %1: secret[1] = gather %0[0]
  %2: public[1] = sender
  %3: public[1] = constant 1
  %4: secret[1] = mul %1, %1
  reply %4 to %2 if %3
  publish %0 if %3
}
end)";

std::string flaw_with(std::string_view from, std::string_view to) {
  std::string text(echo_circuit);
  try {
    ir::from_text(text.replace(text.find(from), from.size(), to));
  } catch (const ir::TextError& error) {
    return std::to_string(error.line) + ": " + error.what();
  }
  return "";
}

}  // namespace

TEST_CASE("clients: several kinds of submission, reply and publication") {
  const Seen seen = compare_with_trusted(client_program("kinds"));
  CHECK(seen.replies > 100);
  CHECK(seen.published > 20);
}

TEST_CASE("clients: secret guards, and stops inside the handler") {
  const Seen seen = compare_with_trusted(client_program("guards"));
  CHECK(seen.replies > 50);
  CHECK(seen.unread > 0);
}

TEST_CASE("clients: a number that is no client's reaches nobody") {
  CHECK(compare_with_trusted(client_program("numbers")).replies > 50);
  Function convert({"x: i16", "c: client", "c: m.x as client", "", "submission Unused {}",
                    "1000003, clients = 8"});
  for (const int x : {-16, -1, 16, 17, 256, 1024}) CHECK(convert({x}) == Numbers{15});
  for (const int x : {0, 7, 8, 15}) CHECK(convert({x}) == Numbers{x});
}

TEST_CASE(
    "clients: work at a client's own number waits for no other client, even in a short array") {
  const frontend::Compiled compiled = client_program("own");
  CHECK(compiled.diagnostics.render().empty());
  CHECK(compare_with_trusted(compiled).published > 30);
}

TEST_CASE("clients: generated code does not wrap a number into a client's either") {
  using generated::to_client;
  CHECK(to_client<4>(std::int8_t{7}) == 7);
  CHECK(to_client<10>(std::int8_t{-2}) == 1023);
  CHECK(to_client<4>(std::uint64_t{17}) == 15);
  CHECK(to_client<4>((Integer<128>(1) << 64) + 1) == 15);
  CHECK(to_client<4>(Integer<128>(3)) == 3);
}

TEST_CASE("clients: one entry of a sorted table is split into bits alone") {
  CHECK(costs(*compile_path("examples/sealed_sale.med").circuit).total.random_bits < 100);
}

TEST_CASE("clients: a loop of replies is wide only if each client's keep their order") {
  const frontend::Compiled wide = client_program("wide");
  CHECK(kept_loops(*wide.circuit, Phase::turn) == 0);
  CHECK(wide.circuit->turn.effects.size() < 10);
  CHECK(compare_with_trusted(wide).replies > 500);
  const frontend::Compiled kept = client_program("kept");
  CHECK(kept_loops(*kept.circuit, Phase::turn) == 3);
  CHECK(compare_with_trusted(kept).replies > 500);
}

TEST_CASE("clients: the examples draw no warning, need no kept loop, and act as they are written") {
  for (const std::string name :
       {"pay_gap", "sealed_sale", "sugar_beet", "secret_ballot", "telemetry"}) {
    INFO(name);
    const frontend::Compiled compiled =
        compile_path("examples/" + name + ".med",
                     name == "sealed_sale" ? std::vector<frontend::Definition>{{"UNITS", "3"}}
                                           : std::vector<frontend::Definition>());
    CHECK(compiled.diagnostics.render().empty());
    CHECK(kept_loops(*compiled.circuit, Phase::turn) == 0);
    CHECK(compare_with_trusted(compiled).published > 0);
  }
}

TEST_CASE("clients: a million 32-bit numbers add up in the small field, and in no round") {
  const frontend::Compiled compiled = compile_text(R"(
    protocol sum(n = 5, t = 1, N = 1, clients = 1_000_000);
    submission Value { x: u32 }
    message Close {}
    message Sum { total: u64 }
    agent() {}
    mediator {
      var total: u64;
      on Value(m) { total += m.x; }
      on Close { publish Sum { total }; stop; }
    })");
  CHECK(compiled.diagnostics.render().empty());
  CHECK(compiled.circuit->header.prime == ir::built_in_primes()[0]);
  CHECK(std::ranges::count(interactive_wires(compiled.circuit->submission.gates), true) == 0);
  CHECK(costs(*compiled.circuit).total.mul == 32'000'000);
}

TEST_CASE("clients: a submission that is no value of its type is refused") {
  const frontend::Compiled ballot = compile_path("examples/secret_ballot.med");
  ir::Interpreter interpreter(*ballot.circuit, ir::seeded_coins(1));
  const std::vector<ir::Received> submissions{
      {0, 1, {1, 1}}, {0, 1, {2, 0}}, {0, 1, {0, 1}}, {1, 1, {0}}};
  CHECK(interpreter.turn({}, submissions).invalid_submissions == std::vector<std::size_t>{0, 1, 3});
}

TEST_CASE("clients: the verifier keeps their phases, gate and effects in their places") {
  CHECK(flaw_with("end", "end").empty());
  CHECK(costs(ir::from_text(echo_circuit)).total.mul == 21);
  CHECK_SAYS(flaw_with("to %2", "to %1"), "11: the client of a reply must be public");
  CHECK_SAYS(flaw_with("reply %4", "reply %0"), "2 lanes is given where 1");
  CHECK_SAYS(flaw_with("publish %0", "publish %1"), "1 lanes is given where 2");
  CHECK_SAYS(flaw_with("submission {", "message {"), "there is no `submission` in `message`");
  CHECK_SAYS(flaw_with("submission {", "validate_submission {"), "there is no `sender` in");
  CHECK_SAYS(flaw_with("clients 7", "clients 101"), "4: `clients` must be");
  CHECK_SAYS(flaw_with("submissions 3", "submissions 0"), "4: `submissions` must be");
  CHECK_SAYS(flaw_with("mir 4", "mir 3"), "4: expected `end`");
  Circuit without = ir::from_text(echo_circuit);
  without.header.clients = without.header.submissions_per_client = 0;
  CHECK(verify(without).has_value());
}

TEST_CASE("clients: `///` labels what is just below it, and is a comment anywhere else") {
  const ir::Program program = *compile_text(R"(
    /// Title
    ///
    /// Help,
    ///   in two lines.
    protocol p(n = 5, t = 1, N = 0, clients = 2);
    enum Size {
      /// Small
      S, L }
    /// Too far above.

    submission Order {
      a: u8,  /// Beside the code.
      b: u8,
      //// A rule.
      c: u8,
      /* A comment,
      /// and still that comment. */
      d: u8,
      /// Size
      size: Size,
    }
    /// Receipt
    message Done { a: u8 }
    /// A role.
    agent() {}
    mediator { on Order { stop; } })")
                                   .program;
  std::string labels;
  for (const ir::Label& label : program.labels) {
    labels.append(label.type ? program[*label.type].name : "p");
    if (label.part) labels.append(".").append(std::to_string(*label.part));
    labels.append("=").append(label.text).append("|").append(label.help).append(";");
  }
  CHECK(labels == "Size.0=Small|;Order.4=Size|;Done=Receipt|;p=Title|Help,\nin two lines.;");
}

TEST_CASE("clients: their words are still names in a program that has no use for them") {
  const frontend::Compiled compiled =
      checked(frontend::compile_source("names.med", R"(
    protocol p(n = 5, t = 1, N = 1);
    const clients = 3;
    struct client { submission: u8, publish: [u8; clients] }
    message submission { submissions: client }
    agent(client: client) { on start { send submission { submissions: client }; } }
    mediator {
      var publish: [u8; 2];
      fn publish(x: u8) { publish[0] = x; }
      on submission(m) { publish(m.submissions.publish[3]); publish[1] = 2; publish = publish; stop; }
    })",
                                       with_stdlib({{"clients", "4"}})));
  CHECK(compiled.diagnostics.render().empty());
  CHECK(compiled.circuit->header.clients == 0);
  CHECK(compiled.circuit->header.upstream_width == 40);
}

}  // namespace medc::test
