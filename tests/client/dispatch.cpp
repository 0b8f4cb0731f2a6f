// Plays a dispatch against model servers, on a clock of its own.

#include "runtime/client/dispatch.hpp"

#include <doctest/doctest.h>

#include <cstring>
#include <map>
#include <set>

#include "runtime/wire/codec.hpp"

namespace medc::test {
namespace {

enum class Manner { honest, dead, hanging, slow, lying, busy_at_first, forgetful };

/// An envelope here is just its client's key, which is its digest too.
class Rehearsal {
 public:
  static constexpr std::uint32_t batch = 50, window = 200;
  struct Server {
    Manner manner = Manner::honest;
    std::vector<std::uint32_t> stored;
    std::size_t looked_up = 0;
    /// By tick, the exchanges that will end.
    std::multimap<int, std::function<void()>> due;
    bool posting = false;
    bool asking = false;
  };

  /// Returns how many ticks of 10 ms it took.
  int deliver(std::uint32_t count, rt::Goal goal = rt::Goal::verdict) {
    rt::Dispatch dispatch({5, 1, 1}, goal, window);
    for (std::uint32_t added = 0; (added < count || !dispatch.empty()) && tick_ < 10'000; ++tick_) {
      for (; added < count && dispatch.has_room(batch); added += batch) {
        dispatch.add(parcels_from(added), now());
      }
      AgentSet down;
      for (AgentId id = 0; id < servers.size(); ++id) {
        down[id] = servers[id].manner == Manner::dead;
        if (!down[id]) serve(dispatch, id);
      }
      for (const auto& outcome : dispatch.advance(down, added >= count, now())) {
        CHECK(number_of(outcome.heading.client) == outcomes.size());
        outcomes.push_back(outcome.status);
      }
    }
    liars = dispatch.liars();
    return tick_;
  }

  std::size_t total(rt::Status status) const { return std::ranges::count(outcomes, status); }

  std::array<Server, 5> servers;
  std::vector<rt::Status> outcomes;
  AgentSet liars;

 private:
  rt::patience::Time now() const { return rt::patience::Time() + rt::patience::Span(10 * tick_); }
  static std::uint32_t number_of(const rt::ClientKey& key) { return key[0] + 256 * key[1]; }

  static std::vector<rt::Parcel> parcels_from(std::uint32_t number) {
    std::vector<rt::Parcel> parcels(batch);
    for (rt::Parcel& parcel : parcels) {
      std::memcpy(parcel.heading.client.data(), &number, sizeof number);
      parcel.heading.digest = parcel.heading.client;
      rt::append(parcel.envelope, parcel.heading.client);
      ++number;
    }
    return parcels;
  }

  void serve(rt::Dispatch& dispatch, AgentId id) {
    Server& server = servers[id];
    while (auto ended = server.due.extract(tick_)) ended.mapped()();
    const int end = tick_ + (server.manner == Manner::hanging ? 100'000
                             : server.manner == Manner::slow  ? 90
                             : server.manner == Manner::lying ? 1
                                                              : 2);
    if (const auto post = server.posting ? std::nullopt : dispatch.next_post(id, now())) {
      server.posting = true;
      server.due.emplace(end, [&, id, post] {
        server.posting = false;
        dispatch.hear_post(id, take(server, post->body), now());
      });
    }
    if (const auto question = server.asking ? std::nullopt : dispatch.next_question(id, now())) {
      server.asking = true;
      server.due.emplace(end, [&, id, question] {
        server.asking = false;
        dispatch.hear_answers(id, look_up(server, question->body), now());
      });
    }
  }

  rt::Statement take(Server& server, ByteView body) {
    rt::Statement statement;
    for (rt::Reader reader(body); !reader.finished();) {
      const auto key = rt::read_raw<rt::ClientKey>(reader);
      rt::Status status = server.manner == Manner::lying ? rt::Status::closed : rt::Status::stored;
      if (server.manner == Manner::busy_at_first && tick_ < 100) status = rt::Status::busy;
      statement.envelopes.push_back({key, status});
      if (status != rt::Status::stored || (server.manner == Manner::forgetful && tick_ < 100)) {
        continue;
      }
      server.stored.push_back(number_of(key));
      counted_at_.try_emplace(number_of(key), tick_ + 20);
    }
    return statement;
  }

  rt::Statement look_up(Server& server, ByteView body) {
    rt::Statement statement;
    for (rt::Reader reader(body); !reader.finished(); ++server.looked_up) {
      const auto key = rt::read_raw<rt::ClientKey>(reader);
      const auto counted = counted_at_.find(number_of(key));
      std::vector<rt::Verdict> verdicts;
      if (server.manner == Manner::lying) {
        verdicts.push_back({key, 1, rt::Status::ignored});
      } else if (counted != counted_at_.end() && counted->second <= tick_) {
        verdicts.push_back({key, 1, rt::Status::counted});
      }
      statement.clients.push_back({key, verdicts, {}});
    }
    return statement;
  }

  int tick_ = 0;
  std::map<std::uint32_t, int> counted_at_;
};

}  // namespace

TEST_CASE("all servers get the same order, and about t + 1 are asked for each verdict") {
  Rehearsal rehearsal;
  rehearsal.deliver(1000);
  CHECK(rehearsal.total(rt::Status::counted) == 1000);
  std::size_t looked_up = 0;
  for (const Rehearsal::Server& server : rehearsal.servers) {
    CHECK(server.stored.size() == 1000);
    CHECK(std::ranges::is_sorted(server.stored));
    looked_up += server.looked_up;
  }
  CHECK(looked_up < 2500);
}

TEST_CASE(
    "one server that is dead, hangs, dawdles or lies neither fools a client nor holds it up") {
  const int usual = Rehearsal().deliver(2000);
  for (const Manner manner : {Manner::dead, Manner::hanging, Manner::slow, Manner::lying}) {
    Rehearsal rehearsal;
    rehearsal.servers[0].manner = manner;
    CHECK(rehearsal.deliver(2000) < usual * 3 / 2);
    CHECK(rehearsal.total(rt::Status::counted) == 2000);
    CHECK(rehearsal.liars == AgentSet(manner == Manner::lying ? 1 : 0));
  }
}

TEST_CASE("a slower server still gets an envelope that t + 1 have stored") {
  Rehearsal rehearsal;
  rehearsal.servers[3].manner = Manner::slow;
  rehearsal.deliver(Rehearsal::batch, rt::Goal::stored);
  CHECK(rehearsal.total(rt::Status::stored) == Rehearsal::batch);
  CHECK(rehearsal.servers[3].stored.size() == Rehearsal::batch);
}

TEST_CASE("envelopes are sent again to servers that were busy, or have lost them") {
  for (const Manner manner : {Manner::busy_at_first, Manner::forgetful}) {
    Rehearsal rehearsal;
    for (Rehearsal::Server& server : rehearsal.servers) server.manner = manner;
    rehearsal.deliver(400);
    CHECK(rehearsal.total(rt::Status::counted) == 400);
    CHECK(std::ranges::is_sorted(rehearsal.servers[0].stored));
  }
}

}  // namespace medc::test
