#include "cli/form/web_page.hpp"

#include <fmt/format.h>
#include <openssl/evp.h>

#include <cctype>
#include <set>

#include "cli/loading/loading.hpp"
#include "cli/page/canvas.hpp"
#include "cli/report/json.hpp"
#include "contract/text/decoding.hpp"
#include "runtime/base/digest.hpp"
#include "runtime/io/output_files.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::cli {
namespace {

constexpr std::size_t about_bytes = std::size_t{64} << 10;
constexpr std::size_t logo_bytes = std::size_t{1} << 20;
constexpr std::size_t script_bytes = std::size_t{16} << 20;

std::string base64(ByteView bytes) {
  Bytes text((bytes.size() + 2) / 3 * 4 + 1);
  text.resize(EVP_EncodeBlock(text.data(), bytes.data(), static_cast<int>(bytes.size())));
  return {text.begin(), text.end()};
}

std::string_view picture_type(std::string_view bytes) {
  if (bytes.starts_with("\x89PNG")) return "png";
  if (bytes.starts_with("\xff\xd8\xff")) return "jpeg";
  if (bytes.starts_with("GIF8")) return "gif";
  if (bytes.starts_with("RIFF") && bytes.find("WEBP") == 8) return "webp";
  // Without its namespace, a browser shows nothing of it.
  const bool is_svg = bytes.find("<svg") != bytes.npos &&
                      bytes.find("http://www.w3.org/2000/svg") != bytes.npos &&
                      bytes.find("<html") == bytes.npos;
  return is_svg ? "svg+xml" : "";
}

std::string logo_url(const std::string& path) {
  const FileContent logo = read_file(path, logo_bytes);
  const auto refuse = [&](const std::string& cause) { throw rt::InputError(path + ": " + cause); };
  if (!logo.failure.empty()) refuse("cannot read it: " + logo.failure);
  if (logo.bytes.size() > logo_bytes) refuse("a logo may take at most 1 MiB; save it smaller");
  const std::string_view type = picture_type(logo.bytes);
  if (type.empty()) refuse("a logo must be a picture in PNG, JPEG, GIF, WebP or SVG");
  return fmt::format("data:image/{};base64,{}", type, base64(rt::bytes_of(logo.bytes)));
}

std::string about_text(const std::string& path) {
  std::string text = rt::read_text(path, about_bytes);
  if (text.starts_with("%PDF") || text.starts_with("{\\rtf")) {
    throw rt::InputError(path + ": save it as plain text");
  }
  return text;
}

std::string built_file(const std::string& name) {
  const std::string path = installation_prefix() + "/share/medc/web/" + name;
  FileContent file = read_file(path, script_bytes);
  if (file.failure.empty()) return std::move(file.bytes);
  throw std::runtime_error(
      fmt::format("{}: {}; this medc was built without its web pages, which scripts/build.sh "
                  "makes with Node.js and npm",
                  path, file.failure));
}

std::string hash_source(const std::string& text) {
  return fmt::format("'sha256-{}'", base64(rt::sha256(rt::bytes_of(text))));
}

std::string connect_sources(const std::vector<rt::Url>& urls) {
  std::set<std::string> sources;
  for (const rt::Url& url : urls) {
    const std::string& host = url.address.host;
    // A browser takes a name whose last part begins with a digit for an address.
    const bool is_odd = !url.address.is_numeric() && std::isdigit(host[host.rfind('.') + 1]) != 0 &&
                        host.find('.') != host.npos;
    if (is_odd || host.find_first_of(":_") != host.npos) {
      throw std::runtime_error(
          url.text() +
          ": a page's content security policy cannot name an IPv6 address, or a host "
          "with '_' in it or a number at its end; give that server's url another host name");
    }
    sources.insert(url.text() + "/");
  }
  return fmt::format("{}", fmt::join(sources, " "));
}

/// JSON has `<` only inside strings, where it could end the element around it.
std::string without_tags(std::string_view json) {
  std::string text;
  for (const char c : json) text += c == '<' ? "\\u003c" : std::string_view(&c, 1);
  return text;
}

}  // namespace

Brand load_brand(const BrandFlags& flags, const std::string& usual_title) {
  return {flags.title.empty() ? usual_title : decode_text(flags.title),
          flags.about.empty() ? "" : about_text(flags.about),
          flags.logo.empty() ? "" : logo_url(flags.logo)};
}

std::string render(const WebPage& page) {
  const std::string script = built_file(page.script + ".js"), style = built_file("style.css");
  const std::string policy = fmt::format(
      "default-src 'none'; connect-src {}; script-src {}; style-src {}; img-src data:; "
      "base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'",
      connect_sources(page.reachable), hash_source(script), hash_source(style));
  const std::string setting = JsonObject()
                                  .text("title", page.brand.title)
                                  .text("about", page.brand.about)
                                  .text("logo", page.brand.logo)
                                  .json("run", page.description)
                                  .str();
  return fmt::format(R"({}<meta http-equiv="Content-Security-Policy" content="{}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<title>{}</title>
<link rel="icon" href="data:,">
<style>{}</style>
</head>
<body>
<p id="unstarted">This page needs JavaScript and an up-to-date browser. If you have both, the page
was changed after it was made: tell whoever sent you here.</p>
<script type="application/json" id="setting">{}</script>
<script>{}</script>
</body>
</html>
)",
                     rt::form_opening, policy, escaped(page.brand.title), style,
                     without_tags(setting), script);
}

}  // namespace medc::cli
