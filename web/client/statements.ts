// The routes of a server, and what it says on each. One server's word proves nothing.

import { hexToBytes } from "@noble/hashes/utils.js";

import type { Status } from "./errors.js";
import * as json from "./json.js";
import type { Servers } from "./servers.js";

export interface Verdict {
  digest: string;
  serial: number;
  status: Status;
}

export interface PaddedReply {
  /** Of the envelope that pads it. */
  digest: string;
  padded: string;
}

/** Part of a list of `count` items, from the place that was asked for. */
export interface Page<Item> {
  items: Item[];
  count: number;
  ended: boolean;
}

export interface ClientPage extends Page<PaddedReply> {
  invited: boolean;
  verdicts: Verdict[];
}

export interface Tally {
  clients: number;
  counted: number;
  ended: boolean;
}

const verdicts: readonly Status[] = ["counted", "ignored", "stale", "too-many", "full"];

export function postEnvelope(
  servers: Servers,
  server: number,
  digest: string,
  envelope: Uint8Array,
  signal: AbortSignal,
): Promise<Status | undefined> {
  const read = (statement: json.Json): Status => {
    const [entry] = json.objects(statement.envelopes);
    json.expect(entry?.digest === digest);
    const status = json.status(entry.status);
    json.expect(!["counted", "ignored", "stale"].includes(status));
    return status;
  };
  return servers.ask(server, "/v1/envelopes", envelope, read, signal);
}

export function askAboutClient(
  servers: Servers,
  server: number,
  key: string,
  from: number,
  signal: AbortSignal,
): Promise<ClientPage | undefined> {
  const readVerdict = (entry: json.Json): Verdict => {
    const status = json.status(entry.status);
    json.expect(verdicts.includes(status));
    return { digest: json.hex(entry.digest, 32), serial: json.count(entry.serial), status };
  };
  const readReply = (entry: json.Json, index: number): PaddedReply => {
    json.expect(entry.number === from + index + 1);
    return {
      digest: json.hex(entry.digest, 32),
      padded: json.hex(entry.padded, servers.run.replyBytes),
    };
  };
  const read = (statement: json.Json): ClientPage => {
    const [client] = json.objects(statement.clients);
    json.expect(client?.key === key);
    return {
      invited: client.invited !== false,
      verdicts: json.objects(client.envelopes).map(readVerdict),
      items: json.objects(client.replies).map(readReply),
      count: json.count(client.reply_count),
      ended: json.flag(statement.ended),
    };
  };
  return servers.ask(server, `/v1/answers?from=${from}`, hexToBytes(key), read, signal);
}

export function askForPublications(
  servers: Servers,
  server: number,
  from: number,
  signal: AbortSignal,
): Promise<Page<string> | undefined> {
  const read = (statement: json.Json): Page<string> => {
    json.expect(statement.from === from);
    return {
      items: json
        .objects(statement.published)
        .map(({ bytes }) => json.hex(bytes, servers.run.publicationBytes)),
      count: json.count(statement.count),
      ended: json.flag(statement.ended),
    };
  };
  return servers.ask(server, `/v1/published?from=${from}`, undefined, read, signal);
}

export function askForTally(
  servers: Servers,
  server: number,
  signal: AbortSignal,
): Promise<Tally | undefined> {
  const read = (statement: json.Json): Tally => ({
    clients: json.count(statement.clients),
    counted: json.count(statement.counted),
    ended: json.flag(statement.ended),
  });
  return servers.ask(server, "/v1/run", undefined, read, signal);
}
