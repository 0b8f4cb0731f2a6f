// One client of one run. It submits, and reads what t + 1 servers have signed.

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, hexToBytes, randomBytes } from "@noble/hashes/utils.js";

import { Delivery } from "./delivery.js";
import type { Description, Message } from "./description.js";
import { freshCoins, seal, unpad } from "./envelope.js";
import { ClientError, known, type Status } from "./errors.js";
import { Inquiry } from "./inquiry.js";
import { readInvitation } from "./keys.js";
import { decode, encode } from "./messages.js";
import {
  emptyReceipt,
  formatReceipt,
  isDecided,
  merge,
  readReceipt,
  retire,
  type Receipt,
  type Sent,
} from "./receipt.js";
import { Run } from "./run.js";
import { Servers, type ServerState } from "./servers.js";
import { patience, Queue, sleep } from "./waiting.js";

export interface ClientOptions {
  /** An invitation, or a link with one. With neither this nor a receipt, it draws a key. */
  invitation?: string;
  receipt?: string;
  /** Stores the receipt whenever it changes. No envelope is sent until this has returned. */
  keep?: (receipt: string) => void | Promise<void>;
  /** Is called when `servers` or `envelopes` has changed. */
  onChange?: () => void;
}

export interface WaitOptions {
  /** In milliseconds. The default is a minute, and more for a long envelope. */
  timeout?: number;
  signal?: AbortSignal;
}

export interface SubmitOptions extends WaitOptions {
  /** Only `counted`, which is the default, is a promise. */
  until?: "stored" | "counted";
  /** Stops sending earlier submissions that are still undecided. They may be counted even so. */
  replace?: boolean;
}

export interface Answers {
  /** The run is over, and these are all the answers that there will be. */
  ended: boolean;
  /** Whether this key may submit. It is missing while the servers disagree. */
  invited?: boolean;
  /** How many submissions under this key were counted, whoever sent them. */
  counted: number;
  /** The serial of the last of those, or 0. */
  latest: number;
  replies: Message[];
  /** How many more replies there are, which only another receipt opens. */
  unreadable: number;
  published: Message[];
}

export class Client {
  private readonly run: Run;
  private readonly own: Receipt;
  private readonly network: Servers;
  private readonly inquiry: Inquiry;
  // Calls of one kind wait for each other, since they share state. So do the calls to `keep`.
  private readonly sending = new Queue();
  private readonly fetching = new Queue();
  private kept = Promise.resolve();

  constructor(
    description: Description,
    private readonly options: ClientOptions = {},
  ) {
    const { invitation, receipt, onChange } = options;
    this.run = new Run(description);
    const kept = receipt === undefined ? undefined : readReceipt(this.run, receipt);
    const secret = kept ? hexToBytes(kept.secret) : randomBytes(32);
    this.own = emptyReceipt(invitation === undefined ? secret : readInvitation(invitation));
    if (kept) merge(this.own, kept);
    this.network = new Servers(this.run, onChange);
    this.inquiry = new Inquiry(this.network, this.own.key);
  }

  /** The public key, in hex. */
  get key(): string {
    return this.own.key;
  }

  /** It opens this client's submissions and replies, and signs in its name. */
  get receipt(): string {
    return formatReceipt(this.run, this.own);
  }

  /** In the roster's order. */
  get servers(): readonly ServerState[] {
    return [...this.network.states];
  }

  /** Oldest first. One that is `pending` goes with the next `submit` or `resend`. */
  get envelopes(): { serial: number; status?: Status; pending: boolean }[] {
    return this.own.envelopes.map(({ serial, status, envelope }) => ({
      serial,
      status,
      pending: envelope !== undefined,
    }));
  }

  /** Takes in another receipt of the same key. */
  adopt(receipt: string): void {
    merge(this.own, readReceipt(this.run, receipt));
  }

  /** Throws unless the submission is counted. To try the last one again does not count it twice. */
  async submit(message: Message, options: SubmitOptions = {}): Promise<"stored" | "counted"> {
    const elements = encode(this.run.description.submissions, this.run.field.prime, message);
    return this.inTurn(this.sending, options, (stop) => {
      const tried = this.earlierTry(elements);
      if (!tried && options.replace) this.own.envelopes.forEach(retire);
      return this.deliver(tried ?? this.add(elements), options, stop);
    });
  }

  /** Goes on with the envelopes that are pending. Gives nothing if none is. */
  resend(options: Omit<SubmitOptions, "replace"> = {}): Promise<"stored" | "counted" | undefined> {
    return this.inTurn(this.sending, options, async (stop) => {
      const last = this.pending().at(-1);
      return last && this.deliver(last, options, stop);
    });
  }

  /** Gives what is known now, as soon as enough servers answer. */
  fetch(options: WaitOptions = {}): Promise<Answers> {
    return this.inTurn(this.fetching, options, async ({ signal }) => {
      while (!(await this.inquiry.update(signal))) {
        if (signal.aborted) this.giveUp(options, "too few servers have answered");
        await sleep(patience.longestPause, signal);
      }
      const { verdicts, ended } = this.inquiry;
      for (const sent of this.own.envelopes) {
        const status =
          verdicts.get(sent.digest)?.status ?? (ended && !isDecided(sent) ? "closed" : sent.status);
        if (status && status !== sent.status) this.settle(sent, status);
      }
      await this.kept;
      return this.answers();
    });
  }

  private inTurn<T>(
    queue: Queue,
    options: WaitOptions,
    work: (stop: AbortController) => Promise<T>,
  ): Promise<T> {
    const usual = patience.whole + this.run.envelopeBytes / patience.bytesPerMillisecond;
    return queue.run(options.signal, options.timeout ?? usual, (stop) =>
      stop.signal.aborted ? this.giveUp(options, "an earlier call is still under way") : work(stop),
    );
  }

  private keep(): Promise<void> {
    this.options.onChange?.();
    const kept = this.kept.then(() => this.options.keep?.(this.receipt));
    this.kept = kept.catch(() => undefined);
    return kept;
  }

  private pending(): Sent[] {
    return this.own.envelopes.filter(({ envelope }) => envelope !== undefined);
  }

  private salted(seeds: string, elements: readonly bigint[]): string {
    return bytesToHex(
      sha256.create().update(hexToBytes(seeds)).update(this.run.field.pack(elements)).digest(),
    );
  }

  /** The last envelope, if it holds these elements and its caller never learnt that it counted. */
  private earlierTry(elements: readonly bigint[]): Sent | undefined {
    const last = this.own.envelopes.at(-1);
    if (!last?.unfinished || last.unfinished !== this.salted(last.seeds, elements))
      return undefined;
    // Another device may have had the last word since.
    if (this.inquiry.counted().some(({ serial }) => serial > last.serial)) return undefined;
    if (last.sender && !last.envelope) this.sealInto(last, elements);
    return (last.envelope ?? last.status === "counted") ? last : undefined;
  }

  private add(elements: readonly bigint[]): Sent {
    // Another device, with a clock that is ahead, may have used this key.
    const earlier = [...this.own.envelopes, ...this.inquiry.verdicts.values()];
    const serial = earlier.reduce((least, sent) => Math.max(least, sent.serial + 1), Date.now());
    // Naming one that cannot be sent again could keep this one waiting for ever.
    const after = this.pending().at(-1)?.serial ?? 0;
    const coins = freshCoins(this.run);
    const [seeds, sender] = [bytesToHex(coins.seeds), bytesToHex(coins.sender)];
    const sent = {
      serial,
      after,
      digest: "",
      seeds,
      sender,
      unfinished: this.salted(seeds, elements),
    };
    this.sealInto(sent, elements);
    this.own.envelopes.push(sent);
    return sent;
  }

  /** Seeds must never hide two submissions, so these must be the elements of `unfinished`. */
  private sealInto(sent: Sent, elements: readonly bigint[]): void {
    const coins = { seeds: hexToBytes(sent.seeds), sender: hexToBytes(known(sent.sender)) };
    const { envelope, digest } = seal(this.run, hexToBytes(this.own.secret), sent, elements, coins);
    sent.digest = bytesToHex(digest);
    sent.envelope = bytesToHex(envelope);
  }

  private settle(sent: Sent, status: Status): void {
    sent.status = status;
    if (isDecided(sent)) retire(sent);
    // The seeds are kept already, and a status that is lost can be fetched again.
    this.keep().catch(() => undefined);
  }

  private async deliver(
    last: Sent,
    options: SubmitOptions,
    stop: AbortController,
  ): Promise<"stored" | "counted"> {
    await this.keep();
    const settle = (sent: Sent, status: Status): void => this.settle(sent, status);
    const delivery = new Delivery(
      this.network,
      this.key,
      this.pending(),
      options.until ?? "counted",
      settle,
    );
    if (!delivery.isDone()) await delivery.run(stop);
    if (!delivery.isDone()) {
      await this.kept;
      this.giveUp(
        options,
        last.status === "stored"
          ? "the submission is stored, but not yet counted"
          : "too few servers have taken the submission",
      );
    }
    delete last.unfinished;
    await this.keep().catch(() => undefined);
    const status = known(last.status);
    if (status === "counted" || status === "stored") return status;
    throw new ClientError(
      status === "busy" ? "timeout" : status,
      `the submission was not counted: ${status}`,
    );
  }

  private giveUp({ signal }: WaitOptions, cause: string): never {
    signal?.throwIfAborted();
    const answering = this.network.states.filter((state) => state === "answering").length;
    throw new ClientError("timeout", `${cause}; ${answering} of ${this.run.n} servers answer`);
  }

  private answers(): Answers {
    const { description, field } = this.run;
    const { ended, invited, replies, published } = this.inquiry;
    const counted = this.inquiry.counted();
    const opened = replies.flatMap(({ digest, padded }, index) => {
      const sent = this.own.envelopes.find((one) => one.digest === digest);
      if (!sent) return [];
      const stub = {
        client: hexToBytes(this.key),
        serial: sent.serial,
        seeds: hexToBytes(sent.seeds),
      };
      return (
        decode(
          description.replies,
          field.prime,
          unpad(this.run, stub, index + 1, hexToBytes(padded)),
        ) ?? []
      );
    });
    return {
      ended,
      invited,
      counted: counted.length,
      latest: counted.reduce((latest, { serial }) => Math.max(latest, serial), 0),
      replies: opened,
      unreadable: replies.length - opened.length,
      published: published.map((bytes) => {
        const message = decode(
          description.publications,
          field.prime,
          field.unpack(hexToBytes(bytes)),
        );
        if (message) return message;
        throw new ClientError(
          "malformed",
          "more than t servers have signed a publication that this protocol cannot make",
        );
      }),
    };
  }
}
