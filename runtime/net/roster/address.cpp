#include "runtime/net/roster/address.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include <medc/error.hpp>

#include "contract/text/characters.hpp"
#include "runtime/io/text/user_text.hpp"

namespace medc::rt {
namespace {

constexpr std::size_t longest_host = 253;

bool is_ipv4(const std::string& host) {
  in_addr parsed{};
  return ::inet_pton(AF_INET, host.c_str(), &parsed) == 1;
}

/// With or without a zone, as in fe80::1%eth0.
bool is_ipv6(const std::string& host) {
  in6_addr parsed{};
  return ::inet_pton(AF_INET6, host.substr(0, host.find('%')).c_str(), &parsed) == 1;
}

bool is_host_name(std::string_view host) {
  const auto allowed = [](unsigned char c) {
    return (c < 0x80 && std::isalnum(c) != 0) || c == '-' || c == '.' || c == '_';
  };
  const bool digits_only = host.find_first_not_of("0123456789.") == std::string_view::npos;
  return !digits_only && host.size() <= longest_host &&
         std::all_of(host.begin(), host.end(), allowed);
}

std::uint16_t usual_port(bool secure) { return secure ? 443 : 80; }

/// Whether every client and proxy would pass this path on as it stands.
bool is_plain_path(const std::string& path) {
  const auto allowed = [](unsigned char c) {
    return (c < 0x80 && std::isalnum(c) != 0) ||
           std::string_view("/-._~").find(c) != std::string::npos;
  };
  const auto has = [closed = path + "/"](const char* part) {
    return closed.find(part) != closed.npos;
  };
  return std::all_of(path.begin(), path.end(), allowed) && !has("/./") && !has("/../");
}

[[noreturn]] void refuse_address(std::string_view text, const std::string& place,
                                 std::string_view cause) {
  throw Error(Error::Kind::setup, fmt::format("{}: '{}' {}", place, excerpt(text), cause));
}

}  // namespace

std::string Address::text() const {
  return is_ipv6(host) ? fmt::format("[{}]:{}", host, port) : fmt::format("{}:{}", host, port);
}

bool Address::is_numeric() const { return is_ipv4(host) || is_ipv6(host); }

bool Address::is_loopback() const {
  return host == "localhost" || host == "::1" || (is_ipv4(host) && host.starts_with("127."));
}

bool Address::is_wildcard() const {
  return is_numeric() && host.find_first_not_of("0.:") == std::string::npos;
}

std::string Url::text() const {
  std::string authority = address.text();
  if (address.port == usual_port(secure)) authority.erase(authority.rfind(':'));
  return fmt::format("{}://{}{}", secure ? "https" : "http", authority, path);
}

Address parse_address(std::string_view text, const std::string& place) {
  const std::size_t colon = text.rfind(':');
  if (colon == std::string_view::npos || text.ends_with(']')) {
    refuse_address(text, place, "has no port; write host:port");
  }
  Address address{std::string(text.substr(0, colon))};
  const char* end = text.data() + text.size();
  if (std::from_chars(&text[colon] + 1, end, address.port).ptr != end || address.port == 0) {
    refuse_address(text, place, "needs a port from 1 to 65535");
  }
  std::string& host = address.host;
  if (host.starts_with('[') && host.ends_with(']')) {
    host = host.substr(1, host.size() - 2);
    if (host.size() > longest_host || !is_ipv6(host) || printable(host) != host) {
      refuse_address(text, place, "holds no IPv6 address in its brackets");
    }
  } else if (printable(host) != host || (!is_ipv4(host) && !is_host_name(host))) {
    refuse_address(text, place, "is not name:port, IPv4:port or [IPv6]:port");
  }
  return address;
}

Address parse_public_address(std::string_view text, const std::string& place) {
  Address address = parse_address(text, place);
  if (address.is_wildcard()) {
    refuse_address(text, place, "cannot be dialled; give it as `listen`, and the public one here");
  }
  return address;
}

Url parse_url(std::string_view text, const std::string& place) {
  const std::size_t gap = text.find("://");
  std::string scheme(text.substr(0, gap));
  for (char& c : scheme) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  if (gap == text.npos || (scheme != "http" && scheme != "https")) {
    refuse_address(text, place, "must start with http:// or https://");
  }
  const std::string_view rest = text.substr(gap + 3);
  std::string authority(rest.substr(0, rest.find('/')));
  Url url{scheme == "https", {}, std::string(rest.substr(authority.size()))};
  url.path.erase(url.path.find_last_not_of('/') + 1);
  if (authority.find_first_of("@?#%") != authority.npos || !is_plain_path(url.path)) {
    refuse_address(text, place, "may hold only a host, a port, and a path of plain words");
  }
  if (authority.ends_with(']') || authority.find(':') == authority.npos) {
    authority += fmt::format(":{}", usual_port(url.secure));
  }
  url.address = parse_address(authority, place);
  if (url.address.is_wildcard()) {
    refuse_address(text, place, "cannot be dialled; give the host that clients will use");
  }
  return url;
}

}  // namespace medc::rt
