#include "backend/cpp/client.hpp"

namespace medc::backend {

std::string CppClient::type_of(std::uint32_t kind) const {
  return fmt::format("::{}::{}", space_, types_.name(program_.messages[kind]));
}

std::string CppClient::variant_of(const std::vector<std::uint32_t>& kinds) const {
  std::vector<std::string> names;
  names.reserve(kinds.size());
  for (const std::uint32_t kind : kinds) names.push_back(type_of(kind));
  return fmt::format("std::variant<{}>", kinds.empty() ? "std::monostate" : comma_list(names));
}

std::string CppClient::decoder_of(const char* variant,
                                  const std::vector<std::uint32_t>& kinds) const {
  std::vector<std::string> arguments{variant};
  arguments.reserve(1 + kinds.size());
  for (const std::uint32_t kind : kinds) {
    arguments.push_back(fmt::format("MessageKind::{}", types_.name(program_.messages[kind])));
  }
  return fmt::format("gen::decode_each<{}>", comma_list(arguments));
}

void CppClient::declare(const Configuration& configuration, Lines& out) const {
  if (program_.header.clients == 0) return;
  const std::string tag = configuration.attribute();
  out.add("/// A client of a run. It is a medc::Client with types.");
  out.open("struct Client : private medc::Client {{");
  out.add("using Publication = {};", variant_of(program_.published));
  out.add("using Reply = {};", variant_of(program_.replies));
  out.add("using Answers = medc::Fetched<Publication, Reply>;");
  out.gap();
  out.add("{} explicit Client(medc::ClientOptions options);", tag);
  out.gap();
  out.add("using medc::Client::Until;");
  out.add("using medc::Client::cancel;");
  for (const std::uint32_t kind : program_.submissions) {
    out.add(
        "{} medc::SubmissionStatus submit(\nconst {}& submission, Until until = Until::counted);",
        tag, type_of(kind));
  }
  out.add("{} Answers fetch();", tag);
  out.add("{} Answers fetch_at_end();", tag);
  out.gap();
  out.reopen(" private:");
  out.add("{} static Answers typed(medc::Fetched<medc::Message, medc::Message> got);", tag);
  out.close("};");
  out.gap();
}

void CppClient::define(Lines& out) const {
  if (program_.header.clients == 0) return;
  out.add(
      "Client::Client(medc::ClientOptions options) : medc::Client(program(), std::move(options)) "
      "{{}}");
  out.gap();
  for (const std::uint32_t kind : program_.submissions) {
    out.open("medc::SubmissionStatus Client::submit(const {}& submission, Until until) {{",
             type_of(kind));
    out.add("return medc::Client::submit(gen::pack(MessageKind::{}, submission), until);",
            types_.name(program_.messages[kind]));
    out.close();
    out.gap();
  }
  for (const char* call : {"fetch", "fetch_at_end"}) {
    out.add("Client::Answers Client::{0}() {{ return typed(medc::Client::{0}()); }}", call);
    out.gap();
  }
  out.open("Client::Answers Client::typed(medc::Fetched<medc::Message, medc::Message> got) {{");
  out.add(
      "return {{{}(got.published),\ngot.ended, std::move(got.status),\n{}(got.replies),\n"
      "got.unreadable_replies}};",
      decoder_of("Publication", program_.published), decoder_of("Reply", program_.replies));
  out.close();
  out.gap();
}

}  // namespace medc::backend
