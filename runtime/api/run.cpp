// Implements <medc/run.hpp>: a host on a thread of its own, inside an application's process.

#include <future>
#include <thread>

#include <medc/run.hpp>

#include "runtime/host/host.hpp"
#include "runtime/host/setup.hpp"
#include "runtime/io/events.hpp"
#include "runtime/system/thread.hpp"

namespace medc {
namespace {

thread_local std::uint64_t number_of_event = 0;

auto numbering(EmitHandler on_emit) {
  return [on_emit = std::move(on_emit)](const Message& event, std::uint64_t number) {
    // If the callback throws, the run's thread ends, and this variable with it.
    number_of_event = number;
    if (on_emit) on_emit(event);
    number_of_event = 0;
  };
}

void require_group(const Schema& schema, AgentId self, const std::string& wanted) {
  const std::string& own = schema.group_of(self).name;
  if (wanted.empty() || wanted == own) return;
  throw Error(Error::Kind::setup, "this is agent " + std::to_string(self) + ", which belongs to '" +
                                      own + "', so it cannot run as '" + wanted + "'");
}

}  // namespace

class Run::Worker {
 public:
  Worker(const Program& program, Value input, Options options, EmitHandler on_emit)
      : protocol_(rt::protocol_of(program)),
        on_ready_(options.on_ready),
        serves_for_a_time_(options.serving.serve_for.has_value()),
        host_(std::make_unique<rt::Host>(
            protocol_, program.make_role,
            [&](AgentId self) {
              require_group(protocol_.schema, self, program.group);
              return std::move(input);
            },
            std::move(options),
            rt::HostExtras{.on_emit = numbering(std::move(on_emit)), .code = program.code})),
        self_(host_->self()),
        result_(promise_.get_future()) {}

  ~Worker() {
    if (!wait_for({})) cancel();
    if (!serves_for_a_time_) stop_serving();
    if (thread_.joinable()) thread_.join();
  }

  void start() {
    thread_ = rt::start_thread([this] { work(); });
  }

  std::uint32_t self() const { return self_; }

  void post(Message event, std::optional<std::uint64_t> number) {
    const std::lock_guard lock(mutex_);
    if (host_) {
      host_->post(std::move(event), number);
    } else if (const auto flaw = rt::missing_handler(protocol_.schema, self_, event.kind)) {
      // The mistake shows whether or not the run has ended.
      throw Error(Error::Kind::setup, *flaw);
    }
  }

  std::uint64_t confirmed_posts() {
    const std::lock_guard lock(mutex_);
    return host_ ? host_->confirmed_posts() : confirmed_at_end_;
  }

  void cancel() {
    const std::lock_guard lock(mutex_);
    if (host_) host_->cancel();
  }

  bool wait_for(std::chrono::milliseconds patience) const {
    // The clock would overflow on `milliseconds::max()`.
    patience = std::min<std::chrono::milliseconds>(patience, std::chrono::years(100));
    return result_.wait_for(patience) == std::future_status::ready;
  }

  Result get() const { return result_.get(); }

 private:
  void stop_serving() {
    const std::lock_guard lock(mutex_);
    if (host_) host_->stop_serving();
  }

  void work() {
    const bool finished = settle();
    if (on_ready_) ignoring_failure(on_ready_);
    if (finished) {
      // The secrets are erased even if the lingering is cut short.
      if (!ignoring_failure([&] { host_->linger(); })) host_->cancel();
      ignoring_failure([&] { host_->finish(); });
      host_->serve();
    }
    release_host();
    rt::free_thread_caches();
  }

  /// Runs a step that comes after the result, when there is nobody left to tell of a failure.
  /// Returns whether it succeeded.
  static bool ignoring_failure(const std::function<void()>& step) {
    try {
      step();
      return true;
    } catch (...) {
      return false;
    }
  }

  /// Runs the agent and publishes its result or its failure. Returns whether it finished.
  bool settle() {
    try {
      promise_.set_value(host_->run());
      return true;
    } catch (...) {
      // Whoever sees the failure may start again at once, on the same port and journal.
      release_host();
      promise_.set_exception(std::current_exception());
      return false;
    }
  }

  void release_host() {
    std::unique_lock lock(mutex_);
    const std::unique_ptr<rt::Host> host = std::move(host_);
    if (host) confirmed_at_end_ = host->confirmed_posts();
    lock.unlock();
  }

  const Protocol protocol_;
  const std::function<void()> on_ready_;
  const bool serves_for_a_time_;
  std::mutex mutex_;  // Keeps other threads from a host that is going away.
  std::unique_ptr<rt::Host> host_;
  std::uint64_t confirmed_at_end_ = 0;
  const std::uint32_t self_;
  std::promise<Result> promise_;
  const std::shared_future<Result> result_;
  std::thread thread_;
};

Run::Run(const Program& program, Value input, Options options, EmitHandler on_emit)
    : worker_(std::make_unique<Worker>(program, std::move(input), std::move(options),
                                       std::move(on_emit))) {
  // Only now may a callback use this object.
  worker_->start();
}

Run::Run(Run&&) noexcept = default;
Run& Run::operator=(Run&&) noexcept = default;
Run::~Run() = default;

std::uint32_t Run::self() const { return worker_->self(); }
void Run::post(Message event) { worker_->post(std::move(event), {}); }
void Run::post_once(Message event, std::uint64_t number) {
  worker_->post(std::move(event), number);
}
std::uint64_t Run::confirmed_posts() const { return worker_->confirmed_posts(); }
void Run::cancel() { worker_->cancel(); }
bool Run::wait_for(std::chrono::milliseconds patience) const { return worker_->wait_for(patience); }
Result Run::get() const { return worker_->get(); }

std::uint64_t event_number() { return number_of_event; }

Result run(const Program& program, Value input, Options options, EmitHandler on_emit) {
  return Run(program, std::move(input), std::move(options), std::move(on_emit)).get();
}

}  // namespace medc
