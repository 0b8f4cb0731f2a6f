#include "runtime/io/client_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "runtime/io/parameter_files.hpp"
#include "runtime/io/records/submissions.hpp"
#include "runtime/io/text/spelling.hpp"
#include "runtime/io/text/user_text.hpp"

namespace medc::rt {
namespace {

SubmissionForm form_for(const Protocol& protocol, const std::string& name, std::uint64_t records) {
  if (protocol.schema.submissions.empty()) {
    throw InputError(fmt::format("{}: {} has no clients, since it declares no submission", name,
                                 excerpt(protocol.settings().name)));
  }
  // The bounds on a file's size are multiples of this number, and must not overflow.
  constexpr std::uint64_t most_records = std::uint64_t{1} << 28;
  return {protocol, std::min(records, most_records)};
}

SubmissionForm form_for_clients(const Protocol& protocol, const std::string& name) {
  const Settings& settings = protocol.settings();
  return form_for(protocol, name,
                  std::uint64_t{settings.clients} * settings.submissions_per_client);
}

void read_submissions(const SubmissionForm& form, UserFile file, const SubmissionSink& sink,
                      std::vector<std::string>* notes) {
  const std::vector<std::string> more = file.is_json()
                                            ? json_submissions(form, file.text, file.name, sink)
                                            : table_submissions(form, file.text, file.name, sink);
  if (notes != nullptr) notes->insert(notes->end(), more.begin(), more.end());
}

/// Numbers the clients of a file, and keeps them within the protocol's header.
class ClientRoll {
 public:
  ClientRoll(const Settings& settings, std::vector<std::string>& names)
      : settings_(settings), names_(names) {}

  /// The client of the next submission. Throws Mismatch.
  std::uint32_t enter(std::string_view name) {
    const auto next = static_cast<std::uint32_t>(names_.size());
    const std::uint32_t client = name.empty() ? next : number_of(name, next);
    if (client == settings_.clients) {
      throw Mismatch{fmt::format("there are too many clients, since {} has 'clients = {}'",
                                 excerpt(settings_.name), settings_.clients)};
    }
    if (client == next) {
      names_.emplace_back(name);
      submitted_.push_back(0);
    }
    if (++submitted_[client] <= settings_.submissions_per_client) return client;
    throw Mismatch{
        fmt::format("the client \"{}\" submits too often, since {} has 'submissions = {}'",
                    excerpt(name), excerpt(settings_.name), settings_.submissions_per_client)};
  }

  bool has_names() const { return !numbers_.empty(); }

 private:
  std::uint32_t number_of(std::string_view name, std::uint32_t next) {
    std::string spelt = with_joined_accents(name);
    if (settings_.submissions_per_client == 1) {
      return numbers_.try_emplace(std::move(spelt), next).first->second;
    }
    // A correction that is taken for another client's submission would spoil a total.
    const std::uint32_t client = numbers_.try_emplace(rough_spelling(spelt), next).first->second;
    if (client == next || with_joined_accents(names_[client]) == spelt) return client;
    throw Mismatch{fmt::format(
        "the client \"{}\" may or may not be the earlier \"{}\"; write them alike, or make them "
        "differ by more than case, spaces and a full stop",
        excerpt(name), excerpt(names_[client]))};
  }

  const Settings& settings_;
  std::vector<std::string>& names_;
  std::unordered_map<std::string, std::uint32_t> numbers_;
  std::vector<std::uint32_t> submitted_;
};

}  // namespace

ClientScript read_clients(const Protocol& protocol, const std::string& path,
                          std::vector<std::string>* notes) {
  const std::size_t most_bytes = form_for_clients(protocol, path).bounds.file_bytes();
  return parse_clients(protocol, read_text(path, most_bytes), path, notes);
}

ClientScript parse_clients(const Protocol& protocol, std::string_view text, const std::string& name,
                           std::vector<std::string>* notes) {
  const SubmissionForm form = form_for_clients(protocol, name);
  ClientScript script;
  ClientRoll roll(protocol.settings(), script.names);
  std::size_t taken = 0;
  read_submissions(
      form, {name, text},
      {[&](std::string_view client) {
         script.submissions.push_back({roll.enter(client), {}});
       },
       [&](Message submission) { script.submissions[taken++].submission = std::move(submission); }},
      notes);
  if (notes == nullptr) return script;
  if (taken == 0) notes->push_back(name + " holds no submission");
  if (taken > 1 && protocol.settings().submissions_per_client > 1 && !roll.has_names()) {
    notes->push_back(fmt::format(
        "{}: each submission is taken to come from another client; to let one submit again, name "
        "it under '{}'",
        name, form.client_title));
  }
  return script;
}

Message read_submission(const Protocol& protocol, const std::string& path,
                        std::vector<std::string>* notes) {
  const SubmissionForm form = form_for(protocol, path, 1);
  const std::string text = read_text(path, form.bounds.file_bytes());
  std::size_t records = 0;
  const auto count = [&](std::string_view /*client*/) {
    if (++records == 1) return;
    throw Mismatch{"this is a second submission, but --input takes just one; --clients takes many"};
  };
  Message only;
  read_submissions(form, {path, text},
                   {count, [&](Message submission) { only = std::move(submission); }}, notes);
  if (records == 0) throw InputError(path + ": it holds no submission");
  return only;
}

}  // namespace medc::rt
