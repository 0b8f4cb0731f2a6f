#include "runtime/command/client_console.hpp"

#include <csignal>
#include <cstdio>
#include <new>

#include "contract/text/characters.hpp"
#include "runtime/client/venue.hpp"
#include "runtime/system/file.hpp"

namespace medc::rt {

CourierOptions courier_options(const ClientFlags& flags, std::chrono::milliseconds patience) {
  check_ca_file(flags.ca_file);
  CourierOptions options{flags.ca_file, flags.timeout};
  if (!flags.timeout) options.patience = patience;
  if (!flags.quiet) {
    options.on_warning = [](const std::string& text) { print_remark("warning", text); };
  }
  return options;
}

void print_result(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw_system_error("cannot write to standard output");
  }
}

void print_remark(std::string_view label, std::string_view text) {
  // Later lines are indented, so that none can pass for a message of its own.
  std::string shown = std::string(label) + ": ";
  for (const char c : printable(text, "\n")) shown.append(1, c).append(c == '\n' ? 2 : 0, ' ');
  std::fputs((shown + "\n").c_str(), stderr);
}

int run_reporting_failure(const std::function<int()>& command) {
  // A receipt that cannot grow, or a connection that is reset, is then an error with a message.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return command();
  } catch (const std::bad_alloc&) {
    print_remark("error", "out of memory");
  } catch (const std::exception& failure) {
    print_remark("error", failure.what());
    const auto* error = dynamic_cast<const Error*>(&failure);
    if (error != nullptr && error->kind() == Error::Kind::timed_out) return 3;
  }
  return 1;
}

}  // namespace medc::rt
