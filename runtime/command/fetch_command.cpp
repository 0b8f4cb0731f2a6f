// The command `fetch`.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "contract/text/characters.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/client/reading.hpp"
#include "runtime/command/client_console.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/io/value_json.hpp"

namespace medc::rt {
namespace {

class FetchCommand {
 public:
  FetchCommand(const Protocol& protocol, const FetchFlags& flags)
      : flags_(flags),
        venue_(protocol, flags.roster, flags.run_name),
        receipts_(chosen_receipts()),
        courier_(protocol, venue_.keys, venue_.urls,
                 courier_options(flags, std::chrono::minutes(1))) {}

  /// Prints nothing unless all has been fetched.
  void run() {
    const Publications publications =
        flags_.until_end ? courier_.await_end() : courier_.published();
    std::string text =
        fmt::format(R"({{"published": {}, "ended": {})",
                    list_of(read_publications(venue_, publications)), publications.ended);
    const bool many = receipts_.size() > 1;
    if (many) text += R"(, "clients": [)";
    for (const char* gap = ""; !receipts_.empty();) {
      for (const ClientAnswers& answers : next_answers(publications.ended)) {
        const Receipt& receipt = receipts_.front();
        const std::string members = members_for(receipt, answers);
        text += many ? fmt::format(R"({}{{"name": {}, {}}})", std::exchange(gap, ", "),
                                   json_string(receipt.name), members)
                     : fmt::format(", {}", members);
        receipts_.pop_front();
      }
    }
    print_result(escape_controls(text += many ? "]}\n" : "}\n", "\n"));
    if (unreadable_ == 0 || flags_.quiet) return;
    print_remark("warning",
                 fmt::format("{} of the replies can be read only with the receipt of another "
                             "submission under the same key",
                             unreadable_));
  }

 private:
  std::deque<Receipt> chosen_receipts() const {
    if (flags_.receipt.empty()) return {};
    std::deque<Receipt> receipts = load_receipts(flags_.receipt, venue_.keys.run);
    if (flags_.client.empty()) return receipts;
    const auto named = std::ranges::find(receipts, flags_.client, &Receipt::name);
    if (named != receipts.end()) return {*named};
    throw InputError(fmt::format("{}: no client in it is called \"{}\"", flags_.receipt,
                                 excerpt(flags_.client)));
  }

  std::vector<ClientAnswers> next_answers(bool ended) {
    std::vector<ClientKey> keys(std::min(receipts_.size(), limits::items_per_request));
    for (std::size_t index = 0; index < keys.size(); ++index) keys[index] = receipts_[index].key;
    return courier_.answers(keys, ended);
  }

  std::string members_for(const Receipt& receipt, const ClientAnswers& answers) {
    const Reading reading = read_answers(venue_, receipt, answers);
    unreadable_ += reading.unreadable;
    std::vector<std::string_view> names;
    names.reserve(reading.statuses.size());
    for (const std::optional<Status>& status : reading.statuses) names.push_back(name_of(status));
    return fmt::format(
        R"("status": "{}", "statuses": ["{}"], "replies": {}{})", names.back(),
        fmt::join(names, R"(", ")"), list_of(reading.replies),
        reading.unreadable == 0 ? "" : fmt::format(R"(, "unreadable": {})", reading.unreadable));
  }

  std::string list_of(const std::vector<Message>& messages) const {
    std::vector<std::string> items;
    items.reserve(messages.size());
    for (const Message& message : messages) {
      items.push_back(message_to_json(venue_.protocol.schema, message));
    }
    return fmt::format("[{}]", fmt::join(items, ", "));
  }

  const FetchFlags& flags_;
  const Venue venue_;
  std::deque<Receipt> receipts_;
  Courier courier_;
  std::size_t unreadable_ = 0;
};

}  // namespace

int run_client_command(const Protocol& protocol, const FetchFlags& flags) {
  return run_reporting_failure([&] {
    FetchCommand(protocol, flags).run();
    return 0;
  });
}

}  // namespace medc::rt
