#pragma once

// What `submit` and `fetch` have in common: how they wait, print and fail.

#include <functional>
#include <string_view>

#include "runtime/client/courier.hpp"
#include "runtime/command/client_command.hpp"

namespace medc::rt {

/// Without `--timeout`, it gives up once nothing new has been believed for `patience`.
CourierOptions courier_options(const ClientFlags& flags, std::chrono::milliseconds patience);

void print_result(std::string_view text);
/// On standard error, after "note: " or the like. The text may quote a file or a server.
void print_remark(std::string_view label, std::string_view text);

/// Returns the command's exit status, or prints its exception and returns the status for that.
int run_reporting_failure(const std::function<int()>& command);

}  // namespace medc::rt
