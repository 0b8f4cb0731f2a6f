// Underneath, every scalar is an integer. This turns values into those integers and back, exactly.

import type { Scalar, Value } from "./description.js";
import { known } from "./errors.js";
import { bitLength } from "./field.js";

/** The least and the greatest integer. */
export function rangeOf(type: Scalar, prime: bigint): [bigint, bigint] {
  switch (type.is) {
    case "bool":
      return [0n, 1n];
    case "field":
      return [0n, prime - 1n];
    case "id":
      return [0n, BigInt(type.count - 1)];
    case "enum":
      return [0n, BigInt(type.values.length - 1)];
    case "uint":
      return [0n, (1n << BigInt(type.bits)) - 1n];
    case "int":
    case "fixed":
      return [-(1n << BigInt(type.bits - 1)), (1n << BigInt(type.bits - 1)) - 1n];
  }
}

/** The elements that it takes in a submission. */
export function widthOf(type: Scalar): number {
  if (type.is === "field") return 1;
  return "bits" in type ? type.bits : bitLength(rangeOf(type, 0n)[1]);
}

function decimalsOf(value: unknown, whole: boolean): string | undefined {
  if (typeof value === "bigint" || typeof value === "string") return value.toString();
  // A larger number may have lost digits before it came here.
  if (typeof value !== "number" || !(Math.abs(value) <= Number.MAX_SAFE_INTEGER)) return undefined;
  if (whole && !Number.isInteger(value)) return undefined;
  return Math.abs(value) < 1e-6 ? value.toFixed(100) : value.toString();
}

/** Nothing if the value has the wrong form. It may be out of range. A `fixed` is cut toward zero. */
export function integerOf(type: Scalar, value: unknown): bigint | undefined {
  if (type.is === "bool") return typeof value === "boolean" ? BigInt(value) : undefined;
  if (type.is === "enum") {
    const index = type.values.findIndex(({ name }) => name === value);
    return index < 0 ? undefined : BigInt(index);
  }
  // The shortest decimals of a binary fraction may lie just below it, and would be cut to less.
  const scaled =
    type.is === "fixed" && typeof value === "number" ? value * 2 ** type.fraction : NaN;
  if (Number.isSafeInteger(scaled)) return BigInt(scaled);
  const decimals = decimalsOf(value, type.is !== "fixed") ?? "";
  const [, whole, fraction = ""] = /^(-?\d+)(?:\.(\d+))?$/.exec(decimals) ?? [];
  if (whole === undefined) return undefined;
  if (type.is !== "fixed") return /[1-9]/.test(fraction) ? undefined : BigInt(whole);
  return (BigInt(whole + fraction) << BigInt(type.fraction)) / 10n ** BigInt(fraction.length);
}

/** `scaled` over 10 to the `places`, without final zeros. */
export function decimalText(scaled: bigint, places: number): string {
  const digits = (scaled < 0n ? -scaled : scaled).toString().padStart(places + 1, "0");
  const point = digits.length - places;
  const fraction = digits.slice(point).replace(/0+$/, "");
  return (scaled < 0n ? "-" : "") + digits.slice(0, point) + (fraction && `.${fraction}`);
}

/** The integer must be in range. */
export function valueOf(type: Scalar, integer: bigint): Value {
  if (type.is === "bool") return integer !== 0n;
  if (type.is === "enum") return known(type.values[Number(integer)]).name;
  if (type.is !== "fixed") return integer;
  return decimalText(integer * 5n ** BigInt(type.fraction), type.fraction);
}
