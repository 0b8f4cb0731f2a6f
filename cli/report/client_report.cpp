#include "cli/report/client_report.hpp"

#include <algorithm>
#include <map>

#include "cli/report/wording.hpp"
#include "runtime/io/text/user_text.hpp"

namespace medc::cli {
namespace {

constexpr std::size_t most_client_lines = 10;

/// Nothing stands for the submissions that no turn has read.
using VerdictCounts = std::map<std::optional<rt::Status>, std::uint64_t>;

std::string counts_text(const VerdictCounts& counts) {
  std::vector<std::string> parts;
  for (const auto& [verdict, count] : counts) {
    if (verdict) parts.push_back(fmt::format("{} {}", with_commas(count), name_of(*verdict)));
  }
  if (const auto unread = counts.find(std::nullopt); unread != counts.end()) {
    parts.push_back(with_commas(unread->second) + " never read");
  }
  return parts.empty() ? "none" : fmt::format("{}", fmt::join(parts, ", "));
}

std::string attendance_text(const ClientList& clients, const sim::ClientResults& results) {
  const std::size_t cheaters =
      std::ranges::count_if(clients.cheats, [](const auto& cheat) { return cheat.has_value(); });
  return fmt::format("{} of {} heard{}", with_commas(results.heard),
                     with_commas(clients.names.size()),
                     cheaters == 0 ? "" : fmt::format("; {} corrupt", with_commas(cheaters)));
}

void add_publications(const Schema& schema, const std::vector<Message>& published,
                      std::vector<ClientLine>& lines) {
  // The last are shown, since a later publication usually supersedes an earlier one.
  const std::size_t hidden = published.size() - std::min(published.size(), most_client_lines);
  if (hidden != 0) {
    lines.push_back({"published", fmt::format("{} before these, which --json lists",
                                              counted(hidden, "message"))});
  }
  for (std::size_t i = hidden; i < published.size(); ++i) {
    lines.push_back({"published", message_text(schema, published[i])});
  }
}

std::string replies_text(const Schema& schema, const std::vector<Message>& replies) {
  constexpr std::size_t most_shown = 3;
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < replies.size() && i < most_shown; ++i) {
    parts.push_back(message_text(schema, replies[i]));
  }
  if (replies.size() > most_shown) {
    parts.push_back(fmt::format("and {} more", with_commas(replies.size() - most_shown)));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

/// Of many clients, those whose replies read alike share a line.
void add_replies(const Schema& schema, const ClientList& clients,
                 const std::vector<std::vector<Message>>& replies, std::vector<ClientLine>& lines) {
  struct Alike {
    std::string text;
    std::uint32_t first = 0;
    std::uint64_t count = 0;
  };
  std::uint64_t recipients = replies.size() - std::ranges::count(replies, std::vector<Message>());
  std::vector<Alike> groups;
  std::map<std::string, std::size_t> positions;
  for (std::uint32_t client = 0; client < replies.size(); ++client) {
    if (replies[client].empty()) continue;
    std::string text = replies_text(schema, replies[client]);
    const std::size_t position = recipients <= most_client_lines
                                     ? groups.size()
                                     : positions.try_emplace(text, groups.size()).first->second;
    if (position == groups.size()) groups.push_back({std::move(text), client});
    ++groups[position].count;
  }
  std::ranges::stable_sort(groups, std::greater(), &Alike::count);
  groups.resize(std::min(groups.size(), most_client_lines));
  for (const Alike& group : groups) {
    const std::string to =
        group.count == 1 ? clients.label(group.first) : counted(group.count, "client");
    lines.push_back({"replied", fmt::format("{} to {}", group.text, to)});
    recipients -= group.count;
  }
  if (recipients == 0) return;
  lines.push_back(
      {"replied", fmt::format("to {}, as --json lists", counted(recipients, "more client"))});
}

}  // namespace

std::string ClientList::label(std::uint32_t client) const {
  if (client >= names.size() || names[client].empty()) return fmt::format("client {}", client);
  return fmt::format("client \"{}\"", rt::excerpt(names[client]));
}

std::vector<ClientLine> client_lines(const Schema& schema, const ClientList& clients,
                                     const sim::ClientResults& results) {
  VerdictCounts counts;
  for (const std::optional<rt::Status>& verdict : results.verdicts) ++counts[verdict];
  // A cheater may post more envelopes than the script gives it, so the totals have the last word.
  if (results.counted != 0) counts[rt::Status::counted] = results.counted;
  if (results.ignored != 0) counts[rt::Status::ignored] = results.ignored;
  std::vector<ClientLine> lines{{"clients", attendance_text(clients, results)},
                                {"submissions", counts_text(counts)}};
  add_publications(schema, results.published, lines);
  if (results.published.empty() && !schema.published.empty()) {
    lines.push_back({"published", "nothing"});
  }
  add_replies(schema, clients, results.replies, lines);
  return lines;
}

void add_client_results(JsonObject& report, const Schema& schema, const ClientList& clients,
                        const sim::ClientResults& results) {
  const auto messages_json = [&](const std::vector<Message>& messages) {
    return json_array(messages,
                      [&](const Message& message) { return rt::message_to_json(schema, message); });
  };
  const auto name_json = [](const auto& named) {
    return named ? json_string(name_of(*named)) : "null";
  };
  report.json("published", messages_json(results.published))
      .json("replies", json_array(results.replies, messages_json))
      .json("clients",
            JsonObject().value("counted", results.counted).value("ignored", results.ignored).str())
      .json("statuses", json_array(results.verdicts, name_json));
  if (std::ranges::any_of(clients.cheats, [](const auto& cheat) { return cheat.has_value(); })) {
    report.json("corrupt_clients", json_array(clients.cheats, name_json));
  }
}

std::string verdicts_text(std::span<const sim::Submission> submissions) {
  VerdictCounts counts;
  for (const sim::Submission& submission : submissions) ++counts[submission.verdict];
  return counts_text(counts);
}

}  // namespace medc::cli
