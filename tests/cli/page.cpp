#include <unistd.h>

#include "tests/cli/user.hpp"

namespace medc::test {
namespace {

/// Loads each page in a frame, and reports what the browser made of it.
constexpr const char* page_probe = R"(<!DOCTYPE html><pre id="facts"></pre>
<iframe src="run.html" width="1400"></iframe><iframe src="hang.html" width="1400"></iframe>
<iframe src="orders.html" width="1400"></iframe>
<script>
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
onload = () => facts.textContent = JSON.stringify([...document.querySelectorAll('iframe')].map(frame => {
  const page = frame.contentDocument;
  const svg = page.querySelector('svg').getBoundingClientRect();
  const texts = [...page.querySelectorAll('svg text')];
  const boxes = texts.map(text => text.getBoundingClientRect());
  return {
    labels: texts.map(text => text.textContent).join('|'),
    text: page.body.innerText,
    turns: page.querySelectorAll('svg .turn').length,
    clipped: boxes.filter(box => box.left < svg.left || box.right > svg.right || box.bottom > svg.bottom).length,
    overlapping: boxes.filter((a, i) => boxes.slice(0, i).some(b => overlap(a, b))).length,
    active: page.querySelectorAll('script, [src], [href]').length,
  };
}));
</script>)";

Json facts_from_browser(const User& user) {
  user.write("probe.html", page_probe);
  const std::string sandbox = geteuid() == 0 ? " --no-sandbox" : "";  // It refuses root otherwise.
  const std::string dom =
      user.does(
              "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync "
              "--disable-background-networking --disable-component-update "
              "--host-resolver-rules='MAP * ~NOTFOUND' --user-data-dir=profile "
              "--allow-file-access-from-files --dump-dom \"file://$PWD/probe.html\"" +
              sandbox)
          .out;
  const std::size_t start = dom.find("[{");
  REQUIRE_MESSAGE(start != std::string::npos, dom);
  return Json::parse(dom.substr(start, dom.find("</pre>") - start));
}

}  // namespace

TEST_CASE_FIXTURE(User, "a browser shows a run and a hang legibly") {
  const Json run = reads(
      "medc run clock_auction.med --inputs clock_auction.json --seed 1 "
      "--corrupt 3:garbage --html run.html");
  does("medc explore whisper.med --inputs whisper.json --html hang.html");
  does("medc run double_auction.med --inputs double_auction.csv --html orders.html");
  const Json pages = facts_from_browser(*this);
  for (const Json& page : pages) {
    CHECK(page["clipped"] == 0);
    CHECK(page["overlapping"] == 0);
    CHECK(page["active"] == 0);
  }
  CHECK(pages[0]["turns"] == run["turns"].size());
  for (const char* label :
       {"simulated", "limit: 72", "Call {price: 10}", "caught cheating", "STOP"}) {
    CHECK_SAYS(pages[0]["labels"].get<std::string>(), label);
  }
  for (const char* text : {R"({"won": true, "price": 50})", "corrupt: garbage", "agreement"}) {
    CHECK_SAYS(pages[0]["text"].get<std::string>(), text);
  }
  CHECK_SAYS(pages[1]["text"].get<std::string>(), "if agent 0 is silent");
  CHECK_SAYS(pages[1]["labels"].get<std::string>(), "never halts");
  CHECK_SAYS(pages[2]["labels"].get<std::string>(), "side: Buy, limit: 40,|quantity: 6");
}

TEST_CASE_FIXTURE(User, "the page of a long run is a summary") {
  write("long.med", R"(protocol long(n = 5, t = 1, N = 1);
    const EMITS = 0;
    const SENDS = 1;
    const WIDTH = 1;
    event Tick { values: [u32; WIDTH] }
    event Poke {}
    message Ping { value: u32 }
    agent() {
      var values: [u32; WIDTH];
      on start {
        for i in 0..EMITS { emit Tick { values: values }; }
        for i in 0..N { send Ping { value: i }; }
      }
      on Poke(e) {}
      on Ping(m) {}
    }
    mediator {
      on Ping(m) from i {
        if m.value == N - 1 {
          for k in 0..SENDS { send Ping { value: k } to all; }
          stop;
        }
      }
    })");
  does(R"(yes '{"agent": 0, "event": "Poke", "fields": {}}' | head -n 20000 > pokes.json; true)");
  for (const char* flags : {"-D EMITS=20000", "-D EMITS=500 -D WIDTH=500", "-D SENDS=10000",
                            "-D N=4000", "-D N=1000 --schedule single", "--events pokes.json"}) {
    INFO(std::string(flags));
    does(std::string("medc run long.med --world ideal --seed 1 --html run.html >/dev/null ") +
         flags);
    const std::string page = read("run.html");
    CHECK(page.size() < 1'000'000);
    does("grep -qE '[0-9] (more (event|message|unread)|turns left out)' run.html");
    CHECK(page.find("STOP") != std::string::npos);
  }
}

TEST_CASE_FIXTURE(User, "hostile file names and cells stay text") {
  const std::string name = R"(<script>"&\N.med)";
  does(R"(sed 's|> best {|& // "]; <script> \\N|' vickrey.med > marked.med)");
  write(name, read("marked.med"));
  write("bids.csv", "name,value\n<script>alert(1)</script>,1\nb,2\nc,3\nd,4\ne,5\n");
  const std::string file = " '" + name + "'";
  does("medc run --inputs bids.csv --world net --html run.html" + file);
  CHECK(read("run.html").find("<script") == std::string::npos);
  CHECK_SAYS(read("run.html"), "&#34;won&#34;");
  const std::string drawing = does("medc ir --format dot" + file + " | dot -Tsvg").out;
  CHECK(drawing.find("<script") == std::string::npos);
  CHECK_SAYS(drawing, R"(&quot;]; &lt;script&gt; \N)");
  CHECK(reads("medc info" + file)["lines"][0]["file"] == name);
}

}  // namespace medc::test
