#pragma once

// A client of one run: it submits, and may come back for answers. It believes only what t + 1
// servers have signed. It never exits, prints or touches a signal handler. The generated library of
// a protocol with clients wraps this in its own types.

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <medc/run.hpp>

namespace medc {

struct ClientOptions {
  std::string roster{};    ///< The path of the roster.
  std::string run_name{};  ///< As the servers were given it.
  /// The invitation, a link that ends in it, or the path of a file. An open run needs none.
  std::string invitation{};
  /// The path of the receipt. Without one, only this object can read the replies.
  std::string receipt{};
  std::string ca_file{};  ///< The certificates to trust for https, in place of the system's.
  /// For each call. By default it is a minute in which nothing new is learnt, but the wait for the
  /// end of a run has no limit.
  std::optional<std::chrono::milliseconds> timeout{};
  /// Gets a text for a person about a server that lies, or about a long wait.
  std::function<void(const std::string&)> on_warning{};
};

/// What has become of a submission.
struct SubmissionStatus {
  enum class Kind {
    pending,    ///< Nothing is known yet.
    stored,     ///< An honest server has it. That is no promise that it will be counted.
    counted,    ///< The mediator has read it.
    ignored,    ///< It is no value of its type.
    stale,      ///< A later submission of this client has been read.
    too_many,   ///< The client has used up its submissions.
    full,       ///< The run has all its clients.
    closed,     ///< The run ended without reading it.
    uninvited,  ///< The key is not on the servers' list.
    refused,    ///< For another cause, which `reason` gives.
  };
  Kind kind = Kind::pending;
  std::string reason{};  ///< One line for a person.

  bool counted() const { return kind == Kind::counted; }
};

template <class Publication, class Reply>
struct Fetched {
  std::vector<Publication> published{};
  bool ended = false;         ///< The run has ended, and these lists are complete.
  SubmissionStatus status{};  ///< Of the last submission.
  std::vector<Reply> replies{};
  /// Further replies, which only the receipt of another submission under this key can read.
  std::uint32_t unreadable_replies = 0;
};

/// Calls block, and throw `Error`. One thread at a time may make them, but any may call `cancel`.
class Client {
 public:
  enum class Until { stored, counted };

  /// Reads the roster and the invitation, and sends nothing.
  Client(const Program& program, ClientOptions options);
  Client(Client&&) noexcept;
  Client& operator=(Client&&) noexcept;
  ~Client();

  /// A refusal is a status, and no exception. After a timeout the submission may still be counted,
  /// and submitting the same value again goes on with the same envelope.
  SubmissionStatus submit(Message submission, Until until = Until::counted);
  /// What there is so far.
  Fetched<Message, Message> fetch();
  /// All that there will ever be.
  Fetched<Message, Message> fetch_at_end();
  /// Makes the present call throw, and every later one.
  void cancel();

 private:
  class Session;
  std::unique_ptr<Session> session_;
};

}  // namespace medc
