#include "runtime/service/database.hpp"

#include <sqlite3.h>

#include <medc/error.hpp>

namespace medc::rt {

void Database::Release::operator()(sqlite3* connection) const { sqlite3_close(connection); }
void Database::Release::operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }

Database::Database(const std::string& path) : name_(path.empty() ? "the temporary store" : path) {
  // SQLite may take a name that begins with "file:" for a URI.
  const std::string plain = path.empty() || path.starts_with('/') ? path : "./" + path;
  sqlite3* connection = nullptr;
  const int result =
      sqlite3_open_v2(plain.c_str(), &connection,
                      SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, nullptr);
  connection_.reset(connection);
  check(result);
}

void Database::refuse(const std::string& cause) const {
  throw Error(Error::Kind::system, name_ + ": " + cause);
}

void Database::check(int result) const {
  if (result != SQLITE_OK) refuse(sqlite3_errstr(result));
}

Database::Rows Database::select(const char* sql, std::initializer_list<Parameter> parameters) {
  std::unique_ptr<sqlite3_stmt, Release>& statement = statements_[sql];
  if (!statement) {
    sqlite3_stmt* prepared = nullptr;
    check(sqlite3_prepare_v2(connection_.get(), sql, -1, &prepared, nullptr));
    statement.reset(prepared);
  }
  int place = 0;
  for (const Parameter& parameter : parameters) {
    if (const auto* bytes = std::get_if<ByteView>(&parameter)) {
      check(sqlite3_bind_blob64(statement.get(), ++place, bytes->data(), bytes->size(),
                                SQLITE_STATIC));
    } else {
      const auto number = static_cast<sqlite3_int64>(std::get<std::uint64_t>(parameter));
      check(sqlite3_bind_int64(statement.get(), ++place, number));
    }
  }
  return {*this, statement.get()};
}

void Database::run(const char* sql, std::initializer_list<Parameter> parameters) {
  for (Rows rows = select(sql, parameters); rows.next();) continue;
}

std::uint64_t Database::number(const char* sql) {
  Rows rows = select(sql);
  return rows.next() ? rows.number(0) : 0;
}

Database::Rows::~Rows() { sqlite3_reset(statement_); }

bool Database::Rows::next() {
  const int result = sqlite3_step(statement_);
  if (result != SQLITE_ROW && result != SQLITE_DONE) database_.check(result);
  return result == SQLITE_ROW;
}

std::uint64_t Database::Rows::number(int column) const {
  return sqlite3_column_int64(statement_, column);
}

ByteView Database::Rows::bytes(int column) const {
  const auto* data = static_cast<const std::uint8_t*>(sqlite3_column_blob(statement_, column));
  return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_, column))};
}

}  // namespace medc::rt
