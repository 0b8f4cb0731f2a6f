// `medc form`, `medc invite --url` and `medc demo` at the command line.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { Deployment, Folder, root } from "./support/medc.js";

function refuses(folder, words, message) {
  const { status, stderr } = folder.attempt(...words);
  assert.ok(status === 1 || status === 2, `status ${status}`);
  assert.match(stderr, message);
}

test("the form is the same each time, and its digest is the file's", async (t) => {
  const run = await Deployment.make(t, "examples/pay_gap.med");
  const first = JSON.parse(run.medc("form", ...run.named, "--title", "Pay <2027>", "--json"));
  const page = run.read("form.html");
  assert.equal(first.sha256, createHash("sha256").update(page).digest("hex"));
  assert.match(page, /<title>Pay &#60;2027&#62;<\/title>/);
  assert.ok(run.medc("form", ...run.named, "--title", "Pay <2027>").includes(first.sha256));
  const sources = /connect-src ([^;]*);/.exec(page)[1].split(" ");
  assert.deepEqual(
    sources,
    run.description.servers.map(({ url }) => `${url}/`),
  );
});

test("a form that could not work is refused, and no file of the user's is replaced", async (t) => {
  const run = await Deployment.make(t, "examples/pay_gap.med");
  const form = ["form", ...run.named];
  const roster = run.read("roster.toml");
  refuses(run, [...form, "-o", "roster.toml"], /not a file that medc generates/);
  refuses(run, [...form, "--logo", "roster.toml"], /must be a picture/);
  refuses(run, [...form, "--logo", run.write("large.png", Buffer.alloc(2 ** 21))], /at most 1 MiB/);
  refuses(run, [...form, "--about", "missing.txt"], /missing.txt: cannot read/);
  refuses(run, [...form, "--about", run.write("about.pdf", "%PDF-1.7")], /plain text/);
  refuses(
    run,
    ["form", join(root, "examples/vickrey.med"), ...run.named.slice(1)],
    /has no clients/,
  );
  refuses(run, ["demo", join(root, "examples/vickrey.med")], /has no clients/);
  refuses(run, ["demo", run.flags[0], "--clients", "roster.toml"], /roster.toml/);
  run.write("roster.toml", roster.replace("http://127.0.0.1", "http://[::1]"));
  refuses(run, form, /cannot name an IPv6 address/);
  assert.ok(!existsSync(run.file("form.html")));
  run.write("roster.toml", roster.replace("http://127.0.0.1", "http://north.example"));
  assert.match(
    run.attempt(...form).stderr,
    /served over HTTPS cannot reach http:\/\/north.example/,
  );
});

test("each invitation gets its own link", (t) => {
  const folder = new Folder(t);
  refuses(folder, ["invite", "--count", 1, "--url", "city.example/form"], /whole address/);
  refuses(folder, ["invite", "--count", 1, "--url", "https://city.example/#form"], /no #/);
  folder.medc(
    "invite",
    "--names",
    folder.write("names.txt", "Acme\nBolt\n"),
    "--url",
    "https://city.example/f?a=1,2",
  );
  const [header, ...rows] = folder.read("invitations.csv").trim().split("\n");
  assert.equal(header, "name,invitation,key,link");
  assert.equal(rows.length, 2);
  for (const row of rows)
    assert.match(
      row,
      /^\w+,(invite1-\w{64}),ed25519:\w{64},"https:\/\/city.example\/f\?a=1,2#\1"$/,
    );
});
