#include "runtime/net/roster/invitations.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "contract/text/decoding.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/io/text/names.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/net/roster/key.hpp"
#include "runtime/system/file.hpp"

namespace medc::rt {
namespace {

constexpr std::string_view invitation_prefix = "invite1-";

/// Without the spaces, quotes and empty cells that mail and spreadsheets put around it.
std::string_view bare_word(std::string_view text) {
  constexpr std::string_view wrapping = " \t\",;<>";
  text = trimmed(text);
  text.remove_prefix(std::min(text.find_first_not_of(wrapping), text.size()));
  return text.substr(0, text.find_last_not_of(wrapping) + 1);
}

class InvitedReader {
 public:
  explicit InvitedReader(const std::string& path) : file_(File::open(path, O_RDONLY)) {}

  std::vector<ClientKey> read() {
    keys_.reserve(std::min<std::uint64_t>(file_.size() / format_public_key({}).size(), 1 << 24));
    bool more = true;
    while (more && text_.size() < 4) more = read_some();
    if (is_wide() || text_.starts_with("PK\3\4")) {
      // UTF-16 cannot be cut into lines byte by byte, and is rare enough to be decoded whole.
      while (more && text_.size() <= limits::piped_bytes) more = read_some();
      if (more) refuse("the file is too long for its encoding; save it as UTF-8");
      text_ = decode_user_text(std::move(text_), file_.name());
    }
    for (; more; more = read_some()) take_lines();
    text_ += "\n\n";
    take_lines();
    if (keys_.empty()) throw InputError(file_.name() + ": it lists no key, so nobody could submit");
    std::sort(keys_.begin(), keys_.end());
    keys_.erase(std::unique(keys_.begin(), keys_.end()), keys_.end());
    return std::move(keys_);
  }

 private:
  bool read_some() {
    errno = 0;
    if (read_more(file_.descriptor(), text_)) return true;
    if (errno != 0) throw_system_error("cannot read " + file_.name());
    return false;
  }

  bool is_wide() const {
    return text_.starts_with("\xff\xfe") || text_.starts_with("\xfe\xff") || text_.find('\0') < 2;
  }

  /// Leaves the last line, whose end may be yet to come.
  void take_lines() {
    const auto ends_line = [](char c) { return c == '\n' || c == '\r'; };
    auto start = text_.begin();
    for (auto end = start; text_.end() - (end = std::find_if(start, text_.end(), ends_line)) > 1;) {
      take(decode_text({start, end}));
      start = end + (end[0] == '\r' && end[1] == '\n' ? 2 : 1);
      ++line_;
    }
    text_.erase(text_.begin(), start);
    if (text_.size() > limits::roster_line_bytes) refuse("this line is far too long for a key");
  }

  void take(std::string_view line) {
    const std::string_view word = bare_word(line.substr(0, line.find('#')));
    if (const std::optional<PublicKey> key = parse_public_key(word)) return keys_.push_back(*key);
    if (word.empty() || word == invited_heading) return;
    if (word.starts_with("medc invited ")) refuse("this medc reads only version 1 of the list");
    if (line.find(invitation_prefix) != line.npos || word.starts_with("name")) {
      refuse("invitations are secret; servers take the public keys in invited.txt");
    }
    refuse("a line holds one key, which is \"ed25519:\" and 64 hexadecimal digits");
  }

  [[noreturn]] void refuse(std::string_view cause) const {
    throw InputError(fmt::format("{}:{}: {}", file_.name(), line_, cause));
  }

  File file_;
  std::string text_;
  std::size_t line_ = 1;
  std::vector<ClientKey> keys_;
};

KeyBytes read_invitation(const std::string& path) {
  const std::string text = read_text(path, limits::key_file_bytes);
  const std::size_t start = text.find(invitation_prefix);
  KeyBytes secret{};
  if (start != text.rfind(invitation_prefix)) {
    throw InputError(path + ": it holds several invitations; give just one");
  }
  const std::size_t digits = start + invitation_prefix.size();
  const std::size_t end = text.find_first_not_of("0123456789abcdefABCDEF", digits);
  if (start == text.npos || !from_hex(text.substr(digits, end - digits), secret)) {
    throw InputError(fmt::format("{}: it holds no invitation, which is \"{}\" and 64 digits", path,
                                 invitation_prefix));
  }
  return secret;
}

}  // namespace

std::vector<ClientKey> load_invited(const std::string& path) { return InvitedReader(path).read(); }

std::string format_invitation(const KeyBytes& secret) {
  return fmt::format("{}{}", invitation_prefix, to_hex(secret));
}

std::optional<KeyBytes> parse_invitation(std::string_view text) {
  text = bare_word(text.substr(text.rfind('#') + 1));
  KeyBytes secret{};
  if (!text.starts_with(invitation_prefix)) return {};
  if (!from_hex(text.substr(invitation_prefix.size()), secret)) return {};
  return secret;
}

KeyBytes find_invitation(const std::string& given) {
  if (const std::optional<KeyBytes> secret = parse_invitation(given)) return *secret;
  if (::access(given.c_str(), F_OK) == 0) return read_invitation(given);
  if (parse_public_key(bare_word(given))) {
    throw InputError("this is a client's public key; give the invitation that goes with it");
  }
  throw InputError(
      fmt::format("the invitation is not \"{}\" and 64 hexadecimal digits, nor a link with that "
                  "after #, nor a file that exists; was it cut short?",
                  invitation_prefix));
}

}  // namespace medc::rt
