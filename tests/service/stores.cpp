// A store gives back what was committed, and refuses a file that is not what it should be.

#include <doctest/doctest.h>
#include <sys/stat.h>

#include <medc/error.hpp>

#include "tests/service/support/counter.hpp"
#include "tests/support/shell.hpp"

namespace medc::test {
namespace {

using namespace rt;

TEST_CASE("a store that is opened again has all that was committed, and nothing twice") {
  const Shell folder;
  Counter counter;
  const auto open = [&] {
    return ClientStore(folder.path("store"), counter.envelopes, counter.keys.run, 0);
  };
  const Sealed sealed = counter.seal(0, 1), lost = counter.seal(1, 1);
  const Heading& heading = sealed.stub.heading;
  const Opened opened = std::get<Opened>(counter.envelopes.inspect(
      sealed.envelope, counter.keys.run, 0, counter.credentials.inbox_secret));
  const Answers first{{{heading, Status::counted, 0, 1}}, {{heading, 1, {5}}}, {{6}}};
  {
    ClientStore store = open();
    store.put({heading, sealed.envelope, {}});
    store.put(opened);
    store.put({heading, sealed.envelope, {}});
    CHECK(store.claim(Bytes{1}));
    store.record(first);
    store.commit();
    store.put({lost.stub.heading, lost.envelope, {}});
  }
  ClientStore store = open();
  CHECK(!store.claim(Bytes{2}));
  CHECK(store.claim(Bytes{1}));
  CHECK(store.size() == 1);
  CHECK(store.get(heading.digest).seeds == opened.seeds);
  CHECK(!store.has(lost.stub.heading.digest));
  store.record(first);
  store.record({{}, {{heading, 2, {7}}}, {}, true});
  CHECK(store.record_of(heading.client).decisions.size() == 1);
  CHECK(store.record_of(heading.client).replies ==
        std::vector<Reply>{{heading, 1, {5}}, {heading, 2, {7}}});
  CHECK(store.record_of(lost.stub.heading.client).decisions.empty());
  CHECK(store.tally().published == 1);
  CHECK(store.tally().counted == 1);
  CHECK(store.tally().ended);

  struct stat status {};
  REQUIRE(::stat(folder.path("store").c_str(), &status) == 0);
  CHECK((status.st_mode & 077) == 0);
}

TEST_CASE("a store of another run or version, or a damaged one, is refused by name") {
  const Shell folder;
  Counter counter;
  const std::string path = folder.path("store");
  const Sealed sealed = counter.seal(0, 1);
  const auto refusal = [&](const Digest& run, AgentId self) -> std::string {
    try {
      ClientStore store(path, counter.envelopes, run, self);
      store.put({sealed.stub.heading, sealed.envelope, {}});
      store.commit();
      store.at(1);
      return "none";
    } catch (const Error& error) {
      return std::string(error.what()).substr(path.size());
    }
  };
  CHECK(refusal(counter.keys.run, 0) == "none");
  CHECK(refusal(Digest{}, 0) == ": this store is for another run or agent");
  CHECK(refusal(counter.keys.run, 1) == ": this store is for another run or agent");

  std::string bytes = folder.read("store");
  bytes[bytes.find(text_of(sealed.envelope)) + EnvelopeLayout::masked] ^= 1;
  folder.write("store", bytes);
  CHECK(refusal(counter.keys.run, 0) == ": an envelope in the store is damaged");
  Database(path).run("PRAGMA user_version = 2");
  CHECK(refusal(counter.keys.run, 0) == ": a later release of medc wrote this store");
  folder.write("store", std::string(1000, 'x'));
  CHECK(refusal(counter.keys.run, 0) == ": file is not a database");
}

TEST_CASE("the index finds each of many keys, and no other") {
  KeyIndex index(secret_number(0));
  constexpr std::uint32_t count = 20'000;
  for (std::uint32_t number = 0; number < count; ++number) index.add(secret_number(number), number);
  index.renumber(secret_number(9), 9, count + 9);
  std::uint32_t right = 0;
  for (std::uint32_t number = 0; number < 2 * count; ++number) {
    const auto found = index.find(secret_number(number),
                                  [&](std::uint32_t held) { return held % count == number; });
    right += number < count ? found == (number == 9 ? count + 9 : number) : !found;
  }
  CHECK(right == 2 * count);
}

}  // namespace
}  // namespace medc::test
