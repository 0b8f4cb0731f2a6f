// What an agent answers to good and bad requests, and what slow or idle clients can cost it.

#include <doctest/doctest.h>
#include <fmt/core.h>
#include <sys/socket.h>

#include "runtime/base/limits.hpp"
#include "tests/service/support/counter.hpp"

namespace medc::test {
namespace {

using namespace rt;

bool holds(std::string_view text, std::string_view part) { return text.find(part) != text.npos; }

HttpAnswer post(const Counter& counter, const Bytes& body) {
  return counter.ask({"POST", "/v1/envelopes", {}, body});
}

std::string raw_post(ByteView body) {
  return fmt::format(
      "POST /v1/envelopes HTTP/1.1\r\nHost: a\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{}",
      body.size(), text_of(body));
}

/// Unlike `Counter::exchange`, it keeps its side open, as a real client does.
std::string whole_answer(const Counter& counter, std::string_view request) {
  const File socket = counter.connect();
  ::send(socket.descriptor(), request.data(), request.size(), MSG_NOSIGNAL);
  std::string response;
  while (read_more(socket.descriptor(), response)) continue;
  return response;
}

TEST_CASE("each kind of wrong envelope gets its own status, and is not stored") {
  Counter counter;
  const EnvelopeLayout& at = counter.envelopes.layout();
  const Bytes good = counter.seal(0, 1).envelope;
  const auto with = [&](std::size_t position, std::uint8_t change) {
    Bytes changed = good;
    changed[position] ^= change;
    return changed;
  };
  const auto refused = [&](const Bytes& body, unsigned code, Status status) {
    const HttpAnswer response = post(counter, body);
    CHECK(response.code == code);
    CHECK_MESSAGE(holds(response.body, fmt::format(R"("status":"{}")", name_of(status))),
                  response.body);
    CHECK(holds(response.body, reason_for(status)));
  };
  refused({}, 400, Status::malformed);
  refused(Bytes(good.begin(), good.end() - 1), 400, Status::malformed);
  refused(with(0, 2), 400, Status::wrong_version);
  refused(with(EnvelopeLayout::run, 1), 400, Status::wrong_run);
  refused(with(EnvelopeLayout::serial, 1), 400, Status::malformed);
  refused(with(EnvelopeLayout::serial + 7, 1), 400, Status::malformed);
  refused(with(EnvelopeLayout::masked + 7, 0x80), 400, Status::malformed);
  refused(with(EnvelopeLayout::masked, 1), 400, Status::wrong_signature);
  refused(with(at.signature, 1), 400, Status::wrong_signature);
  refused(counter.seal(4, 1).envelope, 403, Status::uninvited);
  counter.desk.set_busy(true);
  refused(good, 503, Status::busy);
  CHECK(counter.store.size() == 0);

  counter.desk.set_busy(false);
  CHECK(post(counter, good).code == 200);
  counter.desk.close();
  refused(counter.seal(1, 1).envelope, 503, Status::busy);
  counter.store.record({.decisions = {}, .replies = {}, .published = {}, .ended = true});
  refused(counter.seal(1, 1).envelope, 410, Status::closed);
  CHECK(holds(post(counter, good).body, R"("status":"stored")"));
  CHECK(counter.store.size() == 1);
}

TEST_CASE("a wrong envelope does not spoil the others of its request, which is signed as one") {
  Counter counter;
  const Sealed first = counter.seal(0, 1), second = counter.seal(1, 1);
  Bytes body = first.envelope;
  body.back() ^= 1;
  append(body, first.envelope);
  append(body, second.envelope);
  const HttpAnswer response = post(counter, body);
  CHECK(response.code == 200);
  for (const Sealed& sealed : {first, second}) {
    CHECK(holds(response.body, to_hex(sealed.stub.heading.digest) + R"(","status":"stored")"));
    CHECK(counter.store.get(sealed.stub.heading.digest).envelope == sealed.envelope);
  }
  Signature signature{};
  REQUIRE(from_hex(response.signature, signature));
  const Digest digest = sha256(bytes_of(response.body));
  CHECK(is_signed_by(counter.keys.servers[0].signing, Signed::statement, digest, signature));
  CHECK(!is_signed_by(counter.keys.servers[0].signing, Signed::envelope, digest, signature));
}

TEST_CASE("an agent learns nothing by registering an inbox key that is another's in disguise") {
  Counter counter;
  std::vector<ServerKeys> servers = counter.keys.servers;
  servers[1].inbox = servers[0].inbox;
  servers[1].inbox.back() ^= 0x80;
  Generator random(Seed{4});
  const Sealed sealed =
      counter.envelopes.seal(RunKeys(counter.protocol, "trial", servers), Signer(secret_number(0)),
                             1, 0, counter.envelopes.encode({0, {Scalar{7}}}), random);
  // Agent 0's first seed is the one that agent 1 lacks, and agent 1's is the first of all.
  const EnvelopeLayout& at = counter.envelopes.layout();
  const std::size_t first = at.boxes + at.box_bytes - 4 * seed_bytes;
  Bytes guess(seed_bytes);
  for (std::size_t byte = 0; byte < seed_bytes; ++byte) {
    guess[byte] = sealed.envelope[first + byte] ^ sealed.envelope[first + at.box_bytes + byte] ^
                  sealed.stub.seeds[byte];
  }
  CHECK(!counter.envelopes.is_seed(sealed.envelope, 1, guess));
}

TEST_CASE("answers are served to each client by its key, from where it left off") {
  Counter counter;
  const Heading own = counter.seal(0, 1).stub.heading, other = counter.seal(1, 1).stub.heading;
  Vec value = counter.envelopes.field().zeros(1);
  value.set(0, {42});
  const Bytes elements = counter.envelopes.pack(value);
  counter.store.record({{{own, Status::counted, 0, 1}, {other, Status::ignored}},
                        {{own, 1, {1}}, {own, 2, {2}}},
                        {elements}});
  const Bytes key(own.client.begin(), own.client.end());
  const std::string body = counter.ask({"POST", "/survey/v1/answers", "1", key}).body;
  CHECK(holds(body, R"("serial":1,"status":"counted"}],"reply_count":2,"replies":[{"number":2,)"));
  CHECK(!holds(body, "ignored"));
  CHECK(holds(body, R"("invited":true)"));
  CHECK(holds(counter.ask({"GET", "/v1/published", {}, {}}).body,
              R"("kind":"Echo","fields":{"x": 42})"));
  CHECK(holds(counter.ask({"GET", "/v1/published", "1", {}}).body, R"("count":1,"published":[])"));
  CHECK(holds(counter.ask({"GET", "/v1/run", {}, {}}).body,
              R"("clients":1,"counted":1,"ignored":1,"ended":false)"));
  CHECK(counter.ask({"GET", "/v1/published", "-1", {}}).code == 400);
  CHECK(counter.ask({"POST", "/v1/answers", {}, Bytes(31)}).code == 400);
  CHECK(counter.ask({"GET", "/v1/answers", {}, {}}).code == 405);
  CHECK(counter.ask({"GET", "/", {}, {}}).code == 404);
}

TEST_CASE("a body that is too long is refused before it is sent, or as it comes") {
  Counter counter;
  counter.listen();
  const std::string head = "POST /v1/envelopes HTTP/1.1\r\nHost: a\r\nConnection: close\r\n";
  CHECK(whole_answer(counter, head + "Content-Length: 9000000000\r\n\r\n")
            .starts_with("HTTP/1.1 413"));
  const std::size_t size = limits::request_bytes + 1;
  const std::string chunked =
      fmt::format("{}Transfer-Encoding: chunked\r\n\r\n{:x}\r\n{}\r\n0\r\n\r\n", head, size,
                  std::string(size, 'x'));
  CHECK(whole_answer(counter, chunked).starts_with("HTTP/1.1 413"));
}

TEST_CASE("those who hold every connection open cannot keep a client out") {
  Counter counter;
  counter.listen();
  std::vector<File> idle(limits::client_connections + 100);
  for (File& socket : idle) socket = counter.connect();
  const std::string response = whole_answer(counter, raw_post(counter.seal(0, 1).envelope));
  CHECK(response.starts_with("HTTP/1.1 200"));
  CHECK(holds(response, "Medc-Signature: "));
  std::string nothing;
  CHECK(!read_more(idle.front().descriptor(), nothing));
  CHECK(counter.store.size() == 1);
}

TEST_CASE("large requests that never end leave room for others") {
  Counter counter;
  counter.listen();
  std::string endless = raw_post(Bytes(limits::request_bytes));
  endless.pop_back();
  std::vector<File> slow(limits::service_bytes / limits::request_bytes + 8);
  for (File& socket : slow) {
    socket = counter.connect();
    ::send(socket.descriptor(), endless.data(), endless.size(), MSG_NOSIGNAL);
  }
  CHECK(whole_answer(counter, raw_post(Bytes(limits::request_bytes))).starts_with("HTTP/1.1 400"));
  CHECK(whole_answer(counter, raw_post(counter.seal(0, 1).envelope)).starts_with("HTTP/1.1 200"));
}

}  // namespace
}  // namespace medc::test
