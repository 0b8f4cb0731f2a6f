// Holds the client to docs/client-vectors.json, as tests/client/vectors.cpp does the one in C++.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex as hex, hexToBytes as bytes, utf8ToBytes } from "@noble/hashes/utils.js";

import { seal, unpad } from "../dist/client/envelope.js";
import { isSignedBy, publicKeyOf, readInvitation } from "../dist/client/keys.js";
import { decode, encode } from "../dist/client/messages.js";
import { integerOf } from "../dist/client/scalars.js";
import { Run, runText } from "../dist/client/run.js";
import { Folder, root } from "./support/medc.js";

const vectors = JSON.parse(readFileSync(join(root, "docs/client-vectors.json"), "utf8"));

function describe(t, { protocol, run_name, servers }) {
  const folder = new Folder(t);
  const entry = ({ key, inbox }, id) =>
    `[[agent]]\nversion = 2\naddress = "s${id}.example:1"\nurl = "https://s${id}.example"\nkey = "ed25519:${key}"\ninbox = "x25519:${inbox}"\n`;
  folder.write("roster.toml", servers.map(entry).join(""));
  const program = join(root, `tests/client/programs/${protocol}.med`);
  return JSON.parse(
    folder.medc("form", program, "--roster", "roster.toml", "--run-name", run_name, "--describe"),
  );
}

/** The vectors write small numbers bare, and the client gives each as a bigint or as decimals. */
function asText(message) {
  return JSON.stringify(message, (_, value) =>
    ["bigint", "number"].includes(typeof value) ? String(value) : value,
  );
}

assert.equal(vectors.runs.length, 2);
for (const vector of vectors.runs) {
  test(`the vectors of ${vector.protocol}`, (t) => {
    const description = describe(t, vector);
    const run = new Run(description);
    const { field } = run;
    assert.equal(runText(description), vector.run_text);
    assert.equal(run.id, vector.run);

    const secret = readInvitation(vector.invitation);
    assert.equal(hex(publicKeyOf(secret)), vector.client);
    const elements = encode(description.submissions, field.prime, vector.submission);
    assert.equal(hex(field.pack(elements)), vector.elements);
    const coins = { seeds: bytes(vector.seeds), sender: bytes(vector.sender_secret) };
    const { envelope, digest } = seal(run, secret, vector, elements, coins);
    assert.equal(hex(envelope), vector.envelope);
    assert.equal(hex(digest), vector.digest);
    assert.equal(envelope.length, run.envelopeBytes);

    const { body, signature } = vector.statement;
    const signs = (server, purpose, text) =>
      isSignedBy(vector.servers[server].key, purpose, sha256(utf8ToBytes(text)), signature);
    assert.ok(signs(0, "medc statement", body));
    assert.ok(!signs(1, "medc statement", body));
    assert.ok(!signs(0, "medc envelope", body));
    assert.ok(!signs(0, "medc statement", `${body} `));

    const stub = { client: bytes(vector.client), serial: vector.serial, seeds: coins.seeds };
    const reply = unpad(run, stub, vector.reply.number, bytes(vector.reply.padded));
    assert.equal(
      asText(decode(description.replies, field.prime, reply)),
      asText(vector.reply.message),
    );
    const publication = field.unpack(bytes(vector.publication.bytes));
    assert.equal(
      asText(decode(description.publications, field.prime, publication)),
      asText(vector.publication.message),
    );
  });
}

test("a value that is not of its type is refused by its place, and never rounded", (t) => {
  const vector = vectors.runs[1];
  const { submissions, prime } = describe(t, vector);
  const refuses = (changes, message) => {
    const fields = { ...vector.submission.fields, ...changes };
    assert.throws(() => encode(submissions, BigInt(prime), { kind: "Answers", fields }), {
      code: "bad-value",
      message,
    });
  };
  refuses({ change: 16 }, /^Answers.change must be an integer from -16 to 15/);
  refuses({ change: 1.5 }, /change must be an integer/);
  refuses({ change: "" }, /change must be an integer/);
  refuses({ change: true }, /change must be an integer/);
  refuses({ code: 2 ** 53 }, /past 2\^53 a bigint or a string/);
  refuses({ code: prime }, /code must be an integer from 0 to/);
  refuses({ colour: "blue" }, /one of Red, Green, Blue/);
  refuses({ pair: [1] }, /pair must be an array of 2/);
  refuses({ marks: [1, 2, 3, 4] }, /at most 3/);
  refuses({ marks: [1, 8] }, /marks\[1\] must/);
  refuses({ who: { agent_of: 7, mass: 0 } }, /from 0 to 6/);
  refuses({ who: { agent_of: 0, mass: NaN } }, /from -32 to 31.75/);
  refuses({ who: { agent_of: 0 } }, /who.mass is missing/);
  refuses({ color: "Red" }, /has no member "color"/);
});

test("a number that a fixed can hold exactly keeps its last bit", () => {
  for (let unit = 1000 * 65536; unit < 1001 * 65536; unit += 61) {
    assert.equal(integerOf({ is: "fixed", bits: 32, fraction: 16 }, -unit / 65536), BigInt(-unit));
  }
});
