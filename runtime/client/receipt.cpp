#include "runtime/client/receipt.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <map>
#include <utility>

#include "contract/text/characters.hpp"
#include "runtime/client/json.hpp"
#include "runtime/client/statement.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {
namespace {

constexpr std::string_view receipt_start = R"({"receipt":1,)";
/// So many finished receipts may stay in memory, and so many bytes wait to be written.
constexpr std::size_t receipts_kept = 4096;
constexpr std::size_t draft_bytes = std::size_t{1} << 20;

void write_receipt(std::string& out, const Digest& run, const Receipt& receipt,
                   std::span<const Receipt::Sent> envelopes) {
  out += fmt::format(R"({}"run":"{}","name":{},"key":"{}","secret":"{}","envelopes":[)",
                     receipt_start, to_hex(run), json_string(receipt.name), to_hex(receipt.key),
                     to_hex(receipt.secret));
  for (const Receipt::Sent& sent : envelopes) {
    const Heading& heading = sent.stub.heading;
    out += fmt::format(R"({}{{"serial":{},"after":{},"digest":"{}","seeds":"{}")",
                       &sent == envelopes.data() ? "" : ",", heading.serial, heading.after,
                       to_hex(heading.digest), to_hex(sent.stub.seeds));
    if (sent.status) out += fmt::format(R"(,"status":"{}")", name_of(*sent.status));
    if (sent.unfinished) out += fmt::format(R"(,"unfinished":"{}")", to_hex(*sent.unfinished));
    if (!sent.envelope.empty()) out += fmt::format(R"(,"envelope":"{}")", to_hex(sent.envelope));
    out += '}';
  }
  out += "]}\n";
}

Receipt receipt_from(const strict_json::Json& json) {
  using namespace strict_json;
  Receipt receipt{text_at(json, "name"), digest_at(json, "secret"), digest_at(json, "key")};
  for (const Json& entry : list_at(json, "envelopes")) {
    const Heading heading{digest_at(entry, "digest"), receipt.key, number_at(entry, "serial"),
                          number_at(entry, "after")};
    require(heading.after < heading.serial && heading.serial < greatest_serial);
    Receipt::Sent sent{{heading, bytes_at(entry, "seeds")}};
    if (entry.contains("status")) sent.status = status_named(text_at(entry, "status")).value();
    if (entry.contains("unfinished")) sent.unfinished = digest_at(entry, "unfinished");
    if (entry.contains("envelope")) sent.envelope = bytes_at(entry, "envelope");
    receipt.sent.push_back(std::move(sent));
  }
  require(!receipt.sent.empty());
  return receipt;
}

bool has_only(const Receipt& receipt, Status status) {
  return std::ranges::all_of(receipt.sent, [&](const auto& sent) { return sent.status == status; });
}

/// The command that is unfinished for another client may still be tried again.
void mark_finished(Receipt& receipt) {
  if (!receipt.in_use) return;
  for (Receipt::Sent& sent : receipt.sent) sent.unfinished.reset();
}

/// Cuts a file into its JSON objects, however an editor has laid them out.
class ReceiptReader {
 public:
  ReceiptReader(const File& file, const Digest& run) : file_(file), run_(run) {}

  std::deque<Receipt> read() {
    std::string chunk;
    for (errno = 0; read_more(file_.descriptor(), chunk); errno = 0, chunk.clear()) {
      for (const char c : chunk) take(c);
    }
    if (errno != 0) throw_system_error("cannot read " + file_.name());
    // A crash may have cut the last line short, or left zeros in its place. Its envelope was never
    // sent.
    object_.erase(object_.find_last_not_of('\0') + 1);
    const bool is_ours = !receipts_.empty() || object_.starts_with(receipt_start);
    const bool is_torn = object_.find('\n') == object_.npos && is_ours &&
                         receipt_start.starts_with(object_.substr(0, receipt_start.size()));
    if (!object_.empty() && !is_torn) refuse("this is not a receipt, or it is cut short");
    return std::move(receipts_);
  }

  /// Of the file up to the end of its last whole object.
  std::uint64_t length() const { return length_; }

 private:
  void take(char c) {
    ++offset_;
    if (c == '\n') ++line_;
    if (object_.empty() && c != '{' && (c != '\0' || receipts_.empty())) {
      constexpr std::string_view spaces_and_mark = " \t\r\n\xef\xbb\xbf";
      if (spaces_and_mark.find(c) == spaces_and_mark.npos) refuse("this is not a receipt");
      return;
    }
    object_ += c;
    if (std::exchange(escaped_, !escaped_ && c == '\\')) return;
    if (c == '"') quoted_ = !quoted_;
    if (quoted_) return;
    if (c == '{') ++depth_;
    if (c != '}' || --depth_ > 0) return;
    take_object();
    object_.clear();
    length_ = offset_;
  }

  void take_object() {
    Receipt receipt;
    Digest run{};
    try {
      const strict_json::Json json = strict_json::parse(object_);
      if (strict_json::number_at(json, "receipt") != 1) {
        refuse("this medc reads only version 1 of the receipt");
      }
      run = strict_json::digest_at(json, "run");
      receipt = receipt_from(json);
    } catch (const InputError&) {
      throw;
    } catch (const std::exception&) {
      refuse("this is not a receipt, or it is damaged");
    }
    // A try with a wrong name for the run must not stand in the way of the next.
    if (run != run_ && has_only(receipt, Status::wrong_run)) return;
    if (run != run_) refuse("this receipt is for another run name, protocol or roster");
    const auto [slot, is_new] = slots_.try_emplace(receipt.key, receipts_.size());
    if (is_new) return receipts_.push_back(std::move(receipt));
    std::vector<Receipt::Sent>& known = receipts_[slot->second].sent;
    for (Receipt::Sent& sent : receipt.sent) {
      const auto is_same = [&](const auto& old) { return old.stub.heading == sent.stub.heading; };
      if (std::ranges::none_of(known, is_same)) known.push_back(std::move(sent));
    }
    std::ranges::stable_sort(known, {}, [](const auto& sent) { return sent.stub.heading.serial; });
  }

  [[noreturn]] void refuse(std::string_view cause) const {
    throw InputError(fmt::format("{}:{}: {}", file_.name(), line_, cause));
  }

  const File& file_;
  const Digest& run_;
  std::uint64_t offset_ = 0, length_ = 0;
  std::size_t line_ = 1, depth_ = 0;
  bool quoted_ = false, escaped_ = false;
  std::string object_;
  std::deque<Receipt> receipts_;
  std::map<ClientKey, std::size_t> slots_;
};

}  // namespace

std::deque<Receipt> load_receipts(const std::string& path, const Digest& run) {
  std::deque<Receipt> receipts = ReceiptReader(File::open(path, O_RDONLY), run).read();
  if (receipts.empty()) throw InputError(path + ": it holds no receipt of this run");
  return receipts;
}

ReceiptBook::ReceiptBook(const std::string& path, const Digest& run) : run_(run) {
  if (path.empty()) return;
  file_ = open_to_replace(path, O_RDWR | O_CREAT);
  ReceiptReader reader(file_, run);
  receipts_ = reader.read();
  length_ = reader.length();
  // A try with a wrong invitation must not stand in the way of the next.
  std::erase_if(receipts_, [](const Receipt& old) { return has_only(old, Status::uninvited); });
  if (!file_.is_own() || ::fchmod(file_.descriptor(), S_IRUSR | S_IWUSR) != 0) {
    throw InputError(path + ": this receipt belongs to another user");
  }
  sync_folder_of(path);
  if (length_ > 0) unsynced_ = "\n";
}

ReceiptBook::~ReceiptBook() {
  struct stat status {};
  if (file_ && ::lstat(path().c_str(), &status) == 0 && status.st_size == 0) {
    ::unlink(path().c_str());
  }
}

void ReceiptBook::record(std::size_t slot, Receipt::Sent sent) {
  Receipt& receipt = (*this)[slot];
  receipt.key = sent.stub.heading.client;
  receipt.in_use = true;
  if (file_) write_receipt(unsynced_, run_, receipt, {&sent, 1});
  receipt.sent.push_back(std::move(sent));
}

void ReceiptBook::sync() {
  if (!file_) return;
  file_.resize(length_);
  file_.write_at(length_, bytes_of(unsynced_));
  file_.sync();
  length_ += unsynced_.size();
  unsynced_.clear();
}

void ReceiptBook::draft(const Receipt& receipt) {
  if (!draft_) draft_.emplace(path());
  if (!receipt.sent.empty()) write_receipt(undrafted_, run_, receipt, receipt.sent);
  if (undrafted_.size() >= draft_bytes) draft_->write(std::exchange(undrafted_, {}));
}

void ReceiptBook::put_away(std::size_t end) {
  for (; put_away_ + receipts_kept < end; ++put_away_, receipts_.pop_front()) {
    mark_finished(receipts_.front());
    if (file_) draft(receipts_.front());
  }
}

void ReceiptBook::save(bool finished) {
  // What has been put away no longer shows as unfinished, but the appended lines still do.
  if (!finished && put_away_ > 0) return;
  for (Receipt& receipt : receipts_) {
    if (finished) mark_finished(receipt);
    if (file_) draft(receipt);
  }
  if (!draft_) return;
  draft_->write(undrafted_);
  draft_->commit();
}

}  // namespace medc::rt
