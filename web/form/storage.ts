// What the browser keeps. A receipt stays until it is forgotten. What was typed is readable by
// anyone at the device, so it lasts only as long as the tab. The form works without either.

import { Client } from "../client/client.js";
import type { Description } from "../client/description.js";
import { Run } from "../client/run.js";

export interface Draft {
  /** The key under which it was sent, if it was. */
  owner?: string;
  editing: boolean;
  kind: number;
  /** For each kind, the texts of its sheet. */
  texts: unknown[];
}

/** Storage may be full, or turned off. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export class DeviceStore {
  /** False once a receipt could not be kept. */
  keepsReceipts = true;
  private forgotten = false;
  private readonly prefix: string;

  constructor(private readonly run: Description) {
    this.prefix = `medc 1 ${new Run(run).id} `;
  }

  /** The client of this invitation or receipt, or else the one that last came without a link. */
  open(given: { invitation?: string; receipt?: string }, onChange: () => void): Client {
    const usual =
      (given.invitation ?? given.receipt) ? undefined : this.receiptOf(this.read("usual") ?? "");
    const make = (receipt?: string): Client => {
      const client: Client = new Client(this.run, {
        invitation: given.invitation,
        receipt,
        onChange,
        keep: () => this.keep(client, given.invitation === undefined),
      });
      return client;
    };
    const client = attempt(() => make(usual ?? given.receipt)) ?? make(given.receipt);
    this.catchUp(client);
    if (given.receipt !== undefined) this.keep(client, given.invitation === undefined);
    return client;
  }

  hasUsual(): boolean {
    return this.read("usual") !== undefined;
  }

  /** Takes in what another tab has sent. */
  catchUp(client: Client): void {
    const stored = this.receiptOf(client.key);
    if (stored !== undefined) attempt(() => client.adopt(stored));
  }

  keep(client: Client, asUsual = false): void {
    if (this.forgotten) return;
    this.catchUp(client);
    const write = (receipt: string): true => {
      localStorage.setItem(`${this.prefix}receipt ${client.key}`, receipt);
      if (asUsual) localStorage.setItem(`${this.prefix}usual`, client.key);
      return true;
    };
    // A long envelope may not fit. The seeds matter more, since they open the replies.
    const withoutEnvelopes = (): string => client.receipt.replace(/,"envelope":"[0-9a-f]*"/g, "");
    this.keepsReceipts =
      attempt(() => write(client.receipt)) ?? attempt(() => write(withoutEnvelopes())) ?? false;
  }

  draftOf(client: Client): Draft | undefined {
    const draft = attempt(
      () => JSON.parse(sessionStorage.getItem(`${this.prefix}draft`) ?? "") as Draft,
    );
    return Array.isArray(draft?.texts) && (draft.owner ?? client.key) === client.key
      ? draft
      : undefined;
  }

  keepDraft(draft: Draft): void {
    if (this.forgotten) return;
    attempt(() => {
      // If the new one does not fit, an old one must not come back in its place.
      sessionStorage.removeItem(`${this.prefix}draft`);
      sessionStorage.setItem(`${this.prefix}draft`, JSON.stringify(draft));
    });
  }

  /** Whether another tab has removed this client's receipt. */
  tellsOfForgetting({ key, newValue }: StorageEvent, client: Client): boolean {
    return key === `${this.prefix}receipt ${client.key}` && newValue === null;
  }

  /** From now on it keeps nothing. */
  forget(client: Client): void {
    this.forgotten = true;
    attempt(() => {
      localStorage.removeItem(`${this.prefix}receipt ${client.key}`);
      if (this.read("usual") === client.key) localStorage.removeItem(`${this.prefix}usual`);
      sessionStorage.removeItem(`${this.prefix}draft`);
    });
  }

  private receiptOf(key: string): string | undefined {
    return this.read(`receipt ${key}`);
  }

  private read(name: string): string | undefined {
    return attempt(() => localStorage.getItem(this.prefix + name)) ?? undefined;
  }
}
