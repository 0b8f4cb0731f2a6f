// What one agent, or the scheduler, sees of a run does not depend on the secrets of the others.
// MEDC_PRIVACY_RUNS asks for more runs of each input, and adds the random sharings to the views.

#include <doctest/doctest.h>

#include <set>

#include "runtime/field/scalar.hpp"
#include "sim/adversary/saboteur.hpp"
#include "tests/sim/support/cases.hpp"
#include "tests/sim/views.hpp"

namespace medc::test {
namespace {

const std::vector<Case> every_suite{{"", {5, 1, 1}, Security::perfect},
                                    {"", {4, 1, 1}, Security::statistical},
                                    {"", {5, 1, 1}, Security::computational},
                                    {"", {4, 1, 1}, Security::computational}};

sim::Script first_inputs(const Case& wanted, std::vector<std::uint64_t> inputs) {
  inputs.resize(wanted.thresholds.n);
  return script_of(inputs);
}

/// `secrets` over a field so small that elements repeat from run to run.
Case small_secrets(const Thresholds& thresholds, Security security, int prime) {
  return {"secrets", thresholds, security, {{"field", std::to_string(prime)}}, 1};
}

/// `mingle` likewise, doing one of the things that it can.
Case small_mingle(const char* action, const Thresholds& thresholds, Security security, int prime) {
  return {"mingle", thresholds, security, {{"field", std::to_string(prime)}, {action, "1"}}, 1};
}

/// Compares agent 0's views of `runs` runs in which all others hold 0, and as many in which they
/// hold 1.
void compare_views(const Case& wanted, std::uint64_t runs,
                   std::optional<sim::Strategy> attack = {}) {
  CAPTURE(wanted.command());
  const bool triples = !wanted.thresholds.opens_products();
  const std::uint64_t asked = number_from_environment("MEDC_PRIVACY_RUNS", 0);
  if (asked != 0) runs = asked;
  Views views(subject_for(wanted), asked != 0 && !triples, attack);
  const std::array scripts{first_inputs(wanted, {1}),
                           script_of(std::vector<std::uint64_t>(wanted.thresholds.n, 1))};
  for (std::uint64_t seed = 0; seed < 2 * runs; ++seed) {
    const sim::RunResult result = views.observe(seed % 2, scripts[seed % 2], seed);
    if (!attack) REQUIRE(result.outputs[0] == Value{{1}});
    REQUIRE(result.outputs[1] == Value{{seed % 2}});
  }
  CHECK(views.telling_elements().value_or("") == "");
  const bool enough_runs = views.dimension() + 40 < 2 * runs;
  // The views of `secrets` without triples are known to span less than their usual runs do.
  const bool spans_little = asked == 0 && !triples && wanted.program == "secrets";
  if (enough_runs || spans_little) CHECK_FALSE(views.linearly_separable());
  if (asked != 0) MESSAGE(views.dimension(), " elements; all combinations tried: ", enough_runs);
}

Case small_confide(const Thresholds& thresholds, Security security, int prime) {
  return {"confide", thresholds, security, {{"field", std::to_string(prime)}}, 1};
}

/// Adds `runs` runs in which two clients submit 0, and as many in which they submit 1.
void observe_clients(Views& views, const Case& wanted, std::uint64_t runs) {
  for (std::uint64_t seed = 0; seed < 2 * runs; ++seed) {
    const std::uint64_t bit = seed % 2;
    const sim::Script script =
        script_of_clients(subject_for(wanted).protocol, {{0, bit}, {1, bit}});
    const auto replies = views.observe(bit, script, seed).clients.replies;
    REQUIRE(std::ranges::any_of(replies, [&](const std::vector<Message>& own) {
      return own.size() == 2 && own[0].fields == Value{{bit}};
    }));
  }
}

void compare_views_of_clients(const Case& wanted, std::uint64_t runs,
                              std::optional<sim::Strategy> attack = {},
                              std::optional<sim::ClientStrategy> cheat = {}) {
  CAPTURE(wanted.command());
  runs = number_from_environment("MEDC_PRIVACY_RUNS", runs);
  Views views(subject_for(wanted), false, attack);
  if (cheat) views.corrupt_clients({0.5, *cheat});
  observe_clients(views, wanted, runs);
  CHECK(views.telling_elements().value_or("") == "");
  // Without triples, the views are known to span less than so many runs do.
  if (runs >= 80 && wanted.thresholds.opens_products()) CHECK_FALSE(views.linearly_separable());
}

/// All that a scheduler sees: who sends how much to whom, for which step, in what order.
struct Wiretap final : sim::Watcher {
  void sent(AgentId from, AgentId to, ByteView message) override {
    const rt::Header header = rt::decode_header(message).value();
    log.emplace_back(from, to, header.layer, header.step, header.path.encoded(), message.size());
  }
  std::vector<std::tuple<AgentId, AgentId, rt::Layer, int, std::string, std::size_t>> log;
};

/// Over a large field, where two random values are never equal.
struct Auditor final : sim::Watcher {
  void sent(AgentId /*from*/, AgentId /*to*/, ByteView message) override {
    const rt::Header header = rt::decode_header(message).value();
    if (header.path.root() == rt::Root::opening) on_the_wire.insert(header.path.encoded());
  }
  void opened(AgentId agent, rt::Purpose purpose, const rt::Path& path, rt::View values) override {
    if (path.root() == rt::Root::opening) declared.insert(path.encoded());
    for (std::size_t index = 0; index < values.size; ++index) {
      const Scalar value = values[index];
      const bool small = rt::scalar::bit_width(value) <= 16;
      if (purpose == rt::Purpose::validity) faults += value == rt::scalar::zero ? 0 : 1;
      if (purpose == rt::Purpose::outbox) faults += small ? 0 : 1;
      if (purpose != rt::Purpose::masked) continue;
      faults += !small && masked.emplace(agent, value).second ? 0 : 1;
    }
  }
  void random_taken(AgentId agent, rt::View shares) override {
    for (std::size_t index = 0; index < shares.size; ++index) {
      reused += taken.emplace(agent, shares[index]).second ? 0 : 1;
    }
  }

  std::set<std::string> on_the_wire;
  std::set<std::string> declared;
  std::set<std::pair<AgentId, Scalar>> masked;
  std::set<std::pair<AgentId, Scalar>> taken;
  std::size_t faults = 0;  // Opened values that are not what their purpose allows.
  std::size_t reused = 0;
};

}  // namespace

TEST_CASE("an agent's view does not depend on the others' inputs") {
  // Every agent needs a point of its own besides 0, so five agents need p > 5.
  for (const Security security : {Security::perfect, Security::computational}) {
    compare_views(small_secrets({5, 1, 1}, security, 7), 300);
    compare_views(small_secrets({4, 1, 0}, security, 5), 300);
  }
  // Over a smaller field the checks of signatures and triples repeat so often that few runs fit.
  for (const Security security : {Security::statistical, Security::computational}) {
    compare_views(small_secrets({4, 1, 1}, security, 31), 50);
  }
}

TEST_CASE("a cheater's view does not depend on the others' inputs, while it attacks") {
  using enum sim::Strategy;
  const auto compare_under = [](Case wanted, std::uint64_t runs,
                                std::initializer_list<sim::Strategy> attacks) {
    wanted.definitions.emplace_back("NEEDS_AGENT_0", "0");
    for (const sim::Strategy attack : attacks) {
      INFO(std::string(name_of(attack)));
      REQUIRE(sim::applies(attack, subject_for(wanted).protocol.settings()));
      compare_views(wanted, runs, attack);
    }
  };
  compare_under(small_secrets({5, 1, 1}, Security::perfect, 7), 150,
                {garbage, equivocate, partial_dealer, withhold, malformed});
  compare_under(small_secrets({5, 1, 1}, Security::computational, 7), 150, {garbage});
  compare_under(small_secrets({4, 1, 1}, Security::statistical, 31), 50,
                {forge_signature, disown_signature, wrong_triples});
}

TEST_CASE("an agent's view of a shuffle, a sort or a join does not show whether keys are equal") {
  for (const char* action : {"SHUFFLES", "SORTS", "JOINS"}) {
    compare_views(small_mingle(action, {5, 1, 1}, Security::computational, 31), 30);
    compare_views(small_mingle(action, {5, 1, 1}, Security::perfect, 31), 30,
                  sim::Strategy::fixed_order);
  }
  compare_views(small_mingle("SORTS", {4, 1, 1}, Security::statistical, 31), 20,
                sim::Strategy::wrong_switches);
}

TEST_CASE("the comparison of views notices an input that differs") {
  Views views(subject_for(small_secrets({4, 1, 0}, Security::perfect, 5)), false);
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    views.observe(seed % 2, script_of({seed % 2, 0, 0, 0}), seed);
  }
  REQUIRE(views.dimension() < 360);
  CHECK(views.linearly_separable());
}

TEST_CASE("clients: a server's view does not depend on what they submit or are told") {
  compare_views_of_clients(small_confide({5, 1, 1}, Security::computational, 7), 80);
  compare_views_of_clients(small_confide({5, 1, 1}, Security::perfect, 7), 30);
  compare_views_of_clients(small_confide({4, 1, 1}, Security::computational, 31), 30);
}

TEST_CASE("clients: nor does the view of one that attacks with their help") {
  using enum sim::ClientStrategy;
  // This server asks for every seed.
  for (const sim::ClientStrategy cheat : {shifted_copy, issuer, out_of_range}) {
    INFO(std::string(name_of(cheat)));
    compare_views_of_clients(small_confide({5, 1, 1}, Security::computational, 7), 30,
                             sim::Strategy::attest_falsely, cheat);
  }
}

TEST_CASE("clients: the comparison of views notices one inbox key too many") {
  const Case wanted = small_confide({5, 1, 1}, Security::computational, 7);
  Views views(subject_for(wanted), false);
  views.leak_an_inbox();
  observe_clients(views, wanted, 30);
  CHECK(views.telling_elements().value_or("").ends_with("without its known streams"));
}

TEST_CASE("with one seed, the scheduler sees the same traffic whatever the secrets") {
  struct Pair {
    std::string program;
    std::array<std::vector<std::uint64_t>, 2> inputs;
  };
  const std::vector<Pair> pairs{{"whisper", {{{0}, {1}}}},
                                {"secrets", {{{1, 0, 1, 0}, {0, 1, 1, 1}}}},
                                {"vickrey", {{{9, 8, 7, 6, 5}, {0, 1, 4000000000, 1}}}}};
  sim::RunOptions options;
  options.schedule.kind = sim::Schedule::Kind::random;
  for (Case wanted : every_suite) {
    for (const Pair& pair : pairs) {
      wanted.program = pair.program;
      CAPTURE(wanted.command());
      ++options.seed;
      std::array<Wiretap, 2> taps;
      for (const std::size_t side : {0, 1}) {
        options.watcher = &taps[side];
        const sim::Script script = first_inputs(wanted, pair.inputs[side]);
        CHECK(sim::run(subject_for(wanted), script, options).ending == sim::Ending::finished);
      }
      CHECK((taps[0].log == taps[1].log));
    }
  }
}

TEST_CASE("every opening is declared and fits its purpose, and no random value is used twice") {
  for (Case wanted : every_suite) {
    for (const char* program : {"relay", "clock_auction", "secrets", "ledger"}) {
      wanted.program = program;
      CAPTURE(wanted.command());
      Auditor auditor;
      sim::RunOptions options;
      options.watcher = &auditor;
      sim::run(subject_for(wanted), example_script(wanted), options);
      CHECK((auditor.on_the_wire == auditor.declared));
      CHECK_FALSE(auditor.masked.empty());
      CHECK(auditor.faults == 0);
      CHECK_FALSE(auditor.taken.empty());
      CHECK(auditor.reused == 0);
    }
  }
}

}  // namespace medc::test
