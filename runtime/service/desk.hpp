#pragma once

// Where envelopes arrive, from clients and from peers. The desk refuses at once what it can, checks
// signatures and opens boxes on threads of its own, and leaves the rest for the run's thread. It
// keeps the order in which they came. Any thread may use it.

#include <atomic>
#include <condition_variable>
#include <deque>
#include <set>

#include "runtime/service/store.hpp"
#include "runtime/system/thread.hpp"

namespace medc::rt {

/// What one agent needs to tell whether an envelope is for it, and to open it.
struct Credentials {
  AgentId self = 0;
  Digest run{};
  KeyBytes signing_secret{};
  KeyBytes inbox_secret{};
  std::optional<std::vector<ClientKey>> invited = {};  ///< Sorted. Nothing if any key may submit.

  bool invites(const ClientKey& key) const;
};

struct Posted {
  /// It has no seeds until it is `checked`, and no bytes if it was refused at once.
  Opened opened;
  /// One that the agent seems to hold already is not, since most come several times.
  bool checked = false;
  std::optional<Status> status = {};
};

/// The envelopes of one request, or a copy from a peer.
struct Tray {
  std::vector<Posted> envelopes;
  /// Is called once, when each has its status. It is empty for a copy.
  std::function<void(const std::vector<Posted>&)> answer = {};
};

class Desk {
 public:
  /// The first three must outlive it.
  Desk(const Envelopes& envelopes, const Credentials& credentials, ClientStore& store,
       unsigned threads);
  ~Desk();

  /// `wake` is called whenever `take` has something new.
  void on_ready(std::function<void()> wake);
  /// `bytes` are whole envelopes, end to end.
  void post(ByteView bytes, decltype(Tray::answer) answer = {});
  /// For a copy that a journal has brought back. It keeps only one that is good and not stored.
  void recall(ByteView copy);
  /// Checks the signature and opens the box.
  void check(Posted& posted) const;

  /// The trays that are ready. Throws whatever has stopped the desk's work.
  std::vector<Tray> take();
  /// Their envelopes have their statuses, and are durably stored if those say so.
  void finish(std::vector<Tray>& trays);
  /// Whether any tray is waiting to be finished.
  bool occupied();
  /// Whether any copy from a peer is waiting to be checked.
  bool has_copies();
  /// Clients are told to try again later while this is set.
  void set_busy(bool busy) { busy_ = busy; }
  /// No more will be taken. What has been put in the store must be committed.
  void close();
  /// Of an envelope that it then does not hold.
  Status status_when_closed() const;

 private:
  /// Gives a status to an envelope that can be refused without a public-key operation.
  Posted screen(ByteView envelope) const;
  void turn_away(Tray& tray);
  void work();
  void check_all(std::vector<Tray>& trays);

  const Envelopes& envelopes_;
  const Credentials& credentials_;
  ClientStore& store_;
  unsigned threads_;
  ThreadPool pool_;
  std::atomic<bool> busy_ = false;

  std::mutex mutex_;  // Guards all below.
  std::condition_variable posted_;
  std::function<void()> wake_;
  std::deque<Tray> waiting_;
  std::vector<Tray> ready_;
  std::set<EnvelopeDigest> checked_;  // Those that have passed, and are not finished.
  std::size_t unfinished_ = 0;
  bool closed_ = false;
  std::exception_ptr failure_;
  std::thread thread_;
};

}  // namespace medc::rt
