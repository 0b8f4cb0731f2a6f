// A receipt is all that a client keeps of a run: its key, and what it has sent. The format is that
// of `medc submit`, so each program opens the other's.

import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";

import { digestOf } from "./envelope.js";
import { ClientError, known, type Status } from "./errors.js";
import * as json from "./json.js";
import { publicKeyOf } from "./keys.js";
import { seedBytes, type Run } from "./run.js";

/** Its texts are in hex. */
export interface Sent {
  serial: number;
  after: number;
  digest: string;
  seeds: string;
  status?: Status;
  /** A salted digest of the submission, by which a second try knows it. */
  unfinished?: string;
  /** Kept until it is decided, to be sent again. */
  envelope?: string;
  /** The secret key of its boxes, for as long. With it, the same submission seals the same again. */
  sender?: string;
}

export interface Receipt {
  name: string;
  key: string;
  secret: string;
  /** Oldest first. */
  envelopes: Sent[];
}

export function emptyReceipt(secret: Uint8Array): Receipt {
  return {
    name: "",
    key: bytesToHex(publicKeyOf(secret)),
    secret: bytesToHex(secret),
    envelopes: [],
  };
}

export function isDecided(sent: Sent): boolean {
  return sent.status !== undefined && sent.status !== "stored";
}

/** It will not be sent again. */
export function retire(sent: Sent): void {
  delete sent.envelope;
  delete sent.sender;
}

export function formatReceipt(run: Run, receipt: Receipt): string {
  return JSON.stringify({ receipt: 1, run: run.id, ...receipt }) + "\n";
}

/** Adds what `other` knows and `receipt` does not. */
export function merge(receipt: Receipt, other: Receipt): void {
  if (other.key !== receipt.key)
    throw new ClientError("bad-receipt", "this receipt belongs to another invitation");
  receipt.name ||= other.name;
  for (const sent of other.envelopes) {
    const own = receipt.envelopes.find(({ digest }) => digest === sent.digest);
    if (!own) {
      receipt.envelopes.push(sent);
    } else if (isDecided(sent)) {
      if (!isDecided(own)) own.status = sent.status;
      if (sent.unfinished === undefined) delete own.unfinished;
      retire(own);
    }
  }
  receipt.envelopes.sort((a, b) => a.serial - b.serial);
  // One that the last does not wait for, even through others, has been replaced.
  let awaited = receipt.envelopes.at(-1)?.serial;
  for (const sent of [...receipt.envelopes].reverse()) {
    if (sent.serial === awaited) awaited = sent.after;
    else retire(sent);
  }
}

function readSent(run: Run, entry: json.Json): Sent {
  const sent: Sent = {
    serial: json.count(entry.serial),
    after: json.count(entry.after),
    digest: json.hex(entry.digest, 32),
    seeds: json.hex(entry.seeds, run.sets.length * seedBytes),
  };
  if ("status" in entry) sent.status = json.status(entry.status);
  if ("unfinished" in entry) sent.unfinished = json.hex(entry.unfinished, 32);
  if ("sender" in entry) sent.sender = json.hex(entry.sender, 32);
  if ("envelope" in entry) {
    sent.envelope = json.hex(entry.envelope, run.envelopeBytes);
    json.expect(bytesToHex(digestOf(hexToBytes(sent.envelope))) === sent.digest);
  }
  return sent;
}

function readObject(run: Run, object: json.Json): Receipt {
  if (json.count(object.receipt) !== 1)
    throw new ClientError("bad-receipt", "this receipt is of a later version");
  if (json.hex(object.run, 32) !== run.id)
    throw new ClientError("bad-receipt", "this receipt is for another run");
  const receipt = emptyReceipt(hexToBytes(json.hex(object.secret, 32)));
  json.expect(object.key === receipt.key);
  if (typeof object.name === "string") receipt.name = object.name;
  receipt.envelopes = json.objects(object.envelopes).map((entry) => readSent(run, entry));
  return receipt;
}

/** The text may hold several objects of one client, however an editor has laid them out. */
export function readReceipt(run: Run, text: string): Receipt {
  try {
    // A crash of `medc submit` may cut its last line short. That envelope was never sent.
    const whole = text.replace(/\n(?:{"receipt"[^\n]*)?\0*$/, (last) =>
      last.endsWith("]}") ? last : "",
    );
    const objects = json.objects(JSON.parse(`[${whole.trim().replace(/}\s*\n\s*{/g, "},{")}]`));
    const receipts = objects.map((object) => readObject(run, object));
    if (new Set(receipts.map(({ key }) => key)).size > 1) {
      throw new ClientError("bad-receipt", "this file holds the receipts of several people");
    }
    json.expect(receipts.length > 0);
    for (const later of receipts.slice(1)) merge(known(receipts[0]), later);
    return known(receipts[0]);
  } catch (error) {
    if (error instanceof ClientError) throw error;
    throw new ClientError("bad-receipt", "this is not a receipt, or it is damaged");
  }
}
