// The three steps of the form: write an answer, review it, and see what became of it.

import type { Description, Message } from "../client/description.js";
import { known } from "../client/errors.js";
import { counted, labelOf, Numerals } from "../sheet/captions.js";
import { CellReader } from "../sheet/cells.js";
import { Sheet } from "../sheet/sheet.js";
import { radios } from "../view/controls.js";
import { display } from "../view/display.js";
import { el, fill, Region, stepButton, type Child } from "../view/dom.js";
import { Editor } from "../view/editor.js";
import type { DeviceStore } from "./storage.js";
import type { Visit } from "./visit.js";

type Step = { is: "write" } | { is: "review"; message: Message } | { is: "outcome" };

function heading(text: string): HTMLElement {
  return el("h2", { tabindex: -1 }, text);
}

export class Steps {
  readonly element = el("section", { class: "card", "aria-label": "Your answer" });
  /** For screen readers, which are not told of the other changes. */
  readonly announcer = el("p", { class: "unseen", role: "status" });
  private readonly region = new Region(this.element);
  private readonly cancel = stepButton("Cancel", () => this.go({ is: "outcome" }));
  private readonly numerals = new Numerals(navigator.language);
  private readonly sheets: Sheet[];
  private kind = 0;
  /** Nothing until the person has done something, and it then follows the receipt. */
  private chosen?: Step;
  private owner?: string;

  constructor(
    private readonly run: Description,
    private readonly visit: Visit,
    private readonly store: DeviceStore,
    private readonly actions: { changed: () => void; saveReceipt: () => void },
  ) {
    const reader = new CellReader(BigInt(run.prime), this.numerals);
    this.sheets = run.submissions.map((kind) => new Sheet(kind, reader));
    const draft = store.draftOf(visit.client);
    if (!draft) return;
    this.sheets.forEach((sheet, kind) => sheet.restore(draft.texts[kind]));
    if (draft.kind in this.sheets) this.kind = draft.kind;
    if (draft.editing) this.chosen = { is: "write" };
    this.owner = draft.owner;
  }

  get step(): Step {
    const { status, counted, countedHere } = this.visit;
    const isUnderWay = status === "sealed" || status === "stored";
    const wasElsewhere = counted > 0 && this.visit.obstacle !== "used-up";
    return (
      this.chosen ?? { is: isUnderWay || countedHere > 0 || wasElsewhere ? "outcome" : "write" }
    );
  }

  refresh(): void {
    const { step, visit } = this;
    const isBlocked = visit.obstacle !== undefined;
    this.element.hidden =
      step.is === "write" && isBlocked && this.isBlank() && visit.countedHere === 0;
    this.cancel.hidden = visit.counted === 0;
    const hadFocus = this.element.contains(document.activeElement);
    const changed =
      step.is === "write"
        ? this.region.show(["write"], () => this.writing())
        : step.is === "review"
          ? this.region.show(["review", isBlocked], () => this.review(step.message, isBlocked))
          : this.region.show(
              [this.progress(), visit.isSending, visit.counted, isBlocked, visit.answers?.ended],
              () => this.outcome(isBlocked),
            );
    if (!changed) return;
    if (hadFocus) this.element.querySelector("h2")?.focus();
    else if (step.is === "outcome") this.announcer.textContent = this.progress()[0];
  }

  private go(step: Step): void {
    this.chosen = step;
    this.keepDraft();
    this.actions.changed();
    this.element.querySelector("h2")?.focus();
  }

  private keepDraft(): void {
    const { owner, kind } = this;
    this.store.keepDraft({
      owner,
      kind,
      editing: this.step.is !== "outcome",
      texts: this.sheets.map(({ texts }) => texts),
    });
  }

  private writing(): Child {
    const place = el("div");
    let editor: Editor;
    const showKind = (): void => {
      const sheet = known(this.sheets[this.kind]);
      editor = new Editor(sheet, () => {
        this.chosen = { is: "write" };
        this.keepDraft();
      });
      fill(place, sheet.kind.help && el("p", { class: "help" }, sheet.kind.help), editor.element);
    };
    const chooseKind = (key: string): void => {
      this.kind = Number(key);
      showKind();
    };
    const review = (): void => {
      const message = editor.finish();
      if (message) this.go({ is: "review", message });
    };
    showKind();
    const kinds = this.sheets.map(({ kind }, index) => ({
      key: String(index),
      label: labelOf(kind),
    }));
    const form = el(
      "form",
      { novalidate: true },
      heading(kinds.length > 1 ? "Your answer" : known(kinds[0]).label),
      kinds.length > 1 &&
        el(
          "fieldset",
          { class: "field" },
          el("legend", {}, "What do you want to send?"),
          radios(kinds, String(this.kind), chooseKind),
        ),
      place,
      el(
        "div",
        { class: "actions" },
        stepButton("Review your answer", () => undefined, { type: "submit", class: "primary" }),
        this.cancel,
      ),
    );
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      review();
    });
    return form;
  }

  private review(message: Message, isBlocked: boolean): Child {
    const { kind } = known(this.sheets[this.kind]);
    const isLast = this.run.submissions_each - this.visit.counted <= 1;
    return [
      heading("Check your answer"),
      el(
        "p",
        {},
        "This is how it will be read. Nobody can look at it once it is sealed, so nobody can spot a mistake for you.",
        isLast && " You cannot change it afterwards.",
      ),
      el("h3", {}, labelOf(kind)),
      display(kind, message, this.numerals),
      el(
        "div",
        { class: "actions" },
        stepButton("Seal and send", () => void this.send(message), {
          class: "primary",
          disabled: isBlocked,
        }),
        stepButton("Change it", () => this.go({ is: "write" })),
      ),
    ];
  }

  private async send(message?: Message): Promise<void> {
    if (this.visit.isSending) return;
    const sent = this.visit.send(message);
    this.owner = this.visit.client.key;
    this.go({ is: "outcome" });
    await sent;
    // A mended link must still find what was typed.
    if (this.visit.failure === "uninvited") this.owner = undefined;
    if (this.visit.failure && !this.isBlank()) this.go({ is: "write" });
    else this.actions.changed();
  }

  private isBlank(): boolean {
    return this.sheets.every((sheet) => sheet.isBlank());
  }

  private progress(): [title: string, text: string] {
    const { status, isSending, counted, isOvertaken } = this.visit;
    const earlier = counted > 0 ? " Your earlier answer still stands." : "";
    if (status === "stored")
      return [
        "Received, and waiting to be counted",
        "The servers have your answer. It is certain only once this page says so.",
      ];
    if (isSending)
      return ["Sending", "Your answer is on its way to the servers. Keep this page open."];
    if (status === "sealed" && !isOvertaken)
      return [
        "Not confirmed",
        `Your last answer was sealed, but the servers have not confirmed it.${earlier}`,
      ];
    if (status === "counted" && !isOvertaken)
      return ["Counted", "Your answer was counted. Thank you."];
    if (status === undefined || isOvertaken) {
      return [
        "Already answered",
        "An answer with this invitation was counted from another browser. If that was not you, tell whoever invited you.",
      ];
    }
    return [
      "Not counted",
      `Your last answer ${status === "closed" ? "came after the form had closed" : "was refused"}.${earlier}`,
    ];
  }

  private outcome(isBlocked: boolean): Child {
    const { visit, run } = this;
    const [title, text] = this.progress();
    const left = run.submissions_each - visit.counted;
    const isPending = visit.client.envelopes.at(-1)?.pending === true;
    const mayWrite = !visit.isSending && !isBlocked;
    const awaited = [
      run.replies.length > 0 && "Any reply",
      run.publications.length > 0 && "the result",
    ].filter(Boolean);
    const later = awaited.join(" and ").replace(/^t/, "T");
    return [
      el(
        "div",
        { class: title === "Counted" ? "outcome good" : "outcome" },
        heading(title),
        el("p", {}, text),
      ),
      title === "Counted" &&
        !visit.answers?.ended && [
          awaited.length > 0 &&
            el(
              "p",
              {},
              `${later} will appear on this page. You can close it, and come back later.`,
            ),
          run.replies.length > 0 &&
            el(
              "p",
              {},
              "Save your receipt: only it opens your reply, if this browser forgets it or you use another.",
            ),
          el(
            "p",
            {},
            left > 0
              ? `You can send ${counted(left, "more answer")}.`
              : "No more answers can be sent with this invitation.",
          ),
        ],
      el(
        "div",
        { class: "actions" },
        visit.countedHere > 0 &&
          stepButton("Save your receipt", this.actions.saveReceipt, { class: "primary" }),
        mayWrite &&
          isPending &&
          stepButton("Send it again", () => void this.send(), { class: "primary" }),
        mayWrite &&
          stepButton(visit.counted > 0 ? "Correct your answer" : "Change it", () =>
            this.go({ is: "write" }),
          ),
        visit.isSending && stepButton("Stop trying", () => visit.stopSending()),
      ),
    ];
  }
}
