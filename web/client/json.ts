// Reads JSON that others wrote. Each function throws unless its value has the right form.

import { statuses, type Status } from "./errors.js";

export type Json = Record<string, unknown>;

export function expect(holds: boolean): asserts holds {
  if (!holds) throw new SyntaxError("JSON of the wrong form");
}

export function object(value: unknown): Json {
  expect(typeof value === "object" && value !== null && !Array.isArray(value));
  return value as Json;
}

export function objects(value: unknown): Json[] {
  expect(Array.isArray(value));
  return value.map(object);
}

export function flag(value: unknown): boolean {
  expect(typeof value === "boolean");
  return value;
}

export function count(value: unknown): number {
  expect(typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= 2 ** 53);
  return value;
}

export function hex(value: unknown, bytes: number): string {
  expect(typeof value === "string" && value.length === 2 * bytes && !/[^0-9a-f]/.test(value));
  return value;
}

export function status(value: unknown): Status {
  const found = statuses.find((name) => name === value);
  expect(found !== undefined);
  return found;
}
