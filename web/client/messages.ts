// Messages as field elements, laid out as docs/client-protocol.md says.

import { isSequence, type Message, type Struct, type Type, type Value } from "./description.js";
import { ClientError, known } from "./errors.js";
import { integerOf, rangeOf, valueOf, widthOf } from "./scalars.js";

function sum<T>(items: readonly T[], size: (item: T) => number): number {
  return items.reduce((total, item) => total + size(item), 0);
}

function elementsUp(type: Type): number {
  if (type.is === "struct") return sum(type.members, (member) => elementsUp(member.type));
  if (!isSequence(type)) return widthOf(type);
  return type.length * (elementsUp(type.element) + (type.is === "list" ? 1 : 0));
}

function elementsDown(type: Type): number {
  if (type.is === "struct") return sum(type.members, (member) => elementsDown(member.type));
  if (!isSequence(type)) return 1;
  return type.length * elementsDown(type.element) + (type.is === "list" ? 1 : 0);
}

export function submissionWidth(kinds: readonly Struct[]): number {
  return Math.max(1, (kinds.length > 1 ? kinds.length : 0) + sum(kinds, elementsUp));
}

/** Of replies, or of publications. */
export function answerWidth(kinds: readonly Struct[]): number {
  return Math.max(1, (kinds.length > 1 ? 1 : 0) + Math.max(0, ...kinds.map(elementsDown)));
}

function refuse(place: string, cause: string): never {
  throw new ClientError("bad-value", `${place} ${cause}`);
}

class Encoder {
  readonly elements: bigint[] = [];

  constructor(private readonly prime: bigint) {}

  zeros(count: number): void {
    for (let done = 0; done < count; done++) this.elements.push(0n);
  }

  add(type: Type, value: unknown, place: string): void {
    if (value === undefined) refuse(place, "is missing");
    if (type.is === "struct") {
      if (typeof value !== "object" || value === null) refuse(place, "must be an object");
      const given = new Map<string, unknown>(Object.entries(value));
      for (const member of type.members) {
        this.add(member.type, given.get(member.name), `${place}.${member.name}`);
        given.delete(member.name);
      }
      for (const name of given.keys()) refuse(place, `has no member ${JSON.stringify(name)}`);
    } else if (isSequence(type)) {
      const isList = type.is === "list";
      if (
        !Array.isArray(value) ||
        value.length > type.length ||
        (!isList && value.length < type.length)
      ) {
        refuse(place, `must be an array of ${isList ? "at most " : ""}${type.length}`);
      }
      for (const [index, element] of (value as unknown[]).entries()) {
        if (isList) this.elements.push(1n);
        this.add(type.element, element, `${place}[${index}]`);
      }
      this.zeros(elementsUp({ ...type, length: type.length - value.length }));
    } else {
      const integer = integerOf(type, value);
      const [least, greatest] = rangeOf(type, this.prime);
      if (integer === undefined || integer < least || integer > greatest) {
        const [from, to] = [valueOf(type, least), valueOf(type, greatest)] as [string, string];
        if (type.is === "bool") refuse(place, "must be true or false");
        if (type.is === "enum")
          refuse(place, `must be one of ${type.values.map(({ name }) => name).join(", ")}`);
        const form = type.is === "fixed" ? "a number" : "an integer";
        refuse(place, `must be ${form} from ${from} to ${to}, and past 2^53 a bigint or a string`);
      }
      if (type.is === "field") this.elements.push(integer);
      else
        for (let bit = 0n, end = BigInt(widthOf(type)); bit < end; bit++)
          this.elements.push((integer >> bit) & 1n ? 1n : 0n);
    }
  }
}

/** Throws unless the message is a value of one of the kinds. */
export function encode(kinds: readonly Struct[], prime: bigint, message: Message): bigint[] {
  const sent = kinds.find((kind) => kind.name === message.kind);
  if (!sent) refuse("kind", `must be one of ${kinds.map((kind) => kind.name).join(", ")}`);
  const encoder = new Encoder(prime);
  if (kinds.length > 1) encoder.elements.push(...kinds.map((kind) => BigInt(kind === sent)));
  for (const kind of kinds) {
    if (kind === sent) encoder.add(kind, message.fields, kind.name);
    else encoder.zeros(elementsUp(kind));
  }
  encoder.zeros(submissionWidth(kinds) - encoder.elements.length);
  return encoder.elements;
}

/** Nothing if the elements are no message of these kinds. */
export function decode(
  kinds: readonly Struct[],
  prime: bigint,
  elements: readonly bigint[],
): Message | undefined {
  let next = 0;
  const misfits: bigint[] = [];
  const take = (least: bigint, greatest: bigint): bigint => {
    const element = known(elements[next++]);
    const integer = element > greatest ? element - prime : element;
    if (integer >= least) return integer;
    misfits.push(element);
    return least;
  };
  const members = (type: Struct): Message["fields"] =>
    Object.fromEntries(type.members.map((member) => [member.name, read(member.type)]));
  const read = (type: Type): Value => {
    if (type.is === "struct") return members(type);
    if (!isSequence(type)) return valueOf(type, take(...rangeOf(type, prime)));
    const length = type.is === "list" ? Number(take(0n, BigInt(type.length))) : type.length;
    const values = Array.from({ length }, () => read(type.element));
    next += (type.length - length) * elementsDown(type.element);
    return values;
  };
  const kind = kinds[kinds.length > 1 ? Number(take(0n, BigInt(kinds.length - 1))) : 0];
  const message = kind && { kind: kind.name, fields: members(kind) };
  return misfits.length === 0 ? message : undefined;
}
