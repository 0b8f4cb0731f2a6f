#pragma once

// Puts a script from web/ into a page that needs no other file. All that users wrote reaches the
// script as JSON, and the page's policy lets no other script run.

#include <string>
#include <vector>

#include "runtime/net/roster/address.hpp"

namespace medc::cli {

/// How an organiser makes the page their own. Each may be empty.
struct BrandFlags {
  std::string title;
  std::string about;  ///< A file of plain text.
  std::string logo;   ///< A file with a picture.
};

struct Brand {
  std::string title;
  std::string about;
  std::string logo;  ///< A `data:` URL.
};

/// Throws if a file cannot be read, or is not of its kind.
Brand load_brand(const BrandFlags& flags, const std::string& usual_title);

struct WebPage {
  std::string script;  ///< "form" or "demo".
  Brand brand;
  std::string description;         ///< Of the run.
  std::vector<rt::Url> reachable;  ///< All that the page may ask lies below these.
};

/// Throws if medc was built without web/, or if a policy cannot name one of the URLs.
std::string render(const WebPage& page);

}  // namespace medc::cli
