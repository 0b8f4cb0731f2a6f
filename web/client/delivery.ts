// Brings envelopes to every server, and asks until their fate is sure. Each server has a loop of
// its own, so none is ever waited for.

import { hexToBytes } from "@noble/hashes/utils.js";

import { agreed, dissenters, fateOf, type Said } from "./belief.js";
import { known, type Status } from "./errors.js";
import { isDecided, type Sent } from "./receipt.js";
import type { Servers } from "./servers.js";
import { askAboutClient, postEnvelope } from "./statements.js";
import { patience, sleep } from "./waiting.js";

/** Replies are skipped up to here, since only the verdicts are wanted. */
const pastAllReplies = 2 ** 32 - 1;

interface Parcel {
  sent: Sent;
  envelope: Uint8Array;
  said: Said[];
}

export class Delivery {
  private readonly parcels: Parcel[];

  /** `settle` is told each change in what is believed. It must set the envelope's status. */
  constructor(
    private readonly servers: Servers,
    private readonly key: string,
    undecided: readonly Sent[],
    private readonly goal: "stored" | "counted",
    private readonly settle: (sent: Sent, status: Status) => void,
  ) {
    this.parcels = undecided.map((sent) => ({
      sent,
      envelope: hexToBytes(known(sent.envelope)),
      said: servers.states.map(() => ({})),
    }));
  }

  isDone(): boolean {
    return this.parcels.every(({ sent }) => isDecided(sent) || sent.status === this.goal);
  }

  /** Returns when it is done, or when `stop` is aborted. */
  async run(stop: AbortController): Promise<void> {
    await Promise.all(this.servers.states.map((_, server) => this.attend(server, stop)));
  }

  private async attend(server: number, stop: AbortController): Promise<void> {
    const { signal } = stop;
    let pause: number = patience.firstPause;
    let resendAfter: number = patience.resending;
    let resendAt = Date.now() + resendAfter;
    while (!signal.aborted) {
      // Asking first keeps an envelope from a server of another run.
      if (await this.askForVerdicts(server, signal)) {
        // The server may have lost its store.
        const again = Date.now() >= resendAt;
        await this.post(server, again, signal);
        if (again) resendAt = Date.now() + (resendAfter *= 2);
      }
      this.servers.requireSameRun();
      if (this.isDone()) {
        // A server that misses an envelope has to fetch it from the others, so it gets a moment.
        const grace = this.goal === "stored" ? patience.grace : 0;
        void sleep(grace, signal).then(() => stop.abort());
        return;
      }
      await sleep(pause, signal);
      pause = Math.min(pause * 1.4, patience.longestPause);
    }
  }

  private async askForVerdicts(server: number, signal: AbortSignal): Promise<boolean> {
    const page = await askAboutClient(this.servers, server, this.key, pastAllReplies, signal);
    if (!page) return false;
    for (const parcel of this.parcels) {
      const verdict = page.verdicts.find(({ digest }) => digest === parcel.sent.digest)?.status;
      known(parcel.said[server]).verdict ??= verdict ?? (page.ended ? "closed" : undefined);
      this.weigh(parcel);
    }
    return true;
  }

  private async post(server: number, again: boolean, signal: AbortSignal): Promise<void> {
    for (const parcel of this.parcels) {
      const said = known(parcel.said[server]);
      const isAnswered = said.door !== undefined && said.door !== "busy";
      if (isDecided(parcel.sent) || said.verdict || (isAnswered && !again)) continue;
      const { digest } = parcel.sent;
      said.door =
        (await postEnvelope(this.servers, server, digest, parcel.envelope, signal)) ?? said.door;
      this.weigh(parcel);
    }
  }

  private weigh({ sent, said }: Parcel): void {
    const status = fateOf(said, this.servers.run.witnesses);
    if (status === undefined) return;
    if (status !== sent.status && !isDecided(sent)) this.settle(sent, status);
    const verdicts = said.map(({ verdict }) => verdict);
    if (agreed(verdicts, this.servers.run.witnesses) === undefined) return;
    for (const liar of dissenters(verdicts, status)) this.servers.mark(liar, "lying");
  }
}
