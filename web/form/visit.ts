// One person's dealings with the servers, as the form needs to know them. It draws nothing.

import type { Answers, Client } from "../client/client.js";
import type { Description, Message } from "../client/description.js";
import { ClientError, type Status } from "../client/errors.js";
import { sleep } from "../client/waiting.js";
import type { Trouble } from "./sentences.js";
import type { DeviceStore } from "./storage.js";

/** Between questions for news, in milliseconds. Many people may leave the page open for days. */
const shortestPause = 1000;
const longestPause = 30_000;

function troubleOf(error: unknown): Trouble {
  if (error instanceof ClientError) return error.code;
  console.error(error);
  return "fault";
}

export class Visit {
  readonly client: Client;
  answers?: Answers;
  /** Why the last send has failed. */
  failure?: Trouble;
  private lasting?: Trouble;
  private sending?: AbortController;
  private pause = shortestPause;
  private wait = new AbortController();
  private readonly gone = new AbortController();

  /** Throws if the invitation or the receipt is wrong. */
  constructor(
    private readonly run: Description,
    private readonly store: DeviceStore,
    private readonly given: { invitation?: string; receipt?: string },
    private readonly onChange: () => void,
  ) {
    this.client = store.open(given, onChange);
  }

  get isSending(): boolean {
    return this.sending !== undefined;
  }

  /** Of the last envelope in the receipt, which is `sealed` until the servers say more. */
  get status(): Status | "sealed" | undefined {
    const last = this.client.envelopes.at(-1);
    return last && (last.status ?? "sealed");
  }

  /** How many answers have counted, here or on another device. */
  get counted(): number {
    return Math.max(this.countedHere, this.answers?.counted ?? 0);
  }

  get countedHere(): number {
    return this.client.envelopes.filter(({ status }) => status === "counted").length;
  }

  /** Whether an answer from another device was counted after all that this one has sent. */
  get isOvertaken(): boolean {
    return (this.answers?.latest ?? 0) > (this.client.envelopes.at(-1)?.serial ?? 0);
  }

  /** Why nothing can be sent. */
  get obstacle(): Trouble | undefined {
    if (this.lasting) return this.lasting;
    if (this.answers?.ended) return "closed";
    if (this.answers?.invited === false)
      return (this.given.invitation ?? this.given.receipt) ? "uninvited" : "no-invitation";
    if (this.counted < this.run.submissions_each) return undefined;
    return this.countedHere > 0 ? "answered" : "used-up";
  }

  /** What keeps the servers from answering or counting, while it lasts. */
  get delay(): Trouble | undefined {
    const { servers } = this.client;
    const failing = servers.filter((state) => state !== "answering" && state !== "unknown").length;
    if (failing <= this.run.t || this.answers?.ended) return undefined;
    if (servers.filter((state) => state === "unverified").length > this.run.t) return "wrong-run";
    return this.status === "stored" ? "slow" : "too-few";
  }

  /** Without a message, it goes on with what was sealed before. */
  async send(message?: Message): Promise<void> {
    if (this.sending) return;
    const { signal } = (this.sending = new AbortController());
    this.failure = undefined;
    this.onChange();
    try {
      // Sealing holds up the page, which should first show that it has begun.
      await sleep(20, signal);
      this.store.catchUp(this.client);
      const options = { signal, timeout: Infinity, replace: true };
      await (message ? this.client.submit(message, options) : this.client.resend(options));
    } catch (error) {
      if (!signal.aborted) this.failure = troubleOf(error);
    } finally {
      this.sending = undefined;
      this.hurry();
    }
  }

  stopSending(): void {
    this.sending?.abort();
  }

  /** Asks for news at once, and often for a while. */
  hurry(): void {
    this.pause = shortestPause;
    this.wait.abort();
  }

  /** Follows the run until it ends, or until `leave`. */
  async watch(): Promise<void> {
    const { signal } = this.gone;
    while (!this.answers?.ended && !signal.aborted) {
      this.wait = new AbortController();
      try {
        this.store.catchUp(this.client);
        this.answers = await this.client.fetch({ signal, timeout: Infinity });
        this.lasting = undefined;
      } catch (error) {
        if (error === signal.reason) return;
        this.lasting = troubleOf(error);
      }
      this.onChange();
      await sleep(this.pause, this.wait.signal);
      this.pause = Math.min(1.15 * this.pause, longestPause);
    }
  }

  leave(): void {
    this.gone.abort();
    this.stopSending();
  }
}
