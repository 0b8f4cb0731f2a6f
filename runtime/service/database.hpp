#pragma once

// A thin layer over SQLite. Whatever fails throws `Error`, naming the file.

#include <map>
#include <memory>
#include <string>
#include <variant>

#include "contract/base/basics.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace medc::rt {

class Database {
 public:
  using Parameter = std::variant<std::uint64_t, ByteView>;

  /// The rows of one statement. The parameters must outlive it.
  class Rows {
   public:
    Rows(const Database& database, sqlite3_stmt* statement)
        : database_(database), statement_(statement) {}
    Rows(const Rows&) = delete;
    ~Rows();

    bool next();
    std::uint64_t number(int column) const;
    /// Valid until the next row.
    ByteView bytes(int column) const;

   private:
    const Database& database_;
    sqlite3_stmt* statement_;
  };

  /// Without a path it is a temporary file, which no other process can open.
  explicit Database(const std::string& path);

  /// `sql` is a string literal, and is prepared once.
  Rows select(const char* sql, std::initializer_list<Parameter> parameters = {});
  void run(const char* sql, std::initializer_list<Parameter> parameters = {});
  /// The first column of the first row, or 0 if there is none.
  std::uint64_t number(const char* sql);

  [[noreturn]] void refuse(const std::string& cause) const;

 private:
  struct Release {
    void operator()(sqlite3* connection) const;
    void operator()(sqlite3_stmt* statement) const;
  };

  void check(int result) const;

  std::string name_;
  std::unique_ptr<sqlite3, Release> connection_;
  std::map<const char*, std::unique_ptr<sqlite3_stmt, Release>> statements_;
};

}  // namespace medc::rt
