// The packed library in Node.js, against real servers and beside the client in C++.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { Client } from "../dist/client/index.js";
import { Deployment, eventually, Folder, root } from "./support/medc.js";

const bid = (amount) => ({ kind: "Bid", fields: { amount } });

test("each client opens and continues the other's receipt", async (t) => {
  const run = await (
    await Deployment.make(t, "tests/client/programs/sale.med")
  ).serve({ 1: "forge-answers" });
  const keep = (receipt) => run.write("ours", receipt);
  const client = new Client(run.description, { invitation: run.links[0], keep });
  assert.equal(await client.submit(bid(10)), "counted");
  run.write("bid.json", '{"amount": 20}');
  run.medc("submit", ...run.named, "--input", "bid.json", "--receipt", "ours");

  const later = new Client(run.description, { receipt: run.read("ours"), keep });
  assert.equal(await later.submit(bid(255n)), "counted");
  await assert.rejects(later.submit(bid(1)), { code: "too-many" });
  await assert.rejects(new Client(run.description).submit(bid(1)), { code: "uninvited" });
  const elsewhere = new Client({ ...run.description, run_name: "another" });
  await assert.rejects(elsewhere.submit(bid(1)), { code: "wrong-run" });

  run.deadline();
  const answers = await eventually(async () => {
    const now = await later.fetch();
    return now.ended && now;
  }, "the end");
  const doubled = [20n, 40n, 510n].map((amount) => ({ kind: "Doubled", fields: { amount } }));
  const published = [{ kind: "Sold", fields: { total: 285n } }];
  assert.deepEqual(answers, {
    ended: true,
    invited: true,
    counted: 3,
    latest: later.envelopes[2].serial,
    replies: doubled,
    unreadable: 0,
    published,
  });
  const theirs = JSON.parse(run.medc("fetch", ...run.named, "--receipt", "ours", "--until-end"));
  assert.deepEqual(
    theirs.replies.map(({ fields }) => fields.amount),
    [20, 40, 510],
  );
  const { replies, unreadable } = await client.fetch();
  assert.deepEqual([replies, unreadable], [doubled.slice(0, 1), 2]);
  await assert.rejects(new Client(run.description, { invitation: run.links[1] }).submit(bid(1)), {
    code: "closed",
  });

  const receipt = run.read("ours");
  const refuses = (options, message) =>
    assert.throws(() => new Client(run.description, options), message);
  refuses({ receipt, invitation: run.links[1] }, /another invitation/);
  refuses({ receipt: receipt.slice(0, -20) }, /damaged/);
  refuses({ receipt: receipt + new Client(run.description).receipt }, /several people/);
  refuses({ receipt: elsewhere.receipt }, /another run/);
  refuses({ invitation: run.links[0].slice(0, -1) }, /cut short/);
  const edited = `\ufeff${JSON.stringify(JSON.parse(receipt), null, 2).replaceAll("\n", "\r\n")}`;
  assert.equal(new Client(run.description, { receipt: edited }).receipt, later.receipt);
});

test("the package holds the library with its types, and runs outside the checkout", async (t) => {
  const web = join(root, "web");
  const folder = new Folder(t);
  const run = (program, words, cwd = folder.path) =>
    execFileSync(program, words, { cwd, encoding: "utf8" });
  const [{ filename }] = JSON.parse(
    run("npm", ["pack", "--json", "--pack-destination", folder.path], web),
  );
  mkdirSync(folder.file("node_modules/medc-client"), { recursive: true });
  run("tar", ["-xf", filename, "--strip-components=1", "-C", "node_modules/medc-client"]);
  symlinkSync(join(web, "node_modules/@noble"), folder.file("node_modules/@noble"));
  folder.write(
    "use.mts",
    `import { Client, ClientError, type Description } from "medc-client";
    // @ts-expect-error: a client needs a description.
    const make = (): Client => new Client(7);
    try { new Client({} as Description); } catch (error) { console.log(error instanceof ClientError && error.code); }`,
  );
  run(join(web, "node_modules/.bin/tsc"), [
    "--strict",
    "--skipLibCheck",
    "--module",
    "nodenext",
    "use.mts",
  ]);
  assert.equal(run(process.execPath, ["use.mjs"]), "bad-description\n");
});
