// `medc invite` makes the keys with which clients submit.

#include "runtime/net/roster/invite.hpp"

#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/report/json.hpp"
#include "cli/terminal/console.hpp"

namespace medc::cli {
namespace {

void invite_oneself(const InviteRequest& request) {
  const std::string key = rt::write_own_invitation(request.own);
  print_line(request.json ? JsonObject().text("invitation", request.own).text("key", key).str()
                          : key);
  print_note(fmt::format("keep {} secret, and send this line to the organiser for invited.txt",
                         request.own));
}

void check_form_address(const std::string& url) {
  const auto has_scheme = [&](std::string_view scheme) {
    return url.starts_with(scheme) && url.size() > scheme.size();
  };
  if (!has_scheme("https://") && !has_scheme("http://") && !has_scheme("file://")) {
    throw UsageError("--url: give the form's whole address, such as https://city.example/pay.html");
  }
  if (url.find_first_of("# \"<>") != url.npos || printable(url) != url) {
    throw UsageError("--url: the address may hold no #, spaces, quotes or angle brackets");
  }
}

void invite_others(const InviteRequest& request) {
  if (!request.url.empty()) check_form_address(request.url);
  if (request.count == 0 && request.names.empty()) {
    throw UsageError("give --count K or --names FILE, or --own FILE to make a key for yourself");
  }
  std::vector<std::string> names;
  if (!request.names.empty()) names = rt::read_invitee_names(request.names);
  const auto count = request.count != 0 ? request.count : static_cast<std::uint32_t>(names.size());
  if (names.size() > count) {
    throw std::runtime_error(
        fmt::format("{} has {} names, and --count is {}", request.names, names.size(), count));
  }
  if (!names.empty() && names.size() < count) {
    print_warning(fmt::format("{} has {} names, so the last {} invitations have none",
                              request.names, names.size(), count - names.size()));
  }
  const std::string folder = request.folder.empty() ? "." : request.folder;
  rt::write_invitations(folder, count, names, request.url);
  print_line(request.json
                 ? JsonObject().text("folder", folder).value("count", count).str()
                 : fmt::format("Wrote invited.txt and invitations.csv in {}, for {} client{}",
                               printable(folder), count, count == 1 ? "" : "s"));
  print_note(
      "give invited.txt to the servers; whoever reads invitations.csv can submit in anyone's name");
}

}  // namespace

Status execute(const InviteRequest& request) {
  if (request.own.empty()) {
    invite_others(request);
  } else {
    invite_oneself(request);
  }
  return Status::done;
}

}  // namespace medc::cli
