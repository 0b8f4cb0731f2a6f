#include "runtime/client/submitter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <future>
#include <map>
#include <utility>

#include "runtime/io/text/user_text.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {
namespace {

Digest salted_digest(ByteView seeds, ByteView packed) {
  return sha256(Writer(seeds.size() + packed.size()).bytes(seeds).bytes(packed).take());
}

std::uint64_t milliseconds_since_1970() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return std::max<std::int64_t>(std::chrono::floor<std::chrono::milliseconds>(now).count(), 0);
}

CourierOptions reporting_to(CourierOptions options, std::function<void(Status)> settle) {
  options.on_outcome = [settle = std::move(settle)](const Heading&, Status got) { settle(got); };
  return options;
}

}  // namespace

Submitter::Submitter(const Venue& venue, const Submitters& who, ReceiptBook& book,
                     CourierOptions options)
    : venue_(venue),
      who_(who),
      book_(book),
      courier_(venue.protocol, venue.keys, venue.urls,
               reporting_to(std::move(options), [this](Status status) { settle(status); })),
      is_sealed_(who.script.submissions.size()),
      outcomes_(who.script.submissions.size()) {
  assign_slots();
}

bool Submitter::repeats(const Receipt::Sent& sent, std::size_t row) const {
  const Envelopes& envelopes = venue_.envelopes;
  const Message& submission = who_.script.submissions[row].submission;
  // A browser that is short of room keeps no bytes of an envelope, which cannot then be sent again.
  const bool is_lost =
      sent.envelope.empty() && sent.status.value_or(Status::stored) == Status::stored;
  return !is_lost && sent.unfinished &&
         sent.unfinished ==
             salted_digest(sent.stub.seeds, envelopes.pack(envelopes.encode(submission)));
}

// An earlier envelope may have the same value, but a later one would then have the last word.
std::size_t Submitter::repeated_tail(std::span<const Receipt::Sent> sent,
                                     std::span<const std::size_t> rows) const {
  const auto is_row = [this](const Receipt::Sent& one, std::size_t row) {
    return repeats(one, row);
  };
  std::size_t count = std::min(sent.size(), rows.size());
  while (!std::ranges::equal(sent.last(count), rows.first(count), is_row)) --count;
  return count;
}

void Submitter::assign_slots() {
  std::map<KeyBytes, std::size_t> by_secret;
  std::map<std::string_view, std::size_t> by_name;
  std::deque<std::size_t> interrupted;  // Nameless clients of a command that did not finish.
  for (std::size_t slot = 0; slot < book_.size(); ++slot) {
    const Receipt& old = book_[slot];
    if (!who_.secrets.empty()) by_secret.emplace(old.secret, slot);
    if (!old.name.empty() || who_.alone)
      by_name.emplace(who_.alone ? "" : std::string_view(old.name), slot);
    if (old.name.empty() && !old.sent.empty() && old.sent[0].unfinished)
      interrupted.push_back(slot);
  }
  if (who_.alone && who_.secrets.empty() && book_.size() > 1) {
    throw InputError(book_.path() +
                     " holds the receipts of several clients; submit with --clients");
  }
  const auto known_slot = [&](std::size_t client, std::size_t row) -> std::optional<std::size_t> {
    const auto named = by_name.find(who_.script.names[client]);
    if (!who_.secrets.empty()) {
      const auto invited = by_secret.find(who_.secrets[client]);
      if (invited != by_secret.end()) return invited->second;
      if (named == by_name.end()) return {};
      throw InputError(fmt::format("{}: the receipt{}{} belongs to another invitation",
                                   book_.path(), who_.alone ? "" : " of ", excerpt(named->first)));
    }
    if (named != by_name.end()) return named->second;
    if (interrupted.empty() || !repeats(book_[interrupted.front()].sent[0], row)) return {};
    const std::size_t slot = interrupted.front();
    interrupted.pop_front();
    return slot;
  };
  unsettled_.resize(book_.size());
  for (std::size_t row = 0; row < outcomes_.size(); ++row) {
    const std::size_t client = who_.script.submissions[row].client;
    if (client == slots_.size()) {
      slots_.push_back(known_slot(client, row).value_or(unsettled_.size()));
      if (slots_.back() == unsettled_.size()) unsettled_.push_back(0);
    }
    ++unsettled_[slots_.at(client)];
  }
}

void Submitter::run() {
  try {
    resend();
    send_rows();
    courier_.flush();
  } catch (const WrongRun&) {
    for (const Place& place : under_way_) {
      std::optional<Status>& status = book_[place.slot].sent[place.index].status;
      if (!status) status = Status::wrong_run;
    }
    book_.save(/*finished=*/false);
    throw;
  } catch (const Error&) {
    book_.save(/*finished=*/false);
    throw;
  }
  book_.save(/*finished=*/true);
}

void Submitter::resend() {
  const std::size_t known = book_.size();
  std::vector<std::vector<std::size_t>> rows_by_slot(known);
  for (std::size_t row = 0; row < outcomes_.size(); ++row) {
    if (slot_of(row) < known) rows_by_slot[slot_of(row)].push_back(row);
  }
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> rows;
  for (std::size_t slot = 0; slot < known; ++slot) {
    Receipt& receipt = book_[slot];
    receipt.in_use = !rows_by_slot[slot].empty();
    const std::size_t count = repeated_tail(receipt.sent, rows_by_slot[slot]);
    for (std::size_t done = 0; done < count; ++done) {
      const std::size_t row = rows_by_slot[slot][done], index = receipt.sent.size() - count + done;
      is_sealed_[row] = true;
      if (receipt.sent[index].envelope.empty()) outcomes_[row] = receipt.sent[index].status;
      rows.emplace(std::pair(slot, index), row);
    }
    repeated_ += count;
    unsettled_[slot] -= count;
  }
  std::vector<Place> places;
  for (std::size_t slot = 0; slot < known; ++slot) {
    for (std::size_t index = 0; index < book_[slot].sent.size(); ++index) {
      const Receipt::Sent& sent = book_[slot].sent[index];
      if (sent.envelope.empty()) continue;
      if (venue_.envelopes.flaw(sent.envelope, venue_.keys.run) ||
          venue_.envelopes.heading(sent.envelope) != sent.stub.heading) {
        throw InputError(book_.path() + ": an envelope in this receipt is damaged");
      }
      const auto row = rows.find({slot, index});
      places.push_back(
          {slot, index, row == rows.end() ? std::nullopt : std::optional(row->second)});
      ++unsettled_[slot];
    }
  }
  std::vector<Parcel> parcels;
  for (const Place& place : places) {
    const Receipt::Sent& sent = book_[place.slot].sent[place.index];
    under_way_.push_back(place);
    parcels.push_back({sent.stub.heading, sent.envelope});
    if (parcels.size() == courier_.batch_size()) courier_.post(std::exchange(parcels, {}));
  }
  courier_.post(std::move(parcels));
}

std::vector<Submitter::Job> Submitter::next_jobs() {
  std::vector<Job> jobs;
  std::map<std::size_t, std::uint64_t> serials;  // The last of each slot among these jobs.
  const std::uint64_t now = milliseconds_since_1970();
  for (; next_row_ < outcomes_.size() && jobs.size() < courier_.batch_size(); ++next_row_) {
    if (is_sealed_[next_row_]) continue;
    const std::size_t slot = slot_of(next_row_);
    if (slot == book_.size()) {
      const std::size_t client = who_.script.submissions[next_row_].client;
      book_.add({who_.script.names[client],
                 who_.secrets.empty() ? random_.split() : who_.secrets[client]});
    }
    const Receipt& receipt = book_[slot];
    std::uint64_t& serial = serials[slot];
    std::uint64_t after = serial;
    if (serial == 0 && !receipt.sent.empty()) {
      serial = receipt.sent.back().stub.heading.serial;
      // Naming one that cannot be sent again could keep this one waiting for ever.
      if (!receipt.sent.back().envelope.empty()) after = serial;
    }
    serial = std::max(serial + 1, now);
    jobs.push_back({next_row_, receipt.secret, serial, after});
  }
  return jobs;
}

void Submitter::seal(std::span<Job> jobs) const {
  const Envelopes& envelopes = venue_.envelopes;
  Generator random(fresh_seed());
  for (Job& job : jobs) {
    const Vec elements = envelopes.encode(who_.script.submissions[job.row].submission);
    Sealed sealed =
        envelopes.seal(venue_.keys, Signer(job.secret), job.serial, job.after, elements, random);
    const Digest digest = salted_digest(sealed.stub.seeds, envelopes.pack(elements));
    job.sent = {std::move(sealed.stub), std::move(sealed.envelope), {}, digest};
  }
}

void Submitter::send_rows() {
  ThreadPool pool(free_thread_caches);
  const auto seal_all = [&](std::vector<Job> jobs) {
    const std::size_t parts =
        std::min<std::size_t>(std::max(std::thread::hardware_concurrency(), 1U), jobs.size());
    pool.run(parts, [&](std::size_t part) {
      const std::size_t begin = jobs.size() * part / parts;
      seal(std::span(jobs).subspan(begin, jobs.size() * (part + 1) / parts - begin));
    });
    free_thread_caches();
    return jobs;
  };
  // One batch is sealed while the one before it is posted.
  std::vector<Parcel> parcels;
  while (true) {
    std::future<std::vector<Job>> sealing =
        std::async(std::launch::async | std::launch::deferred, seal_all, next_jobs());
    courier_.post(std::exchange(parcels, {}));
    courier_.work_until([&] {
      return sealing.wait_for(std::chrono::milliseconds(1)) != std::future_status::timeout;
    });
    std::vector<Job> jobs = sealing.get();
    if (jobs.empty()) return;
    for (Job& job : jobs) {
      const std::size_t slot = slot_of(job.row);
      under_way_.push_back({slot, book_[slot].sent.size(), job.row});
      parcels.push_back({job.sent.stub.heading, job.sent.envelope});
      book_.record(slot, std::move(job.sent));
    }
    book_.sync();
  }
}

void Submitter::settle(Status status) {
  const Place place = under_way_.front();
  under_way_.pop_front();
  Receipt::Sent& sent = book_[place.slot].sent[place.index];
  sent.status = status;
  if (status != Status::stored) sent.envelope = Bytes();
  if (place.row) outcomes_[*place.row] = status;
  --unsettled_[place.slot];
  while (first_unsettled_ < book_.size() && unsettled_[first_unsettled_] == 0) ++first_unsettled_;
  book_.put_away(first_unsettled_);
}

}  // namespace medc::rt
