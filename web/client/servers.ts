// Asks the servers, and lets through only what each has signed for this run. It follows no
// redirect, sends no cookie, and bounds every response in size and in time.

import { sha256 } from "@noble/hashes/sha2.js";

import { ClientError, known } from "./errors.js";
import * as json from "./json.js";
import { isSignedBy } from "./keys.js";
import type { Run } from "./run.js";
import { patience, sleep, within } from "./waiting.js";

/**
 * How a server last behaved. One is `unverified` if its response was no signed answer to the
 * request, and `lying` for good once it has signed what t + 1 others contradict.
 */
export type ServerState =
  "unknown" | "answering" | "unreachable" | "unverified" | "other-run" | "lying";

interface Signed {
  body: Uint8Array;
  signature: string;
}

async function boundedBody(
  response: Response,
  most: number,
  onBytes: (count: number) => void,
): Promise<Uint8Array> {
  const reader = known(response.body).getReader();
  let body = new Uint8Array(4096);
  let size = 0;
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const end = size + read.value.length;
    if (end > most) throw new RangeError("the response is too long");
    onBytes(read.value.length);
    if (end > body.length) {
      const larger = new Uint8Array(2 * end);
      larger.set(body);
      body = larger;
    }
    body.set(read.value, size);
    size = end;
  }
  return body.subarray(0, size);
}

export class Servers {
  readonly states: ServerState[];
  private readonly longestResponse: number;
  private readonly restsUntil: number[] = [];

  constructor(
    readonly run: Run,
    private readonly onChange: () => void = () => undefined,
  ) {
    this.states = run.description.servers.map(() => "unknown");
    // A page ends once it has passed 4 MiB. Its last item also spells out its value, with names.
    this.longestResponse = 9 * 2 ** 20 + 64 * Math.max(run.replyBytes, run.publicationBytes);
  }

  mark(server: number, state: ServerState): void {
    if (this.states[server] === state || this.states[server] === "lying") return;
    this.states[server] = state;
    this.onChange();
  }

  /** Throws if an honest server is among those that serve another run. */
  requireSameRun(): void {
    if (this.states.filter((state) => state === "other-run").length < this.run.witnesses) return;
    throw new ClientError("wrong-run", "the servers have another run name, protocol or roster");
  }

  /** Gives what `read` makes of the server's statement, or nothing if there is none to trust. */
  async ask<T>(
    server: number,
    route: string,
    body: Uint8Array | undefined,
    read: (statement: json.Json) => T,
    signal: AbortSignal,
  ): Promise<T | undefined> {
    const rest = (this.restsUntil[server] ?? 0) - Date.now();
    if (rest > 0) await sleep(rest, signal);
    const response = await this.exchange(server, route, body, signal).catch(() => undefined);
    if (signal.aborted) return undefined;
    const start = Date.now();
    const [state, result] = response
      ? this.verify(server, response, read)
      : ["unreachable" as const];
    const cost = Date.now() - start;
    if (cost > patience.reading) this.restsUntil[server] = Date.now() + 10 * cost;
    this.mark(server, state);
    return result;
  }

  /** Visits all at once. The last t get only `grace` after the others, since they may be dead. */
  async canvass<T>(
    visit: (server: number, signal: AbortSignal) => Promise<T | undefined>,
    grace: number,
    signal: AbortSignal,
  ): Promise<(T | undefined)[]> {
    let answered = 0;
    return within(signal, Infinity, (round) =>
      Promise.all(
        this.states.map(async (_, server) => {
          const result = await visit(server, round.signal);
          if (round.signal.aborted && !signal.aborted) this.mark(server, "unreachable");
          if (result !== undefined && ++answered === this.run.n - this.run.description.t) {
            void sleep(grace, round.signal).then(() => round.abort());
          }
          return result;
        }),
      ),
    );
  }

  private exchange(
    server: number,
    route: string,
    body: Uint8Array | undefined,
    outer: AbortSignal,
  ): Promise<Signed> {
    const start = Date.now();
    let bytes = body?.length ?? 0;
    const left = (): number =>
      start + patience.exchange + bytes / patience.bytesPerMillisecond - Date.now();
    return within(outer, Infinity, async (inner) => {
      const { signal } = inner;
      const watch = async (): Promise<void> => {
        while (left() > 0 && !signal.aborted) await sleep(left(), signal);
        inner.abort();
      };
      void watch();
      const response = await fetch(known(this.run.description.servers[server]).url + route, {
        method: body ? "POST" : "GET",
        body: body as Uint8Array<ArrayBuffer> | undefined,
        cache: "no-store",
        credentials: "omit",
        redirect: "error",
        referrerPolicy: "no-referrer",
        signal,
      });
      const signature = response.headers.get("Medc-Signature") ?? "";
      if (signature === "" && !response.ok) throw new Error("the server or its proxy has failed");
      return {
        signature,
        body: await boundedBody(response, this.longestResponse, (count) => (bytes += count)),
      };
    });
  }

  private verify<T>(
    server: number,
    { body, signature }: Signed,
    read: (statement: json.Json) => T,
  ): [ServerState, T?] {
    const { key } = known(this.run.description.servers[server]);
    if (!isSignedBy(key, "medc statement", sha256(body), signature)) return ["unverified"];
    try {
      const statement = json.object(JSON.parse(new TextDecoder().decode(body)));
      json.expect(statement.server === server);
      const isOurs = statement.version === 1 && statement.run === this.run.id;
      return isOurs ? ["answering", read(statement)] : ["other-run"];
    } catch {
      // The network could have put another of the server's statements here, so this proves no lie.
      return ["unverified"];
    }
  }
}
