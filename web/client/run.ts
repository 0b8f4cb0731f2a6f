// One run as its clients see it: its digest, and the sizes of what they exchange.

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";

import type { Description, Struct, Type } from "./description.js";
import { ClientError } from "./errors.js";
import { Field } from "./field.js";
import { answerWidth, submissionWidth } from "./messages.js";

export const seedBytes = 16;

function spelt(type: Type): string {
  switch (type.is) {
    case "bool":
    case "field":
    case "id":
      return type.is;
    case "uint":
    case "int":
      return `${type.is}<${type.bits}>`;
    case "fixed":
      return `fixed<${type.bits},${type.fraction}>`;
    case "enum":
      return `enum{${type.values.map(({ name }) => name).join()}}`;
    case "array":
      return `[${spelt(type.element)};${type.length}]`;
    case "list":
      return `list<${spelt(type.element)},${type.length}>`;
    case "struct":
      return `{${type.members.map((member) => `${member.name}:${spelt(member.type)}`).join()}}`;
  }
}

export function runText(run: Description): string {
  const listed = (word: string, kinds: Struct[]): string[] =>
    kinds.map((kind) => `${word} ${kind.name}${spelt(kind)}`);
  return [
    "medc run 1",
    `protocol ${run.protocol}`,
    `name ${bytesToHex(utf8ToBytes(run.run_name))}`,
    `t ${run.t}`,
    `prime ${run.prime}`,
    ...run.servers.map(({ key, inbox }) => `server ${key} ${inbox}`),
    ...listed("submission", run.submissions),
    ...listed("reply", run.replies),
    ...listed("publication", run.publications),
    "",
  ].join("\n");
}

/** All sets of `size` numbers from `first` to below `end`, in lexicographic order. */
function setsOf(size: number, first: number, end: number): number[][] {
  if (size === 0) return [[]];
  const sets: number[][] = [];
  for (let least = first; least + size <= end; least++) {
    for (const rest of setsOf(size - 1, least + 1, end)) sets.push([least, ...rest]);
  }
  return sets;
}

export class Run {
  readonly digest: Uint8Array;
  /** The digest in hex. */
  readonly id: string;
  readonly field: Field;
  readonly n: number;
  /** So many servers include an honest one. */
  readonly witnesses: number;
  /** For each seed, the servers that do not get it. */
  readonly sets: number[][];
  readonly envelopeBytes: number;
  readonly replyBytes: number;
  readonly publicationBytes: number;

  constructor(readonly description: Description) {
    if ((description as { description?: unknown } | undefined)?.description !== 1) {
      throw new ClientError(
        "bad-description",
        "this is not version 1 of what `medc form --describe` prints",
      );
    }
    this.digest = sha256(utf8ToBytes(runText(description)));
    this.id = bytesToHex(this.digest);
    this.field = new Field(BigInt(description.prime));
    this.n = description.servers.length;
    this.witnesses = description.t + 1;
    this.sets = setsOf(description.t, 0, this.n);
    const [heading, hash, key, tag, signature] = [81, 32, 32, 16, 64];
    const boxes = this.n * tag + this.sets.length * (this.n - description.t) * seedBytes;
    const masked = submissionWidth(description.submissions) * this.field.bytes;
    this.envelopeBytes = heading + masked + this.sets.length * hash + key + boxes + signature;
    this.replyBytes = answerWidth(description.replies) * this.field.bytes;
    this.publicationBytes = answerWidth(description.publications) * this.field.bytes;
  }
}
