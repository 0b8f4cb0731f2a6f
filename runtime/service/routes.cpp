#include "runtime/service/routes.hpp"

#include <fmt/format.h>

#include <charconv>

#include "contract/text/characters.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/io/value_json.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {
namespace {

unsigned http_code_of(Status status) {
  switch (status) {
    case Status::counted:
    case Status::ignored:
    case Status::stale:
    case Status::stored:
      return 200;
    case Status::malformed:
    case Status::wrong_version:
    case Status::wrong_run:
    case Status::wrong_signature:
      return 400;
    case Status::uninvited:
      return 403;
    case Status::too_many:
    case Status::full:
      return 409;
    case Status::closed:
      return 410;
    case Status::busy:
      break;
  }
  return 503;
}

/// The items of a JSON array, without its brackets.
struct Items {
  template <class... Parts>
  void add(fmt::format_string<Parts...> format, Parts&&... parts) {
    if (!text.empty()) text += ',';
    fmt::format_to(std::back_inserter(text), format, std::forward<Parts>(parts)...);
  }

  std::string text;
};

}  // namespace

Routes::Routes(const Protocol& protocol, const Envelopes& envelopes, const Credentials& credentials,
               ClientStore& store, Desk& desk, std::string prefix)
    : schema_(protocol.schema),
      envelopes_(envelopes),
      credentials_(credentials),
      signer_(credentials.signing_secret),
      store_(store),
      desk_(desk),
      prefix_(std::move(prefix)) {
  while (prefix_.ends_with('/')) prefix_.pop_back();
}

std::size_t Routes::longest_body() const {
  return std::max(limits::request_bytes, envelopes_.size());
}

void Routes::handle(const HttpRequest& request, const Respond& respond) const {
  const auto is = [&](std::string_view route) {
    const std::string_view path = request.path;
    return path == route || (path.starts_with(prefix_) && path.substr(prefix_.size()) == route);
  };
  const bool takes_post = is("/v1/envelopes") || is("/v1/answers");
  if (!takes_post && !is("/v1/run") && !is("/v1/published")) {
    return respond(http_refusal(
        404, "malformed", "the routes are /v1/run, /v1/envelopes, /v1/answers and /v1/published"));
  }
  if (request.method == "OPTIONS") return respond({204});
  if (request.method != (takes_post ? "POST" : "GET")) {
    return respond(http_refusal(405, "malformed",
                                takes_post ? "this route takes POST" : "this route takes GET"));
  }
  std::uint64_t from = 0;
  const char* const end = request.from.data() + request.from.size();
  const std::from_chars_result read = std::from_chars(request.from.data(), end, from);
  if (!request.from.empty() && (read.ec != std::errc{} || read.ptr != end)) {
    return respond(http_refusal(400, "malformed", "`from` must be a decimal number"));
  }
  if (is("/v1/envelopes")) return post_envelopes(request.body, respond);
  respond(takes_post ? answers(request.body, from) : is("/v1/run") ? about_run() : published(from));
}

HttpAnswer Routes::statement(unsigned code, std::string_view members) const {
  std::string body = fmt::format(R"({{"version":1,"run":"{}","server":{},{}}})",
                                 to_hex(credentials_.run), credentials_.self, members);
  const Signature signature = signer_.sign(Signed::statement, sha256(bytes_of(body)));
  return {code, std::move(body), to_hex(signature)};
}

HttpAnswer Routes::about_run() const {
  const StoreTally tally = store_.tally();
  return statement(
      200,
      fmt::format(R"("envelope_bytes":{},"clients":{},"counted":{},"ignored":{},"ended":{})",
                  envelopes_.size(), tally.clients, tally.counted, tally.ignored, tally.ended));
}

void Routes::post_envelopes(ByteView body, const Respond& respond) const {
  const std::size_t size = envelopes_.size();
  if (body.empty() || body.size() % size != 0) {
    const Status flaw = envelopes_.flaw(body, credentials_.run).value_or(Status::malformed);
    return respond(http_refusal(
        400, name_of(flaw),
        fmt::format("{}; an envelope of this run has {} bytes", reason_for(flaw), size)));
  }
  if (body.size() / size > limits::items_per_request) {
    return respond(http_refusal(
        413, "malformed",
        fmt::format("a request holds at most {} envelopes", limits::items_per_request)));
  }
  desk_.post(body, [this, respond](const std::vector<Posted>& envelopes) {
    respond(about_envelopes(envelopes));
  });
}

HttpAnswer Routes::about_envelopes(const std::vector<Posted>& envelopes) const {
  Items items;
  for (const Posted& posted : envelopes) {
    const Status status = posted.status.value();
    items.add(R"({{"digest":"{}","status":"{}"{}{}}})", to_hex(posted.opened.heading.digest),
              name_of(status), status == Status::stored ? "" : R"(,"reason":)",
              status == Status::stored ? "" : json_string(reason_for(status)));
  }
  return statement(envelopes.size() == 1 ? http_code_of(*envelopes[0].status) : 200,
                   fmt::format(R"("envelopes":[{}])", items.text));
}

HttpAnswer Routes::answers(ByteView keys, std::uint64_t from) const {
  if (keys.empty() || keys.size() % sizeof(ClientKey) != 0 ||
      keys.size() / sizeof(ClientKey) > limits::items_per_request) {
    return http_refusal(400, "malformed",
                        fmt::format("the body must be from 1 to {} keys of {} bytes each",
                                    limits::items_per_request, sizeof(ClientKey)));
  }
  // This comes first, so that it is never true of an answer that lacks something.
  const bool ended = store_.tally().ended;
  Items clients;
  // Replies that are passed over cost work too, so they count towards the limit.
  std::size_t read = 0;
  for (Reader reader(keys); !reader.finished() && read < limits::response_bytes;) {
    const auto key = read_raw<ClientKey>(reader);
    const ClientRecord record = store_.record_of(key, from);
    Items decisions;
    for (const Decision& decision : record.decisions) {
      decisions.add(R"({{"digest":"{}","serial":{},"status":"{}"}})",
                    to_hex(decision.heading.digest), decision.heading.serial,
                    name_of(decision.verdict));
    }
    Items replies;
    for (const Reply& reply : record.replies) {
      replies.add(R"({{"number":{},"digest":"{}","serial":{},"padded":"{}"}})", reply.number,
                  to_hex(reply.envelope.digest), reply.envelope.serial, to_hex(reply.padded));
    }
    read += decisions.text.size() + replies.text.size() + reply_overhead * record.reply_count;
    clients.add(R"({{"key":"{}","invited":{},"envelopes":[{}],"reply_count":{},"replies":[{}]}})",
                to_hex(key), credentials_.invites(key), decisions.text, record.reply_count,
                replies.text);
    if (from + record.replies.size() < record.reply_count) break;
  }
  return statement(200, fmt::format(R"("ended":{},"clients":[{}])", ended, clients.text));
}

HttpAnswer Routes::published(std::uint64_t from) const {
  const StoreTally tally = store_.tally();
  Items items;
  for (std::uint64_t next = from;
       next < tally.published && items.text.size() < limits::response_bytes; ++next) {
    const Bytes elements = store_.publication(next);
    const Message message = envelopes_.read_publication(elements).value();
    const TypeId type = schema_.messages[message.kind];
    items.add(R"({{"kind":{},"fields":{},"bytes":"{}"}})", json_string(schema_.types[type].name),
              value_to_json(schema_, type, message.fields), to_hex(elements));
  }
  return statement(200, fmt::format(R"("ended":{},"from":{},"count":{},"published":[{}])",
                                    tally.ended, from, tally.published, items.text));
}

}  // namespace medc::rt
