#include "runtime/command/agent_command.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <malloc.h>
#include <openssl/crypto.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <future>

#include <medc/error.hpp>

#include "contract/text/characters.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/command/event_reader.hpp"
#include "runtime/command/printer.hpp"
#include "runtime/command/status_line.hpp"
#include "runtime/command/watchdog.hpp"
#include "runtime/host/host.hpp"
#include "runtime/io/events.hpp"
#include "runtime/io/input_arguments.hpp"
#include "runtime/io/output_files.hpp"
#include "runtime/io/records/records.hpp"
#include "runtime/io/value_json.hpp"
#include "runtime/system/file.hpp"

namespace medc::rt {
namespace {

/// Page faults take a quarter of a short run. So this grows the heap without touching it, and asks
/// the kernel to back it with huge pages.
void ask_for_huge_pages() {
  constexpr std::size_t page = std::size_t{2} << 20;
  constexpr std::size_t size = 96 * page;
  void* block = std::aligned_alloc(page, size);
  if (block != nullptr) ::madvise(block, size, MADV_HUGEPAGE);
  std::free(block);
}

/// Makes a message safe to print, since it may quote a file's name or a flag's value. Its later
/// lines are indented, so that none can pass for a message of its own.
std::string shown_as_text(std::string_view message) {
  std::string shown;
  for (std::size_t end = 0; (end = message.find('\n')) != std::string_view::npos;) {
    shown += printable(message.substr(0, end)) + "\n  ";
    message.remove_prefix(end + 1);
  }
  return shown + printable(message);
}

/// Prints the current exception, unless that would block, and returns the exit status.
int report_failure() noexcept {
  const auto say = [](const char* text) {
    if (takes_bytes(STDERR_FILENO)) ::dprintf(STDERR_FILENO, "error: %s\n", text);
  };
  try {
    if (std::current_exception()) throw;
    say("the agent cannot go on");
  } catch (const std::bad_alloc&) {
    say("out of memory");
  } catch (const std::exception& failure) {
    say(shown_as_text(failure.what()).c_str());
    const auto* error = dynamic_cast<const Error*>(&failure);
    if (error != nullptr && error->kind() == Error::Kind::timed_out) return 3;
  } catch (...) {
    say("the agent's code threw an exception");
  }
  return 1;
}

/// Tunes the allocator, and turns what would kill the process into errors with a message. Only the
/// owner of the process may do this, so the embedding API does not.
void prepare_process() {
  std::set_terminate([] { ::_exit(report_failure()); });
  // A write that fails is then an error with a message.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // Batches of a few megabytes come and go in every round. By default each would be mapped,
  // faulted in and unmapped again.
  ::mallopt(M_MMAP_MAX, 0);
  ::mallopt(M_TRIM_THRESHOLD, 256 << 20);
  // With more arenas, each thread that only prints would reserve 64 MiB of address space.
  ::mallopt(M_ARENA_MAX, 1);
  ask_for_huge_pages();
  OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);
}

/// Read from /proc, because getrusage would count what the parent held before exec.
std::uint64_t peak_memory_of_process() {
  std::string status;
  const File file = File::open("/proc/self/status", O_RDONLY);
  while (read_more(file.descriptor(), status)) continue;
  const std::string_view label = "VmHWM:";
  const std::size_t at = status.find(label);
  return at == std::string::npos ? 0 : 1024 * std::stoull(status.substr(at + label.size()));
}

Value read_own_input(const Protocol& protocol, const AgentFlags& flags, AgentId self,
                     std::vector<std::string>& notes) {
  if (flags.input_fd < 0) return gather_input(protocol, flags.input, notes, self);
  const std::string name = fmt::format("descriptor {}", flags.input_fd);
  if (::fcntl(flags.input_fd, F_GETFD) < 0) throw InputError(name + " is not open");
  const std::size_t most = std::max(limits::piped_bytes, input_bytes(protocol, 1));
  std::string text;
  while (read_more(flags.input_fd, text)) {
    if (text.size() <= most) continue;
    throw InputError(fmt::format("{}: longer than {} MiB", name, most >> 20));
  }
  if (text.empty() && need_of(protocol.schema, self) != Need::record)
    return read_input(protocol, "", &notes, self);
  return parse_input(protocol, decode_user_text(std::move(text), name), name, &notes, self);
}

/// One agent between the process's standard streams.
class AgentProcess {
 public:
  AgentProcess(const Protocol& protocol, const AgentFlags& flags)
      : protocol_(protocol), flags_(flags), watchdog_(flags.options.timeout) {}

  void take_part(const RoleFactory& make_role, HostExtras extras) {
    // If agents differ, only the key tells whose input to read.
    std::optional<Value> input;
    watchdog_.blame(still_opening);
    if (!protocol_.schema.has_named_groups()) input = wait_for_input(0);
    const auto input_of = [&](AgentId self) {
      return input ? std::move(*input) : wait_for_input(self);
    };
    if (!flags_.report.empty()) require_writable(flags_.report);
    extras.on_emit = [this](const Message& event, std::uint64_t number) {
      print(numbered_event(event_to_json(protocol_.schema, event), number));
    };
    if (!flags_.quiet && redraws_lines(STDERR_FILENO)) {
      extras.on_work = [this](const TurnProgress& work) { status_.update(work, Clock::now()); };
    }
    if (!protocol_.stops) plan_to_leave(extras);
    if (flags_.listen_fd >= 0) extras.socket = File(flags_.listen_fd, "the socket of --listen-fd");
    extras.client_socket = client_socket();
    try {
      host_.emplace(protocol_, make_role, input_of, options(), std::move(extras));
    } catch (const RunIsOver&) {
      return serve_again();
    }
    if (protocol_.settings().clients > 0 && flags_.options.serving.store.empty()) {
      tell("warning: without --store, envelopes and answers are lost when this agent leaves");
    }
    watchdog_.blame(nullptr);
    if (!protocol_.stops) leave_on_signal();
    const Result result = run();
    status_.erase();
    deliver(result);
    // Once the journal is erased, nothing can be printed again.
    if (!flags_.options.journal.empty()) check_results(hand_over(STDOUT_FILENO));
    host_->finish();
    if (protocol_.stops) say_how_to_leave("the run has ended");
    host_->serve();
  }

 private:
  /// A copy of the descriptor, which a host that does not start takes with it.
  File client_socket() const {
    if (flags_.http_fd < 0) return {};
    return {::fcntl(flags_.http_fd, F_DUPFD_CLOEXEC, 0), "the socket of --http-fd"};
  }

  void say_how_to_leave(std::string_view state) {
    if (protocol_.settings().clients == 0 || flags_.quiet || flags_.options.serving.serve_for)
      return;
    tell(fmt::format("note: {}; this agent answers clients until Ctrl-C or SIGTERM", state));
  }

  /// A crash may have come between the end of the run and the erasing.
  static void erase_leftover_journal(const Setup& setup) {
    if (setup.options.journal.empty()) return;
    File file = setup.open_journal();
    if (file.size() == 0 || JournalReader(setup.open_journal()).finished()) return;
    Journal journal(std::move(file));
    while (journal.read()) continue;
    journal.finish();
  }

  /// Answers from the store of a run that an earlier start has finished.
  void serve_again() {
    const auto zeros = [&](AgentId self) {
      return Value(protocol_.schema.types[protocol_.schema.group_of(self).inputs_type].leaves);
    };
    const Setup setup(protocol_, InputOf(zeros), flags_.options);
    FrontOffice office(setup);
    office.desk().close();
    if (office.store().tally().over) erase_leftover_journal(setup);
    office.open(client_socket());
    watchdog_.stand_down();
    watchdog_.catch_signals([this] { closing_.announce(); });
    say_how_to_leave("this run has ended already");
    closing_.await(Clock::now(), flags_.options.serving.serve_for);
  }

  Value wait_for_input(AgentId self) {
    watchdog_.blame("the input has not come");
    std::vector<std::string> notes;
    Value input = read_own_input(protocol_, flags_, self, notes);
    for (const std::string& note : notes) tell("note: " + note);
    watchdog_.blame(still_opening);
    return input;
  }

  /// An agent whose standard error is gone or full goes on, because the others may need it.
  void tell(const std::string& text) {
    status_.erase();
    messages_.offer(shown_as_text(text));
  }

  void print(const std::string& line) {
    const bool full = results_.full();
    if (full) watchdog_.blame(output_unread);
    results_.print(line);
    if (full) watchdog_.blame(nullptr);
  }

  /// No STOP will come, so the user must be told how the agent ends, and of its output until then.
  void plan_to_leave(HostExtras& extras) {
    extras.until_quiet = flags_.until_quiet;
    if (flags_.until_quiet) return;
    extras.on_output = [this](const Value& output) {
      print(fmt::format(R"({{"output": {}}})",
                        output_to_json(protocol_.schema, host_->self(), output)));
    };
    if (flags_.quiet) return;
    tell(
        "note: the mediator never stops, so this agent prints each new output, and runs until "
        "Ctrl-C, SIGTERM or --timeout; see also --until-quiet");
  }

  void leave_on_signal() {
    watchdog_.catch_signals([this] { host_->cancel(); });
  }

  /// The printer and the reader each cancel the run when they fail.
  void check_streams() {
    check_results(results_.failure());
    if (reader_) reader_->rethrow();
  }

  static void check_results(int failure) {
    errno = failure;
    if (errno != 0) throw_system_error("cannot write to standard output");
  }

  Options options() {
    Options options = flags_.options;
    options.on_progress = [this](const Progress& progress) {
      if (progress.kind == Progress::Kind::warning) tell("warning: " + progress.text);
      if (progress.kind == Progress::Kind::waiting && !flags_.quiet) tell(progress.text);
    };
    options.on_cheater = [this](const Cheater& cheater) {
      tell(fmt::format("warning: agent {} was caught cheating: {}", cheater.agent, cheater.kind));
    };
    options.on_confirmed = [this](std::uint64_t) {
      if (reader_) reader_->notify();
    };
    return options;
  }

  Result run() {
    if (!protocol_.schema.events.empty()) {
      if (host_->resumed()) {
        tell(fmt::format("resuming from the journal; posts confirmed so far: {}",
                         host_->confirmed_posts()));
      }
      reader_.emplace(
          protocol_, *host_,
          [this](std::uint64_t count) { print(fmt::format(R"({{"confirmed": {}}})", count)); },
          [this](const std::string& text) { tell(text); });
    }
    try {
      Result result = host_->run();
      if (!protocol_.stops) check_streams();
      reader_.reset();
      return result;
    } catch (const Error&) {
      check_streams();
      throw;
    }
  }

  /// Serves late agents while the output is written. Leaving here keeps the journal, from which the
  /// output can still be had.
  void deliver(const Result& result) {
    if (protocol_.stops) leave_on_signal();
    print(output_to_json(protocol_.schema, host_->self(), result.output));
    watchdog_.blame(output_unread);
    std::future<void> delivered = std::async(
        std::launch::async | std::launch::deferred, [&, report = host_->report()]() mutable {
          results_.drain();
          check_results(results_.failure());
          if (!flags_.report.empty()) {
            messages_.drain_if_read();  // Whoever waits for the report may then kill the agent.
            report.peak_memory = peak_memory_of_process();
            write_outputs({{flags_.report, format_report(report) + "\n", /*is_private=*/true}});
          }
          watchdog_.stand_down();
        });
    // Without a thread for it, the output comes first.
    if (delivered.wait_for(Clock::duration{}) == std::future_status::deferred) delivered.wait();
    host_->linger();
    delivered.get();
  }

  static constexpr const char* still_opening =
      "the agent is still opening its files, or replaying its journal";
  static constexpr const char* output_unread = "nobody reads standard output";

  const Protocol& protocol_;
  const AgentFlags& flags_;
  // Each of these may be used by the threads of those after it.
  Printer messages_{STDERR_FILENO, limits::unread_message_bytes};
  StatusLine status_{messages_};
  std::optional<Host> host_;
  Printer results_{STDOUT_FILENO, limits::unread_output_bytes, [this] { host_->cancel(); }};
  ClosingTime closing_;
  Watchdog watchdog_;
  std::optional<EventReader> reader_;
};

}  // namespace

int run_agent_command(const Protocol& protocol, const RoleFactory& make_role,
                      const AgentFlags& flags, Interceptor* interceptor, const std::string& code) {
  try {
    prepare_process();
    AgentProcess(protocol, flags)
        .take_part(make_role,
                   {.interceptor = interceptor, .code = code, .started = process_start()});
    return 0;
  } catch (...) {
    return report_failure();
  }
}

}  // namespace medc::rt
