#pragma once

// What one server has signed. docs/client-protocol.md gives the routes and their JSON.

#include <string>
#include <variant>

#include "runtime/client/parcel.hpp"
#include "runtime/envelope/keys.hpp"

namespace medc::rt {

enum class Route : std::uint8_t { run, envelopes, answers, published };

struct Query {
  Route route = Route::run;
  std::uint64_t from = 0;  ///< How many replies or publications to skip.
  Bytes body = {};

  /// Such as "/v1/published?from=3".
  std::string target() const;
};

/// A stretch of a list that only grows.
template <class Item>
struct Page {
  std::uint64_t from = 0;
  std::vector<Item> items;
  std::uint64_t count = 0;  ///< Of the whole list.
};

struct Statement {
  struct Taken {
    EnvelopeDigest digest{};
    Status status = Status::stored;
  };
  struct Client {
    ClientKey key{};
    std::vector<Verdict> verdicts;
    Page<PaddedReply> replies;
  };

  // Each route fills only its own of these.
  std::vector<Taken> envelopes;
  std::vector<Client> clients;
  Page<Bytes> published;
  bool ended = false;
};

/// Why a response counts for nothing.
enum class Doubt : std::uint8_t { not_signed, malformed, other_run };

/// `signature` is the text of the header Medc-Signature.
std::variant<Statement, Doubt> read_statement(const RunKeys& keys, AgentId server,
                                              const Query& query, std::string_view body,
                                              std::string_view signature);

std::optional<Status> status_named(std::string_view name);

}  // namespace medc::rt
