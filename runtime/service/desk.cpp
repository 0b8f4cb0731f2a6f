#include "runtime/service/desk.hpp"

#include <algorithm>

#include "runtime/base/limits.hpp"

namespace medc::rt {

bool Credentials::invites(const ClientKey& key) const {
  return !invited || std::binary_search(invited->begin(), invited->end(), key);
}

Desk::Desk(const Envelopes& envelopes, const Credentials& credentials, ClientStore& store,
           unsigned threads)
    : envelopes_(envelopes),
      credentials_(credentials),
      store_(store),
      threads_(threads),
      pool_(free_thread_caches),
      thread_(start_thread([this] { work(); })) {}

Desk::~Desk() {
  std::unique_lock lock(mutex_);
  closed_ = true;
  posted_.notify_one();
  lock.unlock();
  if (thread_.joinable()) thread_.join();
}

void Desk::on_ready(std::function<void()> wake) {
  const std::lock_guard lock(mutex_);
  wake_ = std::move(wake);
}

Posted Desk::screen(ByteView envelope) const {
  Posted posted{{envelopes_.heading(envelope), {}, {}}};
  posted.status = envelopes_.flaw(envelope, credentials_.run);
  if (!posted.status && !credentials_.invites(posted.opened.heading.client))
    posted.status = Status::uninvited;
  if (!posted.status) posted.opened.envelope.assign(envelope.begin(), envelope.end());
  return posted;
}

void Desk::post(ByteView bytes, decltype(Tray::answer) answer) {
  Tray tray{{}, std::move(answer)};
  for (; !bytes.empty(); bytes = bytes.subspan(envelopes_.size())) {
    Posted& posted = tray.envelopes.emplace_back(screen(bytes.first(envelopes_.size())));
    if (!posted.status && tray.answer && busy_) posted.status = Status::busy;
  }
  const auto is_open = [](const Posted& posted) { return !posted.status; };
  std::unique_lock lock(mutex_);
  if (closed_ || std::ranges::none_of(tray.envelopes, is_open)) {
    lock.unlock();
    return turn_away(tray);
  }
  waiting_.push_back(std::move(tray));
  ++unfinished_;
  posted_.notify_one();
}

void Desk::recall(ByteView copy) {
  Posted posted = screen(copy);
  if (posted.status || store_.has(posted.opened.heading.digest)) return;
  check(posted);
  if (posted.checked) post(copy);
}

// An agent that halted far behind the others does not know what they have counted.
Status Desk::status_when_closed() const {
  return store_.tally().ended ? Status::closed : Status::busy;
}

void Desk::turn_away(Tray& tray) {
  if (!tray.answer) return;
  for (Posted& posted : tray.envelopes) {
    if (posted.status) continue;
    posted.status =
        store_.has(posted.opened.heading.digest) ? Status::stored : status_when_closed();
  }
  tray.answer(tray.envelopes);
}

void Desk::check(Posted& posted) const {
  std::optional<Opened> opened = envelopes_.open(posted.opened.envelope, posted.opened.heading,
                                                 credentials_.self, credentials_.inbox_secret);
  posted.checked = opened.has_value();
  if (opened) {
    posted.opened = std::move(*opened);
  } else {
    posted.status = Status::wrong_signature;
  }
}

void Desk::check_all(std::vector<Tray>& trays) {
  std::vector<Posted*> all;
  for (Tray& tray : trays) {
    for (Posted& posted : tray.envelopes) {
      if (!posted.status) all.push_back(&posted);
    }
  }
  const std::size_t parts = std::min<std::size_t>(threads_, all.size());
  pool_.run(parts, [&](std::size_t part) {
    // Each thread has a stretch of its own, so that two copies of one envelope seldom meet.
    for (std::size_t at = all.size() * part / parts; at < all.size() * (part + 1) / parts; ++at) {
      const EnvelopeDigest digest = all[at]->opened.heading.digest;
      std::unique_lock lock(mutex_);
      if (checked_.contains(digest)) continue;
      lock.unlock();
      if (store_.has(digest)) continue;
      check(*all[at]);
      lock.lock();
      if (all[at]->checked) checked_.insert(digest);
    }
  });
}

void Desk::work() {
  std::unique_lock lock(mutex_);
  while (posted_.wait(lock, [this] { return closed_ || !waiting_.empty(); }), !closed_) {
    std::vector<Tray> round;
    for (std::size_t size = 0; !waiting_.empty() && size < limits::items_per_request;
         waiting_.pop_front()) {
      size += round.emplace_back(std::move(waiting_.front())).envelopes.size();
    }
    lock.unlock();
    std::exception_ptr failure;
    try {
      check_all(round);
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    if (failure) failure_ = failure;
    std::move(round.begin(), round.end(), std::back_inserter(ready_));
    if (wake_) wake_();
  }
  free_thread_caches();
}

std::vector<Tray> Desk::take() {
  const std::lock_guard lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
  return std::exchange(ready_, {});
}

void Desk::finish(std::vector<Tray>& trays) {
  for (const Tray& tray : trays) {
    if (tray.answer) tray.answer(tray.envelopes);
    const std::lock_guard lock(mutex_);
    --unfinished_;
    for (const Posted& posted : tray.envelopes) checked_.erase(posted.opened.heading.digest);
  }
  trays.clear();
}

bool Desk::occupied() {
  const std::lock_guard lock(mutex_);
  return unfinished_ > 0;
}

bool Desk::has_copies() {
  const std::lock_guard lock(mutex_);
  return std::ranges::any_of(waiting_, [](const Tray& tray) { return !tray.answer; });
}

void Desk::close() {
  std::unique_lock lock(mutex_);
  if (std::exchange(closed_, true)) return;
  busy_ = false;
  posted_.notify_one();
  lock.unlock();
  thread_.join();
  // Nothing is added to either list once the desk is closed and its thread has ended.
  for (Tray& tray : std::exchange(ready_, {})) turn_away(tray);
  for (Tray& tray : std::exchange(waiting_, {})) turn_away(tray);
}

}  // namespace medc::rt
