// A sheet as a form. It flags a wrong cell when the person leaves it, and a blank one only once
// they have tried to go on.

import type { Message } from "../client/description.js";
import { known } from "../client/errors.js";
import { counted } from "../sheet/captions.js";
import type { Cell, Flaw, Sheet } from "../sheet/sheet.js";
import { button, el, fill } from "./dom.js";
import { SectionEditor } from "./section_editor.js";

const mostListed = 10;

function keyOf({ section, row, column }: Cell): string {
  return `${section} ${row} ${column}`;
}

export class Editor {
  readonly element: HTMLElement;
  private readonly sections: SectionEditor[];
  private readonly summary = el("div", {
    class: "banner bad",
    role: "group",
    "aria-label": "What to mend",
    tabindex: -1,
    hidden: true,
  });
  private readonly announcer = el("p", { class: "unseen", role: "status" });
  private flagged = new Map<string, Flaw>();
  private hasTried = false;

  constructor(
    private readonly sheet: Sheet,
    private readonly onChange: () => void = () => undefined,
  ) {
    this.sections = sheet.sections.map(
      (_, section) =>
        new SectionEditor(sheet, section, {
          changed: (typing) => this.changed(typing),
          problemAt: (cell) => this.flagged.get(keyOf({ ...cell, section }))?.problem ?? "",
        }),
    );
    this.element = el(
      "div",
      { translate: "no" },
      this.summary,
      this.sections.map(({ element }) => element),
      this.announcer,
    );
    this.check(false);
  }

  /** If there is no message yet, it lists what to mend. */
  finish(): Message | undefined {
    this.hasTried = true;
    const message = this.check(false);
    this.listFlaws();
    if (!message) this.summary.focus();
    return message;
  }

  private changed(typing: boolean): void {
    if (!typing || this.flagged.size > 0) this.check(typing);
    this.onChange();
  }

  /** While someone types, flags go away but none comes. */
  private check(typing: boolean): Message | undefined {
    const { message, flaws } = this.sheet.read();
    const isShown = (flaw: Flaw): boolean =>
      typing ? this.flagged.has(keyOf(flaw)) : this.hasTried || !flaw.blank;
    const before = this.flagged;
    this.flagged = new Map(flaws.filter(isShown).map((flaw) => [keyOf(flaw), flaw]));
    for (const section of this.sections) section.flag();
    const fresh = [...this.flagged].flatMap(([key, flaw]) =>
      before.get(key)?.problem === flaw.problem ? [] : flaw,
    );
    if (fresh[0] && !typing)
      this.announcer.textContent = `${this.placeOf(fresh[0])}: ${fresh[0].problem}`;
    else if (this.flagged.size < before.size) this.announcer.textContent = "";
    if (!this.summary.hidden && (fresh.length > 0 || this.flagged.size !== before.size))
      this.listFlaws();
    return message;
  }

  private placeOf({ section, row, column }: Cell): string {
    const { shape, columns } = known(this.sheet.sections[section]);
    return known(columns[column]).label + (shape === "single" ? "" : `, row ${row + 1}`);
  }

  private listFlaws(): void {
    const flaws = [...this.flagged.values()];
    const item = (flaw: Flaw): HTMLElement => {
      return el(
        "li",
        {},
        button(this.placeOf(flaw), () => this.sections[flaw.section]?.focus(flaw), {
          class: "quiet",
        }),
        `: ${flaw.problem}`,
      );
    };
    this.summary.hidden = flaws.length === 0;
    fill(
      this.summary,
      el(
        "p",
        { class: "label" },
        `${counted(flaws.length, "entry needs", "entries need")} your attention. Nothing has been sent.`,
      ),
      el(
        "ul",
        {},
        flaws.slice(0, mostListed).map(item),
        flaws.length > mostListed && el("li", {}, "and more"),
      ),
    );
  }
}
