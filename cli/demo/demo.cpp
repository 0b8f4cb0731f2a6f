#include "cli/demo/demo.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "cli/form/description.hpp"
#include "cli/report/json.hpp"
#include "runtime/field/generator.hpp"
#include "runtime/host/setup.hpp"
#include "runtime/io/events.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::cli {
namespace {

rt::HttpAnswer html_answer(const std::string& page) {
  return {200, page, "", "text/html; charset=utf-8"};
}

/// The events that some agent has a handler for. The others are only emitted.
std::vector<TypeId> postable_events(const Schema& schema) {
  std::vector<TypeId> events;
  for (std::uint32_t kind = 0; kind < schema.events.size(); ++kind) {
    const auto handles = [kind](const Group& group) { return group.handles_event(kind); };
    if (std::ranges::any_of(schema.groups, handles)) events.push_back(schema.events[kind]);
  }
  return events;
}

}  // namespace

Demo::Demo(const Source& source, const Build& build, const std::vector<Value>& inputs,
           const Brand& brand, std::uint16_t port)
    : source_(source),
      build_(build),
      folder_(rt::default_spill_folder() + "/medc-demo-"),
      controls_path_("/" + rt::to_hex(rt::fresh_seed()).substr(0, 32) + "/") {
  LocalPort for_pages(port);
  pages_ = {false, for_pages.address(), ""};
  const Schema& schema = build.protocol.schema;
  rt::Roster roster;
  for (AgentId agent = 0; agent < inputs.size(); ++agent) {
    const TypeId type = schema.group_of(agent).inputs_type;
    servers_.emplace_back(agent, fmt::format("{}/{}", folder_.path(), agent),
                          rt::value_to_json(schema, type, inputs[agent]));
    roster.agents.push_back(servers_.back().entry());
  }
  rt::File::create(folder_.path() + "/roster.toml", rt::format_roster(roster));

  WebPage page{"form", brand, run_description(build.program, roster, demo_run_name), roster.urls()};
  form_page_ = render(page);
  page.script = "demo";
  page.reachable.push_back(pages_);
  controls_page_ = render(page);

  for (LocalServer& server : servers_) server.start(command("agent"));
  http_.emplace(rt::HttpServer::Setup{.socket = for_pages.listen(),
                                      .longest_body = rt::max_event_bytes(build.protocol),
                                      .any_origin = false},
                [this](const rt::HttpRequest& request, const rt::Respond& respond) {
                  respond(answer(request));
                });
}

std::vector<std::string> Demo::command(const std::string& name) const {
  std::vector<std::string> words = own_command(name, source_, build_.protocol, "demo");
  words.push_back("--roster=" + folder_.path() + "/roster.toml");
  return words;
}

void Demo::submit(const std::string& clients) {
  std::vector<std::string> words = command("submit");
  words.insert(words.end(), {"--run-name", demo_run_name, "--clients=" + clients, "--quiet"});
  const rt::File nothing = rt::File::open("/dev/null", O_RDWR);
  submitter_.emplace(words, std::vector{nothing.descriptor(), nothing.descriptor(), STDERR_FILENO});
}

rt::HttpAnswer Demo::answer(const rt::HttpRequest& request) {
  if (request.path == "/") return html_answer(form_page_);
  if (!request.path.starts_with(controls_path_)) {
    return rt::http_refusal(404, "malformed", "use one of the links that `medc demo` printed");
  }
  const std::string route = request.path.substr(controls_path_.size());
  if (route.empty()) return html_answer(controls_page_);
  try {
    if (request.method == "POST") obey(route, rt::text_of(request.body));
    return {200, state()};
  } catch (const std::runtime_error& error) {
    return rt::http_refusal(400, "malformed", error.what());
  }
}

void Demo::obey(std::string_view route, std::string_view body) {
  if (route == "events") return post(body);
  for (std::size_t index = 0; index < servers_.size(); ++index) {
    LocalServer& server = servers_[index];
    const auto is = [&](const char* order) { return route == fmt::format("{}/{}", order, index); };
    if (is("stop")) return server.stop();
    if (is("start")) return server.start(command("agent"));
    if (!is("cheat")) continue;
    const std::uint32_t t = build_.protocol.settings().t;
    if (!server.cheats() && std::ranges::count_if(servers_, &LocalServer::cheats) >= t) {
      throw std::runtime_error(fmt::format("the protocol allows for t = {} cheaters", t));
    }
    return server.corrupt();
  }
  throw std::runtime_error("there is no such control");
}

void Demo::post(std::string_view line) {
  const Schema& schema = build_.protocol.schema;
  const Message event = rt::parse_event(build_.protocol, line, "the event").value();
  for (AgentId agent = 0; agent < servers_.size(); ++agent) {
    if (!schema.group_of(agent).handles_event(event.kind)) continue;
    servers_[agent].post(rt::event_to_json(schema, event));
  }
}

std::string Demo::state() {
  for (LocalServer& server : servers_) server.tend();
  const auto server_state = [](const LocalServer& server) {
    return JsonObject()
        .value("runs", server.runs())
        .value("cheats", server.cheats())
        .text("log", server.last_words())
        .str();
  };
  const auto event_type = [this](TypeId type) { return type_description(build_.program, type); };
  return JsonObject()
      .json("servers", json_array(servers_, server_state))
      .json("events", json_array(postable_events(build_.program), event_type))
      .value("live", build_.protocol.settings().live)
      .str();
}

}  // namespace medc::cli
