// The table of one section. A long one is shown a page at a time, so that it stays quick.

import type { Section } from "../sheet/layout.js";
import { button, el, fill, set, type Child } from "./dom.js";

const cellsOnPage = 400;

export function titleOf({ title, columns }: Section): string {
  return title || columns.map(({ label }) => label).join(", ");
}

export interface TableContent {
  rows: () => number;
  /** Is called before the cells of a page are asked for. */
  clear?: () => void;
  cell: (row: number, column: number) => Child;
  /** Without any, the keyboard needs another way to scroll it. */
  hasControls?: boolean;
  /** A button at the end of each row. */
  action?: (row: number) => Child;
}

export class Table {
  readonly element: HTMLElement;
  private readonly body = el("tbody");
  private readonly range = el("span", { role: "status" });
  private readonly earlier = button("Earlier rows", () => this.show(this.first - 1));
  private readonly later = button("Later rows", () => this.show(this.first + this.rowsOnPage));
  private readonly pager = el(
    "div",
    { class: "actions pager" },
    this.earlier,
    this.later,
    this.range,
  );
  private readonly rowsOnPage: number;
  private first = 0;

  constructor(
    private readonly section: Section,
    private readonly content: TableContent,
  ) {
    const { columns } = section;
    this.rowsOnPage = Math.max(1, Math.min(50, Math.floor(cellsOnPage / columns.length)));
    const head = el(
      "tr",
      {},
      el("th", { scope: "col", class: "number" }, "Row"),
      columns.map(({ label, help, type }) =>
        el("th", { scope: "col", class: type.is }, label, help && el("small", {}, help)),
      ),
      content.action && el("td"),
    );
    const table = el(
      "table",
      { class: columns.length > 2 && "stacks", "aria-label": titleOf(section) },
      el("thead", {}, head),
      this.body,
    );
    const scroller = el("div", { class: "scroller", tabindex: !content.hasControls && 0 }, table);
    this.element = el("div", {}, scroller, this.pager);
    this.show(0);
  }

  shows(row: number): boolean {
    return row >= this.first && row < this.first + this.rowsOnPage;
  }

  /** Builds the page that has this row. */
  show(row = this.first): void {
    const rows = this.content.rows();
    this.first =
      this.rowsOnPage * Math.floor(Math.max(0, Math.min(row, rows - 1)) / this.rowsOnPage);
    const end = Math.min(rows, this.first + this.rowsOnPage);
    this.content.clear?.();
    fill(
      this.body,
      Array.from({ length: end - this.first }, (_, index) => this.row(this.first + index)),
    );
    this.pager.hidden = rows <= this.rowsOnPage;
    this.range.textContent = `Rows ${(this.first + 1).toLocaleString()} to ${end.toLocaleString()} of ${rows.toLocaleString()}`;
    // A disabled button would drop the keyboard's focus.
    set(this.earlier, { "aria-disabled": String(this.first === 0) });
    set(this.later, { "aria-disabled": String(end === rows) });
  }

  private row(row: number): HTMLElement {
    const { cell, action } = this.content;
    return el(
      "tr",
      {},
      el("th", { scope: "row", class: "number" }, String(row + 1)),
      this.section.columns.map(({ label, type }, column) =>
        el("td", { class: type.is, "data-label": label }, cell(row, column)),
      ),
      action && el("td", { class: "action" }, action(row)),
    );
  }
}
