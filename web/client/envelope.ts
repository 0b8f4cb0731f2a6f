// Seals a submission for all servers at once, and takes the pad off a reply. Any t servers lack one
// of the seeds, whose streams hide both. docs/client-protocol.md gives every byte.

import { chacha20 } from "@noble/ciphers/chacha.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { concatBytes, randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";

import { known } from "./errors.js";
import { box, boxKeyOf, publicKeyOf, sign } from "./keys.js";
import { seedBytes, type Run } from "./run.js";

const version = 1;
const signatureBytes = 64;
/** A stream is made so many elements at a time. A multiple of 64 ends on a block's border. */
const piecesAtOnce = 1024;

/** What a client must keep of an envelope to read the replies. */
export interface Stub {
  client: Uint8Array;
  serial: number;
  seeds: Uint8Array;
}

/** All that is drawn for one envelope. */
export interface Coins {
  seeds: Uint8Array;
  sender: Uint8Array;
}

export function freshCoins(run: Run): Coins {
  return { seeds: randomBytes(run.sets.length * seedBytes), sender: randomBytes(32) };
}

function u64(number: number): Uint8Array {
  const view = new DataView(new ArrayBuffer(8));
  view.setBigUint64(0, BigInt(number), true);
  return new Uint8Array(view.buffer);
}

function seedAt(seeds: Uint8Array, set: number): Uint8Array {
  return seeds.subarray(set * seedBytes, (set + 1) * seedBytes);
}

function seedDigest(purpose: string, run: Run, stub: Stub, set: number): Uint8Array {
  const place = concatBytes(run.digest, stub.client, u64(stub.serial), u64(set).subarray(0, 4));
  return sha256(concatBytes(utf8ToBytes(purpose), place, seedAt(stub.seeds, set)));
}

/** The elements minus stream `number` of every seed. */
function lessStreams(run: Run, stub: Stub, number: number, elements: readonly bigint[]): bigint[] {
  const { field } = run;
  const nonce = concatBytes(u64(number), new Uint8Array(4));
  const zeros = new Uint8Array(piecesAtOnce * field.bytes);
  const rest = [...elements];
  for (const set of run.sets.keys()) {
    const key = seedDigest("medc seed stream", run, stub, set);
    for (let done = 0, block = 0; done < rest.length; block += zeros.length / 64) {
      for (const piece of field.unpack(chacha20(key, nonce, zeros, undefined, block))) {
        if (piece >= field.prime) continue;
        rest[done] = known(rest[done]) - piece;
        if (++done === rest.length) break;
      }
    }
  }
  return rest.map((element) => field.reduce(element));
}

export function seal(
  run: Run,
  secret: Uint8Array,
  { serial, after }: { serial: number; after: number },
  elements: readonly bigint[],
  { seeds, sender }: Coins,
): { envelope: Uint8Array; digest: Uint8Array } {
  const stub = { client: publicKeyOf(secret), serial, seeds };
  const start = concatBytes(
    Uint8Array.of(version),
    run.digest,
    stub.client,
    u64(serial),
    u64(after),
    run.field.pack(lessStreams(run, stub, 0, elements)),
    ...run.sets.map((_, set) => seedDigest("medc seed hash", run, stub, set)),
    boxKeyOf(sender),
  );
  const hash = sha256.create().update(start);
  const nonceStart = hash.clone().digest().subarray(0, 23);
  const boxes = concatBytes(
    ...run.description.servers.map(({ inbox }, server) => {
      const own = run.sets.flatMap((left, set) =>
        left.includes(server) ? [] : seedAt(seeds, set),
      );
      return box(
        concatBytes(...own),
        concatBytes(nonceStart, Uint8Array.of(server)),
        inbox,
        sender,
      );
    }),
  );
  const digest = hash.update(boxes).digest();
  return { envelope: concatBytes(start, boxes, sign(secret, "medc envelope", digest)), digest };
}

export function digestOf(envelope: Uint8Array): Uint8Array {
  return sha256(envelope.subarray(0, -signatureBytes));
}

/** The elements of the client's reply of that number. */
export function unpad(run: Run, stub: Stub, number: number, padded: Uint8Array): bigint[] {
  return lessStreams(run, stub, number, run.field.unpack(padded));
}
