#include "runtime/io/text.hpp"

#include <fmt/core.h>
#include <iconv.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <system_error>

#include "runtime/io/limits.hpp"

namespace medc::rt {
namespace {

/// Hands `take` the text in UTF-8, piece by piece. False if `bytes` are not valid in `encoding`.
template <typename Take>
bool recode_to_utf8(std::string_view bytes, const char* encoding, const Take& take) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return false;
  const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, &iconv_close);
  char* in = const_cast<char*>(bytes.data());
  std::size_t in_left = bytes.size();
  std::array<char, 1 << 16> piece;
  while (in_left != 0) {
    char* out = piece.data();
    std::size_t out_left = piece.size();
    iconv(converter, &in, &in_left, &out, &out_left);
    if (out == piece.data()) return false;
    take(std::string_view(piece.data(), out));
  }
  return true;
}

/// Nothing if `bytes` are not valid in `encoding`.
std::optional<std::string> recoded(std::string_view bytes, const char* encoding) {
  std::size_t size = 0;
  if (!recode_to_utf8(bytes, encoding, [&](std::string_view piece) { size += piece.size(); })) {
    return std::nullopt;
  }
  std::string text;
  text.reserve(size);
  recode_to_utf8(bytes, encoding, [&](std::string_view piece) { text += piece; });
  return text;
}

bool is_utf8(std::string_view bytes) {
  return std::all_of(bytes.begin(), bytes.end(), [](unsigned char c) { return c < 0x80; }) ||
         recode_to_utf8(bytes, "UTF-8", [](std::string_view /*piece*/) {});
}

/// Told by the byte-order mark, or else by where the first character has its zero bytes.
const char* wide_encoding(std::string_view bytes) {
  using std::string_view_literals::operator""sv;
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\xff\xfe")) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff")) return "UTF-16BE";
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.substr(1).starts_with("\0\0\0"sv)) return "UTF-32LE";
  if (bytes[0] == '\0') return "UTF-16BE";
  return bytes[1] == '\0' ? "UTF-16LE" : nullptr;
}

std::optional<std::string> any_to_utf8(std::string&& bytes) {
  if (const char* encoding = wide_encoding(bytes)) return recoded(bytes, encoding);
  if (is_utf8(bytes)) return std::move(bytes);
  if (auto text = recoded(bytes, "WINDOWS-1252")) return text;
  // Latin-1 takes the five bytes that Windows-1252 lacks and other code pages use.
  return recoded(bytes, "ISO-8859-1");
}

void unify_line_ends(std::string& text) {
  std::size_t kept = std::min(text.find('\r'), text.size());
  for (std::size_t i = kept; i < text.size(); ++i) {
    const bool is_return = text[i] == '\r';
    if (is_return && text[i + 1] == '\n') continue;
    text[kept++] = is_return ? '\n' : text[i];
  }
  text.resize(kept);
}

void refuse_zero_bytes(std::string_view text, const std::string& name) {
  const std::size_t at = text.find('\0');
  if (at == std::string_view::npos) return;
  throw InputError(
      fmt::format("{}:{}: there is a zero byte: this is not a text file, or it is damaged", name,
                  line_and_column(text.substr(0, at))));
}

/// A large file in UTF-8 is never copied.
std::string decode_in_place(std::string&& bytes, const std::string& name) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xd0\xcf\x11\xe0")) {
    throw InputError(name + ": this is a workbook or an archive, not text; save it as CSV");
  }
  std::optional<std::string> decoded = any_to_utf8(std::move(bytes));
  if (!decoded) {
    throw InputError(name + ": this is not a text file, or it is damaged; save it as UTF-8");
  }
  std::string text = std::move(*decoded);
  constexpr std::string_view mark = "\xef\xbb\xbf";
  std::size_t start = 0;
  while (text.compare(start, mark.size(), mark) == 0) start += mark.size();
  text.erase(0, start);
  if (text.ends_with('\x1a')) text.pop_back();  // DOS's end of file.
  unify_line_ends(text);
  refuse_zero_bytes(text, name);
  return text;
}

/// The first character of `text`, if it could steer a terminal or reorder a line.
std::optional<char32_t> leading_control(std::string_view text) {
  const auto byte = [&](std::size_t at) -> char32_t {
    return at < text.size() ? static_cast<unsigned char>(text[at]) : 0;
  };
  if (byte(0) < 0x20 || byte(0) == 0x7f) return byte(0);
  if (byte(0) == 0xc2 && byte(1) >= 0x80 && byte(1) < 0xa0) return byte(1);
  if (byte(0) != 0xe2) return std::nullopt;
  const char32_t c = 0x2000 | (byte(1) & 0x3f) << 6 | (byte(2) & 0x3f);
  if ((c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069)) return c;
  return std::nullopt;
}

}  // namespace

std::string with_narrow_forms(std::string_view text) {
  std::string narrow;
  for (std::size_t at = 0; (at = text.find('\xef')) != text.npos && at + 3 <= text.size();) {
    // U+FF01 to U+FF5E are '!' to '~'.
    const int offset = ((text[at + 1] & 0x3f) << 6 | (text[at + 2] & 0x3f)) - 0xf01;
    const bool wide = offset >= 0 && offset <= '~' - '!';
    narrow += text.substr(0, wide ? at : at + 3);
    if (wide) narrow += static_cast<char>('!' + offset);
    text.remove_prefix(at + 3);
  }
  narrow += text;
  return narrow;
}

std::string excerpt(std::string_view text) {
  std::string shown;
  while (!text.empty() && shown.size() < limits::excerpt_bytes) {
    std::size_t size = 1;
    while (size < 4 && size < text.size() && (text[size] & 0xc0) == 0x80) ++size;
    if (const std::optional<char32_t> control = leading_control(text)) {
      shown += fmt::format("\\u{:04x}", static_cast<std::uint32_t>(*control));
    } else {
      shown += text.substr(0, size);
    }
    text.remove_prefix(size);
  }
  return text.empty() ? shown : shown + "...";
}

std::string line_and_column(std::string_view before) {
  return fmt::format("{}:{}", std::count(before.begin(), before.end(), '\n') + 1,
                     before.size() - (before.rfind('\n') + 1) + 1);
}

std::string decode_text(std::string_view bytes, const std::string& name) {
  return decode_in_place(std::string(bytes), name);
}

std::string read_text(const std::string& path, std::size_t max_bytes) {
  const auto unreadable = [&] {
    return InputError(
        fmt::format("{}: cannot read it: {}", path, std::generic_category().message(errno)));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"),
                                                             &std::fclose);
  if (!file) throw unreadable();
  const auto check_size = [&](std::size_t size) {
    if (size <= max_bytes) return;
    throw InputError(fmt::format("{}: it is longer than the limit of {} bytes", path, max_bytes));
  };
  std::string bytes;
  if (struct stat status{}; ::fstat(fileno(file.get()), &status) == 0 && S_ISREG(status.st_mode)) {
    check_size(status.st_size);
    bytes.reserve(status.st_size);
  }
  std::array<char, 1 << 16> buffer;
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get())) {
    check_size(bytes.size() + count);
    bytes.append(buffer.data(), count);
  }
  if (std::ferror(file.get()) != 0) throw unreadable();
  return decode_in_place(std::move(bytes), path);
}

}  // namespace medc::rt
