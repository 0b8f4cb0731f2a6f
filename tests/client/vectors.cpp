// Holds docs/client-vectors.json to the code. Others build on these formats, so a difference needs
// a new version of them. MEDC_REFRESH=1 writes the file.

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cstdlib>
#include <fstream>
#include <nlohmann/json.hpp>

#include "medley.hpp"
#include "runtime/field/polynomial.hpp"
#include "runtime/io/client_files.hpp"
#include "runtime/io/value_json.hpp"
#include "runtime/net/roster/invitations.hpp"
#include "sale.hpp"
#include "tests/client/cast.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/shell.hpp"

namespace medc::test {
namespace {

using Ordered = nlohmann::ordered_json;

class VectorMaker : Cast {
 public:
  VectorMaker(const Program& program, const std::string& run_name) : Cast(program, run_name) {
    const Settings& settings = protocol.settings();
    json = {{"protocol", settings.name},
            {"run_name", run_name},
            {"t", settings.t},
            {"prime", settings.prime.to_string()},
            {"run_text", rt::describe_run(protocol, run_name, keys.servers)},
            {"run", rt::to_hex(keys.run)}};
  }

  void submit(const std::string& text, std::uint64_t serial, std::uint64_t after) {
    const Shell folder;
    folder.write("submission.json", text);
    const Message submission = rt::read_submission(protocol, folder.path("submission.json"));
    const rt::Vec elements = envelopes.encode(submission);
    const rt::Signer signer(secret_of("client"));
    rt::Generator random(secret_of("seeds")), twin(secret_of("seeds"));
    sealed_ = envelopes.seal(keys, signer, serial, after, elements, random);
    Bytes seeds(sealed_.stub.seeds.size()), sender_secret(32);
    twin.fill(seeds);
    twin.fill(sender_secret);
    REQUIRE(seeds == sealed_.stub.seeds);
    json.update({{"invitation", rt::format_invitation(secret_of("client"))},
                 {"client", rt::to_hex(signer.key())},
                 {"serial", serial},
                 {"after", after},
                 {"submission", as_json(submission)},
                 {"elements", as_hex(elements)},
                 {"seeds", rt::to_hex(seeds)},
                 {"sender_secret", rt::to_hex(sender_secret)},
                 {"envelope", rt::to_hex(sealed_.envelope)},
                 {"digest", rt::to_hex(sealed_.stub.heading.digest)}});
    for (AgentId server = 0; server < protocol.settings().n; ++server) {
      json["servers"].push_back({{"secret", rt::to_hex(signing_secret(server))},
                                 {"inbox_secret", rt::to_hex(inbox_secret(server))},
                                 {"key", rt::to_hex(keys.servers[server].signing)},
                                 {"inbox", rt::to_hex(keys.servers[server].inbox)},
                                 {"shares", as_hex(envelopes.shares(opened_by(server), server))}});
    }
    const std::string body =
        statement(0, fmt::format(R"("envelopes":[{{"digest":"{}","status":"stored"}}])",
                                 rt::to_hex(sealed_.stub.heading.digest)));
    json["statement"] = {{"body", body}, {"signature", signature(0, body)}};
  }

  /// The pad comes from the servers' shares, and the client takes it off with its seeds.
  void reply(std::uint64_t number, const std::vector<std::int64_t>& integers) {
    const rt::Field& field = envelopes.field();
    const std::uint32_t count = protocol.settings().witnesses();
    std::vector<rt::Vec> shares(count);
    for (AgentId server = 0; server < count; ++server) {
      shares[server] = envelopes.shares_of_pad(opened_by(server), server, number);
    }
    rt::Vec padded = field.vec(integers.size());
    rt::Interpolator(field).interpolate(padded, rt::first_agents(count),
                                        std::vector<rt::View>(shares.begin(), shares.end()),
                                        rt::secret_point);
    field.add(padded, padded, elements_of(integers));
    const auto message = envelopes.unpad(keys, sealed_.stub, number, envelopes.pack(padded));
    json["reply"] = {
        {"number", number}, {"padded", as_hex(padded)}, {"message", as_json(message.value())}};
  }

  void publish(const std::vector<std::int64_t>& integers) {
    const Bytes bytes = envelopes.pack(elements_of(integers));
    json["publication"] = {{"bytes", rt::to_hex(bytes)},
                           {"message", as_json(envelopes.read_publication(bytes).value())}};
  }

  Ordered json;

 private:
  rt::Opened opened_by(AgentId server) const {
    return std::get<rt::Opened>(
        envelopes.inspect(sealed_.envelope, keys.run, server, inbox_secret(server)));
  }

  rt::Vec elements_of(const std::vector<std::int64_t>& integers) const {
    const rt::Field& field = envelopes.field();
    rt::Vec elements = field.zeros(integers.size());
    for (std::size_t index = 0; index < integers.size(); ++index) {
      const Scalar size = field.from(std::abs(integers[index]));
      elements.set(index, integers[index] < 0 ? field.negate(size) : size);
    }
    return elements;
  }

  std::string as_hex(rt::View elements) const { return rt::to_hex(envelopes.pack(elements)); }
  Ordered as_json(const Message& message) const {
    return Ordered::parse(rt::message_to_json(protocol.schema, message));
  }

  rt::Sealed sealed_;
};

}  // namespace

TEST_CASE("the published test vectors are what the code makes") {
  VectorMaker sale(med::sale::program(), "lot-17");
  sale.submit(R"({"amount": 201})", 1, 0);
  sale.reply(1, {402});
  sale.publish({70'000});

  VectorMaker medley(med::medley::program(), "Zürich 2");
  medley.submit(R"({"kind": "Answers", "fields": {"colour": "Blue", "change": -11,
      "who": {"agent_of": 5, "mass": -2.25}, "pair": [1, 2], "marks": [6, 3],
      "code": "18446744073709551620"}})",
                1'700'000'000'001, 1'700'000'000'000);
  medley.reply(3, {1, -11, 2, 6, 3, 0, 9});
  medley.publish({2, 5, -9});

  const Ordered vectors{{"version", 1}, {"runs", {sale.json, medley.json}}};
  const std::string path = source_path("docs/client-vectors.json");
  if (std::getenv("MEDC_REFRESH") != nullptr) std::ofstream(path) << vectors.dump(2) << '\n';
  CHECK(Ordered::diff(Ordered::parse(file_bytes(path)), vectors).dump() == "[]");
}

TEST_CASE("two boxes share no key stream, even if one inbox is the other in disguise") {
  const Cast cast(med::sale::program());
  rt::RunKeys keys = cast.keys;
  keys.servers[1].inbox = keys.servers[0].inbox;
  keys.servers[1].inbox.back() ^= 0x80;  // X25519 ignores this bit.
  rt::Generator random(Cast::secret_of("seeds"));
  const Bytes envelope =
      cast.envelopes.seal(keys, rt::Signer({}), 1, 0, cast.envelopes.encode({0, {{7}}}), random)
          .envelope;
  // Both boxes end with the same seed.
  const auto end_of_box = [&](AgentId server) {
    const rt::EnvelopeLayout& layout = cast.envelopes.layout();
    const std::size_t end = layout.boxes + (server + 1) * layout.box_bytes;
    return rt::to_hex(ByteView(envelope).first(end).last(rt::seed_bytes));
  };
  CHECK(end_of_box(0) != end_of_box(1));
  const auto opened = cast.envelopes.inspect(envelope, keys.run, 1, Cast::inbox_secret(0));
  CHECK_FALSE(std::get<rt::Opened>(opened).seeds.empty());
}

}  // namespace medc::test
