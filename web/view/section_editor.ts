// One section of a sheet as controls: a field, or a grid that takes a paste or a CSV file.

import { known } from "../client/errors.js";
import { longestBlock, readBlock } from "../sheet/blocks.js";
import { choicesOf, counted } from "../sheet/captions.js";
import type { Section } from "../sheet/layout.js";
import type { Problem } from "../sheet/numbers.js";
import { paste, type Corner, type Pasted } from "../sheet/paste.js";
import { blankRow, isBlank, type Sheet, type Texts } from "../sheet/sheet.js";
import { cellControl, fieldControl, type Control } from "./controls.js";
import { banner, button, el, fileButton, fill, set, stepButton } from "./dom.js";
import { Table, titleOf } from "./table.js";

export interface SectionHost {
  /** While `typing`, a number may be half written. */
  changed: (typing: boolean) => void;
  problemAt: (cell: Corner) => string;
}

export class SectionEditor {
  readonly element: HTMLElement;
  private readonly section: Section;
  /** Those that are on the page. */
  private controls: (Corner & Control)[] = [];
  private readonly notice = el("div", { class: "notice", role: "status" });
  private readonly adder = button("Add a row", () => this.addRow());
  private readonly field = el("div");
  private readonly table?: Table;

  constructor(
    private readonly sheet: Sheet,
    private readonly index: number,
    private readonly host: SectionHost,
  ) {
    const section = (this.section = known(sheet.sections[index]));
    if (section.shape === "single") {
      this.element = el("div", {}, this.field, this.notice);
      this.redraw();
      return;
    }
    const isList = section.shape === "list";
    this.table = new Table(section, {
      rows: () => this.texts.length,
      cell: (row, column) => this.control({ row, column }),
      clear: () => (this.controls = []),
      hasControls: true,
      action: isList
        ? (row) =>
            stepButton("Remove", () => this.removeRow(row), {
              "aria-label": `Remove row ${row + 1}`,
              class: "quiet",
            })
        : undefined,
    });
    const size = isList ? `Up to ${counted(section.rows, "row")}. ` : "";
    this.element = el(
      "fieldset",
      { class: "field", "aria-label": !section.title && titleOf(section) },
      section.title && el("legend", {}, section.title),
      section.help && el("p", { class: "help" }, section.help),
      el(
        "p",
        { class: "help" },
        `${size}Type in the table, or copy from a spreadsheet and paste into its first cell.`,
      ),
      this.table.element,
      this.notice,
      el(
        "div",
        { class: "actions" },
        isList && this.adder,
        fileButton("Open a CSV file", longestBlock, (text) => this.takeFile(text)),
      ),
    );
    this.offerRow();
  }

  /** Shows what the host now holds to be wrong. */
  flag(): void {
    for (const control of this.controls) control.flag(this.host.problemAt(control));
  }

  focus({ row, column }: Corner): void {
    if (this.table && !this.table.shows(row)) this.table.show(row);
    const input = this.controls.find(
      (control) => control.row === row && control.column === column,
    )?.input;
    input?.focus();
    // As in a spreadsheet, typing then replaces the number, and does not lengthen it.
    if (input instanceof HTMLInputElement) input.select();
  }

  private get texts(): Texts {
    return known(this.sheet.texts[this.index]);
  }

  private redraw(): void {
    if (this.table) {
      this.table.show();
      this.offerRow();
    } else {
      this.controls = [];
      fill(this.field, this.control({ row: 0, column: 0 }));
    }
  }

  private offerRow(): void {
    set(this.adder, { "aria-disabled": String(this.texts.length >= this.section.rows) });
  }

  private control(cell: Corner): HTMLElement {
    const { type, label, help } = known(this.section.columns[cell.column]);
    const row = known(this.texts[cell.row]);
    const text = known(row[cell.column]);
    const change = (changed: string): void => {
      row[cell.column] = changed;
      // To undo a paste would now take this away too.
      this.notice.querySelector("button")?.remove();
      this.host.changed(!choicesOf(type));
    };
    const hints = [
      help,
      choicesOf(type) ? "" : `Write ${this.sheet.reader.expectation(type)}.`,
    ].filter(Boolean);
    const control =
      this.section.shape === "single"
        ? fieldControl(type, label, hints, text, change)
        : cellControl(
            type,
            `${this.section.title && `${this.section.title}: `}${label}, row ${cell.row + 1}`,
            text,
            change,
          );
    control.flag(this.host.problemAt(cell));
    const { input } = control;
    input.addEventListener("change", () => this.host.changed(false));
    input.addEventListener("paste", (event) =>
      this.takeText(event, event.clipboardData?.getData("text/plain"), cell),
    );
    input.addEventListener("drop", (event) =>
      this.takeText(event, event.dataTransfer?.getData("text/plain"), cell),
    );
    // The clipboards of some phones' keyboards type their text.
    input.addEventListener("beforeinput", (event) => {
      if (/[\t\n]/.test(event.data ?? "")) this.takeText(event, event.data ?? "", cell);
    });
    if (this.section.shape !== "single")
      input.addEventListener("keydown", (event) => this.move(event, cell));
    this.controls.push({ ...cell, ...control });
    return control.element;
  }

  private move(event: KeyboardEvent, { row, column }: Corner): void {
    // A menu needs these keys itself.
    if (!(event.target instanceof HTMLInputElement) || event.isComposing) return;
    const step = { ArrowUp: -1, ArrowDown: 1, Enter: event.shiftKey ? -1 : 1 }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    this.host.changed(false);
    if (
      event.key === "Enter" &&
      row + step === this.texts.length &&
      !isBlank(known(this.texts[row]))
    )
      this.addRow();
    this.focus({ row: Math.max(0, Math.min(row + step, this.texts.length - 1)), column });
  }

  private replace({ texts, report, doubts }: Pasted): void {
    const before = this.texts;
    const put = (rows: Texts): void => {
      this.sheet.texts[this.index] = rows;
      this.redraw();
      this.host.changed(false);
    };
    const undo = (): void => {
      put(before);
      fill(this.notice, el("p", {}, "Undone."));
      this.focus({ row: 0, column: 0 });
    };
    put(texts);
    fill(
      this.notice,
      el("p", {}, report, " ", button("Undo", undo, { class: "quiet" })),
      doubts.length > 0 &&
        banner(
          "plain",
          "Please check:",
          el(
            "ul",
            {},
            doubts.map((doubt) => el("li", {}, doubt)),
          ),
        ),
    );
  }

  private addRow(): void {
    if (this.texts.length >= this.section.rows) return;
    this.texts.push(blankRow(this.section));
    this.redraw();
    this.focus({ row: this.texts.length - 1, column: 0 });
  }

  private removeRow(row: number): void {
    const rest = this.texts.filter((_, index) => index !== row);
    const texts = rest.length > 0 ? rest : [blankRow(this.section)];
    this.replace({ texts, report: `Removed row ${row + 1}.`, doubts: [] });
    this.focus({ row: Math.min(row, this.texts.length - 1), column: 0 });
  }

  private takeText(event: Event, text: string | undefined, cell: Corner): void {
    if (!text?.trim()) return;
    const block = readBlock(text, false);
    const isOneCell = Array.isArray(block) && block.length === 1 && block[0]?.length === 1;
    const isTyped = !choicesOf(known(this.section.columns[cell.column]).type);
    if (isOneCell && isTyped) return;
    // The browser would join the cells with spaces, and "100 200" is a number.
    event.preventDefault();
    this.takeBlock(block, cell, false);
    this.focus({ ...cell, row: Math.min(cell.row, this.texts.length - 1) });
  }

  private takeFile(text: string | undefined): void {
    const unread = { problem: "It cannot be read, or is over 16 MB." };
    const block = text === undefined ? unread : readBlock(text, this.section.columns.length > 1);
    this.takeBlock(block, { row: 0, column: 0 }, true);
  }

  private takeBlock(block: Texts | Problem, corner: Corner, isFile: boolean): void {
    const pasted =
      "problem" in block ? block : paste(this.section, this.texts, block, corner, isFile);
    const refusal = isFile ? "The file was not used." : "Nothing was pasted.";
    if ("problem" in pasted)
      fill(this.notice, el("p", { class: "problem" }, `${refusal} ${pasted.problem}`));
    else this.replace(pasted);
  }
}
