#pragma once

// Makes keys and roster entries, for `medc keygen`. Keys are written with mode 0600, and no file is
// ever lost. A function that fails throws `Error`, and leaves no file behind.

#include <cstdint>
#include <string>

namespace medc::rt {

/// Throws if there is anything at `path`.
void refuse_existing(const std::string& path, const char* advice = "");

struct KeyRequest {
  std::string key_path;
  std::string name;      ///< How messages call this agent; may be empty.
  std::string address;   ///< Where the others dial it: `host:port` or `[IPv6]:port`.
  std::string listen;    ///< Where it listens, if that differs.
  std::string url = {};  ///< Where it serves clients; may be empty.
};

/// Writes one owner's key and returns the public entry, in TOML. A roster is the agents' entries
/// one after another, in the order of their indices.
std::string generate_key(const KeyRequest& request);
/// The public entry of a key that exists.
std::string entry_of_key(const KeyRequest& request);
/// The same, having added an inbox key to the file if it had none.
std::string upgrade_key(const KeyRequest& request);

/// Writes `roster.toml` and `agent-<i>.key` to `folder`, for agent i at 127.0.0.1:(base_port + i).
/// It serves clients n ports higher, unless the ports would run out.
void generate_local_keys(std::uint32_t n, std::uint32_t base_port, const std::string& folder);

}  // namespace medc::rt
