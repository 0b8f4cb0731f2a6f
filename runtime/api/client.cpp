// Implements <medc/client.hpp>.

#include <unistd.h>

#include <atomic>

#include <medc/client.hpp>

#include "runtime/client/reading.hpp"
#include "runtime/client/submitter.hpp"
#include "runtime/host/setup.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/net/roster/invitations.hpp"

namespace medc {
namespace {

SubmissionStatus status_for_application(std::optional<rt::Status> status) {
  using Kind = SubmissionStatus::Kind;
  using rt::Status;
  if (!status) return {Kind::pending, "nothing is known of it yet"};
  constexpr std::pair<Status, Kind> kinds[] = {
      {Status::stored, Kind::stored},     {Status::counted, Kind::counted},
      {Status::ignored, Kind::ignored},   {Status::stale, Kind::stale},
      {Status::too_many, Kind::too_many}, {Status::full, Kind::full},
      {Status::closed, Kind::closed},     {Status::uninvited, Kind::uninvited}};
  SubmissionStatus converted{Kind::refused, std::string(rt::reason_for(*status))};
  for (const auto& pair : kinds) {
    if (pair.first == status) converted.kind = pair.second;
  }
  return converted;
}

/// An application sees a file that is wrong as an `Error` too.
template <class Call>
auto with_setup_errors(const Call& call) {
  try {
    return call();
  } catch (const rt::InputError& error) {
    throw Error(Error::Kind::setup, error.what());
  }
}

}  // namespace

class Client::Session {
 public:
  Session(const Program& program, ClientOptions options)
      : options_(std::move(options)),
        protocol_(rt::protocol_of(program)),
        venue_(protocol_, options_.roster, options_.run_name),
        unwritten_("", venue_.keys.run) {
    rt::check_ca_file(options_.ca_file);
    if (!options_.invitation.empty()) secrets_ = {rt::find_invitation(options_.invitation)};
  }

  SubmissionStatus submit(Message submission, Until until) {
    if (const auto flaw = rt::flaw_in_submission(protocol_, submission)) {
      throw Error(Error::Kind::setup, *flaw);
    }
    const rt::Submitters who{{{""}, {{0, std::move(submission)}}}, secrets_, /*alone=*/true};
    rt::CourierOptions options = waiting();
    options.goal = until == Until::stored ? rt::Goal::stored : rt::Goal::verdict;
    rt::ReceiptBook written(options_.receipt, venue_.keys.run);
    rt::Submitter submitter(venue_, who, options_.receipt.empty() ? unwritten_ : written,
                            std::move(options));
    submitter.run();
    return status_for_application(submitter.outcomes().front());
  }

  Fetched<Message, Message> fetch(bool at_end) {
    const std::optional<rt::Receipt> receipt = own_receipt();
    rt::Courier courier(protocol_, venue_.keys, venue_.urls, waiting());
    const rt::Publications publications = at_end ? courier.await_end() : courier.published();
    Fetched<Message, Message> fetched{rt::read_publications(venue_, publications),
                                      publications.ended, status_for_application({})};
    if (!receipt) return fetched;
    rt::Reading reading = rt::read_answers(
        venue_, *receipt, courier.answers({&receipt->key, 1}, publications.ended).front());
    fetched.status = status_for_application(reading.statuses.back());
    fetched.replies = std::move(reading.replies);
    fetched.unreadable_replies = reading.unreadable;
    return fetched;
  }

  std::atomic<bool> cancelled = false;

 private:
  rt::CourierOptions waiting() {
    rt::CourierOptions options{options_.ca_file};
    // The clock would overflow on `milliseconds::max()`.
    const std::chrono::milliseconds longest = std::chrono::years(100);
    if (options_.timeout) options.timeout = std::min(*options_.timeout, longest);
    if (!options_.timeout) options.patience = std::chrono::minutes(1);
    options.on_warning = options_.on_warning;
    options.cancelled = [this] { return cancelled.load(); };
    return options;
  }

  std::optional<rt::Receipt> own_receipt() {
    if (options_.receipt.empty()) {
      if (unwritten_.size() == 0 || unwritten_[0].sent.empty()) return {};
      return unwritten_[0];
    }
    if (::access(options_.receipt.c_str(), F_OK) != 0) return {};
    const std::deque<rt::Receipt> receipts = rt::load_receipts(options_.receipt, venue_.keys.run);
    for (const rt::Receipt& receipt : receipts) {
      if (secrets_.empty() ? receipts.size() == 1 : receipt.secret == secrets_[0]) return receipt;
    }
    throw Error(Error::Kind::setup, options_.receipt + " is not the receipt of just this client");
  }

  const ClientOptions options_;
  const Protocol protocol_;
  const rt::Venue venue_;
  std::vector<rt::KeyBytes> secrets_;
  rt::ReceiptBook unwritten_;  ///< Stands in for a file, if there is none.
};

Client::Client(const Program& program, ClientOptions options)
    : session_(with_setup_errors(
          [&] { return std::make_unique<Session>(program, std::move(options)); })) {}

Client::Client(Client&&) noexcept = default;
Client& Client::operator=(Client&&) noexcept = default;
Client::~Client() = default;

SubmissionStatus Client::submit(Message submission, Until until) {
  return with_setup_errors([&] { return session_->submit(std::move(submission), until); });
}

Fetched<Message, Message> Client::fetch() {
  return with_setup_errors([&] { return session_->fetch(/*at_end=*/false); });
}

Fetched<Message, Message> Client::fetch_at_end() {
  return with_setup_errors([&] { return session_->fetch(/*at_end=*/true); });
}

void Client::cancel() { session_->cancelled = true; }

}  // namespace medc
