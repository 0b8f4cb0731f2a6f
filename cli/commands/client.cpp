// `medc submit` and `medc fetch`. A client needs only the protocol's types, so neither lowers it.

#include "cli/commands/commands.hpp"

namespace medc::cli {

Status execute(const SubmitRequest& request) {
  const Protocol protocol = check_program(request.source).protocol;
  return static_cast<Status>(rt::run_client_command(protocol, request.flags));
}

Status execute(const FetchRequest& request) {
  const Protocol protocol = check_program(request.source).protocol;
  return static_cast<Status>(rt::run_client_command(protocol, request.flags));
}

}  // namespace medc::cli
