// A client's keys, signatures and boxes. The noble packages do all the cryptography.

import { hsalsa, secretbox } from "@noble/ciphers/salsa.js";
import { u32, u8 } from "@noble/ciphers/utils.js";
import { ed25519, x25519 } from "@noble/curves/ed25519.js";
import { concatBytes, hexToBytes, utf8ToBytes } from "@noble/hashes/utils.js";

import { ClientError } from "./errors.js";

const tagBytes = 16;

/** What a signature is for, so that none can pass for another. */
type Purpose = "medc envelope" | "medc statement";

export function publicKeyOf(secret: Uint8Array): Uint8Array {
  return ed25519.getPublicKey(secret);
}

export function sign(secret: Uint8Array, purpose: Purpose, digest: Uint8Array): Uint8Array {
  return ed25519.sign(concatBytes(utf8ToBytes(purpose), digest), secret);
}

export function isSignedBy(
  key: string,
  purpose: Purpose,
  digest: Uint8Array,
  signature: string,
): boolean {
  if (!/^[0-9a-f]{128}$/.test(signature)) return false;
  const message = concatBytes(utf8ToBytes(purpose), digest);
  return ed25519.verify(hexToBytes(signature), message, hexToBytes(key), { zip215: false });
}

export function boxKeyOf(secret: Uint8Array): Uint8Array {
  return x25519.getPublicKey(secret);
}

/** NaCl's `crypto_box`, which is its `secretbox` under HSalsa20 of the shared secret. */
export function box(
  text: Uint8Array,
  nonce: Uint8Array,
  inbox: string,
  secret: Uint8Array,
): Uint8Array {
  let shared: Uint8Array;
  try {
    shared = x25519.getSharedSecret(secret, hexToBytes(inbox));
  } catch {
    // No secret can be shared with this key. Its server gets a bad box, and holds up nobody else.
    return new Uint8Array(tagBytes + text.length);
  }
  const key = new Uint32Array(8);
  hsalsa(u32(utf8ToBytes("expand 32-byte k")), u32(shared), new Uint32Array(4), key);
  return secretbox(u8(key), nonce).seal(text);
}

/** The text may be a link, or a file that holds one invitation among other words. */
export function readInvitation(text: string): Uint8Array {
  const found = new Set(text.toLowerCase().match(/invite1-[0-9a-f]*/g));
  const digits = [...found][0]?.slice("invite1-".length);
  if (found.size === 1 && digits?.length === 64) return hexToBytes(digits);
  throw new ClientError(
    "bad-invitation",
    found.size > 1
      ? "this holds several invitations; give just one"
      : 'an invitation is "invite1-" and 64 hexadecimal digits; was it cut short?',
  );
}
