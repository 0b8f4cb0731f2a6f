// Clients against real servers, on a loopback address that no other test uses.

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/socket.h>
#include <unistd.h>

#include <deque>
#include <future>
#include <nlohmann/json.hpp>
#include <thread>

#include "runtime/client/http.hpp"
#include "runtime/net/roster/keygen.hpp"
#include "runtime/net/tls/tls_network.hpp"
#include "runtime/service/http.hpp"
#include "runtime/system/process.hpp"
#include "sale.hpp"
#include "tests/client/cast.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/says.hpp"
#include "tests/support/shell.hpp"

namespace medc::test {
namespace {

using Json = nlohmann::json;

class SaleServers : public Shell {
 public:
  explicit SaleServers(const std::string& scheme = "http") {
    static std::uint16_t next_port = 12'000;
    const unsigned process = ::getpid();
    host = fmt::format("127.{}.{}.{}", 1 + (process >> 16), (process >> 8) & 255, process & 255);
    first_port_ = std::exchange(next_port, next_port + 10);
    std::string roster;
    for (AgentId server = 0; server < 5; ++server) {
      roster += rt::generate_key({path(fmt::format("{}.key", server)), "",
                                  fmt::format("{}:{}", host, first_port_ + 5 + server), "",
                                  fmt::format("{}://{}/sale", scheme, door_of(server).text())});
    }
    write("roster.toml", roster);
    run(R"(cp "$SOURCE"/tests/client/programs/sale.med .; for k in 1 2 3 4; do
           echo "{\"amount\": $k}" > $k.json; done)");
  }

  rt::Address door_of(AgentId server) const {
    return {host, static_cast<std::uint16_t>(first_port_ + server)};
  }

  rt::File open_door(AgentId server) const {
    rt::File socket = rt::bind_socket(door_of(server));
    REQUIRE(::listen(socket.descriptor(), SOMAXCONN) == 0);
    return socket;
  }

  void start(AgentId server, const std::string& flags, const std::string& program = "sale_agent") {
    const std::string script = fmt::format(
        "cd '{0}' && PATH='{1}':$PATH exec {2} --roster roster.toml --key {3}.key --run-name lot "
        "--spill . --store store-{3} --wait 0.2 {4}",
        path(""), build_path("bin"), program, server, flags);
    auto pipe = rt::File::pipe();
    const rt::File log = rt::File::open(path(fmt::format("{}.log", server)), O_WRONLY | O_CREAT);
    processes_.emplace_back(
        std::vector<std::string>{"/bin/bash", "-c", script},
        std::vector{pipe.first.descriptor(), log.descriptor(), log.descriptor()});
    events_.push_back(std::move(pipe.second));
  }

  void close() const {
    for (const rt::File& events : events_) events.write("{\"event\": \"Deadline\"}\n");
  }

  /// Runs `submit` or `fetch` with more flags, and checks the exit status.
  Finished does(const std::string& command, const std::string& flags, int status = 0) const {
    const std::string name = flags.find("--run-name") == flags.npos ? "--run-name lot" : "";
    Finished finished = run(fmt::format("{} --roster roster.toml {} {}", command, name, flags));
    CHECK_MESSAGE(finished.status == status, command, flags, "\n", finished.err, read("0.log"));
    return finished;
  }
  Finished submit(const std::string& flags, int status = 0) const {
    return does("sale_agent submit", flags, status);
  }
  Json fetch(const std::string& flags) const {
    return Json::parse(does("sale_agent fetch", flags).out);
  }

  /// What one server says that the run has published, once it has ended.
  Json published_by(AgentId server) const {
    rt::HttpClient http(1, "", 4096);
    for (int attempt = 0; attempt < 600; ++attempt) {
      if (http.is_idle(0)) http.start(0, {false, door_of(server), ""}, "/v1/published", {});
      for (const rt::HttpResult& result : http.wait(std::chrono::milliseconds(100))) {
        const Json statement = Json::parse(result.body);
        if (statement.at("ended") == true) return statement.at("published");
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
      }
    }
    throw std::runtime_error("the server does not end");
  }

  std::string host;

 private:
  std::uint16_t first_port_ = 0;
  std::deque<rt::Process> processes_;
  std::vector<rt::File> events_;
};

Json doubled(std::initializer_list<int> amounts) {
  Json replies = Json::array();
  for (const int amount : amounts) {
    replies.push_back({{"kind", "Doubled"}, {"fields", {{"amount", 2 * amount}}}});
  }
  return replies;
}

}  // namespace

TEST_CASE_FIXTURE(SaleServers, "invited clients submit, correct and fetch with one server down") {
  run("printf 'ann\\nbob\\ncy\\n' > names; medc invite --names names; grep cy invitations.csv > "
      "cy");
  for (AgentId server = 0; server < 4; ++server) start(server, "--invited invited.txt");

  CHECK_SAYS(submit("--input 1.json --receipt r", 1).err, "uninvited");
  CHECK_SAYS(submit("--input 1.json --receipt r --invitation cy --run-name typo", 1).err,
             "another run");
  CHECK_SAYS(does("medc submit sale.med", "-D n=5 --input 1.json --receipt r --invitation cy").out,
             "counted");
  CHECK(Json::parse(submit("--input 2.json --receipt r --json").out)["status"] == "counted");
  submit("--input 3.json --invitation cy");
  CHECK_SAYS(submit("--input 4.json --receipt r", 1).err, "too-many");

  write("rows.csv", "client,amount\nbob,10\nann,20\nbob,30\n");
  CHECK(Json::parse(submit("--clients rows.csv --invitations invitations.csv --receipt all --json")
                        .out)["counted"] == 3);
  CHECK(fetch("") == Json{{"published", Json::array()}, {"ended", false}});

  close();
  const Json own = Json::parse(does("medc fetch sale.med", "--receipt r --until-end").out);
  CHECK(own["published"] == Json::parse(R"([{"kind": "Sold", "fields": {"total": 66}}])"));
  CHECK(own["statuses"] == Json{"counted", "counted", "too-many"});
  CHECK(own["replies"] == doubled({1, 2}));
  CHECK(own["unreadable"] == 1);
  CHECK(fetch("--receipt all")["clients"][1]["name"] == "ann");
  CHECK(fetch("--receipt all --client bob")["replies"] == doubled({10, 30}));
  run("grep ann invitations.csv > ann");
  CHECK_SAYS(submit("--input 1.json --invitation ann", 1).err, "closed");
}

TEST_CASE_FIXTURE(SaleServers, "a server that forges its answers fools no client") {
  start(0, "--open --corrupt 0:forge-answers", "medc agent sale.med");
  for (AgentId server = 1; server < 5; ++server) start(server, "--open");
  run("(echo amount; for k in $(seq 1100); do echo $((k % 100)); done) > rows.csv");
  CHECK(submit("--clients rows.csv --receipt all").out == "1100 submissions: 1100 counted\n");

  med::sale::Client client({.roster = path("roster.toml"), .run_name = "lot"});
  CHECK(client.submit({.amount = 7}, med::sale::Client::Until::stored).kind ==
        SubmissionStatus::Kind::stored);
  CHECK(client.submit({.amount = 8}).counted());
  close();
  const med::sale::Client::Answers answers = client.fetch_at_end();
  CHECK(answers.ended);
  CHECK(answers.status.counted());
  CHECK(std::get<med::sale::Sold>(answers.published.at(0)).total == 11 * 4950 + 15);
  CHECK(std::get<med::sale::Doubled>(answers.replies.at(0)).amount == 14);

  CHECK(published_by(0) != published_by(1));

  const Json clients = fetch("--receipt all")["clients"];
  REQUIRE(clients.size() == 1100);
  for (int row = 0; row < 1100; ++row) CHECK(clients[row]["replies"] == doubled({(row + 1) % 100}));
}

TEST_CASE_FIXTURE(SaleServers, "a submission that timed out is counted once when tried again") {
  write("rows.csv", "amount\n10\n10\n");
  const std::string one = "--input 3.json --receipt r", many = "--clients rows.csv --receipt all";
  const Finished early = submit(one + " --timeout 0.3", 3);
  CHECK_SAYS(early.err, "server 4 at http://" + door_of(4).text() + "/sale: cannot connect");
  CHECK(Json::parse(read("r"))["envelopes"][0].contains("envelope"));
  CHECK(submit(many + " --timeout 0.3", 3).out == "2 submissions: 2 pending, 0 counted\n");

  // One server's door takes calls and never answers.
  const rt::File silent = open_door(2);
  for (const AgentId server : {0, 1, 3, 4}) start(server, "--open");
  CHECK_SAYS(submit(one).err, "nothing is counted twice");
  CHECK_FALSE(Json::parse(read("r"))["envelopes"][0].contains("envelope"));
  submit(many);
  close();
  const Json fetched = fetch("--receipt all --until-end");
  CHECK(fetched["published"][0]["fields"]["total"] == 23);
  CHECK(fetched["clients"].size() == 2);
}

TEST_CASE_FIXTURE(SaleServers,
                  "a try is repeated only if it was its client's last, whatever others did") {
  write("ann.csv", "client,amount\nann,10\n");
  write("bob.csv", "client,amount\nbob,20\n");
  submit("--clients ann.csv --receipt all --timeout 0.1", 3);
  for (const std::string value : {"1", "3", "1"}) {
    submit("--receipt r --timeout 0.1 --input " + value + ".json", 3);
  }
  for (const AgentId server : {0, 1, 2, 3, 4}) start(server, "--open");
  submit("--clients bob.csv --receipt all");
  CHECK_SAYS(submit("--clients ann.csv --receipt all").err, "nothing is counted twice");
  // The fourth is past the limit, which shows that it was sealed anew.
  CHECK_SAYS(submit("--input 3.json --receipt r --json", 1).out, "too-many");
}

TEST_CASE("a private certificate is trusted only with --ca-file") {
  SaleServers servers("https");
  servers.run(
      "openssl req -x509 -newkey ed25519 -nodes -keyout tls.key -out tls.pem -subj /CN=sale "
      "-addext subjectAltName=IP:" +
      servers.host);
  for (AgentId server = 0; server < 4; ++server) {
    servers.start(server, "--open --tls-cert tls.pem --tls-key tls.key");
  }
  servers.submit("--input 1.json --ca-file tls.pem");
  CHECK_SAYS(servers.submit("--input 1.json --timeout 2", 3).err, "certificate");
  CHECK_SAYS(servers.submit("--input 1.json --ca-file 1.json", 1).err, "no certificate");
}

TEST_CASE_FIXTURE(SaleServers,
                  "responses that are too long, unsigned or wrongly signed are named") {
  const std::vector<rt::HttpAnswer> responses{{200, std::string(std::size_t{12} << 20, ' ')},
                                              {302, "{}"},
                                              {200, "{}", std::string(128, '0')}};
  std::deque<rt::HttpServer> doors;
  for (const rt::HttpAnswer& response : responses) {
    doors.emplace_back(
        rt::HttpServer::Setup{open_door(doors.size()), 4096},
        [&response](const rt::HttpRequest&, const rt::Respond& respond) { respond(response); });
  }
  const std::string error = does("sale_agent fetch", "--timeout 2", 3).err;
  for (const char* cause : {"too long", "HTTP status 302, unsigned", "signature does not fit"}) {
    CHECK_SAYS(error, cause);
  }
}

TEST_CASE_FIXTURE(SaleServers, "wrong use of a client is named before anything is sent") {
  CHECK_SAYS(submit("", 2).err, "--input or --clients");
  CHECK_SAYS(submit("--input 1.json --reciept r", 2).err, "unexpected '--reciept'");
  write("big.json", R"({"amount": 256})");
  CHECK_SAYS(submit("--input big.json --receipt r", 1).err, "amount");
  CHECK_SAYS(submit("--input 1.json --receipt 1.json", 1).err, "not a receipt");
  CHECK_SAYS(does(R"(medc fetch "$SOURCE"/examples/vickrey.med)", "", 1).err, "has no clients");

  Client untyped(med::sale::program(), {.roster = path("roster.toml"), .run_name = "lot"});
  CHECK_SAYS(failure_of([&] { untyped.submit({0, {{256}}}); }), "`amount` of the submission Bid");
  CHECK_SAYS(failure_of([&] { untyped.submit({1, {{1}}}); }), "no submission of kind 1");
  auto waiting = std::async(std::launch::async, [&] { untyped.fetch_at_end(); });
  untyped.cancel();
  CHECK_SAYS(failure_of([&] { waiting.get(); }), "cancelled");
}

}  // namespace medc::test
