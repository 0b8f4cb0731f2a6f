// Clients on the simulated network, with cheaters among them and among the servers. Every run is
// also replayed with the trusted mediator, which lets no cheater achieve more than its `Roll` says.

#include <doctest/doctest.h>

#include <map>
#include <set>

#include "runtime/evaluator/demand.hpp"
#include "runtime/intake/bundles.hpp"
#include "runtime/intake/fetching.hpp"
#include "sim/bisim/backward.hpp"
#include "sim/run/run.hpp"
#include "tests/sim/support/cases.hpp"

namespace medc::test {
namespace {

using Order = sim::Schedule::Kind;
using Rows = std::vector<std::pair<std::uint32_t, std::uint64_t>>;
using sim::ClientStrategy;

const Case five_servers{"survey", {5, 1, 1}, Security::computational};
const Case four_servers{"survey", {4, 1, 1}, Security::computational};
/// Two of the four clients correct themselves.
const Rows few_rows{{0, 9}, {1, 3}, {0, 5}, {2, 12}, {3, 1}, {2, 7}, {0, 14}};

sim::RunOptions ordered(Order order, std::uint64_t seed = 0) {
  sim::RunOptions options;
  options.schedule.kind = order;
  options.seed = seed;
  return options;
}

/// Counts what goes from server to server about envelopes.
struct IntakeTap final : sim::Watcher {
  void sent(AgentId from, AgentId to, ByteView message) override {
    const std::optional<rt::Header> header = rt::decode_header(message);
    if (!header || header->path.root() != rt::Root::intake) return;
    if (header->layer == rt::Layer::intake) ++steps[static_cast<rt::IntakeStep>(header->step)];
    if (header->is(rt::Layer::broadcast, rt::BroadcastStep::send) && to == (from == 0 ? 1 : 0)) {
      attested[from] += message.size() / sizeof(rt::EnvelopeDigest);
    }
  }

  std::map<rt::IntakeStep, std::size_t> steps;
  std::map<AgentId, std::size_t> attested;
};

/// A run of `survey` that has passed the backward check.
struct Survey {
  Survey(const Case& wanted, const Rows& rows, const sim::RunOptions& options,
         std::optional<std::uint32_t> after_clients = {})
      : subject(subject_for(wanted)),
        script(script_of_clients(subject.protocol, rows, after_clients)),
        cheats(sim::cheating_clients(script.clients.names.size(), options.corrupt_clients,
                                     options.seed)),
        result(sim::run(subject, script, options)),
        name(wanted.command() + " " + flags_for(options)) {
    INFO(name);
    CHECK(sim::check_backward(subject, script, options, result).value_or("") == "");
  }

  /// Each honest client gets a receipt for each of its own values, in order, and then a notice.
  void check_honest_clients() const {
    INFO(name);
    REQUIRE(result.ending == sim::Ending::finished);
    std::vector<std::uint64_t> tags(cheats.size());
    for (std::size_t position = 0; position < script.clients.submissions.size(); ++position) {
      const auto& [client, submission] = script.clients.submissions[position];
      if (cheats[client]) continue;
      CHECK(result.clients.verdicts[position] == rt::Status::counted);
      const Value receipt{submission.fields[0], {++tags[client]}};
      CHECK(result.clients.replies[client].at(tags[client] - 1).fields == receipt);
    }
    for (std::size_t client = 0; client < cheats.size(); ++client) {
      if (!cheats[client]) CHECK(result.clients.replies[client].size() == tags[client] + 1);
    }
    CHECK(result.clients.published.size() == 1);
  }

  std::vector<sim::Submission> submissions() const {
    std::vector<sim::Submission> all;
    for (const sim::Turn& turn : result.trace) {
      all.insert(all.end(), turn.submissions.begin(), turn.submissions.end());
    }
    return all;
  }

  std::set<rt::Status> verdicts_on_cheaters() const {
    std::set<rt::Status> verdicts;
    for (const sim::Submission& submission : submissions()) {
      if (cheats[submission.sender]) verdicts.insert(submission.verdict);
    }
    return verdicts;
  }

  bool caught(std::string_view kind) const {
    return std::ranges::count(result.faults, kind, &sim::Caught::kind) > 0;
  }

  const sim::Executable& subject;
  sim::Script script;
  sim::Cheats cheats;
  sim::RunResult result;
  std::string name;
};

Case with_submissions(const char* most) {
  return {"survey", {5, 1, 1}, Security::computational, {{"submissions", most}}};
}

std::uint32_t first_cheater(std::size_t clients, const sim::RunOptions& options) {
  const sim::Cheats cheats = sim::cheating_clients(clients, options.corrupt_clients, options.seed);
  return std::ranges::find_if(cheats, [](const auto& cheat) { return cheat.has_value(); }) -
         cheats.begin();
}

}  // namespace

TEST_CASE("clients: every honest one is counted and reads its own replies, in every suite") {
  const std::vector<Case> cases{five_servers,
                                four_servers,
                                {"survey", {5, 1, 1}, Security::perfect},
                                {"survey", {4, 1, 1}, Security::statistical},
                                {"survey", {3, 0, 0}, Security::computational},
                                {"survey", {7, 2, 2}, Security::computational}};
  Rows rows = few_rows;
  for (std::uint32_t client = 4; client < 10; ++client) rows.emplace_back(client, client);
  std::uint64_t seed = 0;
  for (const Case& wanted : cases) {
    sim::RunOptions options = ordered(Order::random, ++seed);
    options.corrupt_clients = {0.4, ClientStrategy::mixed};
    for (AgentId agent = 0; agent < wanted.thresholds.t; ++agent) {
      options.corrupt.push_back(
          {agent, agent == 0 ? sim::Strategy::garbage : sim::Strategy::attest_falsely});
    }
    Survey(wanted, rows, options).check_honest_clients();
  }
}

TEST_CASE("clients: each way to cheat gets the verdicts that it deserves, and nobody is blamed") {
  using enum rt::Status;
  const std::map<ClientStrategy, std::set<rt::Status>> deserved{
      {ClientStrategy::bad_box, {counted}},
      {ClientStrategy::bad_seeds, {counted}},
      {ClientStrategy::equivocate, {counted, stale}},
      {ClientStrategy::out_of_range, {ignored}},
      {ClientStrategy::issuer, {counted}},
      {ClientStrategy::replay, {counted}},
      {ClientStrategy::flood, {counted, too_many}}};
  for (std::size_t index = 0; index + 1 < sim::client_strategy_count; ++index) {
    const auto strategy = static_cast<ClientStrategy>(index);
    CHECK(sim::client_strategy_named(name_of(strategy)) == strategy);
    sim::RunOptions options = ordered(Order::calm, index);
    options.corrupt_clients = {0.5, strategy};
    const Survey survey(index % 4 == 1 ? four_servers : five_servers, few_rows, options);
    survey.check_honest_clients();
    INFO(survey.name);
    CHECK(survey.result.faults.empty());
    const auto expected = deserved.find(strategy);
    CHECK((survey.verdicts_on_cheaters() ==
           (expected == deserved.end() ? std::set<rt::Status>() : expected->second)));
  }
}

TEST_CASE("clients: a server whose box is bad recovers its seeds, and refuses wrong ones") {
  for (const Case& wanted : {five_servers, four_servers}) {
    bool caught = false;
    for (const ClientStrategy strategy : {ClientStrategy::bad_box, ClientStrategy::bad_seeds}) {
      IntakeTap tap;
      sim::RunOptions options = ordered(Order::rush, static_cast<std::uint64_t>(strategy));
      options.corrupt = {{1, sim::Strategy::wrong_seeds}};
      options.corrupt_clients = {0.5, strategy};
      options.clients_first = true;
      options.watcher = &tap;
      const Survey survey(wanted, few_rows, options);
      survey.check_honest_clients();
      CHECK(survey.result.clients.counted == few_rows.size());
      CHECK(tap.steps[rt::IntakeStep::seeds] > 0);
      caught = caught || survey.caught("wrong-seed");
    }
    CHECK(caught);
  }
}

TEST_CASE("clients: a false attester cannot complete an envelope that too few can open") {
  for (const Case& wanted : {five_servers, four_servers}) {
    sim::RunOptions options = ordered(Order::rush, 2);
    options.corrupt = {{0, sim::Strategy::attest_falsely}};
    options.corrupt_clients = {0.5, ClientStrategy::unopenable};
    const Survey survey(wanted, few_rows, options);
    survey.check_honest_clients();
    CHECK(survey.verdicts_on_cheaters().empty());
  }
}

TEST_CASE("clients: one that reaches just one honest server is counted, whatever a cheater does") {
  using enum sim::Strategy;
  std::uint64_t seed = 0;
  for (const sim::Strategy strategy :
       {silent, withhold_envelopes, wrong_seeds, attest_falsely, false_counts, forge_answers}) {
    for (const Case& wanted : {five_servers, four_servers}) {
      IntakeTap tap;
      ++seed;
      sim::RunOptions options = ordered(seed % 4 < 2 ? Order::rush : Order::random, seed);
      options.corrupt = {{2, strategy}};
      options.reach_one_server = true;
      options.watcher = &tap;
      Survey(wanted, few_rows, options).check_honest_clients();
      CHECK(tap.steps[rt::IntakeStep::copy] >= 2 * few_rows.size());
    }
  }
}

TEST_CASE("clients: they believe no forged verdict, reply or publication, though it comes first") {
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    sim::RunOptions options = ordered(Order::rush, seed);
    options.corrupt = {{0, sim::Strategy::forge_answers}};
    const Survey survey(five_servers, few_rows, options);
    survey.check_honest_clients();
    CHECK(survey.result.clients.published.at(0).fields == Value{{14 + 3 + 7 + 1}});
  }
}

TEST_CASE("clients: with idle servers, counted is believed within 25 message delays") {
  for (const Case& wanted :
       {five_servers, {"survey", {5, 1, 1}, Security::perfect}, four_servers}) {
    for (const bool reach_one : {false, true}) {
      sim::RunOptions options;
      options.reach_one_server = reach_one;
      const Survey survey(wanted, {{0, 6}}, options);
      survey.check_honest_clients();
      INFO(survey.name);
      CHECK(survey.result.clients.delays > 2);
      CHECK(survey.result.clients.delays <= 25);
    }
  }
}

TEST_CASE("clients: a closing message leaves out nobody whose envelope was due") {
  Rows rows = few_rows;
  for (std::uint32_t client = 4; client < 12; ++client) rows.emplace_back(client, client);
  std::uint64_t seed = 0;
  for (const Order order : {Order::rush, Order::random, Order::reverse, Order::partition}) {
    sim::RunOptions options = ordered(order, ++seed);
    options.corrupt = {{3, sim::Strategy::false_counts}};
    options.clients_first = true;
    options.host_capacity = small_capacity;
    const Case& wanted = seed % 2 == 0 ? four_servers : five_servers;
    // The agents close at once, and the envelopes take several turns.
    const Survey survey(wanted, rows, options, 0);
    REQUIRE(3 * rt::envelopes_per_turn(survey.subject.protocol, small_capacity) <= rows.size());
    survey.check_honest_clients();
  }
}

TEST_CASE("clients: the report's multiplications cover picking out the replies") {
  Rows rows;
  for (std::uint32_t row = 0; row < 36; ++row) rows.emplace_back(row % 12, row % 16);
  const Survey survey(five_servers, rows, {});
  survey.check_honest_clients();
  const Costs& costs = build(five_servers).costs;
  CHECK(survey.result.multiplications > medc::costs(survey.subject.protocol.circuit).total.mul);
  CHECK(survey.result.multiplications <= costs.total.mul);
}

TEST_CASE("clients: a flood starves nobody") {
  sim::RunOptions options;
  options.corrupt_clients = {0.25, ClientStrategy::flood};
  options.clients_first = true;
  options.host_capacity = small_capacity;
  const std::uint32_t flooder = first_cheater(4, options);
  Rows rows;
  for (std::uint32_t client = 0; client < 4; ++client) rows.emplace_back((flooder + client) % 4, 1);
  const Survey survey(five_servers, rows, options);
  survey.check_honest_clients();
  const std::vector<sim::Submission> read = survey.submissions();
  REQUIRE(read.size() > 4);
  for (std::size_t index = 4; index < read.size(); ++index) CHECK(read[index].sender == flooder);
}

TEST_CASE("clients: neither a stream of envelopes nor one that stays unread holds a run open") {
  for (const ClientStrategy strategy : {ClientStrategy::replay, ClientStrategy::orphan}) {
    sim::RunOptions options = ordered(Order::random, 1);
    options.corrupt_clients = {0.5, strategy};
    const std::uint32_t cheater = first_cheater(2, options);
    Rows rows{{cheater, 2}, {1 - cheater, 1}};
    rows.resize(200, {cheater, 2});
    const Survey survey(with_submissions("200"), rows, options);
    survey.check_honest_clients();
    CHECK_FALSE(survey.result.clients.verdicts.back().has_value());
  }
}

TEST_CASE("clients: a server keeps only so many envelopes under one key, and so many keys") {
  IntakeTap tap;
  sim::RunOptions options;
  options.watcher = &tap;
  options.clients_first = true;
  options.corrupt_clients = {1, ClientStrategy::flood};
  const Survey flooded(five_servers, {{0, 1}}, options);
  for (AgentId server = 0; server < 5; ++server) {
    CHECK(tap.attested[server] == rt::envelopes_per_key(flooded.subject.protocol.settings()));
  }
  CHECK(flooded.result.clients.counted == 3);

  tap.attested.clear();
  options.corrupt_clients = {};
  const sim::Executable& for_two =
      subject_for({"survey", {5, 1, 1}, Security::computational, {{"clients", "2"}}});
  const std::uint64_t most = rt::most_client_keys(for_two.protocol.settings());
  Rows rows;
  for (std::uint32_t client = 0; client < most + 2; ++client) rows.emplace_back(client, 1);
  const sim::RunResult crowded =
      sim::run(for_two, script_of_clients(for_two.protocol, rows, 2), options);
  CHECK(tap.attested[0] == most);
  CHECK(crowded.clients.heard == 2);
  CHECK(crowded.clients.verdicts[2] == rt::Status::full);
}

TEST_CASE("clients: a server that attests more than it can hold is caught") {
  bool reached = false;
  for (std::uint64_t seed = 0; seed < 20 && !reached; ++seed) {
    IntakeTap tap;
    sim::RunOptions options = ordered(Order::calm, seed);
    options.corrupt = {{4, sim::Strategy::attest_falsely}};
    options.watcher = &tap;
    const Survey survey(five_servers, {{0, 1}}, options);
    const Settings& settings = survey.subject.protocol.settings();
    reached = tap.attested[4] > rt::most_client_keys(settings) * rt::envelopes_per_key(settings);
    if (reached) CHECK(survey.caught("bad-bundle"));
  }
  CHECK(reached);
}

TEST_CASE("clients: a correction is never overtaken by what it corrects") {
  const Rows rows{{0, 1}, {1, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}};
  std::uint64_t seed = 0;
  for (const Order order : {Order::reverse, Order::random, Order::rush, Order::partition}) {
    sim::RunOptions options = ordered(order, ++seed);
    options.corrupt = {{1, sim::Strategy::attest_falsely}};
    options.corrupt_clients = {0.5, ClientStrategy::replay};
    options.clients_first = true;
    const Survey survey(five_servers, rows, options);
    survey.check_honest_clients();
    CHECK(survey.result.clients.published.at(0).fields == Value{{3 + 3}});
  }
}

}  // namespace medc::test
