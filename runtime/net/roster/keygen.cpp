#include "runtime/net/roster/keygen.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <medc/error.hpp>

#include "runtime/base/limits.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/net/roster/roster.hpp"
#include "runtime/system/file.hpp"
#include "runtime/system/replacement.hpp"

namespace medc::rt {
namespace {

PrivateKey write_new_key(const std::string& path) {
  PrivateKey key = PrivateKey::generate();
  File::create(path, key.to_pem());
  return key;
}

RosterEntry with_keys(RosterEntry entry, const PrivateKey& key) {
  entry.key = key.public_key();
  entry.inbox = key.inbox();
  return entry;
}

RosterEntry keyless_entry(const KeyRequest& request) {
  check_agent_name(request.name, "--name");
  RosterEntry entry{request.name, parse_public_address(request.address, "--address"), {}};
  if (!request.listen.empty()) entry.listen = parse_address(request.listen, "--listen");
  if (!request.url.empty()) entry.url = parse_url(request.url, "--url");
  if (entry.url && entry.url->address == entry.address) {
    throw Error(Error::Kind::setup, "--url needs another port than --address, which is for agents");
  }
  return entry;
}

Address local_address(std::uint32_t port) {
  return {"127.0.0.1", static_cast<std::uint16_t>(port)};
}

std::string entry_to_send(const RosterEntry& entry) {
  // A comment can also end the last line of an earlier entry, if that has lost its newline.
  return "# A public entry for the roster\n" + format_entry(entry);
}

}  // namespace

void refuse_existing(const std::string& path, const char* advice) {
  struct stat status {};
  if (::lstat(path.c_str(), &status) != 0) return;
  throw Error(
      Error::Kind::setup,
      fmt::format("{} exists, and is never overwritten; remove it or choose another place{}", path,
                  advice));
}

std::string generate_key(const KeyRequest& request) {
  const RosterEntry entry = keyless_entry(request);
  refuse_existing(request.key_path, ", or print its entry again with --show");
  return entry_to_send(with_keys(entry, write_new_key(request.key_path)));
}

std::string entry_of_key(const KeyRequest& request) {
  const RosterEntry entry = keyless_entry(request);
  return entry_to_send(with_keys(entry, PrivateKey::load(request.key_path)));
}

std::string upgrade_key(const KeyRequest& request) {
  const RosterEntry entry = keyless_entry(request);
  const File locked = open_to_replace(request.key_path, O_RDONLY);
  PrivateKey key = PrivateKey::load(request.key_path);
  if (!key.inbox()) {
    const std::string text = read_text(request.key_path, limits::key_file_bytes);
    // A new inbox key would hide that the old one is lost.
    if (text.find("PRIVATE KEY", text.find('\n', text.find("END PRIVATE KEY"))) != text.npos) {
      throw Error(Error::Kind::setup,
                  request.key_path + ": its second block is damaged, or is no inbox key");
    }
    key.add_inbox();
    Replacement longer(request.key_path);
    longer.write(text + (text.ends_with('\n') ? "" : "\n") + key.inbox_pem());
    longer.commit();
  }
  return entry_to_send(with_keys(entry, key));
}

void generate_local_keys(std::uint32_t n, std::uint32_t base_port, const std::string& folder) {
  if (n == 0 || n > most_agents) {
    throw Error(Error::Kind::setup, fmt::format("a roster has 1 to {} agents", most_agents));
  }
  if (base_port == 0 || base_port > 65536 - n) {
    throw Error(Error::Kind::setup,
                fmt::format("for {} agents the base port must be from 1 to {}", n, 65536 - n));
  }
  const std::string roster_path = folder + "/roster.toml";
  const auto key_path = [&](std::uint32_t i) { return fmt::format("{}/agent-{}.key", folder, i); };
  refuse_existing(roster_path);
  for (std::uint32_t i = 0; i < n; ++i) refuse_existing(key_path(i));

  make_private_folder(folder);
  Roster roster;
  try {
    for (std::uint32_t i = 0; i < n; ++i) {
      RosterEntry entry{"", local_address(base_port + i), {}};
      if (base_port + 2 * n <= 65536) entry.url = Url{false, local_address(base_port + n + i), ""};
      roster.agents.push_back(with_keys(entry, write_new_key(key_path(i))));
    }
    const File written = File::create(roster_path, format_roster(roster));
    ::fchmod(written.descriptor(), S_IRUSR | S_IWUSR | S_IRGRP | S_IROTH);
  } catch (...) {
    for (std::uint32_t i = 0; i < roster.agents.size(); ++i) ::unlink(key_path(i).c_str());
    throw;
  }
}

}  // namespace medc::rt
