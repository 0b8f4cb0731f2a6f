#pragma once

// A run on this machine, with the form and a page that controls the servers. All listens on
// loopback. Other users of the machine, and pages from elsewhere, can reach that too, so the
// controls lie below a path that nobody can guess.

#include <deque>

#include "cli/demo/local_server.hpp"
#include "cli/form/web_page.hpp"
#include "cli/loading/loading.hpp"
#include "runtime/service/http.hpp"

namespace medc::cli {

/// Its servers and their files go with it.
class Demo {
 public:
  /// Keeps `build`. There is one of `inputs` for each agent.
  Demo(const Source& source, const Build& build, const std::vector<Value>& inputs,
       const Brand& brand, std::uint16_t port);

  std::string form_link() const { return pages_.text() + "/"; }
  std::string controls_link() const { return pages_.text() + controls_path_; }
  /// Has `medc submit` play the clients of this file, in the background.
  void submit(const std::string& clients);

 private:
  rt::HttpAnswer answer(const rt::HttpRequest& request);
  /// `route` follows the path of the controls.
  void obey(std::string_view route, std::string_view body);
  void post(std::string_view line);
  std::string state();
  std::vector<std::string> command(const std::string& name) const;

  const Source source_;
  const Build& build_;
  const rt::TemporaryFolder folder_;
  std::deque<LocalServer> servers_;
  std::optional<rt::Process> submitter_;
  rt::Url pages_;
  std::string controls_path_;
  std::string form_page_;
  std::string controls_page_;
  /// Once this is there, only its thread touches the servers.
  std::optional<rt::HttpServer> http_;
};

}  // namespace medc::cli
