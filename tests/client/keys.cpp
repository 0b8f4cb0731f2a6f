// Inbox keys, URLs and invitations.

#include <filesystem>

#include "runtime/net/roster/invitations.hpp"
#include "runtime/net/roster/invite.hpp"
#include "runtime/net/roster/roster.hpp"
#include "sale.hpp"
#include "tests/client/cast.hpp"
#include "tests/support/says.hpp"
#include "tests/support/shell.hpp"

namespace medc::test {
namespace {

std::string invited_line(char digit) { return "ed25519:" + std::string(64, digit); }

}  // namespace

TEST_CASE("a URL is http or https, with a host and perhaps a port and a path") {
  const auto again = [](const char* text) { return rt::parse_url(text, "--url").text(); };
  CHECK(again("HTTPS://a.example:443/survey/") == "https://a.example/survey");
  CHECK(again("http://[::1]") == "http://[::1]");
  CHECK(again("http://[::1]:443/") == "http://[::1]:443");
  for (const char* wrong : {"a.example:80", "ftp://a.example", "http://", "http://a.example:0",
                            "http://me@a.example", "http://a.example/x?y", "http://a.example/../x",
                            "http://a.example/x y", "http://0.0.0.0:80", "http://a.example#x"}) {
    CHECK_SAYS(failure_of([&] { again(wrong); }), "--url: '");
  }
}

TEST_CASE_FIXTURE(Shell, "keygen --local gives each agent an inbox and a URL, if ports are left") {
  REQUIRE(run("medc keygen --local 5 --base-port 7000 -o keys").status == 0);
  const rt::Roster roster = rt::load_roster(path("keys/roster.toml"));
  const rt::PrivateKey key = rt::PrivateKey::load(path("keys/agent-3.key"));
  CHECK(roster.agents[3].url->text() == "http://127.0.0.1:7008");
  CHECK(roster.agents[3].inbox == rt::inbox_of(key.inbox_secret().value()));
  CHECK(roster.agents[3].key == rt::Signer(key.signing_secret()).key());
  CHECK(key.inbox_secret() != key.signing_secret());

  REQUIRE(run("medc keygen --local 5 --base-port 65531 -o last").status == 0);
  CHECK_FALSE(rt::load_roster(path("last/roster.toml")).agents[0].url);
}

TEST_CASE_FIXTURE(Shell, "keygen --upgrade extends a released key once, and keeps what it was") {
  run(R"(install -m 640 "$SOURCE"/tests/released/agent/agent-0.key old.key; ln -s old.key link)");
  const std::string before = read("old.key"), place = " --address a.example:1";
  const rt::Roster old = rt::parse_roster(run("medc keygen --show link" + place).out, "old");
  CHECK_SAYS(rt::format_roster(old), "version = 1");

  const std::string upgrade = "medc keygen --upgrade link --url https://a.example" + place;
  const Finished first = run(upgrade);
  const rt::Roster roster = rt::parse_roster(first.out, "new");
  CHECK(roster.identity() == old.identity());
  CHECK(roster.agents[0].inbox == rt::PrivateKey::load(path("old.key")).inbox().value());
  CHECK(read("old.key").starts_with(before));
  CHECK(run("stat -c %a old.key; readlink link; ls").out == "640\nold.key\nlink\nold.key\n");
  CHECK(run(upgrade).out == first.out);

  run("truncate -s -40 old.key");
  CHECK_SAYS(run(upgrade).err, "second block is damaged");
}

TEST_CASE("a roster that cannot serve clients says how to mend it") {
  const Cast cast(med::sale::program());
  rt::Roster roster;
  roster.agents.resize(4);
  const auto keys = [&] { rt::run_keys(cast.protocol, roster, "lot-17", "r.toml"); };
  CHECK_SAYS(failure_of(keys), "r.toml lists 4 agents, but sale has n = 5");
  roster.agents.resize(5);
  CHECK_SAYS(failure_of(keys), "r.toml: agent 0 has no `inbox`");
  CHECK_SAYS(failure_of(keys), "medc keygen --upgrade");
}

TEST_CASE_FIXTURE(Shell, "a list of invited keys reads the same however it was saved") {
  const auto keys_in = [&](const std::string& bytes) {
    write("invited.txt", bytes);
    return rt::load_invited(path("invited.txt"));
  };
  const std::string a = invited_line('a'), b = invited_line('b');
  const std::string clean = "medc invited 1\n" + a + "\n" + b + "\n";
  const std::vector<rt::ClientKey> expected = keys_in(clean);
  REQUIRE(expected.size() == 2);
  std::string utf16 = "\xff\xfe", long_list;
  for (const char c : clean) utf16 += {c, '\0'};
  for (int copy = 0; copy < 1000; ++copy) long_list.append(b).append("\r\n").append(a) += "\r\n";
  const std::vector<std::string> copies{
      utf16, long_list, "\xef\xbb\xbf" + clean + "\xef\xbb\xbf" + clean, b + "\r" + a,
      "\n\xa0" + invited_line('B') + " # Zo\xeb\n\"" + a + "\",,\n\x1a"};
  for (const std::string& saved : copies) CHECK(keys_in(saved) == expected);
  CHECK_SAYS(failure_of([&] { keys_in(long_list + a + "a"); }), "invited.txt:2001: a line holds");
  CHECK_SAYS(failure_of([&] { keys_in("medc invited 2\n"); }),
             ":1: this medc reads only version 1");
  CHECK_SAYS(failure_of([&] { keys_in("medc invited 1\n"); }), "lists no key");
  CHECK_SAYS(failure_of([&] { keys_in(rt::format_invitation({})); }), "invitations are secret");
}

TEST_CASE_FIXTURE(Shell, "invitations fit the servers' list, and names stay text") {
  write("staff.csv", "Desk;Name\r\n1;=1+1\r\n2;\"Doe, \"\"J\"\"\"\r\n3;007\r\n4;'t Hooft\r\n");
  REQUIRE(run("medc invite --names staff.csv -o out").status == 0);
  const std::string table = read("out/invitations.csv");
  for (const char* cell : {"\n'=1+1,", "\n\"Doe, \"\"J\"\"\",", "\n'007,"}) CHECK_SAYS(table, cell);
  CHECK(run("stat -c %a out/invitations.csv out/invited.txt").out == "600\n644\n");

  const auto secrets_of = [&](const std::vector<std::string>& clients) {
    return rt::read_invitations(path("out/invitations.csv"), clients);
  };
  const std::vector<rt::KeyBytes> in_order = secrets_of({"", "", "", ""});
  CHECK((secrets_of({"'t Hooft", "007", "Doe, \"J\"", "=1+1"}) ==
         std::vector(in_order.rbegin(), in_order.rend())));
  const std::vector<rt::ClientKey> invited = rt::load_invited(path("out/invited.txt"));
  for (const rt::KeyBytes& secret : in_order) {
    CHECK(std::ranges::binary_search(invited, rt::Signer(secret).key()));
  }
  CHECK_SAYS(failure_of([&] { secrets_of({"7"}); }), "no invitation for the client \"7\"");
  CHECK_SAYS(failure_of([&] { secrets_of(std::vector<std::string>(5)); }), "has 4 invitations");

  CHECK_SAYS(run("medc invite --count 2 -o out").err, "never overwritten");
  CHECK(read("out/invitations.csv") == table);
  CHECK_SAYS(run("medc invite --count 3 --names staff.csv").err, "has 4 names");
  CHECK_SAYS(run("printf 'a\\nb\\na' > twice; medc invite --names twice").err, "row 3: \"a\"");
  CHECK_FALSE(std::filesystem::exists(path("invited.txt")));
}

TEST_CASE_FIXTURE(Shell, "an invitation is its text, a link or a file, and is never quoted") {
  const std::string line = run("medc invite --own mine").out;
  const rt::KeyBytes secret = rt::find_invitation(path("mine"));
  CHECK(line == rt::format_public_key(rt::Signer(secret).key()) + "\n");
  CHECK(run("medc invite --own mine").out == line);
  const std::string text = rt::format_invitation(secret);
  CHECK(rt::find_invitation(" " + text + "\r\n") == secret);
  CHECK(rt::find_invitation("https://a.example/form.html#" + text) == secret);
  const std::string refusal = failure_of([&] { rt::find_invitation(text.substr(0, 70)); });
  CHECK_SAYS(refusal, "cut short");
  CHECK(refusal.find(text.substr(8, 8)) == std::string::npos);
}

}  // namespace medc::test
