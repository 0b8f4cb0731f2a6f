// What a client believes. At most t servers lie, so t + 1 that say the same include an honest one.
// Each list here has one place for each server, which is empty if that server has said nothing.

import type { Status } from "./errors.js";

/** What so many servers have said, if anything. Two things are the same if their JSON is. */
export function agreed<T>(said: readonly (T | undefined)[], witnesses: number): T | undefined {
  const votes = new Map<string, number>();
  return said.find((one) => {
    if (one === undefined) return false;
    const text = JSON.stringify(one);
    votes.set(text, (votes.get(text) ?? 0) + 1);
    return votes.get(text) === witnesses;
  });
}

/** The servers that have said something else. */
export function dissenters<T>(said: readonly (T | undefined)[], believed: T): number[] {
  const text = JSON.stringify(believed);
  return [...said.keys()].filter(
    (server) => said[server] !== undefined && JSON.stringify(said[server]) !== text,
  );
}

/** What one server has said of one envelope. */
export interface Said {
  /** Its answer to a post. */
  door?: Status;
  /** This is `closed` if the server has ended without one. */
  verdict?: Status;
}

/**
 * What has become of an envelope, as far as that is sure. At the door, `too-many` and `full` speak
 * only of one server's store, and one honest server that takes an envelope is enough. So those are
 * final only once too few servers are left to say `stored`.
 */
export function fateOf(said: readonly Said[], witnesses: number): Status | undefined {
  const verdict = agreed(
    said.map((one) => one.verdict),
    witnesses,
  );
  if (verdict) return verdict;
  const holds = ({ door, verdict }: Said): boolean =>
    door === "stored" || (verdict !== undefined && verdict !== "closed");
  if (said.filter(holds).length >= witnesses) return "stored";

  const refusals = said.flatMap((one) =>
    holds(one) || !one.door || one.door === "busy" ? [] : one.door,
  );
  const ofOneStore = (status: Status): boolean => status === "too-many" || status === "full";
  const common = agreed(
    refusals.filter((status) => !ofOneStore(status)),
    witnesses,
  );
  if (common || refusals.length + witnesses <= said.length) return common;
  // Honest servers can differ only among these, so a liar does not get to name another cause.
  const causes = ["too-many", "full", "closed"] as const;
  return agreed(refusals, witnesses) ?? causes.find((cause) => refusals.includes(cause));
}
