#include "runtime/client/statement.hpp"

#include <fmt/core.h>

#include "runtime/client/json.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {
namespace strict_json {
namespace {

Statement::Client client_of_statement(const Json& json, std::uint64_t from) {
  Statement::Client client{digest_at(json, "key"), {}, {from, {}, number_at(json, "reply_count")}};
  for (const Json& entry : list_at(json, "envelopes")) {
    const Status verdict = status_named(text_at(entry, "status")).value();
    require(verdict < Status::stored);
    client.verdicts.push_back({digest_at(entry, "digest"), number_at(entry, "serial"), verdict});
  }
  std::vector<PaddedReply>& replies = client.replies.items;
  for (const Json& entry : list_at(json, "replies")) {
    const std::uint64_t number = number_at(entry, "number");
    require(number == from + replies.size() + 1);
    replies.push_back({digest_at(entry, "digest"), number, bytes_at(entry, "padded")});
  }
  return client;
}

Statement statement_of(const Json& json, const Query& query) {
  Statement statement;
  if (query.route != Route::envelopes) statement.ended = json.at("ended").get<bool>();
  switch (query.route) {
    case Route::run:
      break;
    case Route::envelopes:
      for (const Json& entry : list_at(json, "envelopes")) {
        const Status status = status_named(text_at(entry, "status")).value();
        require(status > Status::stale);
        statement.envelopes.push_back({digest_at(entry, "digest"), status});
      }
      break;
    case Route::answers:
      for (const Json& entry : list_at(json, "clients")) {
        statement.clients.push_back(client_of_statement(entry, query.from));
      }
      break;
    case Route::published:
      // Else whoever is on the path could answer with a true page from elsewhere in the list.
      require(number_at(json, "from") == query.from);
      statement.published = {query.from, {}, number_at(json, "count")};
      for (const Json& entry : list_at(json, "published")) {
        statement.published.items.push_back(bytes_at(entry, "bytes"));
      }
      break;
  }
  return statement;
}

}  // namespace
}  // namespace strict_json

std::string Query::target() const {
  if (route == Route::run) return "/v1/run";
  if (route == Route::envelopes) return "/v1/envelopes";
  return fmt::format("/v1/{}?from={}", route == Route::answers ? "answers" : "published", from);
}

std::variant<Statement, Doubt> read_statement(const RunKeys& keys, AgentId server,
                                              const Query& query, std::string_view body,
                                              std::string_view signature) {
  using namespace strict_json;
  Signature bytes{};
  if (!from_hex(signature, bytes) || !is_signed_by(keys.servers[server].signing, Signed::statement,
                                                   sha256(bytes_of(body)), bytes)) {
    return Doubt::not_signed;
  }
  try {
    const Json json = parse(body);
    require(number_at(json, "version") == 1);
    if (digest_at(json, "run") != keys.run) return Doubt::other_run;
    require(number_at(json, "server") == server);
    return statement_of(json, query);
  } catch (const std::exception&) {
    return Doubt::malformed;
  }
}

std::optional<Status> status_named(std::string_view name) {
  const auto* found = std::find(status_names.begin(), status_names.end(), name);
  if (found == status_names.end()) return {};
  return static_cast<Status>(found - status_names.begin());
}

}  // namespace medc::rt
