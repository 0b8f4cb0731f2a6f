#pragma once

// Fetching from all servers, with no I/O or clock: what to ask each one next, and what to believe.

#include <optional>
#include <span>

#include "runtime/client/testimony.hpp"

namespace medc::rt {

class Inquiry {
 public:
  struct Standing {
    bool complete = false;     ///< Nothing more will ever be believed.
    std::size_t believed = 0;  ///< Grows with what is believed.
    AgentSet answered;         ///< The servers that have nothing more to give for now.
    AgentSet ahead;            ///< Those that have said more than is believed.
    AgentSet liars;
  };

  virtual ~Inquiry() = default;
  /// Nothing while the server is too far ahead of the others.
  virtual std::optional<Query> next(AgentId server) = 0;
  /// Takes the answer to the server's last query. Returns whether that helped, so that the server
  /// may be asked again at once.
  virtual bool hear(AgentId server, Statement statement) = 0;
  virtual Standing standing() const = 0;
};

class PublicationInquiry final : public Inquiry {
 public:
  explicit PublicationInquiry(const Thresholds& thresholds)
      : thresholds_(thresholds), list_(thresholds) {}

  std::optional<Query> next(AgentId server) override;
  bool hear(AgentId server, Statement statement) override;
  Standing standing() const override;
  Publications result() const { return {list_.believed(), standing().complete}; }

 private:
  Thresholds thresholds_;
  Testimony<Bytes> list_;
};

class AnswerInquiry final : public Inquiry {
 public:
  /// For no more clients than one request may name. `reply_bytes` is the size of a padded reply.
  AnswerInquiry(const Thresholds& thresholds, std::span<const ClientKey> clients,
                std::size_t reply_bytes);

  std::optional<Query> next(AgentId server) override;
  bool hear(AgentId server, Statement statement) override;
  Standing standing() const override;
  std::vector<ClientAnswers> result() const;

 private:
  struct Case {
    ClientKey key;
    Testimony<PaddedReply> replies;
    std::vector<std::vector<Verdict>> said;  ///< By server. Each is sorted, like `verdicts`.
    std::vector<Verdict> verdicts = {};
    bool complete = false;
  };
  struct Asking {
    std::vector<std::size_t> cases;  ///< Those of the last query.
    std::size_t resume = 0;          ///< Where the next goes on, if that was cut short.
  };

  void weigh(Case& known, AgentId server, Statement::Client client, bool ended);

  Thresholds thresholds_;
  std::size_t reply_bytes_;
  std::vector<Case> cases_;
  std::vector<Asking> asking_;
};

}  // namespace medc::rt
