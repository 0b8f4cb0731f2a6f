#pragma once

// A file of submissions, one in each row or JSON object. Every function throws InputError.

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include <medc/value.hpp>

#include "contract/protocol.hpp"
#include "runtime/io/values/record_bounds.hpp"

namespace medc::rt {

/// What a file of a protocol's submissions may hold.
struct SubmissionForm {
  SubmissionForm(const Protocol& protocol, std::size_t most_records);

  /// Whether some kind has a member of this name, which its column or key then means.
  bool has_member(std::string_view name) const;
  /// The position of the kind that `text` names. Throws Mismatch.
  std::size_t kind_named(std::string_view text) const;
  /// Why a record of this kind may have no value for a member of the other.
  std::string foreign_member(std::size_t own, std::size_t other) const;

  /// Readers know the inputs of groups, so this has a group for each kind.
  Protocol as_inputs;
  std::vector<std::string> kinds;
  RecordBounds bounds;
  // The columns or keys that are no part of a submission. They give way to a member's name.
  std::string client_title = "client";
  std::string kind_title = "kind";
};

/// All records are counted before any is read, so that too many are refused early.
struct SubmissionSink {
  /// Takes a record's client, which is empty if it names none. It may throw Mismatch.
  std::function<void(std::string_view client)> count;
  /// Takes a record's submission.
  std::function<void(Message)> take;
};

/// Both return notes for the user.
std::vector<std::string> table_submissions(const SubmissionForm& form, std::string_view text,
                                           const std::string& name, const SubmissionSink& sink);
std::vector<std::string> json_submissions(const SubmissionForm& form, std::string_view text,
                                          const std::string& name, const SubmissionSink& sink);

}  // namespace medc::rt
