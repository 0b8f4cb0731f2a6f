#pragma once

// Every bound on what the runtime holds or accepts, from the protocols up to the agent command.

#include "contract/base/basics.hpp"

namespace medc::rt::limits {

// Protocols.

/// Memory for one peer's messages that belong to steps not yet begun. Past it they are deferred.
inline constexpr std::size_t held_bytes_per_peer = std::size_t{8} << 20;
inline constexpr std::size_t path_bytes = 64;
/// What a packet may hold besides field elements and a proposal.
inline constexpr std::size_t packet_slack = std::size_t{64} << 10;
/// The most multiplications and random values that are prepared before the first turn asks.
inline constexpr std::size_t initial_preprocessing = std::size_t{1} << 14;
/// The most sets of agents whose Lagrange weights are remembered.
inline constexpr std::size_t interpolation_sets = 512;
/// The most threads that share one agent's arithmetic.
inline constexpr unsigned threads = 8;
/// The most values in one opening. Larger layers go in slices, a few at a time.
inline constexpr std::size_t opening_slice = std::size_t{1} << 16;
inline constexpr std::size_t slices_in_flight = 4;
/// An opening takes a second hop only to save so many elements between each two agents. That is
/// about what TLS carries in the time of one more small message.
inline constexpr std::size_t second_hop_saving = 1024;
/// The rows that an agent holds for one chunk of random sharings, and the chunks under way at once.
inline constexpr std::size_t pool_chunk_bytes = std::size_t{3} << 20;
inline constexpr std::size_t pool_chunks_in_flight = 2;
/// Rounds of an agreement whose coin comes from the pool. Later rounds deal their own.
inline constexpr std::size_t pooled_coins = 4;
/// The computational suite has C(n, t) keys.
inline constexpr std::size_t pseudorandom_keys = 2500;
/// The most values in one packet of a shuffle by those keys.
inline constexpr std::size_t shuffle_slice = std::size_t{1} << 14;
/// The chunks of switches that a dealer shares at once.
inline constexpr std::size_t switch_chunks_in_flight = 2;

// Flow control; see docs/flow-control.md.

/// Memory for the messages that one turn reads. It sets the window of each sender's messages.
inline constexpr std::size_t turn_bytes = std::size_t{128} << 20;
/// Memory for shares of the mediator's messages that have overtaken an earlier one.
inline constexpr std::size_t delivery_window_bytes = std::size_t{8} << 20;
/// Either window has room for at least so many messages, however long they are.
inline constexpr std::uint32_t least_window = 8;
inline constexpr std::uint32_t most_input_window = 1024;
/// On `fifo` channels, the unfinished sharings of one sender, and the traffic of all senders' ones.
inline constexpr std::uint32_t least_unfinished_sharings = 2;
inline constexpr std::uint32_t most_unfinished_sharings = 32;
inline constexpr std::size_t unfinished_sharing_bytes = std::size_t{64} << 20;
/// Disk for one peer's deferred messages, beyond those of the senders' windows.
inline constexpr std::size_t backlog_bytes_per_peer = std::size_t{1} << 30;
/// A peer's backlog may grow by its limit after so long, and again whenever that time has doubled.
inline constexpr unsigned backlog_growth_minutes = 10;

// Clients; see docs/clients.md.

/// An envelope has C(n, t) seeds.
inline constexpr std::size_t envelope_seeds = 512;
inline constexpr std::size_t envelope_bytes = std::size_t{16} << 20;
/// A server takes so many envelopes under one key beyond `submissions`, for those that miscarry.
inline constexpr std::uint32_t spare_envelopes = 8;
/// It takes envelopes under twice as many keys as `clients`, and so many more.
inline constexpr std::uint32_t spare_client_keys = 64;
inline constexpr std::size_t bundle_digests = 1024;
/// The most envelopes that a turn reads. It reads fewer if they are long.
inline constexpr std::size_t envelopes_per_turn = 4096;
inline constexpr std::size_t least_envelopes_per_turn = 2;
inline constexpr std::size_t replies_at_once = std::size_t{1} << 14;
/// The envelopes that one peer has been asked for and has not sent yet.
inline constexpr std::size_t fetched_bytes_per_peer = std::size_t{1} << 20;
/// A server answers that it is busy while so many envelopes wait to be attested or read.
inline constexpr std::size_t waiting_envelopes = std::size_t{1} << 16;
/// One request holds at most so many envelopes or keys, and so many bytes unless it holds just one.
inline constexpr std::size_t items_per_request = 1024;
inline constexpr std::size_t request_bytes = std::size_t{1} << 20;
/// A server adds nothing more to a response that is this long.
inline constexpr std::size_t response_bytes = std::size_t{4} << 20;
inline constexpr unsigned client_connections = 512;
/// A connection is closed after so long without a byte. A request may take so long, and a second
/// more for each so many bytes.
inline constexpr unsigned client_idle_seconds = 20;
inline constexpr std::size_t slowest_bytes_per_second = std::size_t{8} << 10;
/// Memory for the requests and responses under way. Past it a connection is closed.
inline constexpr std::size_t service_bytes = std::size_t{32} << 20;

// Statistical sharing and triples.

/// A statistical sharing sends about n³ checks, and finds a clique in time exponential in `live`.
inline constexpr std::size_t statistical_agents = 40;
/// How often a check may be repeated. A field that needs more for the ε asked is refused.
inline constexpr std::size_t check_repetitions = 32;
/// Below this length a chunk's fixed costs outweigh the memory that it saves.
inline constexpr std::size_t least_statistical_chunk = 1024;
/// The fewest triples that one dealer deals for one chunk.
inline constexpr std::size_t least_triples_dealt = 24;
inline constexpr std::size_t triple_chunks_in_flight = 3;
/// The chunks whose coins and challenges are made together.
inline constexpr std::size_t triple_chunks_per_refill = 8;
/// What an agent holds for one chunk of the computational suite's triples.
inline constexpr std::size_t reshared_chunk_bytes = std::size_t{6} << 20;
/// Finished chunks whose payloads are kept until slower agents ask. Older ones are sent unasked.
inline constexpr std::size_t retained_triple_chunks = 8;

// Network.

/// The longest frame before a peer is admitted. Later the limit is `Node::max_message_bytes`.
inline constexpr std::size_t hello_bytes = 2048;
inline constexpr std::size_t run_name_bytes = 256;
inline constexpr std::size_t agent_name_bytes = 64;
/// Memory for unacknowledged messages, split evenly among the peers. The rest waits on disk.
inline constexpr std::size_t queue_bytes = std::size_t{64} << 20;
/// Memory for deferred messages, split in the same way. The rest waits on disk.
inline constexpr std::size_t deferred_bytes = std::size_t{16} << 20;
/// Incoming connections that have not finished the handshake, beyond one per agent.
inline constexpr std::size_t pending_connections = 64;
inline constexpr std::size_t certificate_bytes = 4096;
/// A connection that takes so long over its handshake, or is silent for so long, is closed.
inline constexpr unsigned silence_seconds = 10;
/// While a late peer keeps reading, an agent stays for up to so many times `Timing::linger`.
inline constexpr int lingers = 60;
/// The most distinct warnings about one peer, or about strangers, in one run.
inline constexpr std::size_t warnings_per_source = 16;

// Rosters and keys.

inline constexpr std::size_t roster_bytes = std::size_t{1} << 20;
/// A line holds every agent's entry as an inline table.
inline constexpr std::size_t roster_line_bytes = std::size_t{64} << 10;
inline constexpr std::size_t roster_lines = 10'000;
inline constexpr std::size_t roster_nesting = 8;
inline constexpr std::size_t key_file_bytes = std::size_t{16} << 10;

// Input files.

inline constexpr std::size_t input_file_bytes = std::size_t{64} << 20;
/// The most JSON values, or CSV cells, in one file.
inline constexpr std::size_t input_values = std::size_t{6} << 20;
inline constexpr std::size_t input_nesting = 128;
/// The most characters in one number, and the greatest magnitude of its exponent.
inline constexpr std::size_t input_number_length = 512;
/// The header of a table is looked for in so many rows.
inline constexpr std::size_t rows_above_header = 50;
/// The values, or cells, that one record may hold beyond those of its type.
inline constexpr std::size_t spare_record_values = std::size_t{1} << 16;
/// One row, or one JSON string, may have so many bytes, and some more for each value of its type.
inline constexpr std::size_t spare_record_bytes = std::size_t{4} << 20;
inline constexpr std::size_t record_bytes_per_value = 128;
/// What a message shows of one text from a file, and of one list of names.
inline constexpr std::size_t excerpt_bytes = 60;
inline constexpr std::size_t listed_names = 12;

// The agent command.

/// An agent's input that comes through a descriptor.
inline constexpr std::size_t piped_bytes = std::size_t{256} << 20;
/// How much standard output may be unread. Past it the agent waits for the reader.
inline constexpr std::size_t unread_output_bytes = std::size_t{16} << 20;
/// How much standard error may be unread. Past it messages are dropped.
inline constexpr std::size_t unread_message_bytes = std::size_t{1} << 20;

}  // namespace medc::rt::limits

namespace medc::rt {

/// The limits of flow control, which the simulator scales down so that short runs reach them. All
/// agents of a run must have the same.
struct Capacity {
  explicit constexpr Capacity(std::size_t divisor = 1)
      : held_bytes(limits::held_bytes_per_peer / divisor),
        turn_bytes(limits::turn_bytes / divisor),
        delivery_bytes(limits::delivery_window_bytes / divisor),
        backlog_bytes(limits::backlog_bytes_per_peer / divisor) {}

  std::size_t held_bytes;
  std::size_t turn_bytes;
  std::size_t delivery_bytes;
  std::size_t backlog_bytes;
};

/// What a message of this length counts for against a limit, with its bookkeeping.
constexpr std::size_t queue_cost(std::size_t message_bytes) { return message_bytes + 128; }

}  // namespace medc::rt
