// The input as all that a client sends on one connection, or as the parts of one request. In
// either,
// `@` and a digit stand for a good envelope, and `#` for a client's key. The server must survive.

#include "tests/fuzz/expect.hpp"
#include "tests/service/support/counter.hpp"

namespace medc::test {
namespace {

using namespace rt;

class Target {
 public:
  Target() {
    for (std::uint32_t client = 0; client < 5; ++client)
      sealed_.push_back(counter_.seal(client, 1));
    const Heading& heading = sealed_[0].stub.heading;
    const Bytes elements = counter_.envelopes.pack(counter_.envelopes.field().zeros(1));
    counter_.store.record({{{heading, Status::counted, 0, 1}},
                           {{heading, 1, elements}, {heading, 2, elements}},
                           {elements, elements}});
    counter_.listen();
  }

  void send(std::string_view text) const { counter_.exchange(expanded(text)); }

  void ask(std::string_view text) const {
    const auto word = [&] {
      const std::string_view first = text.substr(0, text.find(' '));
      text.remove_prefix(std::min(first.size() + 1, text.size()));
      return std::string(first);
    };
    HttpRequest request{word(), word(), word(), {}};
    append(request.body, bytes_of(expanded(text)));
    const HttpAnswer response = counter_.ask(request);
    expect(response.code == 204 || response.body.starts_with(R"({"version":1,)"), "it says why");
    expect(response.code != 200 || !response.signature.empty(), "a statement is signed");
  }

 private:
  std::string expanded(std::string_view text) const {
    std::string whole;
    for (std::size_t at = 0; at < text.size(); ++at) {
      if (text[at] == '@' && at + 1 < text.size()) {
        whole += text_of(sealed_[static_cast<std::uint8_t>(text[++at]) % sealed_.size()].envelope);
      } else if (text[at] == '#') {
        whole += text_of(sealed_[0].stub.heading.client);
      } else {
        whole += text[at];
      }
    }
    return whole;
  }

  Counter counter_;
  std::vector<Sealed> sealed_;
};

}  // namespace
}  // namespace medc::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const medc::test::Target target;
  const std::string_view text = medc::rt::text_of({data, size});
  text.starts_with('=') ? target.ask(text.substr(1)) : target.send(text);
  return 0;
}
