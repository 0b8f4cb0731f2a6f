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

/// About what a reply takes in a response, besides two digits for each of its bytes.
inline constexpr std::size_t reply_overhead = 128;

/// The answers to one client, oldest first. A heading here has no `after`.
struct ClientRecord {
  std::vector<Decision> decisions;
  std::vector<Reply> replies;  ///< As many as fill a response, at most.
  std::uint64_t reply_count = 0;
};

struct StoreTally {
  std::uint64_t clients = 0;
  std::uint64_t counted = 0;
  std::uint64_t ignored = 0;
  std::uint64_t published = 0;
  bool ended = false;  ///< It has all the answers that there will be.
  bool over = false;   ///< The agent has halted, and has delivered its output.
};

class ClientStore final : public Shelf {
 public:
  /// Without a path it is temporary. Throws `Error` if the file is in use, damaged, of a later
  /// version, or not this agent's for this run.
  ClientStore(const std::string& path, const Envelopes& envelopes, const Digest& run, AgentId self);

  void put(const Opened& opened) override;
  Opened get(const EnvelopeDigest& digest) override;
  bool has(const EnvelopeDigest& digest);
  /// Envelopes are numbered from 1, in the order in which they were put.
  std::uint32_t size();
  Opened at(std::uint32_t number);

  /// Names the start of the agent whose answers will be recorded. False if the store was opened
  /// with those of another, which this one would contradict.
  [[nodiscard]] bool claim(ByteView start);
  /// Takes the next answers of this start. Those that an earlier start has stored are passed over.
  void record(const Answers& answers);
  void set_over();
  /// Returns once all of the above would survive a loss of power.
  void commit();

  StoreTally tally();
  /// It leaves out the first so many replies.
  ClientRecord record_of(const ClientKey& client, std::uint64_t from = 0);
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
  Bytes start_;
  std::uint32_t size_ = 0;
  Counts stored_;
  Counts recorded_;  // By this start.
  StoreTally tally_;
  bool in_transaction_ = false;
};

}  // namespace medc::rt
