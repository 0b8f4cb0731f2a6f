#pragma once

// One agent's envelopes and answers for one run, in an SQLite file. Any thread may use it.
//
// Its tables only grow at their ends, so a commit writes little more than the new rows. An index on
// disk would cost a page for each row, since digests and keys come in no order. The two indexes are
// therefore in memory, and are made anew when the file is opened.

#include <functional>
#include <mutex>

#include "runtime/envelope/envelope.hpp"
#include "runtime/envelope/key_index.hpp"
#include "runtime/service/database.hpp"
#include "runtime/system/file.hpp"

namespace medc::rt {

/// All the answers to one client, oldest first. A heading here has no `after`.
struct ClientRecord {
  std::vector<Decision> decisions;
  std::vector<Reply> replies;
};

struct StoreTally {
  std::uint64_t clients = 0;
  std::uint64_t counted = 0;
  std::uint64_t ignored = 0;
  std::uint64_t published = 0;
  bool ended = false;  ///< It has all the answers that there will be.
  bool over = false;   ///< The agent has halted, and has delivered its output.
};

class Store final : public Shelf {
 public:
  /// Without a path it is temporary. Throws `Error` if the file is in use, damaged, of a later
  /// version, or not this agent's for this run.
  Store(const std::string& path, const Envelopes& envelopes, const Digest& run, AgentId self);

  void put(const Opened& opened) override;
  Opened get(const EnvelopeDigest& digest) override;
  bool has(const EnvelopeDigest& digest);
  /// Envelopes are numbered from 1, in the order in which they were put.
  std::uint32_t size();
  Opened at(std::uint32_t number);

  /// Takes the next answers of this start. Those that an earlier start has stored are passed over.
  void record(const Answers& answers);
  void set_over();
  /// Returns once all of the above would survive a loss of power.
  void commit();

  StoreTally tally();
  ClientRecord record_of(const ClientKey& client);
  /// They are counted from 0.
  Bytes publication(std::uint64_t number);

 private:
  struct Counts {
    std::uint64_t decisions = 0;
    std::uint64_t replies = 0;
    std::uint64_t published = 0;
  };

  void create(const Digest& run, AgentId self);
  void load();
  void write(const char* sql, std::initializer_list<Database::Parameter> parameters = {});
  std::optional<std::uint32_t> find_envelope(const EnvelopeDigest& digest);
  Opened read_envelope(std::uint32_t number);
  std::optional<std::uint32_t> last_answer(const ClientKey& client);
  /// `kind` is a verdict, or else `reply`. `number` is a tag, or the number of a reply.
  void add_answer(const Heading& heading, std::uint64_t kind, std::uint64_t number,
                  ByteView padded);
  /// Counts and indexes the answer that follows all those so far.
  void note_answer(const ClientKey& client, std::uint32_t previous, std::uint64_t kind,
                   std::uint64_t number);

  const Envelopes& envelopes_;
  std::mutex mutex_;  // Guards all below.
  File lock_;
  Database database_;
  KeyIndex by_digest_{fresh_seed()};
  KeyIndex by_client_{fresh_seed()};  // Gives the client's last answer, which names the one before.
  std::uint32_t size_ = 0;
  Counts stored_;
  Counts recorded_;  // By this start.
  StoreTally tally_;
  bool in_transaction_ = false;
};

}  // namespace medc::rt
