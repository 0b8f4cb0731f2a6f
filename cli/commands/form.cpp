// `medc form` writes the page on which people submit. Like `medc submit`, it needs only the types.

#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/form/description.hpp"
#include "cli/report/json.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/console.hpp"
#include "contract/text/decoding.hpp"
#include "runtime/client/venue.hpp"
#include "runtime/io/output_files.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::cli {
namespace {

void warn_of_plain_http(const std::vector<rt::Url>& urls) {
  const auto plain = std::ranges::find_if(
      urls, [](const rt::Url& url) { return !url.secure && !url.address.is_loopback(); });
  if (plain == urls.end()) return;
  print_warning(fmt::format(
      "a page that is served over HTTPS cannot reach {}; give the servers https URLs, or have "
      "people open the page from disk",
      plain->text()));
}

}  // namespace

Status execute(const FormRequest& request) {
  const Build build = check_program(request.source);
  const rt::Venue venue(build.protocol, request.roster, request.run_name);
  if (decode_text(request.run_name) != request.run_name) {
    throw UsageError("--run-name: a page needs a name in UTF-8");
  }
  std::string description = run_description(build.program, venue.roster, request.run_name);
  if (request.describe) {
    print_line(description);
    return Status::done;
  }
  const std::string page = render({"form", load_brand(request.brand, title_of(build.program)),
                                   std::move(description), venue.urls});
  rt::write_outputs({{request.output, page}});
  warn_of_plain_http(venue.urls);
  const std::string digest = rt::to_hex(rt::sha256(rt::bytes_of(page)));
  print_line(request.json ? JsonObject()
                                .text("file", request.output)
                                .value("bytes", page.size())
                                .text("sha256", digest)
                                .str()
                          : fmt::format("Wrote {} ({})\nSHA-256 {}", printable(request.output),
                                        byte_size(static_cast<double>(page.size())), digest));
  print_note("whoever serves the page could change it, so publish its SHA-256 by another way too");
  return Status::done;
}

}  // namespace medc::cli
