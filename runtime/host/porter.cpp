#include "runtime/host/porter.hpp"

namespace medc::rt {
namespace {

using namespace std::chrono_literals;

/// The node fetches once no client has posted for so long, and else what it has missed for so long.
constexpr auto lull = 100ms;
constexpr auto longest_wait = 2s;

}  // namespace

Porter::Porter(FrontOffice& office, DurableAgent& agent)
    : office_(office), agent_(agent), node_(agent.state().node()) {
  for (std::uint32_t number = 1; number <= office.store().size(); ++number) {
    const Opened opened = office.store().at(number);
    Writer envelopes;
    if (node_.cares_for(opened.heading) && office.credentials().invites(opened.heading.client)) {
      append_envelope(envelopes, opened);
    }
    offer(envelopes);
  }
}

void Porter::offer(Writer& envelopes) {
  const Bytes bytes = envelopes.take();
  if (!bytes.empty()) agent_.apply({.kind = Call::Kind::offer, .bytes = bytes});
}

void Porter::collect() {
  std::vector<Tray> trays = office_.desk().take();
  Writer envelopes;
  std::set<EnvelopeDigest> offered;
  for (Tray& tray : trays) {
    if (tray.answer) last_posted_ = Clock::now();
    for (Posted& posted : tray.envelopes) {
      const Heading& heading = posted.opened.heading;
      if (posted.status || offered.contains(heading.digest) || !node_.cares_for(heading)) continue;
      // It was taken for a repeat, but there was no room for it the first time.
      if (!posted.checked) office_.desk().check(posted);
      if (!posted.checked) continue;
      offered.insert(heading.digest);
      append_envelope(envelopes, posted.opened);
    }
  }
  offer(envelopes);
  std::move(trays.begin(), trays.end(), std::back_inserter(unconfirmed_));
}

Clock::time_point Porter::fetch(Clock::time_point now) {
  const std::uint64_t missed = node_.envelopes_missed();
  if (missed > (recent_.empty() ? overdue_ : recent_.back().count))
    recent_.push_back({now, missed});
  const bool occupied = office_.desk().occupied();
  const bool quiet = !occupied && now >= last_posted_ + lull;
  for (; !recent_.empty() && (quiet || now >= recent_.front().at + longest_wait);
       recent_.pop_front()) {
    overdue_ = recent_.front().count;
  }
  // Copies wait at the desk in memory, so the next are asked for only when it has caught up.
  if (!office_.desk().has_copies() && node_.can_fetch(overdue_)) {
    agent_.apply({.kind = Call::Kind::fetch, .number = overdue_});
  }
  if (recent_.empty() && !node_.can_fetch(overdue_)) return Clock::time_point::max();
  return now + lull / 4;
}

void Porter::confirm() {
  for (Tray& tray : unconfirmed_) {
    for (Posted& posted : tray.envelopes) {
      if (posted.status || !tray.answer) continue;
      const Heading& heading = posted.opened.heading;
      Status status = node_.admission(heading);
      if (status == Status::closed) status = office_.desk().status_when_closed();
      // There may be room by now for one that was passed over.
      posted.status = status == Status::stored && node_.cares_for(heading) ? Status::busy : status;
    }
  }
  office_.desk().finish(unconfirmed_);
  office_.desk().set_busy(node_.swamped());
}

}  // namespace medc::rt
