#include "tests/differential/worlds.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "backend/estimate.hpp"
#include "backend/protocol.hpp"
#include "contract/circuit/verify.hpp"
#include "ir/circuit/interpreter.hpp"
#include "ir/formats/formats.hpp"
#include "ir/passes/pipeline.hpp"
#include "runtime/bounds/guarantees.hpp"
#include "runtime/wire/encoding.hpp"
#include "sim/ideal/replay.hpp"
#include "sim/model/dice.hpp"
#include "sim/run/run.hpp"
#include "tests/backend/support.hpp"

namespace medc::test {
namespace {

constexpr int runs_in_the_clear = 2;
constexpr std::uint32_t turns_in_the_clear = 4;

/// Gives the trusted mediator what the circuit drew, and keeps what it does.
struct Follower final : backend::MediatorEffects {
  void send(AgentId recipient, const Message& message) override {
    sends.emplace_back(recipient, message);
  }
  void stop() override { stopped = true; }
  Scalar random_below(const Scalar& bound) override {
    const std::size_t next = drawn++;
    const bool usable = next < draws.size() && draws[next] < BigInt::from_unsigned_words(bound);
    other_coins = other_coins || !usable;
    return usable ? draws[next].to_words() : Scalar{};
  }
  void reveal(const ir::SourceLocation& /*location*/, const Value& residues,
              const std::function<std::string(backend::Form)>& /*text*/) override {
    for (const Scalar& residue : residues) revealed.push_back(BigInt::from_unsigned_words(residue));
  }

  ir::Lanes revealed;
  ir::Lanes draws;
  std::size_t drawn = 0;
  bool other_coins = false;
  std::vector<std::pair<AgentId, Message>> sends;
  bool stopped = false;
};

std::string text_of(const ir::Lanes& lanes) {
  std::string text;
  for (const BigInt& lane : lanes) text.append(" ").append(lane.to_string());
  return text;
}

/// For the message that tables/program.hpp describes.
bool halves_differ(const Schema& schema, const Message& message) {
  if (schema.types[schema.messages[message.kind]].name != "Twice") return false;
  const auto middle = message.fields.begin() + std::ssize(message.fields) / 2;
  return !std::equal(message.fields.begin(), middle, middle);
}

/// One run of a circuit in the clear, beside the trusted mediator.
class ClearRun {
 public:
  ClearRun(const ir::Program& program, const sim::Executable& subject, const Circuit& circuit,
           const rt::Seed& seed)
      : program_(program),
        schema_(subject.protocol.schema),
        field_(rt::Field::create(subject.protocol.settings().prime.to_words())),
        generator_(seed),
        coins_(generator_.split()),
        // Masks at either end of the field are where an opened sum wraps, or just fails to.
        circuit_(circuit,
                 [this](const BigInt& bound) {
                   return awkward_number({0, bound - 1}, coins_);
                 }),
        trusted_(subject.mediator),
        tags_(program.header.n) {}

  std::string difference() {
    for (std::uint32_t turn = 0; turn < turns_in_the_clear && !stopped_; ++turn) {
      const std::string found = take_turn(turn == 0);
      if (!found.empty()) return fmt::format("turn {}: {}\n{}", turn, found, story_.log);
    }
    return "";
  }

 private:
  std::string take_turn(bool first) {
    std::vector<Message> messages;
    std::vector<ir::Received> batch;
    for (std::uint64_t count = generator_.below(3); count > 0; --count) {
      const std::uint32_t sender = generator_.below(tags_.size());
      if (schema_.upstream.empty() || tags_[sender] == program_.header.messages_per_agent) continue;
      const std::uint32_t kind = schema_.upstream[generator_.below(schema_.upstream.size())];
      messages.push_back({kind, awkward_value(program_, program_.messages[kind], generator_)});
      batch.push_back({sender, ++tags_[sender], encoded(messages.back())});
      story_.log += fmt::format("from {}, ", sender);
      story_.send(messages.back());
    }
    const ir::TurnOutcome outcome = circuit_.turn(batch);

    Follower follower;
    for (const ir::Lanes& draw : outcome.draws) {
      follower.draws.insert(follower.draws.end(), draw.begin(), draw.end());
    }
    if (first) trusted_.on_start(follower);
    for (std::size_t i = 0; i < batch.size() && !follower.stopped; ++i) {
      trusted_.on_message(messages[i], batch[i].sender, batch[i].tag, follower);
    }
    if (!follower.stopped) {
      first || !batch.empty() ? trusted_.on_turn(follower) : trusted_.on_idle(follower);
    }
    stopped_ = follower.stopped;
    return compare(outcome, follower);
  }

  std::string compare(const ir::TurnOutcome& outcome, Follower& follower) const {
    if (follower.other_coins || follower.drawn != follower.draws.size()) return "other draws";
    if (outcome.stopped != follower.stopped) return "only one stops";
    // A wide loop reveals in another order.
    ir::Lanes revealed;
    for (const ir::Lanes& lanes : outcome.revealed)
      revealed.insert(revealed.end(), lanes.begin(), lanes.end());
    std::ranges::sort(revealed);
    std::ranges::sort(follower.revealed);
    if (revealed != follower.revealed) {
      return fmt::format("it reveals{}\nand the trusted mediator{}", text_of(revealed),
                         text_of(follower.revealed));
    }
    for (const auto& [recipient, message] : follower.sends) {
      if (halves_differ(schema_, message))
        return "a constant differs from what the mediator computes";
    }
    std::ranges::stable_sort(follower.sends, {}, &std::pair<AgentId, Message>::first);
    Recorder expected;
    for (const auto& [recipient, message] : follower.sends) expected.send(recipient, message);
    Recorder actual;
    for (const ir::Sent& sent : outcome.sends) actual.send(sent.recipient, decoded(sent.elements));
    if (actual.log == expected.log) return "";
    return fmt::format("it does\n{}and the trusted mediator\n{}", actual.log, expected.log);
  }

  ir::Lanes encoded(const Message& message) const {
    const rt::Vec elements = rt::encode_upstream(schema_, *field_, message);
    ir::Lanes lanes;
    for (std::size_t i = 0; i < elements.size(); ++i) {
      lanes.push_back(BigInt::from_unsigned_words(elements[i]));
    }
    return lanes;
  }

  Message decoded(const ir::Lanes& lanes) const {
    rt::Vec elements = field_->vec(lanes.size());
    for (std::size_t i = 0; i < lanes.size(); ++i) elements.set(i, lanes[i].to_words());
    return rt::decode_downstream(schema_, *field_, elements);
  }

  const ir::Program& program_;
  const Schema& schema_;
  std::shared_ptr<const rt::Field> field_;
  rt::Generator generator_;
  rt::Generator coins_;
  ir::Interpreter circuit_;
  backend::NativeMediator trusted_;
  std::vector<std::uint32_t> tags_;
  Recorder story_;  ///< The messages so far.
  bool stopped_ = false;
};

std::string differs_in_the_clear(const ir::Program& program, const sim::Executable& subject,
                                 const Circuit& circuit, sim::Dice& dice) {
  if (const auto flaw = verify(circuit)) return describe(*flaw);
  std::string found;
  for (int run = 0; run < runs_in_the_clear && found.empty(); ++run) {
    found = ClearRun(program, subject, circuit, dice.seed()).difference();
  }
  return found;
}

std::string differs_on_shares(const ir::Program& program, const sim::Executable& subject,
                              sim::Dice& dice) {
  rt::Generator generator(dice.seed());
  sim::Script script;
  for (std::uint32_t agent = 0; agent < program.header.n; ++agent) {
    script.inputs.push_back(awkward_value(program, program.group_of(agent).inputs_type, generator));
  }
  sim::RunOptions options;
  options.seed = dice.word();
  options.idle_budget = 1;
  // One message a turn runs the mediator's `on turn` most often.
  if (dice.one_in(2)) options.schedule.kind = sim::Schedule::Kind::single;
  const sim::RunResult run = sim::run(subject, script, options);
  sim::Replay replay(subject, script, {});
  if (const sim::Violation complaint = replay.follow(run)) return *complaint;
  if (!run.faults.empty()) return "an honest agent is blamed: " + run.faults[0].kind;
  const std::uint64_t reported = backend::run_costs(subject.protocol).total.mul;
  if (subject.protocol.responsive() && run.multiplications > reported) {
    return fmt::format("it does {} multiplications, and reports {}", run.multiplications, reported);
  }
  std::size_t read = 0;
  for (const sim::Turn& turn : run.trace) read += turn.agent ? 0 : turn.read.size();
  return read > 0 || run.ending == sim::Ending::finished ? "" : "it ends before any message";
}

}  // namespace

std::string mediators_differ(const ir::Program& program, const Circuit& lowered, std::uint64_t seed,
                             bool on_shares) {
  sim::Dice dice(seed, sim::Stream::agents);
  Circuit optimised = lowered;
  ir::optimise(optimised);
  const Security suite = dice.one_in(4) ? Security::perfect : Security::computational;
  sim::Executable subject{backend::build_protocol(program, suite, 40, optimised),
                          on_shares ? backend::compile_agent(program) : nullptr,
                          backend::compile_mediator(program)};
  // Four agents against one multiply with triples. The circuit is the same for any t.
  Thresholds& thresholds = subject.protocol.settings();
  const Thresholds asked = thresholds;
  if (asked.n == 4 && dice.one_in(2)) thresholds = {4, 1, 1};
  if (rt::refusal(subject.protocol)) {
    thresholds = asked;
    subject.protocol.settings().security = Security::perfect;
  }

  std::string found = differs_in_the_clear(program, subject, lowered, dice);
  if (!found.empty()) return "before the passes, " + found;
  found = differs_in_the_clear(program, subject, optimised, dice);
  if (!found.empty()) return "after the passes, " + found;
  const std::string text = ir::to_text(optimised);
  if (ir::to_text(ir::from_text(text)) != text) return "the circuit's text reads back changed";
  if (on_shares) found = differs_on_shares(program, subject, dice);
  return found.empty() ? "" : "on shares, " + found;
}

}  // namespace medc::test
