// What a client believes, fed with true and forged statements.

#include <doctest/doctest.h>
#include <fmt/core.h>

#include "runtime/client/fate.hpp"
#include "runtime/client/inquiry.hpp"
#include "runtime/wire/codec.hpp"
#include "sale.hpp"
#include "tests/client/cast.hpp"

namespace medc::test {
namespace {

using rt::Status;

constexpr Thresholds five_servers{5, 1, 1};

rt::Statement page_of(std::uint64_t from, const std::string& letters, std::uint64_t count,
                      bool ended = false) {
  rt::Statement statement;
  statement.published = {from, {}, count};
  for (const std::uint8_t letter : letters) statement.published.items.push_back({letter});
  statement.ended = ended;
  return statement;
}

std::string letters_of(const rt::PublicationInquiry& inquiry) {
  std::string letters;
  for (const Bytes& item : inquiry.result().published) letters += rt::text_of(item);
  return letters;
}

/// Answers a query as a server would that has three replies for each client, and room for few.
rt::Statement short_answer(const rt::Query& query, std::uint8_t salt) {
  rt::Statement statement;
  statement.ended = true;
  for (rt::Reader keys(query.body); !keys.finished() && statement.clients.size() < 2;) {
    const auto key = rt::read_raw<rt::ClientKey>(keys);
    statement.clients.push_back({key, {{key, 1, Status::counted}}, {query.from, {}, 3}});
    const std::uint64_t end = std::min<std::uint64_t>(query.from + 2, 3);
    for (std::uint64_t number = query.from + 1; number <= end; ++number) {
      const auto byte = static_cast<std::uint8_t>(key[0] + number + salt);
      statement.clients.back().replies.items.push_back({key, number, {byte}});
    }
  }
  return statement;
}

}  // namespace

TEST_CASE("a statement counts only under its own server's signature, for this run and this query") {
  const Cast cast(med::sale::program()), other(med::sale::program(), "lot-16");
  const std::string members = R"("ended":true,"from":2,"count":3,"published":[{"bytes":"07"}])";
  const rt::Query query{rt::Route::published, 2};
  const auto doubt = [&](const rt::Query& asked, const std::string& body, AgentId signer = 1) {
    const auto read = rt::read_statement(cast.keys, 1, asked, body, Cast::signature(signer, body));
    return read.index() == 0 ? std::nullopt : std::optional(std::get<rt::Doubt>(read));
  };
  const std::string body = cast.statement(1, members);
  CHECK_FALSE(doubt(query, body));
  CHECK(doubt(query, body, 2) == rt::Doubt::not_signed);
  CHECK(doubt(query, other.statement(1, members)) == rt::Doubt::other_run);
  CHECK(doubt(query, cast.statement(2, members)) == rt::Doubt::malformed);
  CHECK(doubt({rt::Route::published, 0}, body) == rt::Doubt::malformed);
  CHECK(doubt({rt::Route::answers, 2}, body) == rt::Doubt::malformed);
  for (const std::string& wrong :
       {std::string(R"("envelopes":7)"), R"("envelopes":)" + std::string(100'000, '['),
        std::string(R"("envelopes":[{"digest":"00","status":"stored"}])"),
        fmt::format(R"("envelopes":[{{"digest":"{:064}","status":"counted"}}])", 0)}) {
    CHECK(doubt({rt::Route::envelopes}, cast.statement(1, wrong)) == rt::Doubt::malformed);
  }
  const auto altered =
      rt::read_statement(cast.keys, 1, query, body + " ", Cast::signature(1, body));
  CHECK(std::get<rt::Doubt>(altered) == rt::Doubt::not_signed);
}

TEST_CASE("a verdict needs t + 1 different servers") {
  rt::Fate fate({7, 2, 2}, rt::Goal::verdict);
  for (const AgentId liar : {0, 0, 0, 1}) fate.hear_verdict(liar, Status::ignored);
  for (const AgentId server : {0, 2, 3}) fate.hear_verdict(server, Status::counted);
  CHECK_FALSE(fate.outcome());
  fate.hear_verdict(4, Status::counted);
  CHECK(fate.outcome() == Status::counted);
  CHECK(fate.liars() == AgentSet(0b11));
}

TEST_CASE("one server's refusal makes no client give up") {
  for (const Status refusal : {Status::uninvited, Status::closed, Status::wrong_signature}) {
    rt::Fate fate(five_servers, rt::Goal::stored);
    fate.hear_door(0, refusal);
    fate.hear_verdict(0, Status::closed);
    fate.hear_door(1, Status::busy);
    fate.hear_door(2, Status::busy);
    fate.hear_door(3, Status::stored);
    CHECK_FALSE(fate.outcome());
    rt::Fate refused = fate;
    refused.hear_door(1, refusal);
    CHECK(refused.outcome() == refusal);
    fate.hear_door(1, Status::stored);
    CHECK(fate.outcome() == Status::stored);
  }
}

TEST_CASE("a liar and one honest server that is full do not outweigh those with room") {
  rt::Fate fate(five_servers, rt::Goal::verdict);
  for (const AgentId server : {0, 1, 2}) fate.hear_door(server, Status::full);
  CHECK_FALSE(fate.outcome());
  fate.hear_door(3, Status::too_many);
  CHECK(fate.outcome() == Status::full);

  rt::Fate mixed({4, 1, 1}, rt::Goal::verdict);
  mixed.hear_door(0, Status::uninvited);
  mixed.hear_door(1, Status::closed);
  mixed.hear_door(2, Status::full);
  CHECK(mixed.outcome() == Status::full);
}

TEST_CASE("a liar can neither add a publication, nor change one, nor end the list") {
  rt::PublicationInquiry inquiry(five_servers);
  inquiry.hear(4, page_of(0, "axyz", 1'000'000));
  inquiry.hear(4, page_of(0, "axyz", 1'000'000));
  CHECK(letters_of(inquiry).empty());
  inquiry.hear(0, page_of(0, "ab", 3));
  CHECK(letters_of(inquiry) == "a");
  CHECK(inquiry.hear(1, page_of(0, "ab", 3, true)));
  CHECK(letters_of(inquiry) == "ab");
  CHECK(inquiry.standing().liars == AgentSet(0b10000));
  CHECK_FALSE(inquiry.standing().answered[0]);
  CHECK(inquiry.next(0)->target() == "/v1/published?from=2");

  inquiry.hear(4, page_of(2, "", 2, true));
  inquiry.hear(1, page_of(2, "c", 3, true));
  CHECK_FALSE(inquiry.result().ended);
  inquiry.hear(0, page_of(2, "c", 3, true));
  CHECK(letters_of(inquiry) == "abc");
  CHECK(inquiry.result().ended);
}

TEST_CASE("answers that are cut short are fetched in full, past a server that forges them") {
  std::vector<rt::ClientKey> keys(7);
  for (std::size_t client = 0; client < keys.size(); ++client) keys[client][0] = 10 * client;
  rt::AnswerInquiry inquiry(five_servers, keys, 1);
  for (int round = 0; round < 20; ++round) {
    for (const AgentId server : {0, 0, 0, 2, 3}) {
      const std::optional<rt::Query> query = inquiry.next(server);
      if (query) inquiry.hear(server, short_answer(*query, server == 0 ? 1 : 0));
    }
  }
  const std::vector<rt::ClientAnswers> answers = inquiry.result();
  for (std::size_t client = 0; client < keys.size(); ++client) {
    CHECK(answers[client].ended);
    CHECK(answers[client].verdicts.size() == 1);
    REQUIRE(answers[client].replies.size() == 3);
    CHECK(answers[client].replies[2].padded.at(0) == 10 * client + 3);
  }
  CHECK(inquiry.standing().liars == AgentSet(1));
}

TEST_CASE("a verdict that one server repeats or leaves out changes nothing") {
  const std::vector<rt::ClientKey> keys(1);
  rt::AnswerInquiry inquiry(five_servers, keys, 1);
  const auto say = [&](AgentId server, const std::vector<rt::Verdict>& verdicts) {
    REQUIRE(inquiry.next(server));
    rt::Statement statement;
    statement.clients = {{keys[0], verdicts, {}}};
    statement.ended = true;
    inquiry.hear(server, statement);
    return inquiry.result().front();
  };
  const rt::Verdict truth{{1}, 1, Status::counted}, lie{{1}, 1, Status::ignored};
  CHECK(say(0, {lie, lie}).verdicts.empty());
  CHECK_FALSE(say(0, {}).ended);
  CHECK_FALSE(say(1, {truth}).ended);
  const rt::ClientAnswers believed = say(2, {truth});
  CHECK(believed.ended);
  CHECK((believed.verdicts == std::vector{truth}));
}

}  // namespace medc::test
