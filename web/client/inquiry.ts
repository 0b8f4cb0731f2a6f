// Gathers what is believed of a client and of the publications. It keeps nothing that only some
// servers have said, so lies cannot fill it.

import { agreed, dissenters } from "./belief.js";
import type { Servers } from "./servers.js";
import {
  askAboutClient,
  askForPublications,
  type ClientPage,
  type PaddedReply,
  type Page,
  type Verdict,
} from "./statements.js";
import { patience } from "./waiting.js";

export class Inquiry {
  /** By digest. */
  readonly verdicts = new Map<string, Verdict>();
  readonly replies: PaddedReply[] = [];
  readonly published: string[] = [];
  invited: boolean | undefined;
  /** The run is over, and all of the above is complete. */
  ended = false;
  private grace: number = patience.grace;

  constructor(
    private readonly servers: Servers,
    private readonly key: string,
  ) {}

  /** Asks once, and again while that brings news. False if too few servers have answered. */
  async update(signal: AbortSignal): Promise<boolean> {
    const { servers } = this;
    const { witnesses } = servers.run;
    for (;;) {
      const [replies, published] = [this.replies.length, this.published.length];
      const answers = await servers.canvass(
        async (server, signal) => {
          const [own, common] = await Promise.all([
            askAboutClient(servers, server, this.key, replies, signal),
            askForPublications(servers, server, published, signal),
          ]);
          return own && common && { own, common };
        },
        this.grace,
        signal,
      );
      servers.requireSameRun();
      if (answers.filter(Boolean).length < witnesses) return false;

      const own = answers.map((answer) => answer?.own);
      const common = answers.map((answer) => answer?.common);
      this.invited =
        agreed(
          own.map((page) => page?.invited),
          witnesses,
        ) ?? this.invited;
      this.weighVerdicts(own);
      const hasMore = [this.extend(this.replies, own), this.extend(this.published, common)];
      const closers = answers.filter(
        (answer) => answer && this.isClosedBy(answer.own, answer.common),
      );
      this.ended ||= closers.length >= witnesses;
      // A quick liar must not crowd out a slow server whose word is needed.
      const isDisputed = answers.some(
        (answer) => answer && this.isAhead(answer.own, answer.common),
      );
      this.grace = isDisputed ? Math.min(2 * this.grace, patience.exchange) : patience.grace;
      if (this.ended || !hasMore.includes(true)) return true;
    }
  }

  counted(): Verdict[] {
    return [...this.verdicts.values()].filter(({ status }) => status === "counted");
  }

  private weighVerdicts(pages: readonly (ClientPage | undefined)[]): void {
    const byDigest = new Map<string, (Verdict | undefined)[]>();
    for (const [server, page] of pages.entries()) {
      for (const verdict of page?.verdicts ?? []) {
        const said = byDigest.get(verdict.digest) ?? [];
        said[server] = verdict;
        byDigest.set(verdict.digest, said);
      }
    }
    for (const [digest, said] of byDigest) {
      const verdict = agreed(said, this.servers.run.witnesses);
      if (!verdict) continue;
      this.verdicts.set(digest, verdict);
      for (const liar of dissenters(said, verdict)) this.servers.mark(liar, "lying");
    }
  }

  /** The pages start where `believed` ends. True if it has grown, and an honest server has more. */
  private extend<Item>(believed: Item[], pages: readonly (Page<Item> | undefined)[]): boolean {
    const { witnesses } = this.servers.run;
    const before = believed.length;
    for (;;) {
      const said = pages.map((page) => page?.items[believed.length - before]);
      const item = agreed(said, witnesses);
      if (item === undefined) break;
      believed.push(item);
      for (const liar of dissenters(said, item)) this.servers.mark(liar, "lying");
    }
    const longer = pages.filter((page) => page && page.count > believed.length);
    return believed.length > before && longer.length >= witnesses;
  }

  private isAhead(own: ClientPage, common: Page<string>): boolean {
    return (
      own.ended ||
      own.count > this.replies.length ||
      common.count > this.published.length ||
      own.verdicts.some(({ digest }) => !this.verdicts.has(digest))
    );
  }

  private isClosedBy(own: ClientPage, common: Page<string>): boolean {
    const digests = new Set(own.verdicts.map(({ digest }) => digest));
    return (
      own.ended &&
      own.count === this.replies.length &&
      common.ended &&
      common.count === this.published.length &&
      digests.size === this.verdicts.size &&
      [...digests].every((digest) => this.verdicts.has(digest))
    );
  }
}
