#include <doctest/doctest.h>

#include "tests/net/party.hpp"

namespace medc::test {
namespace {

/// Joins the runs of one process by function calls.
class Switchboard {
 public:
  Options options(std::uint32_t agent) {
    return {.run_name = "test",
            .transport = std::make_shared<Line>(*this, agent),
            .self = agent,
            .spill = spill_.path(""),
            .timing = {.linger = std::chrono::minutes(10)}};
  }

  /// Replaces the channel, and loses whatever the two have not read of it.
  void reconnect(std::uint32_t a, std::uint32_t b) {
    const std::lock_guard lock(mutex_);
    if (a == b || events_[a] == nullptr || events_[b] == nullptr) return;
    current_[a][b] = current_[b][a] = ++channels_;
    events_[a]->opened(b, std::make_shared<End>(*this, a, b, channels_));
    events_[b]->opened(a, std::make_shared<End>(*this, b, a, channels_));
  }

 private:
  struct End final : Channel {
    End(Switchboard& board, std::uint32_t from, std::uint32_t to, int id)
        : board(board), from(from), to(to), id(id) {}

    void send(std::span<const std::uint8_t> bytes) override {
      const std::lock_guard lock(board.mutex_);
      if (reaches()) board.events_[to]->received(from, bytes);
    }
    void close() noexcept override {
      const std::lock_guard lock(board.mutex_);
      if (reaches()) board.events_[to]->closed(from);
    }
    bool reaches() const { return board.current_[from][to] == id && board.events_[to] != nullptr; }

    Switchboard& board;
    std::uint32_t from;
    std::uint32_t to;
    int id;
  };

  struct Line final : Transport {
    Line(Switchboard& board, std::uint32_t agent) : board(board), agent(agent) {}

    void start(TransportEvents& events) override {
      board.plug(agent, &events);
      for (std::uint32_t peer = 0; peer < Tally::n; ++peer) board.reconnect(agent, peer);
    }
    void stop() noexcept override { board.plug(agent, nullptr); }

    Switchboard& board;
    std::uint32_t agent;
  };

  void plug(std::uint32_t agent, TransportEvents* events) {
    const std::lock_guard lock(mutex_);
    events_[agent] = events;
  }

  Shell spill_;
  std::mutex mutex_;
  std::array<TransportEvents*, Tally::n> events_{};
  std::array<std::array<int, Tally::n>, Tally::n> current_{};
  int channels_ = 0;
};

}  // namespace

TEST_CASE("an application's own channels carry a run, however often they break") {
  const Tally tally({.goal = 15, .repeats = 3, .work = 2000});
  Switchboard board;
  std::deque<Run> runs;
  for (std::uint32_t agent = 0; agent < Tally::n; ++agent) {
    runs.emplace_back(tally.program(), number(Party::inputs[agent]), board.options(agent));
  }
  // The breaks grow rarer, so that a machine of any speed gets through.
  for (std::uint32_t i = 0; !runs[0].wait_for(std::chrono::milliseconds(1 + i / 100)); ++i) {
    board.reconnect(i % Tally::n, i / Tally::n % Tally::n);
  }
  check_outputs(runs, tally.total_of(Party::inputs));
}

TEST_CASE("two groups on channels of their own may share a run's name and a spill folder") {
  const Tally tally;
  std::array<Switchboard, 2> boards;
  std::deque<Run> runs;
  for (std::uint32_t agent = 0; agent < Tally::n; ++agent) {
    for (Switchboard& board : boards) {
      Options options = board.options(agent);
      options.timeout = std::chrono::minutes(1);
      options.spill = boards[0].options(agent).spill;
      runs.emplace_back(tally.program(), number(Party::inputs[agent]), options);
    }
  }
  check_outputs(runs, tally.total_of(Party::inputs));
}

}  // namespace medc::test
