#include "runtime/net/roster/invite.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <utility>

#include "contract/circuit/limits.hpp"
#include "contract/text/characters.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/field/generator.hpp"
#include "runtime/io/records/csv.hpp"
#include "runtime/io/text/names.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/net/roster/invitations.hpp"
#include "runtime/net/roster/key.hpp"
#include "runtime/net/roster/keygen.hpp"
#include "runtime/system/file.hpp"

namespace medc::rt {
namespace {

constexpr std::size_t invitation_table_bytes = std::size_t{4} << 30;

/// A table whose header has a column of one of the given names, whatever its delimiter.
class ColumnReader {
 public:
  ColumnReader(const std::string& path, std::initializer_list<std::string_view> titles)
      : path_(path), text_(read_text(path, invitation_table_bytes)) {
    bounds_.allow_values(1);
    bounds_.allow_records(circuit_limits::clients);
    for (const char delimiter : {',', ';', '\t'}) {
      rows_.emplace(text_, delimiter, path_, bounds_);
      header_ = rows_->next().value_or(CsvRow());
      column_ = find(titles);
      if (column_) return;
    }
    header_ = {};
    rows_.emplace(text_, '\n', path_, bounds_);
  }

  /// Nothing if there is no such header. Each line is then one cell.
  const std::optional<std::size_t>& column() const { return column_; }

  std::optional<std::size_t> find(std::initializer_list<std::string_view> titles) const {
    for (const std::string_view title : titles) {
      for (std::size_t column = 0; column < header_.cells.size(); ++column) {
        if (loose_name(header_.cells[column]) == title) return column;
      }
    }
    return {};
  }

  std::optional<CsvRow> next() {
    std::optional<CsvRow> row = rows_->next();
    if (row && row->unclosed) refuse(*row, "a quote is never closed");
    return row;
  }

  [[noreturn]] void refuse(const CsvRow& row, std::string_view cause) const {
    throw InputError(fmt::format("{}: row {}: {}", path_, row.line, cause));
  }

 private:
  const std::string& path_;
  std::string text_;
  RecordBounds bounds_;
  std::optional<CsvReader> rows_;
  CsvRow header_;
  std::optional<std::size_t> column_;
};

/// A spreadsheet takes what starts with a digit or a sign for a number or a formula, unless an
/// apostrophe comes first.
std::string text_cell(std::string_view name) {
  const auto first = static_cast<unsigned char>(name.empty() ? 'a' : name.front());
  std::string cell = first < 0x80 && std::isalpha(first) == 0 ? "'" : "";
  for (const char c : name) cell.append(c == '"' ? 2 : 1, c);
  return cell.find_first_of(",;\"") == cell.npos ? cell : '"' + cell + '"';
}

/// A new file that is written in pieces, and removed unless it is kept.
class NewFile {
 public:
  explicit NewFile(const std::string& path)
      : file_(File::open(path, O_WRONLY | O_CREAT | O_EXCL)) {}
  NewFile(const NewFile&) = delete;
  NewFile& operator=(const NewFile&) = delete;
  ~NewFile() {
    if (file_) ::unlink(file_.name().c_str());
  }

  void add_line(std::string_view line) {
    unwritten_.append(line).push_back('\n');
    if (unwritten_.size() >= std::size_t{1} << 20) file_.write(std::exchange(unwritten_, {}));
  }
  void sync() {
    file_.write(std::exchange(unwritten_, {}));
    file_.sync();
    sync_folder_of(file_.name());
  }
  void keep(mode_t mode) {
    ::fchmod(file_.descriptor(), mode);
    file_ = File();
  }

 private:
  File file_;
  std::string unwritten_;
};

struct InvitationRow {
  std::string name;
  KeyBytes secret{};
  std::size_t line = 0;
};

std::vector<InvitationRow> read_invitation_rows(const std::string& path) {
  ColumnReader table(path, {"invitation", "link"});
  const std::optional<std::size_t> names = table.find({"name", "client"});
  std::vector<InvitationRow> rows;
  while (const std::optional<CsvRow> row = table.next()) {
    const auto secret = parse_invitation(row->cell(table.column().value_or(0)));
    if (!secret) table.refuse(*row, "it holds no invitation as `medc invite` writes them");
    const std::string_view name = names ? row->cell(*names) : "";
    rows.push_back({std::string(name.substr(name.starts_with('\'') ? 1 : 0)), *secret, row->line});
  }
  return rows;
}

/// Sorts the rows, and refuses two that are the same in `part`, unless they have nothing there.
template <class Part>
void sort_distinct(std::vector<InvitationRow>& rows, Part InvitationRow::*part,
                   const std::string& path, std::string_view what) {
  std::ranges::stable_sort(rows, {}, part);
  for (std::size_t index = 1; index < rows.size(); ++index) {
    if ((rows[index].*part).empty() || rows[index].*part != rows[index - 1].*part) continue;
    throw InputError(fmt::format("{}: rows {} and {} have the same {}", path, rows[index - 1].line,
                                 rows[index].line, what));
  }
}

}  // namespace

std::vector<std::string> read_invitee_names(const std::string& path) {
  ColumnReader table(path, {"name", "client", "names"});
  std::vector<std::string> names;
  std::map<std::string, std::size_t> lines;
  while (const std::optional<CsvRow> row = table.next()) {
    const std::string& name = names.emplace_back(row->cell(table.column().value_or(0)));
    if (name.empty() || steers_terminal(name)) table.refuse(*row, "a name is one line of text");
    const auto [earlier, is_new] = lines.emplace(name, row->line);
    if (is_new) continue;
    table.refuse(*row, fmt::format("\"{}\" is in row {} already", excerpt(name), earlier->second));
  }
  if (names.empty()) throw InputError(path + ": it holds no name");
  return names;
}

void write_invitations(const std::string& folder, std::uint32_t count,
                       const std::vector<std::string>& names, const std::string& form) {
  const std::string table_path = folder + "/invitations.csv", list_path = folder + "/invited.txt";
  refuse_existing(table_path);
  refuse_existing(list_path);
  make_private_folder(folder);
  NewFile table(table_path), list(list_path);
  // Without the mark, Excel would read such names in its own code page.
  const auto is_beyond_ascii = [](const std::string& name) {
    return std::ranges::any_of(name, [](unsigned char c) { return c >= 0x80; });
  };
  table.add_line(fmt::format(
      "{}name,invitation,key{}",
      is_beyond_ascii(form) || std::ranges::any_of(names, is_beyond_ascii) ? "\ufeff" : "",
      form.empty() ? "" : ",link"));
  Generator random(fresh_seed());
  std::vector<KeyBytes> keys(count);
  for (std::uint32_t index = 0; index < count; ++index) {
    const KeyBytes secret = random.split();
    keys[index] = Signer(secret).key();
    const std::string invitation = format_invitation(secret);
    const std::string link =
        form.empty() ? "" : "," + text_cell(fmt::format("{}#{}", form, invitation));
    table.add_line(fmt::format("{},{},{}{}", index < names.size() ? text_cell(names[index]) : "",
                               invitation, format_public_key(keys[index]), link));
  }
  // In the table's order, the list would tell the servers whose key is whose.
  std::sort(keys.begin(), keys.end());
  list.add_line(invited_heading);
  for (const KeyBytes& key : keys) list.add_line(format_public_key(key));
  table.sync();
  list.sync();
  table.keep(S_IRUSR | S_IWUSR);
  list.keep(S_IRUSR | S_IWUSR | S_IRGRP | S_IROTH);
}

std::string write_own_invitation(const std::string& path) {
  if (::access(path.c_str(), F_OK) != 0) File::create(path, format_invitation(fresh_seed()) + "\n");
  return format_public_key(Signer(find_invitation(path)).key());
}

std::vector<KeyBytes> read_invitations(const std::string& path,
                                       const std::vector<std::string>& clients) {
  std::vector<InvitationRow> rows = read_invitation_rows(path);
  sort_distinct(rows, &InvitationRow::secret, path, "invitation");
  std::vector<KeyBytes> secrets;
  secrets.reserve(clients.size());
  const auto is_named = [](const InvitationRow& row) { return !row.name.empty(); };
  if (std::ranges::none_of(rows, is_named) || std::ranges::all_of(clients, &std::string::empty)) {
    if (rows.size() < clients.size()) {
      throw InputError(fmt::format("{}: it has {} invitations, and there are {} clients", path,
                                   rows.size(), clients.size()));
    }
    std::ranges::sort(rows, {}, &InvitationRow::line);
    for (std::size_t index = 0; index < clients.size(); ++index) {
      secrets.push_back(rows[index].secret);
    }
    return secrets;
  }
  sort_distinct(rows, &InvitationRow::name, path, "name");
  for (const std::string& name : clients) {
    const auto row = std::ranges::lower_bound(rows, name, {}, &InvitationRow::name);
    if (name.empty() || row == rows.end() || row->name != name) {
      throw InputError(
          fmt::format("{}: it has no invitation for the client \"{}\"", path, excerpt(name)));
    }
    secrets.push_back(row->secret);
  }
  return secrets;
}

}  // namespace medc::rt
