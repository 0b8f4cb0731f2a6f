#pragma once

// An input file as a list of records, one per agent. A record is a row of a table or a JSON object,
// and is checked only when it is read.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <medc/value.hpp>

#include "contract/protocol.hpp"

namespace medc::rt {

/// What an agent needs of an input file.
enum class Need : std::uint8_t {
  nothing,
  lists,  ///< They are empty if it gets no record.
  record,
};

Need need_of(const Schema& schema, AgentId agent);

/// Decides which record goes to which agent. It follows the key or column "agent" if that numbers
/// each agent once, and otherwise the records' order. An agent with no inputs needs no record. It
/// is told of each record in turn, so that a reader need keep only the 2n that might be used.
class Assignment {
 public:
  /// `needs` has an entry for each agent. With `by_label` false, labels are ignored.
  Assignment(std::vector<Need> needs, bool by_label)
      : needs_(std::move(needs)), by_label_(by_label), numbered_(needs_.size()) {}

  /// Takes the next record's label, which is empty if it has none. False if it will not be used.
  bool add(std::string_view label);
  /// Takes the name of the column or key that holds labels.
  void add_title(std::string_view title);

  std::size_t agents() const { return needs_.size(); }
  std::size_t records() const { return records_; }
  /// How many agents have inputs.
  std::size_t needed() const;
  /// Nothing if the records end before the agent's, or pass it over.
  std::optional<std::size_t> record_of(std::uint32_t agent) const;
  /// Some labels are numbers, and yet the records go in order.
  bool ignores_numbers() const { return numbers_ != 0 && !follows_numbers(); }
  /// A title such as "Agent %", which may mean something else, if its numbers are followed.
  std::string doubtful_title() const { return follows_numbers() ? title_with_symbols_ : ""; }

 private:
  bool follows_numbers() const;

  std::vector<Need> needs_;
  bool by_label_;
  std::size_t records_ = 0;
  std::size_t numbers_ = 0;
  std::size_t assigned_ = 0;  ///< The agents with inputs whose number was seen.
  bool repeated_ = false;
  std::string title_with_symbols_;
  std::vector<std::optional<std::size_t>> numbered_;  ///< By agent, the record with its number.
};

class Records {
 public:
  virtual ~Records() = default;

  /// "row" or "object".
  virtual std::string_view noun() const = 0;
  /// Reads a record that the assignment chose. Throws InputError, naming `agent` if it is
  /// given, which it must be if agents differ.
  virtual Value read(std::size_t record, std::optional<AgentId> agent) = 0;
  /// Notes for the user about the file, and about the records that were read.
  virtual std::vector<std::string> notes() const = 0;
};

/// Both tell `assignment` of every record, throw InputError, and keep references to their
/// arguments. A table needs columns for the inputs of `readers`, which are positions of groups.
std::unique_ptr<Records> json_records(const Protocol& protocol, std::string_view text,
                                      const std::string& name, Assignment& assignment);
std::unique_ptr<Records> table_records(const Protocol& protocol, std::string_view text,
                                       const std::string& name, Assignment& assignment,
                                       const std::set<std::size_t>& readers);

/// The number in a cell or key "agent". A table that has been through floating point writes 3 as
/// "3.0" or "3,00".
std::optional<std::uint64_t> label_number(std::string_view label);
/// "agent 2", or "agent 2 of 'bidders'".
std::string agent_with_group(const Schema& schema, AgentId agent);
/// The cause of the error for a value in the record of an agent whose group has no such input.
std::string foreign_input(const Group& owner);

}  // namespace medc::rt
