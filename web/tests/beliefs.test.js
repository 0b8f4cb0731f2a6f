// What the client believes of servers that lie, stall or babble. These ones are scripted.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex as hex } from "@noble/hashes/utils.js";

import { fateOf } from "../dist/client/belief.js";
import { digestOf } from "../dist/client/envelope.js";
import { Client } from "../dist/client/index.js";
import { boxKeyOf, publicKeyOf, sign } from "../dist/client/keys.js";
import { Run } from "../dist/client/run.js";
import { eventually, Folder } from "./support/medc.js";

const kind = {
  is: "struct",
  name: "Bid",
  members: [{ name: "amount", type: { is: "uint", bits: 8 } }],
};
const bid = (amount) => ({ kind: "Bid", fields: { amount } });
const secretOf = (id) => new Uint8Array(32).fill(id + 1);

/** An honest server but for what `part` changes. It gives one publication on a page. */
function respond(part, id, run, request, body, response) {
  const {
    verdict = "counted",
    door = "stored",
    published = [],
    ended = false,
    signer = id,
    says = {},
  } = part;
  const url = new URL(request.url, "http://server");
  const from = Number(url.searchParams.get("from"));
  part.held ??= new Set();
  const members = {
    "/v1/envelopes": () => {
      const digest = hex(digestOf(body));
      if (door === "stored") part.held.add(digest);
      return { envelopes: [{ digest, status: door }] };
    },
    "/v1/answers": () => {
      const envelopes = verdict
        ? [...part.held].map((digest) => ({
            digest,
            serial: part.serials?.[digest] ?? 1,
            status: verdict,
          }))
        : [];
      return { ended, clients: [{ key: hex(body), envelopes, reply_count: 0, replies: [] }] };
    },
    "/v1/published": () => {
      const page = published
        .slice(from, from + 1)
        .map((amount) => ({ bytes: hex(run.field.pack([BigInt(amount)])) }));
      return { ended, from, count: published.length, published: page };
    },
  }[url.pathname]();
  const text = Buffer.from(
    JSON.stringify({ version: 1, run: run.id, server: id, ...members, ...says }),
  );
  response
    .setHeader("Medc-Signature", hex(sign(secretOf(signer), "medc statement", sha256(text))))
    .end(text);
}

/** One server for each part. A part that is a function answers by itself. */
async function stage(t, parts) {
  const folder = new Folder(t);
  const description = {
    description: 1,
    protocol: "sale",
    run_name: "r",
    t: 1,
    prime: "2305843009213693951",
    servers: [],
    submissions: [kind],
    replies: [],
    publications: [kind],
  };
  for (const [id, part] of parts.entries()) {
    const server = createServer(async (request, response) => {
      if (typeof part === "function") return part(response, request);
      const chunks = [];
      request.on("data", (chunk) => chunks.push(chunk));
      request.on("end", () => {
        const answer = () =>
          respond(part, id, new Run(description), request, Buffer.concat(chunks), response);
        setTimeout(answer, part.delay ?? 0);
      });
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    folder.defer(() => (server.close(), server.closeAllConnections()));
    const url = `http://127.0.0.1:${server.address().port}`;
    description.servers.push({
      url,
      key: hex(publicKeyOf(secretOf(id))),
      inbox: hex(boxKeyOf(secretOf(id))),
    });
  }
  return description;
}

const stall = () => undefined;
const babble = (response) =>
  response.setHeader("Medc-Signature", "0".repeat(128)).write(Buffer.alloc(2 ** 24));

/** Submits, and gives up once the servers have stored the envelope. */
async function interrupt(client, message) {
  const stop = new AbortController();
  const call = client.submit(message, { signal: stop.signal });
  await eventually(() => client.envelopes.at(-1)?.status === "stored", "the envelope");
  stop.abort();
  await assert.rejects(call, { name: "AbortError" });
}

test("a refusal is final only when no honest server can still take the envelope", () => {
  const atDoor = (...doors) =>
    fateOf(
      Array.from({ length: 5 }, (_, id) => ({ door: doors[id] })),
      2,
    );
  assert.equal(atDoor("uninvited"), undefined);
  assert.equal(atDoor("uninvited", "uninvited", "stored"), "uninvited");
  assert.equal(atDoor("busy", "busy", "busy", "busy", "busy"), undefined);
  assert.equal(atDoor("full", "full", "full"), undefined);
  assert.equal(atDoor("full", "full", "full", "stored", "stored"), "stored");
  assert.equal(atDoor("full", "full", "full", "full"), "full");
  assert.equal(atDoor("uninvited", "full", "too-many", "closed"), "too-many");
  assert.equal(fateOf([{ verdict: "counted" }, { verdict: "ignored" }, {}, {}, {}], 2), "stored");
});

test("one server cannot make an envelope count, even in the others' names", async (t) => {
  const parts = [
    {},
    { signer: 0 },
    { signer: 0, says: { server: 0 } },
    { says: { run: "00".repeat(32) } },
    { says: { server: 0 } },
  ];
  const client = new Client(await stage(t, parts));
  await assert.rejects(client.submit(bid(1), { timeout: 1500 }), {
    code: "timeout",
    message: /too few servers have taken/,
  });
});

test("servers that stall, babble or redirect hold nobody up", async (t) => {
  let visits = 0;
  const elsewhere = await stage(t, [(response) => response.end(String(++visits))]);
  const redirect = (response) =>
    response.writeHead(307, { Location: elsewhere.servers[0].url }).end();
  const honest = () => ({ published: [7], ended: false });
  const client = new Client(await stage(t, [stall, babble, redirect, honest(), honest()]));
  assert.equal(await client.submit(bid(1)), "counted");
  assert.equal(visits, 0);
  for (const rogue of [stall, babble]) {
    const reader = new Client(await stage(t, [rogue, honest(), honest(), honest(), honest()]));
    assert.deepEqual((await reader.fetch()).published, [bid(7n)]);
    assert.deepEqual(reader.servers, ["unreachable", ...Array(4).fill("answering")]);
  }
});

test("a list is believed page by page, and one liar can neither change, lengthen nor end it", async (t) => {
  for (const [lie, isCaught] of [
    [[1, 9, 3], true],
    [[1, 2, 3, 4], false],
    [[1], false],
  ]) {
    const honest = [0, 1, 2, 3].map(() => ({ published: [1, 2, 3] }));
    const client = new Client(await stage(t, [{ published: lie, ended: true }, ...honest]));
    const { published, ended } = await client.fetch();
    assert.deepEqual([published, ended], [[1n, 2n, 3n].map(bid), false]);
    if (isCaught) assert.equal(client.servers[0], "lying");
    assert.ok(!client.servers.slice(1).includes("lying"));
    for (const part of honest) part.ended = true;
    assert.equal((await client.fetch()).ended, true);
  }
});

test("a second try sends the same envelope, from the receipt alone", async (t) => {
  const parts = [0, 1, 2, 3, 4].map(() => ({ verdict: null }));
  const description = await stage(t, parts);
  let receipt;
  const first = new Client(description, { keep: (text) => (receipt = text) });
  await interrupt(first, bid(1));
  for (const part of parts) part.verdict = "counted";
  const second = new Client(description, { receipt });
  assert.equal(await second.submit(bid(1)), "counted");
  assert.equal(second.envelopes.length, 1);
  assert.equal(await second.submit(bid(1)), "counted");
  assert.equal(second.envelopes.length, 2);
});

test("an envelope names the one that is still under way, unless it replaces that", async (t) => {
  const client = new Client(
    await stage(
      t,
      [0, 1, 2, 3, 4].map(() => ({ verdict: null })),
    ),
  );
  await client.submit(bid(1), { until: "stored" });
  await client.submit(bid(2), { until: "stored" });
  await client.submit(bid(3), { until: "stored", replace: true });
  const { envelopes } = JSON.parse(client.receipt);
  assert.deepEqual(
    envelopes.map(({ after }) => after),
    [0, envelopes[0].serial, 0],
  );
  assert.deepEqual(
    client.envelopes.map(({ pending }) => pending),
    [false, false, true],
  );
  assert.equal(new Set(envelopes.map(({ seeds }) => seeds)).size, 3);
});

test("nothing is sent whose receipt could not be kept, or after the caller has given up", async (t) => {
  const parts = [{}, {}, {}, {}, {}];
  const description = await stage(t, parts);
  const keep = () => Promise.reject(new Error("the disk is full"));
  await assert.rejects(new Client(description, { keep }).submit(bid(1)), /disk is full/);
  await assert.rejects(new Client(description).submit(bid(1), { signal: AbortSignal.abort() }), {
    name: "AbortError",
  });
  assert.ok(parts.every(({ held }) => held === undefined));
});

test("a quick liar cannot keep a slow server from being heard", async (t) => {
  const done = { published: [7], ended: true };
  const client = new Client(await stage(t, [{}, done, { ...done, delay: 1300 }]));
  await eventually(async () => (await client.fetch()).ended, "the end");
  assert.deepEqual((await client.fetch()).published, [bid(7n)]);
});

test("a server whose inbox is no proper key stops nobody from submitting", async (t) => {
  const description = await stage(t, [{}, {}, {}, {}, {}]);
  description.servers[2].inbox = "01".padEnd(64, "0");
  assert.equal(await new Client(description).submit(bid(1)), "counted");
});

test("a receipt without the envelope's bytes seals the same envelope again", async (t) => {
  const parts = [0, 1, 2, 3, 4].map(() => ({ door: "busy" }));
  const description = await stage(t, parts);
  const first = new Client(description);
  await assert.rejects(first.submit(bid(1), { timeout: 300 }), { code: "timeout" });
  const receipt = JSON.parse(first.receipt);
  delete receipt.envelopes[0].envelope;
  for (const part of parts) part.door = "stored";
  const second = new Client(description, {
    receipt: `${JSON.stringify(receipt)}\n{"receipt":1,"ru`,
  });
  assert.equal(await second.submit(bid(1)), "counted");
  assert.deepEqual(
    new Set(parts.flatMap(({ held }) => [...(held ?? [])])),
    new Set([receipt.envelopes[0].digest]),
  );
});

test("a value is sent anew if another device has had the last word since its first try", async (t) => {
  const parts = [0, 1, 2, 3, 4].map(() => ({ verdict: null }));
  const client = new Client(await stage(t, parts));
  await interrupt(client, bid(1));
  const other = "ee".repeat(32);
  for (const part of parts) {
    const held = new Set([...(part.held ?? []), other]);
    Object.assign(part, { verdict: "counted", serials: { [other]: 2 ** 50 }, held });
  }
  assert.equal((await client.fetch()).counted, 2);
  await client.submit(bid(1));
  assert.equal(client.envelopes[1].serial, 2 ** 50 + 1);
});

test("a second tab learns what was replaced, and a call in the queue can be given up", async (t) => {
  const description = await stage(
    t,
    [0, 1, 2, 3, 4].map(() => ({ verdict: null })),
  );
  const first = new Client(description);
  await first.submit(bid(1), { until: "stored" });
  const second = new Client(description, { receipt: first.receipt });
  await first.submit(bid(2), { until: "stored", replace: true });
  second.adopt(first.receipt);
  assert.deepEqual(
    second.envelopes.map(({ pending }) => pending),
    [false, true],
  );

  const stop = new AbortController();
  const endless = second.resend({ timeout: Infinity, signal: stop.signal });
  await assert.rejects(
    second.submit(bid(3), { timeout: 10 }),
    /an earlier call is still under way/,
  );
  stop.abort();
  await assert.rejects(endless, { name: "AbortError" });
  assert.equal(second.envelopes.length, 2);
});
