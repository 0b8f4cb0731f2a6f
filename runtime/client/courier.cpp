#include "runtime/client/courier.hpp"

#include <fmt/core.h>

#include <atomic>
#include <utility>

#include "contract/text/characters.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/client/dispatch.hpp"
#include "runtime/client/http.hpp"
#include "runtime/client/inquiry.hpp"
#include "runtime/envelope/envelope.hpp"
#include "runtime/intake/ledger.hpp"

namespace medc::rt {
namespace {

/// A server adds one item to a response that is short of its limit. That may be a client with all
/// its verdicts and as many replies as fill a response, or a publication with its fields spelt out.
std::size_t longest_response(const CircuitHeader& header) {
  const std::size_t verdicts =
      std::size_t{header.n} * (header.submissions_per_client + limits::spare_envelopes);
  return 2 * limits::response_bytes + 128 * limits::items_per_request +
         1024 * (64 + verdicts / 4 + header.publication_width + header.reply_width);
}

}  // namespace

class Courier::Work {
 public:
  Work(const Protocol& protocol, RunKeys keys, std::vector<Url> urls, CourierOptions options)
      : header(protocol.circuit.header),
        layout(header),
        window(envelopes_per_turn(protocol, Capacity())),
        dispatch(header, options.goal, window),
        keys_(std::move(keys)),
        options_(std::move(options)),
        http_(header.n * lanes, options_.ca_file, longest_response(header)) {
    MEDC_ASSERT(urls.size() == header.n);
    servers_.resize(header.n);
    for (AgentId server = 0; server < header.n; ++server) servers_[server].url = urls[server];
  }

  void run_until(const std::function<bool()>& done, bool closing) {
    note_progress();
    while (true) {
      now_ = Clock::now();
      for (const Dispatch::Outcome& outcome : dispatch.advance(down_, closing, now_)) {
        note_progress();
        if (options_.on_outcome) options_.on_outcome(outcome.heading, outcome.status);
      }
      blame(dispatch.liars());
      if (cancelled || (options_.cancelled && options_.cancelled())) {
        throw Error(Error::Kind::cancelled, "the client was cancelled");
      }
      if (done()) return;
      watch_clock();
      for (AgentId server = 0; server < header.n; ++server) start_exchanges(server);
      const patience::Span tick(dispatch.empty() && awaits_end_ ? 50 : 10);
      for (HttpResult& response : http_.wait(tick)) take(response);
    }
  }

  /// Returns once the inquiry is complete or, unless `to_the_end`, the servers have said what they
  /// know now.
  void inquire(Inquiry& inquiry, bool to_the_end, bool awaits_end) {
    inquiry_ = &inquiry;
    awaits_end_ = awaits_end;
    standing_ = inquiry.standing();
    witnessed_.reset();
    for (Server& server : servers_) server.inquiring = {};
    const auto leave = [this] {
      inquiry_ = nullptr;
      awaits_end_ = false;
      awaited_.reset();
    };
    try {
      run_until([&] { return standing_.complete || (!to_the_end && has_heard_enough()); }, false);
    } catch (...) {
      leave();
      throw;
    }
    leave();
  }

  const CircuitHeader& header;
  const EnvelopeLayout layout;
  const std::size_t window;
  Dispatch dispatch;
  bool ended = false;
  std::atomic<bool> cancelled = false;

 private:
  using Clock = std::chrono::steady_clock;
  enum Lane : std::uint8_t { posts, questions, inquiries, lanes };
  struct Server {
    Url url;
    std::array<Query, lanes> queries;  ///< Without their bodies.
    std::string trouble = "no answer yet";
    patience::Backoff retrying;
    patience::Backoff inquiring;
    /// It has refused a post without signing, as it does if the envelopes are of another protocol.
    bool should_name_run = false;
  };

  void start_exchanges(AgentId server) {
    Server& state = servers_[server];
    if (!state.retrying.is_over(now_)) return;
    const auto is_idle = [&](Lane lane) { return http_.is_idle(server * lanes + lane); };
    const auto start = [&](Lane lane, std::optional<Query> query) {
      if (!query) return false;
      http_.start(server * lanes + lane, state.url, query->target(), std::move(query->body));
      state.queries[lane] = {query->route, query->from};
      return true;
    };
    if (is_idle(posts)) {
      const bool naming = std::exchange(state.should_name_run, false);
      start(posts, naming ? Query{} : dispatch.next_post(server, now_));
    }
    if (is_idle(questions)) start(questions, dispatch.next_question(server, now_));
    if (inquiry_ != nullptr && is_idle(inquiries) && state.inquiring.is_over(now_)) {
      awaited_[server] = start(inquiries, inquiry_->next(server));
    }
  }

  void take(const HttpResult& response) {
    now_ = Clock::now();
    const auto server = static_cast<AgentId>(response.lane / lanes);
    const Query& query = servers_[server].queries[response.lane % lanes];
    Statement statement;
    const bool is_signed = read(server, query, response, statement);
    if (response.lane % lanes == questions) {
      dispatch.hear_answers(server, statement, now_);
    } else if (query.route == Route::envelopes) {
      dispatch.hear_post(server, statement, now_);
    } else if (response.lane % lanes == inquiries && is_signed && awaited_[server]) {
      hear_inquiry(server, std::move(statement));
    }
  }

  /// Fills `statement` if the server has signed one for this run, and else notes its trouble.
  bool read(AgentId server, const Query& query, const HttpResult& response, Statement& statement) {
    Server& state = servers_[server];
    std::string trouble = shortened(printable(response.failure), 200);
    if (trouble.empty() && response.signature.empty()) {
      trouble = fmt::format("it answers with HTTP status {}, unsigned", response.status);
      state.should_name_run = query.route == Route::envelopes && response.status / 100 == 4;
    } else if (trouble.empty()) {
      auto found = read_statement(keys_, server, query, response.body, response.signature);
      if (const Doubt* doubt = std::get_if<Doubt>(&found)) {
        trouble = note_doubt(server, *doubt);
      } else {
        statement = std::get<Statement>(std::move(found));
        elsewhere_.reset(server);
        if (query.route == Route::run) return true;  // Its trouble with posts still stands.
      }
    }
    down_[server] = !trouble.empty();
    state.trouble = std::move(trouble);
    if (down_[server]) {
      state.retrying.pause(now_);
    } else {
      state.retrying = {};
    }
    return !down_[server];
  }

  std::string note_doubt(AgentId server, Doubt doubt) {
    if (doubt == Doubt::not_signed) return "its signature does not fit its key in the roster";
    if (doubt == Doubt::malformed) return "it has signed an answer that makes no sense";
    if (elsewhere_.set(server).count() < header.witnesses()) return "it serves another run";
    throw WrongRun(
        "wrong-run: the servers serve another run; check the run's name, the protocol with its "
        "-D settings, and the roster");
  }

  void hear_inquiry(AgentId server, Statement statement) {
    patience::Backoff& pace = servers_[server].inquiring;
    if (!inquiry_->hear(server, std::move(statement))) pace.pause(now_);
    const std::size_t before = std::exchange(standing_, inquiry_->standing()).believed;
    blame(standing_.liars);
    if (standing_.believed == before) return;
    note_progress();
    witnessed_.reset();
    for (AgentId other = 0; other < header.n; ++other) {
      if (!standing_.answered[other]) servers_[other].inquiring = {};
    }
  }

  /// What t + 1 servers signed before the inquiry began, one of any n - t knows. If some server
  /// says more than is believed, the others get a moment to catch up with it.
  bool has_heard_enough() {
    const AgentSet& answered = standing_.answered;
    if (answered.count() < header.witnesses()) return false;
    const bool heard_all =
        answered.count() >= header.n - header.t || (answered | down_).count() == header.n;
    if (heard_all && (standing_.ahead & ~doubted_).none()) return true;
    if (!witnessed_) witnessed_ = now_;
    if (now_ < *witnessed_ + patience::dispute) return false;
    doubted_ |= standing_.ahead;
    return true;
  }

  void note_progress() {
    progressed_ = Clock::now();
    notice_ = patience::notice;
  }

  void watch_clock() {
    if (options_.timeout && now_ >= began_ + *options_.timeout) give_up();
    if (dispatch.empty() && inquiry_ == nullptr) return note_progress();
    if (awaits_end_ && header.n - down_.count() >= header.witnesses()) return note_progress();
    if (!awaits_end_ && options_.patience && now_ >= progressed_ + *options_.patience) give_up();
    if (now_ < progressed_ + notice_) return;
    notice_ *= 2;
    warn("still waiting: " + describe_wait());
  }

  [[noreturn]] void give_up() const {
    throw Error(Error::Kind::timed_out, "timed out: " + describe_wait());
  }

  std::string describe_wait() const {
    std::string text;
    if (const std::optional<std::uint32_t> holders = dispatch.holders_of_oldest()) {
      text = *holders >= header.witnesses()
                 ? fmt::format("{} servers have stored the envelope, but it is not counted yet",
                               *holders)
                 : fmt::format("the envelope is stored by {} of the {} servers that it needs",
                               *holders, header.witnesses());
    } else if (standing_.answered.count() >= header.witnesses()) {
      text = "the run has not ended";
    } else {
      text = fmt::format("fewer than {} servers have answered", header.witnesses());
    }
    for (AgentId server = 0; server < header.n; ++server) {
      if (servers_[server].trouble.empty()) continue;
      text += fmt::format("\n{}: {}", name_of_server(server), servers_[server].trouble);
    }
    return text;
  }

  std::string name_of_server(AgentId server) const {
    return fmt::format("server {} at {}", server, servers_[server].url.text());
  }

  void blame(const AgentSet& liars) {
    for (AgentId server = 0; server < header.n; ++server) {
      if (!liars[server] || blamed_[server]) continue;
      blamed_.set(server);
      warn(name_of_server(server) + " has signed an answer that the others contradict");
    }
  }

  void warn(const std::string& text) const {
    if (options_.on_warning) options_.on_warning(text);
  }

  const RunKeys keys_;
  const CourierOptions options_;
  HttpClient http_;
  std::vector<Server> servers_;
  AgentSet down_;       ///< Their last exchange failed.
  AgentSet elsewhere_;  ///< They have last signed for another run.
  AgentSet blamed_;
  AgentSet doubted_;  ///< They have said more than the others would confirm.

  const patience::Time began_ = Clock::now();
  patience::Time now_ = began_;
  patience::Time progressed_ = began_;
  patience::Span notice_ = patience::notice;

  Inquiry* inquiry_ = nullptr;
  bool awaits_end_ = false;
  Inquiry::Standing standing_;
  AgentSet awaited_;  ///< The exchanges that belong to this inquiry, and not to an earlier one.
  std::optional<patience::Time> witnessed_;  ///< Since when t + 1 servers have had nothing to add.
};

Courier::Courier(const Protocol& protocol, RunKeys keys, std::vector<Url> urls,
                 CourierOptions options)
    : work_(
          std::make_unique<Work>(protocol, std::move(keys), std::move(urls), std::move(options))) {}

Courier::~Courier() = default;

std::size_t Courier::batch_size() const {
  // With room for two batches, the servers take in one while a turn reads the other.
  const std::size_t most = std::min(limits::request_bytes / work_->layout.size, work_->window / 2);
  return std::clamp<std::size_t>(most, 1, limits::items_per_request);
}

void Courier::post(std::vector<Parcel> parcels) {
  for (auto next = parcels.begin(); next != parcels.end();) {
    const auto end = next + std::min<std::ptrdiff_t>(parcels.end() - next,
                                                     static_cast<std::ptrdiff_t>(batch_size()));
    std::vector<Parcel> batch(std::move_iterator(std::exchange(next, end)),
                              std::move_iterator{end});
    work_until([&] { return work_->dispatch.has_room(batch.size()); });
    work_->dispatch.add(std::move(batch), std::chrono::steady_clock::now());
  }
}

void Courier::flush() {
  work_->run_until([this] { return work_->dispatch.empty(); }, /*closing=*/true);
}

void Courier::work_until(const std::function<bool()>& done) {
  work_->run_until(done, /*closing=*/false);
}

Publications Courier::published() {
  PublicationInquiry inquiry(work_->header);
  work_->inquire(inquiry, /*to_the_end=*/false, /*awaits_end=*/false);
  work_->ended |= inquiry.standing().complete;
  return inquiry.result();
}

Publications Courier::await_end() {
  PublicationInquiry inquiry(work_->header);
  work_->inquire(inquiry, /*to_the_end=*/true, /*awaits_end=*/true);
  work_->ended = true;
  return inquiry.result();
}

std::vector<ClientAnswers> Courier::answers(std::span<const ClientKey> clients, bool to_the_end) {
  if (to_the_end && !work_->ended) await_end();
  std::vector<ClientAnswers> all;
  all.reserve(clients.size());
  while (all.size() < clients.size()) {
    const std::size_t count = std::min(clients.size() - all.size(), limits::items_per_request);
    AnswerInquiry inquiry(work_->header, clients.subspan(all.size(), count),
                          work_->layout.element_bytes * work_->header.reply_width);
    work_->inquire(inquiry, to_the_end, /*awaits_end=*/false);
    for (ClientAnswers& one : inquiry.result()) all.push_back(std::move(one));
  }
  return all;
}

void Courier::cancel() { work_->cancelled = true; }

}  // namespace medc::rt
