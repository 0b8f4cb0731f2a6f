// The command `submit`.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "contract/text/characters.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/client/submitter.hpp"
#include "runtime/command/client_console.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/net/roster/invitations.hpp"
#include "runtime/net/roster/invite.hpp"

namespace medc::rt {
namespace {

using SubmissionOutcomes = std::vector<std::optional<Status>>;

bool is_success(std::optional<Status> status) {
  return status == Status::counted || status == Status::stored;
}

class SubmitCommand {
 public:
  SubmitCommand(const Protocol& protocol, const SubmitFlags& flags)
      : flags_(flags), venue_(protocol, flags.roster, flags.run_name), who_(read_submitters()) {}

  int run() {
    // A turn that reads thousands of submissions may take minutes.
    CourierOptions options = courier_options(flags_, std::chrono::minutes(who_.alone ? 1 : 10));
    options.goal = flags_.no_wait ? Goal::stored : Goal::verdict;
    if (flags_.receipt.empty() && !venue_.protocol.schema.replies.empty()) {
      note("without --receipt, nobody can read the replies to this submission");
    }
    ReceiptBook book(flags_.receipt, venue_.keys.run);
    Submitter submitter(venue_, who_, book, std::move(options));
    try {
      submitter.run();
    } catch (const WrongRun&) {
      if (who_.alone && flags_.json) report_one(Status::wrong_run);
      throw;
    } catch (const Error& error) {
      if (error.kind() != Error::Kind::timed_out) throw;
      report(submitter.outcomes());
      throw Error(
          error.kind(),
          fmt::format("{}\nit may still be counted{}", error.what(),
                      flags_.receipt.empty() ? "" : "; the same command again goes on from here"));
    }
    if (submitter.repeated() > 0) {
      note("this went on with the envelopes of an earlier try, so nothing is counted twice");
    }
    report(submitter.outcomes());
    return std::ranges::all_of(submitter.outcomes(), is_success) ? 0 : 1;
  }

 private:
  Submitters read_submitters() const {
    std::vector<std::string> notes;
    Submitters who;
    who.alone = flags_.clients.empty();
    if (who.alone) {
      who.script = {{""}, {{0, read_submission(venue_.protocol, flags_.input, &notes)}}};
      if (!flags_.invitation.empty()) who.secrets = {find_invitation(flags_.invitation)};
    } else {
      who.script = read_clients(venue_.protocol, flags_.clients, &notes);
      if (!flags_.invitations.empty()) {
        who.secrets = read_invitations(flags_.invitations, who.script.names);
      }
    }
    for (const std::string& text : notes) note(text);
    return who;
  }

  void note(std::string_view text) const {
    if (!flags_.quiet) print_remark("note", text);
  }

  void report(const SubmissionOutcomes& outcomes) const {
    if (who_.alone) return report_one(outcomes.front());
    report_many(outcomes);
  }

  void report_one(std::optional<Status> status) const {
    if (flags_.json) {
      print_result(fmt::format("{{\"status\": \"{}\", \"reason\": {}}}\n", name_of(status),
                               json_string(status ? reason_for(*status) : "it timed out")));
    } else if (is_success(status)) {
      print_result(fmt::format("{}: {}\n", name_of(status), reason_for(*status)));
    }
    if (status && !is_success(status) && status != Status::wrong_run) {
      print_remark("error", explain(*status));
    }
  }

  void report_many(const SubmissionOutcomes& outcomes) const {
    std::map<std::optional<Status>, std::size_t> totals;
    std::vector<std::string> failures;
    for (std::size_t row = 0; row < outcomes.size(); ++row) {
      const std::optional<Status> status = outcomes[row];
      const std::size_t count = ++totals[status];
      if (!status || is_success(status)) continue;
      const std::string& name = who_.script.names[who_.script.submissions[row].client];
      if (flags_.json) {
        failures.push_back(fmt::format(R"({{"submission": {}, "client": {}, "status": "{}"}})",
                                       row + 1, json_string(name), name_of(status)));
      }
      if (count > limits::listed_names) continue;
      print_remark("error",
                   fmt::format("submission {}{}{}: {}", row + 1, name.empty() ? "" : ", of ",
                               excerpt(name), explain(*status)));
    }
    totals.try_emplace(flags_.no_wait ? Status::stored : Status::counted);
    std::vector<std::string> parts;
    parts.reserve(totals.size());
    for (const auto& total : totals) {
      parts.push_back(flags_.json ? fmt::format(R"("{}": {})", name_of(total.first), total.second)
                                  : fmt::format("{} {}", total.second, name_of(total.first)));
    }
    print_result(
        flags_.json
            ? fmt::format("{{\"submissions\": {}, \"clients\": {}, {}, \"failures\": [{}]}}\n",
                          outcomes.size(), who_.script.names.size(), fmt::join(parts, ", "),
                          fmt::join(failures, ", "))
            : fmt::format("{} submission{}: {}\n", outcomes.size(), outcomes.size() == 1 ? "" : "s",
                          fmt::join(parts, ", ")));
  }

  std::string explain(Status status) const {
    const char* advice = "";
    if (status == Status::stale) advice = "; is this machine's clock behind?";
    if (status == Status::uninvited && who_.secrets.empty()) {
      advice = who_.alone ? "; give --invitation" : "; give --invitations";
    }
    return fmt::format("{}: {}{}", name_of(status), reason_for(status), advice);
  }

  const SubmitFlags& flags_;
  const Venue venue_;
  const Submitters who_;
};

}  // namespace

int run_client_command(const Protocol& protocol, const SubmitFlags& flags) {
  return run_reporting_failure([&] { return SubmitCommand(protocol, flags).run(); });
}

}  // namespace medc::rt
