#include "runtime/client/http.hpp"

#include <curl/curl.h>
#include <strings.h>

#include <array>

#include <medc/error.hpp>

#include "runtime/io/text/names.hpp"
#include "runtime/system/openssl.hpp"

namespace medc::rt {
namespace {

constexpr std::string_view signature_header = "Medc-Signature:";
constexpr std::size_t most_header_bytes = std::size_t{64} << 10;

void require_curl(bool succeeded) {
  if (!succeeded) throw Error(Error::Kind::system, "libcurl cannot work as a client needs it to");
}

struct HttpExchange {
  template <class Value>
  void set(CURLoption option, Value value) {
    require_curl(curl_easy_setopt(handle.get(), option, value) == CURLE_OK);
  }

  // Taking fewer bytes than were given ends the exchange.
  static std::size_t on_body(char* data, std::size_t, std::size_t size, void* context) noexcept {
    HttpExchange& exchange = *static_cast<HttpExchange*>(context);
    if (exchange.response.body.size() + size > exchange.most_bytes) return 0;
    exchange.response.body.append(data, size);
    return size;
  }

  static std::size_t on_header(char* data, std::size_t, std::size_t size, void* context) noexcept {
    HttpExchange& exchange = *static_cast<HttpExchange*>(context);
    if ((exchange.header_bytes += size) > most_header_bytes) return 0;
    const std::size_t name = signature_header.size();
    if (size > name && ::strncasecmp(data, signature_header.data(), name) == 0) {
      const std::string_view value(data + name, size - name);
      exchange.response.signature = trimmed(value.substr(0, value.find_first_of("\r\n")));
    }
    return size;
  }

  std::string failure_of(CURLcode code) const {
    if (code == CURLE_OK) return {};
    if (code == CURLE_WRITE_ERROR) return "its response is too long";
    if (code == CURLE_COULDNT_CONNECT) return "cannot connect";
    return error[0] != 0 ? error.data() : curl_easy_strerror(code);
  }

  Owned<CURL, curl_easy_cleanup> handle{curl_easy_init()};
  std::size_t most_bytes = 0;
  std::size_t header_bytes = 0;
  Bytes request;
  HttpResult response;
  std::array<char, CURL_ERROR_SIZE> error{};
};

}  // namespace

struct HttpClient::State {
  ~State() {
    for (const auto& exchange : lanes) {
      if (exchange) curl_multi_remove_handle(multi.get(), exchange->handle.get());
    }
  }

  void take_finished(std::vector<HttpResult>& finished) {
    int count = 0;
    require_curl(curl_multi_perform(multi.get(), &count) == CURLM_OK);
    while (const CURLMsg* message = curl_multi_info_read(multi.get(), &count)) {
      HttpExchange* exchange = nullptr;
      curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &exchange);
      HttpResult& response = finished.emplace_back(std::move(exchange->response));
      response.failure = exchange->failure_of(message->data.result);
      curl_easy_getinfo(exchange->handle.get(), CURLINFO_RESPONSE_CODE, &response.status);
      curl_multi_remove_handle(multi.get(), exchange->handle.get());
      lanes[response.lane].reset();
    }
  }

  std::string ca_file;
  std::size_t response_bytes = 0;
  Owned<curl_slist, curl_slist_free_all> headers;
  Owned<CURLM, curl_multi_cleanup> multi;
  std::vector<std::unique_ptr<HttpExchange>> lanes;
};

HttpClient::HttpClient(std::size_t lanes, std::string ca_file, std::size_t response_bytes)
    : state_(std::make_unique<State>()) {
  static const bool ready = curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK;
  require_curl(ready);
  state_->ca_file = std::move(ca_file);
  state_->response_bytes = response_bytes;
  state_->lanes.resize(lanes);
  state_->multi.reset(curl_multi_init());
  // The empty header saves the round trip in which libcurl would ask leave to send a long body.
  state_->headers.reset(curl_slist_append(nullptr, "Expect:"));
  require_curl(state_->multi && state_->headers &&
               curl_slist_append(state_->headers.get(), "Content-Type: application/octet-stream"));
  curl_multi_setopt(state_->multi.get(), CURLMOPT_MAXCONNECTS, static_cast<long>(lanes));
}

HttpClient::~HttpClient() = default;

bool HttpClient::is_idle(std::size_t lane) const { return !state_->lanes[lane]; }

void HttpClient::start(std::size_t lane, const Url& url, const std::string& target, Bytes body) {
  MEDC_ASSERT(is_idle(lane));
  auto exchange = std::make_unique<HttpExchange>();
  require_curl(exchange->handle != nullptr);
  exchange->response.lane = lane;
  exchange->most_bytes = state_->response_bytes;
  const std::size_t bytes = body.size() + state_->response_bytes;
  exchange->set(CURLOPT_URL, (url.text() + target).c_str());
  exchange->set(CURLOPT_NOSIGNAL, 1L);
#if CURL_AT_LEAST_VERSION(7, 87, 0)
  exchange->set(CURLOPT_PROTOCOLS_STR, "http,https");
  // Else giving up an exchange would wait for a name server that does not answer.
  exchange->set(CURLOPT_QUICK_EXIT, 1L);
#else
  exchange->set(CURLOPT_PROTOCOLS, static_cast<long>(CURLPROTO_HTTP | CURLPROTO_HTTPS));
#endif
  exchange->set(CURLOPT_CONNECTTIMEOUT_MS, static_cast<long>(patience::connecting.count()));
  exchange->set(CURLOPT_TIMEOUT_MS, static_cast<long>(patience::exchange.count() +
                                                      bytes / patience::bytes_per_millisecond));
  if (url.address.is_loopback()) exchange->set(CURLOPT_NOPROXY, "*");
  if (!state_->ca_file.empty()) {
    exchange->set(CURLOPT_CAINFO, state_->ca_file.c_str());
    curl_easy_setopt(exchange->handle.get(), CURLOPT_CAPATH, nullptr);  // Some builds have none.
  }
  exchange->set(CURLOPT_PRIVATE, exchange.get());
  exchange->set(CURLOPT_ERRORBUFFER, exchange->error.data());
  exchange->set(CURLOPT_WRITEFUNCTION, &HttpExchange::on_body);
  exchange->set(CURLOPT_WRITEDATA, exchange.get());
  exchange->set(CURLOPT_HEADERFUNCTION, &HttpExchange::on_header);
  exchange->set(CURLOPT_HEADERDATA, exchange.get());
  if (!body.empty()) {
    exchange->request = std::move(body);
    exchange->set(CURLOPT_HTTPHEADER, state_->headers.get());
    exchange->set(CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(exchange->request.size()));
    exchange->set(CURLOPT_POSTFIELDS, exchange->request.data());
  }
  require_curl(curl_multi_add_handle(state_->multi.get(), exchange->handle.get()) == CURLM_OK);
  state_->lanes[lane] = std::move(exchange);
}

std::vector<HttpResult> HttpClient::wait(patience::Span longest) {
  const patience::Time end = std::chrono::steady_clock::now() + longest;
  std::vector<HttpResult> finished;
  while (true) {
    state_->take_finished(finished);
    const auto left = std::chrono::ceil<patience::Span>(end - std::chrono::steady_clock::now());
    if (!finished.empty() || left.count() <= 0) return finished;
    require_curl(curl_multi_poll(state_->multi.get(), nullptr, 0, static_cast<int>(left.count()),
                                 nullptr) == CURLM_OK);
  }
}

}  // namespace medc::rt
