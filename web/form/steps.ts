// The three steps of the form: write an answer, review it, and see what became of it.

import type { Description, Message } from "../client/description.js";
import { known } from "../client/errors.js";
import { labelOf, Numerals } from "../sheet/captions.js";
import { CellReader } from "../sheet/cells.js";
import { Sheet } from "../sheet/sheet.js";
import { radios } from "../view/controls.js";
import { display } from "../view/display.js";
import { el, fill, Region, stepButton, type Child } from "../view/dom.js";
import { Editor } from "../view/editor.js";
import { outcome, progressOf } from "./outcome.js";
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
    if (!this.draw(step, isBlocked)) return;
    if (hadFocus) this.element.querySelector("h2")?.focus();
    else if (step.is === "outcome") this.announcer.textContent = progressOf(visit)[0];
  }

  /** True if anything has changed. */
  private draw(step: Step, isBlocked: boolean): boolean {
    const { region, visit } = this;
    if (step.is === "write") return region.show(step.is, () => this.writing());
    if (step.is === "review") {
      return region.show([step.is, isBlocked, visit.counted], () =>
        this.review(step.message, isBlocked),
      );
    }
    const state = [
      progressOf(visit),
      visit.isSending,
      visit.counted,
      isBlocked,
      visit.answers?.ended,
    ];
    return region.show(state, () =>
      outcome(this.run, visit, {
        saveReceipt: this.actions.saveReceipt,
        resend: () => void this.send(),
        write: () => this.go({ is: "write" }),
      }),
    );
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
        el("button", { class: "primary" }, "Review your answer"),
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
      this.visit.counted > 0 &&
        el(
          "p",
          { class: "label" },
          "You have answered before, and this will be sent as a new answer.",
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
}
