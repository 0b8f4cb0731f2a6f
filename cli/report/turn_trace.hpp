#pragma once

// `medc run --trace`: each turn of a run with the trusted mediator, with what its actor read, what
// it changed in its state, and what it sent.

#include <string>
#include <vector>

#include "cli/report/client_report.hpp"
#include "cli/report/remarks.hpp"
#include "sim/model/scenario.hpp"

namespace medc::cli {

class TurnTracer final : public RemarkPrinter {
 public:
  /// It prints each turn as it ends, or with `as_json` keeps them all for `json`.
  TurnTracer(const ir::Program& program, const sim::Executable& executable, const AgentSet& corrupt,
             const ClientList& clients, bool as_json);

  bool wants_changes() const override { return true; }
  void turn_taken(const sim::Turn& turn) override;
  std::string json() const { return json_array(turns_); }

 private:
  std::string message_text(const Message& message, const std::vector<TypeId>& kinds) const;
  /// How many of so many submissions or replies get a line each.
  std::size_t listed(std::size_t count) const;
  void add_submissions(const sim::Turn& turn, std::vector<std::string>& lines) const;
  void add_notices(const sim::Turn& turn, std::vector<std::string>& lines) const;
  std::vector<std::string> arrivals(const sim::Turn& turn) const;
  std::vector<std::string> effects(const sim::Turn& turn) const;

  const backend::NativeCode& code_;
  const ClientList& clients_;
  bool as_json_;
  std::size_t mediator_turns_ = 0;
  std::vector<std::string> turns_;
};

}  // namespace medc::cli
