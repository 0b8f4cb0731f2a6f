#include "runtime/io/values/document.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <nlohmann/json.hpp>
#include <utility>

#include "runtime/base/limits.hpp"
#include "runtime/io/text/names.hpp"
#include "runtime/io/text/user_text.hpp"

namespace medc::rt {
namespace {

/// Also passes the fences of a Markdown block.
std::string_view past_comments(std::string_view text) {
  while (true) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    if (text.starts_with("//") || text.starts_with("```")) {
      text.remove_prefix(std::min(text.find('\n'), text.size()));
    } else if (text.starts_with("/*") && text.find("*/", 2) != std::string_view::npos) {
      text.remove_prefix(text.find("*/", 2) + 2);
    } else if (text.starts_with("\ufeff")) {
      text.remove_prefix(3);  // Files that were joined keep their marks.
    } else {
      return text;
    }
  }
}

/// Takes nlohmann's SAX events, and hands on each record as soon as it ends.
class DocumentBuilder {
 public:
  DocumentBuilder(std::string_view file, const std::string& name, const RecordBounds& bounds,
                  const std::function<void(Document)>& take)
      : file_(file),
        name_(name),
        bounds_(bounds),
        most_bytes_(bounds.bytes()),
        most_values_(bounds.file_values()),
        take_(take) {}

  void parse_one() { parse(/*to_the_end=*/true); }

  void parse_all() {
    skip_comments();
    awaits_list_ = rest().starts_with('[');
    if (rest().starts_with('{')) {
      for (; !rest().empty(); skip_comments()) parse(/*to_the_end=*/false);
      return;
    }
    parse(/*to_the_end=*/false);
    skip_comments();
    if (!rest().empty()) refuse("not valid JSON: something follows the end of the array");
  }

  bool null() { return add({}); }
  bool boolean(bool value) { return literal(value ? "true" : "false"); }
  bool number_integer(std::int64_t value) { return literal(std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) { return literal(std::to_string(value)); }
  bool number_float(double /*rounded*/, const std::string& text) { return literal(text); }
  bool string(const std::string& text) {
    return add({Document::Kind::text, with_narrow_forms(text)});
  }
  bool binary(nlohmann::json::binary_t& /*bytes*/) { return null(); }
  bool start_object(std::size_t /*size*/) { return open(Document::Kind::object); }
  bool start_array(std::size_t /*size*/) { return open(Document::Kind::array); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }

  bool key(const std::string& written) {
    token_start_ = at_;
    if (skipped_depth_ != 0) return true;
    const std::string text = with_narrow_forms(written);
    Document& object = open_.back();
    skips_value_ = !bounds_.has_key(text);
    if (!skips_value_) {
      object.keys.push_back(text);
    } else if (object.keys.size() <= limits::listed_names) {
      object.keys.push_back(text.substr(0, 2 * limits::excerpt_bytes));
      object.items.emplace_back();
    }
    return true;
  }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::json::exception& error) {
    at_ = piece_start_ + std::max<std::size_t>(position, 1) - 1;
    refuse(fmt::format("not valid JSON: {}", cause(error.what())));
  }

 private:
  /// Lets the library read the file, and stops it before it has buffered a huge token. It hides a
  /// comma before a closing bracket, which the library would refuse.
  struct Cursor {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = char;

    char operator*() const {
      return builder->is_at_trailing_comma() ? ' ' : builder->file_[builder->at_];
    }
    bool operator==(const Cursor& /*end*/) const { return builder->at_ == builder->file_.size(); }
    Cursor& operator++() {
      if (++builder->at_ - builder->token_start_ > builder->most_bytes_) builder->refuse_token();
      return *this;
    }

    DocumentBuilder* builder;
  };

  /// The library's message without the text that it quotes, which may be a secret.
  static std::string_view cause(std::string_view message) {
    const std::size_t start = message.find(" - ");
    if (start == std::string_view::npos) return "a number is too large";
    message.remove_prefix(start + 3);
    return message.substr(0, message.find("; last read"));
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError(fmt::format("{}:{}: {}", name_, line_and_column(file_.substr(0, at_)), cause));
  }

  [[noreturn]] void refuse_token() {
    at_ = token_start_;
    refuse(fmt::format("what follows is longer than the limit of {} bytes for one value",
                       most_bytes_));
  }

  [[noreturn]] void refuse_record() const {
    std::string holder = "this";
    for (const Document& open : open_) {
      if (!open.keys.empty()) holder = quoted_list({open.keys.back()});
    }
    refuse(fmt::format("{} holds far more values than expected, past the limit of {} for a record",
                       holder, bounds_.values()));
  }

  std::string_view rest() const { return file_.substr(at_); }

  bool is_at_trailing_comma() const {
    if (file_[at_] != ',') return false;
    const std::size_t next = file_.find_first_not_of(" \t\r\n", at_ + 1);
    if (next == file_.npos || (file_[next] != ']' && file_[next] != '}')) return false;
    // Outside strings and comments, at most a number has been read since the last event.
    const std::string_view read = file_.substr(token_start_, at_ - token_start_);
    return read.find_last_not_of(" \t\r\n,:0123456789+-.eE") == read.npos;
  }

  void skip_comments() { at_ = file_.size() - past_comments(rest()).size(); }

  void parse(bool to_the_end) {
    piece_start_ = token_start_ = at_;
    nlohmann::json::sax_parse(Cursor{this}, Cursor{this}, this,
                              nlohmann::json::input_format_t::json, /*strict=*/to_the_end,
                              /*ignore_comments=*/true);
  }

  /// Counts a value that starts, and tells whether it is kept.
  bool admit() {
    token_start_ = at_;
    if (++file_values_ > most_values_) {
      throw InputError(
          fmt::format("{}: it has more than the limit of {} values", name_, most_values_));
    }
    if (std::exchange(skips_value_, false) || skipped_depth_ != 0) return false;
    if (open_.empty()) record_values_ = 0;
    if (++record_values_ > bounds_.values()) refuse_record();
    return true;
  }

  void deliver(Document&& value) {
    if (open_.empty()) return take_(std::move(value));
    if (open_.back().kind == Document::Kind::array) return open_.back().elements.push_back(value);
    open_.back().items.push_back(std::move(value));
  }

  bool literal(std::string text) { return add({Document::Kind::literal, std::move(text)}); }

  bool add(Document&& value) {
    if (admit()) deliver(std::move(value));
    return true;
  }

  bool open(Document::Kind kind) {
    if (std::exchange(awaits_list_, false)) return true;
    if (open_.size() + skipped_depth_ >= limits::input_nesting) {
      refuse(fmt::format("it nests deeper than the limit of {}", limits::input_nesting));
    }
    if (admit()) {
      open_.push_back({kind});
    } else {
      ++skipped_depth_;
    }
    return true;
  }

  bool close() {
    token_start_ = at_;
    if (skipped_depth_ != 0) {
      --skipped_depth_;
    } else if (!open_.empty()) {
      Document value = std::move(open_.back());
      open_.pop_back();
      deliver(std::move(value));
    }
    return true;
  }

  std::string_view file_;
  const std::string& name_;
  const RecordBounds& bounds_;
  std::size_t most_bytes_;
  std::size_t most_values_;
  const std::function<void(Document)>& take_;

  std::size_t at_ = 0;
  std::size_t piece_start_ = 0;  ///< Where the library began to read.
  std::size_t token_start_ = 0;
  std::size_t file_values_ = 0;
  std::size_t record_values_ = 0;
  bool awaits_list_ = false;  ///< The next array to open is the list of records.
  bool skips_value_ = false;  ///< The last key is not needed.
  std::size_t skipped_depth_ = 0;
  std::vector<Document> open_;
};

}  // namespace

const Document* Document::find(std::string_view key) const {
  const NameIndex index(keys);
  const std::vector<std::size_t> found = index.find(key);
  if (found.size() > 1) throw Mismatch{given_twice(index.quoted(found)), fmt::format(".{}", key)};
  return found.empty() ? nullptr : &items[found.front()];
}

std::string given_twice(const std::string& quoted_keys) {
  return fmt::format("it is given twice ({}), and no key may come more than once", quoted_keys);
}

Document parse_document(std::string_view text, const std::string& name,
                        const RecordBounds& bounds) {
  Document document;
  DocumentBuilder(text, name, bounds, [&](Document value) {
    document = std::move(value);
  }).parse_one();
  return document;
}

void parse_records(std::string_view text, const std::string& name, const RecordBounds& bounds,
                   const std::function<void(Document)>& take) {
  DocumentBuilder(text, name, bounds, take).parse_all();
}

bool begins_with_array(std::string_view text) { return past_comments(text).starts_with('['); }

std::optional<Document> parse_first_record(std::string_view text, const std::string& name,
                                           const RecordBounds& bounds) {
  struct Found {
    Document record;
  };
  try {
    parse_records(text, name, bounds, [](Document record) { throw Found{std::move(record)}; });
  } catch (Found& found) {
    return std::move(found.record);
  }
  return std::nullopt;
}

}  // namespace medc::rt
