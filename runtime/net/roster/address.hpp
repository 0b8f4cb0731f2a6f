#pragma once

// Where an agent can be reached, as a roster or a flag gives it.

#include <cstdint>
#include <string>
#include <string_view>

namespace medc::rt {

struct Address {
  std::string host;  ///< A name, or an IPv4 or IPv6 address without brackets.
  std::uint16_t port = 0;

  bool operator==(const Address&) const = default;
  std::string text() const;
  bool is_numeric() const;
  bool is_loopback() const;
  /// 0.0.0.0 or ::, where one can listen but which nobody can dial.
  bool is_wildcard() const;
};

/// Where an agent serves clients.
struct Url {
  bool secure = false;  ///< https rather than http.
  Address address;
  std::string path;  ///< What a proxy puts before each route, such as "/survey". No final slash.

  bool operator==(const Url&) const = default;
  std::string text() const;
};

/// Where to listen for calls to an address: there, if it is numeric or loopback. For any other name
/// it is every interface, because a machine often resolves its own name to loopback.
inline Address listening_address_for(const Address& address) {
  return address.is_numeric() || address.is_loopback() ? address : Address{"::", address.port};
}

/// Reads `host:port` or `[IPv6]:port`. Throws `Error`, with `place` before the cause.
Address parse_address(std::string_view text, const std::string& place);
/// The same, for an address that others will dial.
Address parse_public_address(std::string_view text, const std::string& place);
/// Reads `http[s]://host[:port][/path]`, in the same way.
Url parse_url(std::string_view text, const std::string& place);

}  // namespace medc::rt
