// `medc keygen` makes an agent's key and its entry for the roster.

#include <fmt/core.h>

#include <csignal>
#include <cstdint>
#include <cstdio>

#include "cli/commands/commands.hpp"
#include "cli/report/json.hpp"
#include "cli/terminal/console.hpp"
#include "contract/text/characters.hpp"

namespace medc::cli {
namespace {

void make_local_keys(const KeygenRequest& request) {
  if (request.base_port + request.local - 1 > UINT16_MAX) {
    throw UsageError(fmt::format("--base-port: {} agents need one of at most {}", request.local,
                                 UINT16_MAX - request.local + 1));
  }
  const std::string folder = request.output.empty() ? "." : request.output;
  rt::generate_local_keys(request.local, request.base_port, folder);
  print_line(request.json ? JsonObject().text("folder", folder).value("n", request.local).str()
                          : fmt::format("Wrote roster.toml and agent-0.key to agent-{}.key in {}",
                                        request.local - 1, printable(folder)));
}

rt::KeyRequest key_request(const KeygenRequest& request, const std::string& path) {
  if (request.key.address.empty()) {
    throw UsageError(
        fmt::format("give --address HOST:PORT, where the other agents will dial this one{}",
                    request.show.empty() && request.upgrade.empty()
                        ? ", or --local N for a trial on this machine"
                        : ""));
  }
  rt::KeyRequest key = request.key;
  key.key_path = path;
  return key;
}

void print_entry(const KeygenRequest& request, const std::string& path, const std::string& entry) {
  print_text(request.json ? JsonObject().text("key", path).text("entry", entry).str() + "\n"
                          : entry);
  flush_results();
}

void make_own_key(const KeygenRequest& request) {
  const std::string path = request.output.empty() ? "agent.key" : request.output;
  const std::string entry = rt::generate_key(key_request(request, path));
  try {
    print_entry(request, path, entry);
  } catch (const std::runtime_error&) {
    std::remove(path.c_str());  // Nobody has its entry, and it would block the next try.
    throw;
  }
  print_note(
      fmt::format("keep {} secret, and send this entry to the other owners for the roster", path));
}

}  // namespace

Status execute(const KeygenRequest& request) {
  // Printing to a closed pipe must fail with an error, so that the new key can be removed.
  std::signal(SIGPIPE, SIG_IGN);
  if (!request.show.empty()) {
    print_entry(request, request.show, rt::entry_of_key(key_request(request, request.show)));
  } else if (!request.upgrade.empty()) {
    print_entry(request, request.upgrade, rt::upgrade_key(key_request(request, request.upgrade)));
    if (request.key.url.empty()) print_note("to serve clients, the entry also needs --url");
  } else if (request.local > 0) {
    make_local_keys(request);
  } else {
    make_own_key(request);
  }
  return Status::done;
}

}  // namespace medc::cli
