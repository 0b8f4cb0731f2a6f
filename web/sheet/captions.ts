// Values and names as a reader sees them.

import type { Named, Scalar, Value } from "../client/description.js";
import { known } from "../client/errors.js";
import { decimalText, integerOf, valueOf } from "../client/scalars.js";

/** "women_pay" and "WomenPay" both become "Women pay". */
export function spaced(name: string): string {
  const words = name
    .replace(
      /([a-z\d])([A-Z])(?=[a-z])/g,
      (_, end: string, start: string) => `${end} ${start.toLowerCase()}`,
    )
    .replace(/_+/g, " ")
    .trim();
  return words.charAt(0).toUpperCase() + words.slice(1) || name;
}

export function labelOf(named: Named): string {
  return named.label ?? spaced(named.name);
}

/** Case, spaces and the punctuation between words do not matter. Other symbols may, as in "A+". */
export function loose(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_.:'’]+|\b-\b/g, "");
}

/** How often each name is used. */
export function tally(names: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString()} ${count === 1 ? one : many}`;
}

export interface Choice {
  /** What a cell holds when this is chosen. */
  key: string;
  value: Value;
  label: string;
  help?: string;
  /** Other ways to write it. */
  aliases: string[];
}

/** Spreadsheets write a truth value in their own language. */
const truths: Choice[] = [
  {
    key: "Yes",
    value: true,
    label: "Yes",
    aliases: ["y", "true", "1", "wahr", "vrai", "verdadero"],
  },
  { key: "No", value: false, label: "No", aliases: ["n", "false", "0", "falsch", "faux", "falso"] },
];

/** Nothing for a type whose values are typed. */
export function choicesOf(type: Scalar): Choice[] | undefined {
  if (type.is === "bool") return truths;
  if (type.is === "enum") {
    return type.values.map((one) => ({
      key: one.name,
      value: one.name,
      label: labelOf(one),
      help: one.help,
      aliases: [],
    }));
  }
  if (type.is !== "id") return undefined;
  return Array.from({ length: type.count }, (_, id) => ({
    key: String(id),
    value: BigInt(id),
    label: `Server ${id}`,
    aliases: [],
  }));
}

/** How the reader's numbers are written. */
export class Numerals {
  readonly decimalMark: "." | ",";
  private readonly format: Intl.NumberFormat;

  constructor(locale?: string) {
    this.format = new Intl.NumberFormat(locale, { numberingSystem: "latn" });
    this.decimalMark = this.format.format(0.5).includes(",") ? "," : ".";
  }

  /** The value must be one of the type. */
  show(type: Scalar, value: Value): string {
    const choice = choicesOf(type)?.find((one) => one.value === value);
    if (choice) return choice.label;
    const [whole = "", fraction] = shortDecimals(type, known(integerOf(type, value))).split(".");
    const digits = this.format.format(BigInt(whole.replace("-", "")));
    return (
      (whole.startsWith("-") ? "−" : "") + digits + (fraction ? this.decimalMark + fraction : "")
    );
  }
}

/** A `fixed` that was written as 19.99 holds 19.989990234375, and is shown as it was written. */
function shortDecimals(type: Scalar, integer: bigint): string {
  if (type.is !== "fixed") return integer.toString();
  const exact = valueOf(type, integer) as string;
  if (!/\.\d{7}/.test(exact)) return exact;
  for (let places = 1; ; places++) {
    const scaled = integer * 10n ** BigInt(places);
    const unit = 1n << BigInt(type.fraction);
    const text = decimalText((scaled + (integer < 0n ? 1n - unit : unit - 1n)) / unit, places);
    if (integerOf(type, text) === integer) return text;
  }
}
