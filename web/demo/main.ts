// The page of `medc demo`. It starts and stops the servers through the demo, and learns all else
// from the servers themselves, as any client would.

import { bytesToHex, randomBytes } from "@noble/hashes/utils.js";

import { Client } from "../client/client.js";
import type { Struct } from "../client/description.js";
import { Run } from "../client/run.js";
import { Servers } from "../client/servers.js";
import { askForTally, type Tally } from "../client/statements.js";
import { sleep } from "../client/waiting.js";
import { counted, labelOf, Numerals } from "../sheet/captions.js";
import { CellReader } from "../sheet/cells.js";
import { Sheet } from "../sheet/sheet.js";
import { results } from "../view/display.js";
import { banner, el, fill, Region, stepButton, titled, type Child } from "../view/dom.js";
import { Editor } from "../view/editor.js";
import { badge, readSetting, serverName, showPage, type Tone } from "../view/frame.js";

interface DemoState {
  servers: { runs: boolean; cheats: boolean; log: string }[];
  events: Struct[];
  /** The run goes on while at most so many servers are stopped or cheating. */
  live: number;
}

const pause = 500;
const forever = new AbortController().signal;

class DemoPage {
  private readonly setting = readSetting();
  private readonly run = this.setting.run;
  private readonly numerals = new Numerals(navigator.language);
  private readonly servers = new Servers(new Run(this.run));
  private readonly trouble = new Region(el("div", { role: "alert" }));
  private readonly count = new Region(el("p", { class: "tally", role: "status" }));
  private readonly rows = this.run.servers.map(() => ({
    state: new Region(el("td")),
    counted: el("td", { class: "uint" }),
    controls: new Region(el("td")),
  }));
  private readonly events = new Region(el("div"));
  private readonly published = new Region(el("div"));
  private readonly warnings = new Region(el("div", { class: "notice", role: "status" }));
  private readonly logs = new Region(el("div"));
  private readonly notice = el("div", { class: "notice", role: "status" });
  private state?: DemoState;
  private readonly tallies: (Tally | undefined)[] = this.rows.map(() => undefined);
  private hasLeft = false;

  show(): void {
    const link = el(
      "a",
      { class: "button primary", target: "_blank", rel: "noopener" },
      "Open the form as a new person",
    );
    // The run is open, so any key will do for an invitation.
    const invite = (): void => {
      link.href = `/#invite1-${bytesToHex(randomBytes(32))}`;
    };
    invite();
    for (const event of ["click", "auxclick", "contextmenu"]) link.addEventListener(event, invite);
    const head = ["Server", "State", "Its count", "Controls"].map((title) =>
      el("th", { scope: "col", class: title === "Its count" ? "uint" : "words" }, title),
    );
    const rows = this.rows.map(({ state, counted, controls }, server) =>
      el(
        "tr",
        {},
        el("th", { scope: "row" }, serverName(this.run, server)),
        state.element,
        counted,
        controls.element,
      ),
    );
    showPage(
      this.setting,
      `A demo with ${counted(rows.length, "server")} on this machine. Stop one, or make one cheat, and the count goes on.`,
      this.trouble.element,
      el(
        "div",
        { class: "asides cards" },
        titled(
          "Submissions",
          { class: "card" },
          this.count.element,
          el("div", { class: "actions" }, link),
        ),
        titled("Events", { class: "card" }, this.events.element),
      ),
      titled(
        "Servers",
        { class: "card" },
        el(
          "div",
          { class: "scroller" },
          el(
            "table",
            { class: "controls" },
            el("thead", {}, el("tr", {}, head)),
            el("tbody", {}, rows),
          ),
        ),
        this.notice,
        this.warnings.element,
        el("details", {}, el("summary", {}, "What the servers have printed"), this.logs.element),
      ),
      this.published.element,
    );
    void this.repeat(() => this.order("state", undefined, this.notice));
    for (const server of this.rows.keys()) {
      void this.repeat(
        async () => (this.tallies[server] = await askForTally(this.servers, server, forever)),
      );
    }
    const client = new Client(this.run);
    void this.repeat(async () => {
      const published = (await client.fetch().catch(() => undefined))?.published;
      if (published)
        this.published.show(published.length, () =>
          results("Published result", this.run.publications, published, this.numerals),
        );
    });
  }

  private async repeat(work: () => Promise<unknown>): Promise<void> {
    while (!this.hasLeft) {
      await work();
      this.refresh();
      await sleep(pause, forever);
    }
  }

  /** False if it was refused, and `notice` then says why. Without a body, it only asks. */
  private async order(
    route: string,
    body: string | undefined,
    notice: HTMLElement,
  ): Promise<boolean> {
    const response = await fetch(route, {
      method: body === undefined ? "GET" : "POST",
      body,
    }).catch(() => undefined);
    const answer: unknown = await response?.json().catch(() => undefined);
    this.hasLeft ||= !response || response.status === 404;
    if (response?.ok && answer) this.state = answer as DemoState;
    else if (answer)
      fill(
        notice,
        el("p", { class: "problem" }, `Refused: ${(answer as { reason: string }).reason}.`),
      );
    this.refresh();
    return response?.ok === true;
  }

  /** At least one honest server has got this far. */
  private believed(part: (tally: Tally) => number): number | undefined {
    return this.tallies.flatMap((tally) => (tally ? part(tally) : [])).sort((a, b) => b - a)[
      this.run.t
    ];
  }

  private refresh(): void {
    const { state } = this;
    const [total, people] = [
      this.believed(({ counted }) => counted),
      this.believed(({ clients }) => clients),
    ];
    const ended = this.believed(({ ended }) => Number(ended)) === 1;
    const faulty = state?.servers.filter(({ runs, cheats }) => !runs || cheats).length ?? 0;
    const trouble = this.hasLeft
      ? "The demo has ended. Run medc demo again, and open the new link."
      : state &&
        faulty > state.live &&
        !ended &&
        `${counted(faulty, "server is", "servers are")} stopped or cheating, and this protocol is sure to finish with at most ${state.live}. The count may wait until a server is started again.`;
    this.trouble.show(trouble, () => trouble && banner("bad", undefined, el("p", {}, trouble)));
    this.count.show([total, people, ended], () =>
      total === undefined
        ? "Waiting for the servers"
        : [
            el("strong", {}, total.toLocaleString()),
            ` counted, from ${counted(people ?? 0, "person", "people")}.`,
            ended && " The run has ended.",
          ],
    );
    if (!state) return;
    this.events.show(undefined, () =>
      state.events.length > 0
        ? state.events.map((event) => this.eventForm(event))
        : el("p", {}, "This protocol takes none."),
    );
    this.logs.show(
      state.servers.map(({ log }) => log),
      () =>
        state.servers.map(({ log }, server) => [
          el("h3", {}, serverName(this.run, server)),
          el("pre", {}, log || "Nothing yet."),
        ]),
    );
    const warnings = [
      ...new Set(state.servers.flatMap(({ log }) => log.match(/^(?:warning|error): .*/gm) ?? [])),
    ];
    this.warnings.show(warnings, () => warnings.map((line) => el("p", {}, line)));
    const mayCheat = state.servers.filter(({ cheats }) => cheats).length < this.run.t;
    state.servers.forEach(({ runs, cheats }, server) =>
      this.refreshServer(server, runs, cheats, mayCheat),
    );
  }

  private refreshServer(server: number, runs: boolean, cheats: boolean, mayCheat: boolean): void {
    const row = this.rows[server];
    const tally = runs ? this.tallies[server] : undefined;
    if (!row) return;
    const words: [string, Tone] = !runs
      ? ["Stopped", "bad"]
      : !tally
        ? ["Starting", "plain"]
        : cheats
          ? ["Cheating", "bad"]
          : [tally.ended ? "Finished" : "Running", "good"];
    row.state.show(words, () => badge(...words));
    row.counted.textContent = tally?.counted.toLocaleString() ?? "";
    const control = (label: string, order: string): Child =>
      stepButton(label, () => void this.order(`${order}/${server}`, "", fill(this.notice)), {
        "aria-label": `${label}: ${serverName(this.run, server)}`,
      });
    // One that is still replaying its journal must do as it did before.
    const isCorruptible = mayCheat && tally?.ended === false;
    const hadFocus = row.controls.element.contains(document.activeElement);
    const changed = row.controls.show([runs, cheats, isCorruptible], () =>
      el(
        "div",
        { class: "actions" },
        runs ? control("Stop", "stop") : !cheats && control("Start", "start"),
        isCorruptible && control("Make it cheat", "cheat"),
      ),
    );
    if (changed && hadFocus) row.controls.element.querySelector("button")?.focus();
  }

  private eventForm(event: Struct): Child {
    const editor = new Editor(
      new Sheet(event, new CellReader(BigInt(this.run.prime), this.numerals)),
    );
    const notice = el("div", { class: "notice", role: "status" });
    const post = async (): Promise<void> => {
      const message = editor.finish();
      if (!message) return;
      // A bare JSON number is exact, and is never taken for thousands.
      const line = JSON.stringify(
        { event: message.kind, fields: message.fields },
        (_, value: unknown) => (typeof value === "bigint" ? value.toString() : value),
      ).replace(/"(-?\d[\d.]*)"/g, "$1");
      if (await this.order("events", line, notice))
        fill(notice, el("p", {}, `${labelOf(event)} was posted to the servers.`));
    };
    return [
      event.members.length > 0 && el("h3", {}, labelOf(event)),
      editor.element,
      el(
        "div",
        { class: "actions" },
        stepButton(`Post ${labelOf(event)}`, () => void post()),
      ),
      notice,
    ];
  }
}

new DemoPage().show();
