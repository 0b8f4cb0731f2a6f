// Looks through all that a page has sent for what must stay in it.

import assert from "node:assert/strict";

/** The ways in which a careless client might write a number, as text and as bytes. */
function spellings(number) {
  const little = Buffer.alloc(4);
  little.writeUInt32LE(number);
  const bits = [...number.toString(2)].reverse().map(Number);
  const asElements = (bytes) =>
    Buffer.from(bits.flatMap((bit) => [bit, ...Array(bytes - 1).fill(0)]));
  const texts = [String(number), number.toLocaleString("en-US")].map((text) => Buffer.from(text));
  return [...texts, little, Buffer.from(little).reverse(), asElements(8), asElements(16)];
}

/** `numbers` must be large, so that random bytes do not spell one by chance. */
export function assertDiscreet(requests, { page, servers, numbers, invitation }) {
  const secret = Buffer.from(invitation.split("invite1-")[1], "hex");
  const secrets = [
    secret,
    ...["hex", "base64", "base64url"].map((form) => Buffer.from(secret.toString(form))),
    ...numbers.flatMap(spellings),
  ];
  const routes = servers.flatMap(({ url }) =>
    ["envelopes", "answers", "published"].map((route) => `${url}/v1/${route}`),
  );
  let envelopes = 0;
  for (const request of requests) {
    const url = request.url();
    assert.ok([page, ...routes].includes(url.replace(/\?from=\d+$/, "")), url);
    const whole = Buffer.concat([
      Buffer.from(url + JSON.stringify(request.headers())),
      request.postDataBuffer() ?? Buffer.alloc(0),
    ]);
    for (const text of secrets)
      assert.ok(!whole.includes(text), `${url} holds ${text.toString("hex")}`);
    if (url.endsWith("/envelopes") && request.postDataBuffer().length > 500) envelopes++;
  }
  assert.ok(envelopes > 0, "no envelope was among the requests");
}
