/** What servers say of an envelope. docs/client-protocol.md gives the meanings. */
export const statuses = [
  "counted",
  "ignored",
  "stale",
  "too-many",
  "full",
  "stored",
  "busy",
  "closed",
  "uninvited",
  "malformed",
  "wrong-version",
  "wrong-run",
  "wrong-signature",
] as const;

export type Status = (typeof statuses)[number];

export type Cause =
  | Exclude<Status, "counted" | "stored" | "busy">
  | "bad-description"
  | "bad-value"
  | "bad-invitation"
  | "bad-receipt"
  | "timeout";

/** A fault of the caller, or a refusal by the servers. Its message never quotes a value. */
export class ClientError extends Error {
  override readonly name = "ClientError";

  constructor(
    readonly code: Cause,
    message: string,
  ) {
    super(message);
  }
}

/** For what only a bug of ours could leave undefined. */
export function known<T>(value: T | undefined | null): T {
  if (value === undefined || value === null) throw new Error("a fault in medc's client itself");
  return value;
}
