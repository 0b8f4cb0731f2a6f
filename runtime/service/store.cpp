#include "runtime/service/store.hpp"

#include <fcntl.h>

#include <algorithm>

#include <medc/error.hpp>

#include "runtime/base/limits.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {
namespace {

constexpr std::uint64_t store_version = 1;
/// The kind of an answer that is no verdict.
constexpr std::uint64_t reply_kind = 100;

/// The file holds seeds, so it is made here, for its owner alone, before SQLite opens it.
File lock_store(const std::string& path) {
  if (path.empty()) return {};
  File file = File::open(path, O_RDWR | O_CREAT | O_NOFOLLOW);
  if (!file.is_own()) throw Error(Error::Kind::setup, path + ": the store belongs to another user");
  if (!file.lock_patiently()) throw Error(Error::Kind::setup, path + ": the store is in use");
  sync_folder_of(path);
  return file;
}

KeyBytes key_in(const Database::Rows& rows, int column) {
  Reader reader(rows.bytes(column));
  return read_raw<KeyBytes>(reader);
}

Bytes copy_of(ByteView bytes) { return {bytes.begin(), bytes.end()}; }

}  // namespace

ClientStore::ClientStore(const std::string& path, const Envelopes& envelopes, const Digest& run,
                         AgentId self)
    : envelopes_(envelopes), lock_(lock_store(path)), database_(path) {
  database_.run("PRAGMA locking_mode = EXCLUSIVE");
  const std::uint64_t version = database_.number("PRAGMA user_version");
  if (version > store_version) database_.refuse("a later release of medc wrote this store");
  if (version == 0 && database_.number("SELECT count(*) FROM sqlite_schema") > 0) {
    database_.refuse("this is no store of medc");
  }
  database_.run("PRAGMA page_size = 16384");
  database_.run("PRAGMA cache_size = -8192");
  database_.run("PRAGMA journal_mode = WAL");
  database_.run("PRAGMA synchronous = FULL");
  if (version == 0) create(run, self);
  {
    Database::Rows row = database_.select("SELECT digest, agent, ended, over, start FROM run");
    if (!row.next() || key_in(row, 0) != run || row.number(1) != self) {
      database_.refuse("this store is for another run or agent");
    }
    tally_.ended = row.number(2) != 0;
    tally_.over = row.number(3) != 0;
    start_ = copy_of(row.bytes(4));
  }
  load();
  if (stored_.decisions + stored_.published == 0 && !tally_.ended) start_.clear();
}

bool ClientStore::claim(ByteView start) {
  const std::lock_guard lock(mutex_);
  if (!start_.empty()) return text_of(start_) == text_of(start);
  write("UPDATE run SET start = ?", {start});
  return true;
}

void ClientStore::create(const Digest& run, AgentId self) {
  write("CREATE TABLE run (digest BLOB, agent INTEGER, ended INTEGER, over INTEGER, start BLOB)");
  write("CREATE TABLE envelopes (id INTEGER PRIMARY KEY, digest BLOB, seeds BLOB, envelope BLOB)");
  write(
      "CREATE TABLE answers (id INTEGER PRIMARY KEY, client BLOB, previous INTEGER, kind INTEGER, "
      "number INTEGER, digest BLOB, serial INTEGER, padded BLOB)");
  write("CREATE TABLE published (id INTEGER PRIMARY KEY, elements BLOB)");
  write("INSERT INTO run VALUES (?, ?, 0, 0, NULL)", {run, self});
  write("PRAGMA user_version = 1");
  commit();
}

void ClientStore::load() {
  for (Database::Rows rows = database_.select("SELECT id, digest FROM envelopes"); rows.next();) {
    if (rows.number(0) != ++size_) database_.refuse("the store is damaged");
    by_digest_.add(key_in(rows, 1), size_);
  }
  for (Database::Rows rows = database_.select("SELECT client, previous, kind, number FROM answers");
       rows.next();) {
    note_answer(key_in(rows, 0), rows.number(1), rows.number(2), rows.number(3));
  }
  tally_.published = stored_.published = database_.number("SELECT count(*) FROM published");
}

void ClientStore::write(const char* sql, std::initializer_list<Database::Parameter> parameters) {
  if (!std::exchange(in_transaction_, true)) database_.run("BEGIN");
  database_.run(sql, parameters);
}

void ClientStore::commit() {
  const std::lock_guard lock(mutex_);
  if (std::exchange(in_transaction_, false)) database_.run("COMMIT");
}

std::optional<std::uint32_t> ClientStore::find_envelope(const EnvelopeDigest& digest) {
  return by_digest_.find(digest, [&](std::uint32_t id) {
    Database::Rows row = database_.select("SELECT digest FROM envelopes WHERE id = ?", {id});
    return row.next() && key_in(row, 0) == digest;
  });
}

Opened ClientStore::read_envelope(std::uint32_t number) {
  Database::Rows row =
      database_.select("SELECT digest, seeds, envelope FROM envelopes WHERE id = ?", {number});
  if (row.next() && row.bytes(2).size() == envelopes_.size()) {
    Opened opened{envelopes_.heading(row.bytes(2)), copy_of(row.bytes(2)), copy_of(row.bytes(1))};
    const std::size_t all_seeds = envelopes_.sets_of(0).size() * seed_bytes;
    const bool has_whole_seeds = opened.seeds.empty() || opened.seeds.size() == all_seeds;
    if (opened.heading.digest == key_in(row, 0) && has_whole_seeds) return opened;
  }
  database_.refuse("an envelope in the store is damaged");
}

void ClientStore::put(const Opened& opened) {
  const std::lock_guard lock(mutex_);
  if (const std::optional<std::uint32_t> id = find_envelope(opened.heading.digest)) {
    if (opened.seeds.empty()) return;
    return write("UPDATE envelopes SET seeds = ? WHERE id = ? AND ifnull(length(seeds), 0) = 0",
                 {opened.seeds, *id});
  }
  write("INSERT INTO envelopes VALUES (?, ?, ?, ?)",
        {size_ + 1, opened.heading.digest, opened.seeds, opened.envelope});
  by_digest_.add(opened.heading.digest, ++size_);
}

Opened ClientStore::get(const EnvelopeDigest& digest) {
  const std::lock_guard lock(mutex_);
  Opened opened;
  const auto matches = [&](std::uint32_t id) {
    opened = read_envelope(id);
    return opened.heading.digest == digest;
  };
  if (!by_digest_.find(digest, matches)) database_.refuse("an envelope is missing from the store");
  return opened;
}

bool ClientStore::has(const EnvelopeDigest& digest) {
  const std::lock_guard lock(mutex_);
  return find_envelope(digest).has_value();
}

std::uint32_t ClientStore::size() {
  const std::lock_guard lock(mutex_);
  return size_;
}

Opened ClientStore::at(std::uint32_t number) {
  const std::lock_guard lock(mutex_);
  return read_envelope(number);
}

std::optional<std::uint32_t> ClientStore::last_answer(const ClientKey& client) {
  return by_client_.find(client, [&](std::uint32_t id) {
    Database::Rows row = database_.select("SELECT client FROM answers WHERE id = ?", {id});
    return row.next() && key_in(row, 0) == client;
  });
}

void ClientStore::note_answer(const ClientKey& client, std::uint32_t previous, std::uint64_t kind,
                              std::uint64_t number) {
  const auto is = [&](Status verdict) { return kind == static_cast<std::uint64_t>(verdict); };
  const std::uint64_t id = stored_.decisions + stored_.replies + 1;
  if (id > UINT32_MAX) database_.refuse("a store holds at most 2^32 - 1 answers");
  if (previous >= id || (kind != reply_kind && kind >= static_cast<int>(Status::stored))) {
    database_.refuse("an answer in the store is damaged");
  }
  previous == 0 ? by_client_.add(client, id) : by_client_.renumber(client, previous, id);
  ++(kind == reply_kind ? stored_.replies : stored_.decisions);
  if (is(Status::counted)) ++tally_.counted;
  if (is(Status::counted) && number == 1) ++tally_.clients;
  if (is(Status::ignored)) ++tally_.ignored;
}

void ClientStore::add_answer(const Heading& heading, std::uint64_t kind, std::uint64_t number,
                             ByteView padded) {
  const std::uint32_t previous = last_answer(heading.client).value_or(0);
  write("INSERT INTO answers VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
        {heading.client, previous, kind, number, heading.digest, heading.serial, padded});
  note_answer(heading.client, previous, kind, number);
}

void ClientStore::record(const Answers& answers) {
  const std::lock_guard lock(mutex_);
  for (const Decision& decision : answers.decisions) {
    if (++recorded_.decisions <= stored_.decisions) continue;
    add_answer(decision.heading, static_cast<std::uint64_t>(decision.verdict), decision.tag, {});
  }
  for (const Reply& reply : answers.replies) {
    if (++recorded_.replies <= stored_.replies) continue;
    add_answer(reply.envelope, reply_kind, reply.number, reply.padded);
  }
  for (const Bytes& elements : answers.published) {
    if (++recorded_.published <= stored_.published) continue;
    write("INSERT INTO published VALUES (?, ?)", {stored_.published, elements});
    tally_.published = ++stored_.published;
  }
  if (answers.ended && !std::exchange(tally_.ended, true)) write("UPDATE run SET ended = 1");
}

void ClientStore::set_over() {
  const std::lock_guard lock(mutex_);
  write("UPDATE run SET over = 1");
  tally_.over = true;
}

StoreTally ClientStore::tally() {
  const std::lock_guard lock(mutex_);
  return tally_;
}

// The lock is taken for one row at a time, so that a client with many replies holds nobody up.
ClientRecord ClientStore::record_of(const ClientKey& client, std::uint64_t from) {
  std::unique_lock first(mutex_);
  std::uint32_t id = last_answer(client).value_or(0);
  first.unlock();
  ClientRecord record;
  while (id != 0) {
    const std::lock_guard lock(mutex_);
    Database::Rows row = database_.select(
        "SELECT previous, kind, number, digest, serial, padded FROM answers WHERE id = ?", {id});
    if (!row.next()) database_.refuse("an answer is missing from the store");
    const Heading heading{key_in(row, 3), client, row.number(4)};
    id = row.number(0);
    if (row.number(1) != reply_kind) {
      record.decisions.push_back({heading, static_cast<Status>(row.number(1))});
      continue;
    }
    const std::uint64_t number = row.number(2);
    record.reply_count = std::max(record.reply_count, number);
    const std::size_t most =
        limits::response_bytes / (reply_overhead + 2 * row.bytes(5).size()) + 1;
    if (number > from && number - from <= most) {
      record.replies.push_back({heading, number, copy_of(row.bytes(5))});
    }
  }
  std::reverse(record.decisions.begin(), record.decisions.end());
  std::reverse(record.replies.begin(), record.replies.end());
  return record;
}

Bytes ClientStore::publication(std::uint64_t number) {
  const std::lock_guard lock(mutex_);
  Database::Rows row = database_.select("SELECT elements FROM published WHERE id = ?", {number});
  if (!row.next()) database_.refuse("a publication is missing from the store");
  return copy_of(row.bytes(0));
}

}  // namespace medc::rt
