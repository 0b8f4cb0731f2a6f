#include <doctest/doctest.h>
#include <sys/stat.h>

#include "runtime/net/roster/keygen.hpp"
#include "tests/net/party.hpp"
#include "tests/support/paths.hpp"

namespace medc::test {
namespace {

std::string key_line(char digit) { return "key = \"ed25519:" + std::string(64, digit) + "\"\n"; }

std::string entry_at(const std::string& address, char digit = '1') {
  return "[[agent]]\naddress = \"" + address + "\"\n" + key_line(digit);
}

}  // namespace

TEST_CASE("a released roster of version 1 opens whole") {
  const rt::Roster roster = rt::load_roster(source_path("tests/released/roster-1.toml"));
  REQUIRE(roster.agents.size() == 3);
  CHECK(roster.agents[0].address.text() == "north.example:7400");
  CHECK(rt::format_public_key(roster.agents[0].key) ==
        "ed25519:ce7eb710f618cdfe646445f3937c4c997b80617d55f76992c213f36a671a1478");
  CHECK(roster.agents[1].name == "Zo\xc3\xab \"Z\"");
  CHECK(roster.agents[1].listening_address().text() == "0.0.0.0:8080");
  CHECK(roster.agents[2].address.text() == "[2001:db8::7]:7402");
}

TEST_CASE("a roster takes names, IPv4 and IPv6, and tells where to listen") {
  const rt::Roster roster =
      rt::parse_roster(entry_at("a.example:1", '1') + entry_at("192.0.2.1:65535", '2') +
                           entry_at("[2001:db8::1]:7", '3') + entry_at(" 192.0.2.2:80 ", 'A') +
                           "listen = \"0.0.0.0:8080\"\nname = \"Zo\xc3\xab \\\"Z\\\"\"\n",
                       "r.toml");
  std::vector<std::string> listening;
  for (const auto& agent : roster.agents) listening.push_back(agent.listening_address().text());
  CHECK((listening ==
         std::vector<std::string>{"[::]:1", "192.0.2.1:65535", "[2001:db8::1]:7", "0.0.0.0:8080"}));
  const std::string text = rt::format_roster(roster);
  CHECK(rt::format_roster(rt::parse_roster(text, "r.toml")) == text);
  CHECK(rt::parse_roster(text, "r.toml").agents[3].name == "Zo\xc3\xab \"Z\"");
}

TEST_CASE("a name may hold the direction marks that right-to-left text is typed with") {
  const std::string name = "\xd7\x93\xd7\x9f\xe2\x80\x8f (2)";
  const rt::Roster roster =
      rt::parse_roster(entry_at("a:1") + "name = \"" + name + "\"\n", "r.toml");
  CHECK(roster.agents.at(0).name == name);
}

TEST_CASE("a wrong roster is refused with its line and the cause") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "r.toml: a roster is one [[agent]] table"},
      {"[[agent]\n", "r.toml:1:9: not TOML"},
      {"version = 3\n" + entry_at("a:1"), "r.toml:1: this medc reads only versions 1 to 2"},
      {"version = \"1\"\n" + entry_at("a:1"), "r.toml:1: `version` must be a number"},
      {entry_at("a:1") + "port = 1\n", "r.toml:4: unknown key 'port'"},
      {"[[agent]]\n" + key_line('1'), "r.toml:1: this agent has no `address`"},
      {"[[agent]]\naddress = 1\n", "r.toml:2: `address` must be text"},
      {entry_at("a"), "r.toml:2: 'a' has no port"},
      {entry_at("a:"), "needs a port"},
      {entry_at("a:65536"), "needs a port"},
      {entry_at("::1:80"), "is not name:port, IPv4:port or [IPv6]:port"},
      {entry_at("192.0.2.256:80"), "is not name:port"},
      {entry_at("[x]:80"), "holds no IPv6 address"},
      {entry_at("0.0.0.0:80"), "cannot be dialled"},
      {entry_at("a:1", 'g'), "r.toml:3: a key is"},
      {entry_at("a:1") + entry_at("b:1"), "r.toml:6: agent 0 has this key already"},
      {entry_at("a:1") + entry_at("a:1", '2'), "r.toml:5: agent 0 has this address already"},
      {entry_at("a:1") + "name = \"\\u001b\"\n", "r.toml:4: a name is one line"},
  };
  for (const auto& wrong : cases) {
    CHECK_SAYS(error_of([&] { rt::parse_roster(wrong.first, "r.toml"); }), wrong.second);
  }
}

TEST_CASE("a roster may use TOML's other ways to write tables and strings") {
  const auto seed = [](const std::string& name) {
    return rt::load_roster(source_path("tests/fuzz/seeds/roster/" + name));
  };
  CHECK(seed("entries.toml").agents.at(1).address.text() == "[fe80::1%eth0]:7400");
  CHECK(seed("inline.toml").agents.at(1).name == "é");
}

TEST_CASE("what would crash toml++ is refused with its line, in few words") {
  std::string dotted = "a";
  for (int i = 0; i < 20'000; ++i) dotted += ".a";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"[[[agent]]]\n", "r.toml:4:3: not TOML: an entry starts with [[agent]]"},
      {"[\n", "r.toml:4:2: not TOML"},
      {"name = “north”\n", "r.toml:4:8: not TOML: this is a curly quote"},
      {"name = \"north”\n", "r.toml:4:8: not TOML: this quote is never closed"},
      {"é = 1\n", "r.toml:4:1: unexpected 'é'"},
      {"a = 1\"é\"\n", "r.toml:4:5: the value"},
      {"a = \"\"\"\\\né\"\"\"\n", "r.toml:4:9: only an ASCII character"},
      {"a = [}\n", "r.toml:4:6: not TOML"},
      {"a = 1979-05-27Tx\n", "r.toml:4:5: the value"},
      {"listen = 0.0.0.0:80 # all\n", "r.toml:4:10: the value '0.0.0.0:80' needs quotes"},
      {"listen = [::1]:80\n", "r.toml:4:10: the value '[::1]:80' needs quotes"},
      {"name = Zürich\n", "r.toml:4:8: the value 'Zürich' needs quotes"},
      {"a = {b = 1, é = 2}\n", "unexpected 'é'; a key of a roster is one word"},
      {"\x1b[2J\n", "unexpected '\\u001b[2J'"},
      {dotted + " = 1\n", "r.toml:4:2: unexpected '.a.a"},
      {dotted + dotted + " = 1\n", "r.toml:4:1: a line of a roster has at most"},
      {"a = " + std::string(300, '['), "r.toml:4:13: brackets nest deeper"},
      {std::string(20'000, '\n'), "r.toml:10001:1: a roster has at most"},
      {std::string(60'000, 'k') + " = 1\n", "r.toml:4: unknown key 'kkk"},
      {"listen = \"" + std::string(60'000, 'h') + "\"\n", "hhh...' has no port"},
  };
  for (const auto& wrong : cases) {
    const std::string error =
        error_of([&] { rt::parse_roster(entry_at("a:1") + wrong.first, "r.toml"); });
    CHECK_SAYS(error, wrong.second);
    CHECK(error.size() < 200);
  }
}

TEST_CASE("a roster and a key read the same after Notepad has saved them") {
  const Shell folder;
  rt::generate_local_keys(3, 7000, folder.path(""));
  for (const char* name : {"roster.toml", "agent-2.key"}) {
    std::string utf16 = "\xff\xfe";
    for (const char c : file_bytes(folder.path(name))) {
      if (c == '\n') utf16 += {'\r', '\0'};
      utf16 += {c, '\0'};
    }
    folder.write(name, utf16);
  }
  const rt::Roster roster = rt::load_roster(folder.path("roster.toml"));
  CHECK(roster.owner_of(rt::PrivateKey::load(folder.path("agent-2.key")).public_key()) == 2U);
  CHECK(roster.agents[2].address.text() == "127.0.0.1:7002");
}

TEST_CASE("entries that came by mail can be joined") {
  const Shell folder;
  std::string joined;
  for (const std::string name : {"a", "b"}) {
    std::string entry = rt::generate_key({folder.path(name), name, name + ".example:7000", ""});
    entry.replace(entry.find(" = "), 1, "\xc2\xa0");
    entry.pop_back();
    joined += "\xef\xbb\xbf" + entry;
  }
  CHECK(rt::parse_roster(joined, "r.toml").agents.at(1).name == "b");
}

TEST_CASE("a key is private and never overwritten") {
  const Shell folder;
  const rt::KeyRequest request{folder.path("agent-1.key"), "a", "a.example:7000", ""};
  rt::generate_key(request);
  struct stat status {};
  REQUIRE(::stat(request.key_path.c_str(), &status) == 0);
  CHECK((status.st_mode & 0777) == 0600);

  const std::string before = file_bytes(request.key_path);
  CHECK_SAYS(error_of([&] { rt::generate_key(request); }), "never overwritten");
  CHECK_SAYS(error_of([&] { rt::generate_local_keys(5, 7000, folder.path("")); }), "exists");
  CHECK(file_bytes(request.key_path) == before);
  CHECK(files_in(folder.path("")).size() == 1);

  ::chmod(request.key_path.c_str(), 0644);
  CHECK_SAYS(error_of([&] { rt::PrivateKey::load(request.key_path); }), "chmod 600");
  folder.write("agent-1.key", before.substr(0, 50));
  CHECK_SAYS(error_of([&] { rt::PrivateKey::load(request.key_path); }), "not a private key");
}

}  // namespace medc::test
