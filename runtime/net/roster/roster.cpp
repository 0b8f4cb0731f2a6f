#include "runtime/net/roster/roster.hpp"

#include <fmt/core.h>

#include <algorithm>

#include <medc/error.hpp>

#include "contract/text/characters.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/io/text/names.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {
[[noreturn]] static void refuse_unforeseen_toml() {
  throw Error(Error::Kind::setup, "the roster is not TOML");
}
}  // namespace medc::rt

// Should the screen miss a text on which toml++ asserts, that is an error and no abort. With
// NDEBUG, toml++ would drop this definition and let the optimiser assume what it asserts.
#undef NDEBUG
#define TOML_ASSERT(holds) ((holds) ? void() : medc::rt::refuse_unforeseen_toml())
#include <toml++/toml.h>

namespace medc::rt {
namespace {

/// Keeps from toml++ the texts that it does not survive. Version 3.3 asserts on a table header with
/// no name, on a wrong closing bracket and on half a date. It recurses once for each part of a
/// dotted key, and its test for white space is undefined on many characters beyond ASCII. No roster
/// needs any of these, so each is refused first. Whatever else is wrong is left for toml++ to say.
class RosterScreen {
 public:
  RosterScreen(std::string_view text, const std::string& file) : text_(text), file_(file) {}

  void check_lines() {
    for (std::size_t line = 1; at_ < text_.size(); ++line) {
      const std::size_t end = first_of("\n");
      if (line > limits::roster_lines) {
        refuse(fmt::format("a roster has at most {} lines", limits::roster_lines));
      }
      if (end - at_ > limits::roster_line_bytes) {
        refuse(fmt::format("a line of a roster has at most {} bytes", limits::roster_line_bytes));
      }
      at_ = end + 1;
    }
  }

  void check_tokens() {
    while ((at_ = first_not_of(" \t\r\n")) < text_.size()) {
      const char c = text_[at_];
      if (c == '#') {
        at_ = first_of("\n");
        continue;
      }
      if (previous_ == '=') value_start_ = at_;
      if (is_quote(c)) {
        skip_string();
      } else if (is_letter(c)) {
        while (is_letter(peek()) || is_one_of(peek(), "0123456789_-")) ++at_;
      } else if (is_one_of(c, "0123456789+-")) {
        skip_number();
      } else {
        skip_punctuation(c);
      }
      previous_ = c;
    }
  }

 private:
  static bool is_one_of(char c, std::string_view set) { return set.find(c) != set.npos; }
  static bool is_quote(char c) { return c == '"' || c == '\''; }
  static bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
  static bool is_ascii(char c) { return (c & 0x80) == 0; }

  /// The text seems to end with a line end.
  char peek() const { return at_ < text_.size() ? text_[at_] : '\n'; }
  bool sees(std::string_view start) const { return text_.substr(at_).starts_with(start); }
  std::size_t first_of(std::string_view set) const {
    return std::min(text_.find_first_of(set, at_), text_.size());
  }
  std::size_t first_not_of(std::string_view set) const {
    return std::min(text_.find_first_not_of(set, at_), text_.size());
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw Error(Error::Kind::setup,
                fmt::format("{}:{}: {}", file_, line_and_column(text_.substr(0, at_)), cause));
  }

  /// Whether this is within the value of the last key, and that has no quotes.
  bool is_in_bare_value() const {
    if (!value_start_ || is_quote(text_[*value_start_])) return false;
    return text_.find_first_of(",{}\n", *value_start_) >= at_;
  }

  [[noreturn]] void refuse_character() {
    for (const std::string_view curly : {"“", "”", "„", "‘", "’", "«", "»"}) {
      if (sees(curly)) refuse("not TOML: this is a curly quote; write a straight one, \"");
    }
    if (is_in_bare_value()) {
      at_ = *value_start_;
      refuse(fmt::format("the value '{}' needs quotes around it",
                         excerpt(trimmed(text_.substr(at_, first_of(",}#\n") - at_)))));
    }
    refuse(fmt::format("unexpected '{}'; a key of a roster is one word, and text goes in quotes",
                       excerpt(text_.substr(at_, first_of(" \n") - at_))));
  }

  void skip_string() {
    const bool escapes = peek() == '"';
    const bool multiline = sees(std::string(3, peek()));
    const std::string quotes(multiline ? 3 : 1, peek());
    const std::size_t start = at_;
    for (at_ += quotes.size(); !sees(quotes); ++at_) {
      if (escapes && peek() == '\\') skip_backslash();
      if (at_ == text_.size() || (!multiline && peek() == '\n')) {
        at_ = start;
        refuse("not TOML: this quote is never closed by a straight one");
      }
    }
    at_ += quotes.size();
    // Up to two quotes before the closing three belong to the text.
    for (int more = 0; multiline && more < 2 && peek() == quotes[0]; ++more) ++at_;
  }

  void skip_backslash() {
    ++at_;
    const std::size_t next = first_not_of(" \t\r\n");
    if (next < text_.size() && !is_ascii(text_[next])) {
      refuse("only an ASCII character may follow a backslash");
    }
  }

  void skip_number() {
    const std::size_t start = at_++;
    at_ = first_not_of("0123456789._box");
    if (is_one_of(peek(), " \t\r\n,]}#")) return;
    at_ = start;
    refuse_character();
  }

  void skip_punctuation(char c) {
    if (c == '[' && closers_.empty() && previous_ != '=') return skip_header_start();
    if (c == '[' || c == '{') {
      if (closers_.size() == limits::roster_nesting) {
        refuse(fmt::format("brackets nest deeper than the limit of {}", limits::roster_nesting));
      }
      closers_ += c == '[' ? ']' : '}';
    } else if (c == ']' || c == '}') {
      if (!closers_.ends_with(c)) refuse(fmt::format("not TOML: this '{}' closes nothing", c));
      closers_.pop_back();
    } else if (c != '=' && c != ',') {
      refuse_character();
    }
    ++at_;
  }

  void skip_header_start() {
    closers_ = sees("[[") ? "]]" : "]";
    at_ += closers_.size();
    at_ = first_not_of(" \t");
    if (!is_letter(peek()) && !is_quote(peek())) refuse("not TOML: an entry starts with [[agent]]");
  }

  std::string_view text_;
  const std::string& file_;
  std::size_t at_ = 0;
  std::optional<std::size_t> value_start_;  ///< Of the last key's value.
  char previous_ = 0;                       ///< The first character of the last token.
  std::string closers_;                     ///< Of the brackets that are open.
};

constexpr std::int64_t roster_version = 2;

std::string trim_spaces(const std::string& text) {
  const std::size_t first = text.find_first_not_of(" \t");
  if (first == std::string::npos) return {};
  return text.substr(first, text.find_last_not_of(" \t") - first + 1);
}

/// Entries that were joined keep their byte-order marks, and mail turns spaces into no-break ones.
std::string with_plain_spaces(std::string_view pasted) {
  std::string text;
  while (!pasted.empty()) {
    const std::size_t odd = pasted.starts_with("\ufeff") ? 3 : pasted.starts_with("\u00a0") ? 2 : 0;
    text += odd != 0 ? ' ' : pasted.front();
    pasted.remove_prefix(std::max<std::size_t>(odd, 1));
  }
  return text;
}

class RosterReader {
 public:
  explicit RosterReader(const std::string& file) : file_(file) {}

  Roster read(const toml::table& root) {
    check_keys(root, {"agent", "version"}, "[[agent]] tables");
    const toml::array* agents = root["agent"].as_array();
    if (agents == nullptr || !agents->is_array_of_tables()) {
      throw Error(Error::Kind::setup,
                  file_ + ": a roster is one [[agent]] table per agent, as `medc keygen` prints");
    }
    if (agents->size() > most_agents) {
      refuse(*agents, fmt::format("a roster has at most {} agents", most_agents));
    }
    for (const toml::node& agent : *agents) add(*agent.as_table());
    return roster_;
  }

 private:
  std::string place(const toml::node& node) const {
    return fmt::format("{}:{}", file_, node.source().begin.line);
  }

  [[noreturn]] void refuse(const toml::node& node, const std::string& cause) const {
    throw Error(Error::Kind::setup, place(node) + ": " + cause);
  }

  void check_keys(const toml::table& table, std::initializer_list<std::string_view> known,
                  std::string_view expected) const {
    const toml::node* version = table.get("version");
    if (version != nullptr && version->is_string()) {
      refuse(*version, "`version` must be a number, without quotes");
    }
    const std::int64_t number = version == nullptr ? 1 : version->value_or<std::int64_t>(0);
    if (number < 1 || number > roster_version) {
      refuse(*version,
             fmt::format("this medc reads only versions 1 to {} of the roster", roster_version));
    }
    for (const auto& entry : table) {
      if (std::find(known.begin(), known.end(), entry.first.str()) != known.end()) continue;
      refuse(entry.second,
             fmt::format("unknown key '{}'; expected {}", excerpt(entry.first.str()), expected));
    }
  }

  std::string text(const toml::table& agent, std::string_view key) const {
    const toml::node* node = agent.get(key);
    if (node == nullptr) refuse(agent, fmt::format("this agent has no `{}`", key));
    if (!node->is_string()) refuse(*node, fmt::format("`{}` must be text, in quotes", key));
    return trim_spaces(node->as_string()->get());
  }

  void add(const toml::table& agent) {
    check_keys(agent, {"version", "name", "address", "listen", "key", "inbox", "url"},
               "name, address, listen, key, inbox or url");
    RosterEntry entry;
    if (const toml::node* name = agent.get("name")) {
      entry.name = text(agent, "name");
      check_agent_name(entry.name, place(*name));
    }
    const std::string address = text(agent, "address");
    entry.address = parse_public_address(address, place(*agent.get("address")));
    if (const toml::node* listen = agent.get("listen")) {
      entry.listen = parse_address(text(agent, "listen"), place(*listen));
    }
    const std::optional<PublicKey> key = parse_public_key(text(agent, "key"));
    if (!key) refuse(*agent.get("key"), "a key is \"ed25519:\" and 64 hexadecimal digits");
    entry.key = *key;
    if (const toml::node* inbox = agent.get("inbox")) {
      entry.inbox = parse_inbox(text(agent, "inbox"));
      if (!entry.inbox) refuse(*inbox, "an inbox is \"x25519:\" and 64 hexadecimal digits");
    }
    if (const toml::node* url = agent.get("url")) {
      entry.url = parse_url(text(agent, "url"), place(*url));
    }
    check_distinct(agent, entry);
    roster_.agents.push_back(std::move(entry));
  }

  void check_distinct(const toml::table& agent, const RosterEntry& entry) const {
    for (std::size_t i = 0; i < roster_.agents.size(); ++i) {
      const auto refuse_if = [&](bool same, std::string_view key) {
        if (same) refuse(*agent.get(key), fmt::format("agent {} has this {} already", i, key));
      };
      const RosterEntry& earlier = roster_.agents[i];
      refuse_if(earlier.key == entry.key, "key");
      refuse_if(earlier.address == entry.address, "address");
      refuse_if(!entry.name.empty() && earlier.name == entry.name, "name");
      refuse_if(entry.inbox && earlier.inbox == entry.inbox, "inbox");
      refuse_if(entry.url && earlier.url == entry.url, "url");
    }
  }

  const std::string& file_;
  Roster roster_;
};

}  // namespace

Address RosterEntry::listening_address() const {
  return listen ? *listen : listening_address_for(address);
}

std::optional<AgentId> Roster::owner_of(const PublicKey& key) const {
  for (AgentId i = 0; i < agents.size(); ++i) {
    if (agents[i].key == key) return i;
  }
  return {};
}

std::vector<Url> Roster::urls() const {
  std::vector<Url> urls;
  urls.reserve(agents.size());
  for (const RosterEntry& agent : agents) urls.push_back(agent.url.value());
  return urls;
}

Digest Roster::identity() const {
  Writer keys;
  for (const RosterEntry& agent : agents) keys.bytes(agent.key);
  return sha256(keys.take());
}

void check_agent_name(const std::string& name, const std::string& place) {
  if (name.size() <= limits::agent_name_bytes && !steers_terminal(name)) return;
  throw Error(Error::Kind::setup, fmt::format("{}: a name is one line of at most {} bytes", place,
                                              limits::agent_name_bytes));
}

Roster parse_roster(std::string_view text, const std::string& file) {
  const std::string plain = with_plain_spaces(text);
  RosterScreen(plain, file).check_lines();
  RosterScreen(plain, file).check_tokens();
  try {
    return RosterReader(file).read(toml::parse(plain));
  } catch (const toml::parse_error& error) {
    const toml::source_position where = error.source().begin;
    throw Error(Error::Kind::setup, fmt::format("{}:{}:{}: not TOML: {}", file, where.line,
                                                where.column, printable(error.description())));
  }
}

Roster load_roster(const std::string& path) {
  return parse_roster(read_text(path, limits::roster_bytes), path);
}

RunKeys run_keys(const Protocol& protocol, const Roster& roster, const std::string& run_name,
                 const std::string& roster_path) {
  const Settings& settings = protocol.settings();
  if (roster.agents.size() != settings.n) {
    throw Error(Error::Kind::setup,
                fmt::format("{} lists {} agents, but {} has n = {}", roster_path,
                            roster.agents.size(), settings.name, settings.n));
  }
  std::vector<ServerKeys> servers;
  servers.reserve(settings.n);
  for (const RosterEntry& agent : roster.agents) {
    if (!agent.inbox || !agent.url) {
      throw Error(Error::Kind::setup,
                  fmt::format("{}: agent {} has no `{}`, which a protocol with clients needs; its "
                              "owner gets a new entry from `medc keygen --upgrade KEY --address {} "
                              "--url URL`",
                              roster_path, servers.size(), agent.inbox ? "url" : "inbox",
                              agent.address.text()));
    }
    servers.push_back({agent.key, *agent.inbox});
  }
  return {protocol, run_name, std::move(servers)};
}

std::string format_entry(const RosterEntry& entry) {
  // A JSON string is a TOML string.
  std::string text =
      fmt::format("[[agent]]\nversion = {}\n", entry.inbox || entry.url ? roster_version : 1);
  if (!entry.name.empty()) text += fmt::format("name = {}\n", json_string(entry.name));
  text += fmt::format("address = {}\n", json_string(entry.address.text()));
  if (entry.listen) text += fmt::format("listen = {}\n", json_string(entry.listen->text()));
  if (entry.url) text += fmt::format("url = {}\n", json_string(entry.url->text()));
  text += fmt::format("key = \"{}\"\n", format_public_key(entry.key));
  if (entry.inbox) text += fmt::format("inbox = \"{}\"\n", format_inbox(*entry.inbox));
  return text;
}

std::string format_roster(const Roster& roster) {
  std::string text;
  for (const RosterEntry& agent : roster.agents) {
    text += (text.empty() ? "" : "\n") + format_entry(agent);
  }
  return text;
}

}  // namespace medc::rt
