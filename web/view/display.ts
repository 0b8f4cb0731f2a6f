// Shows messages: an answer under review, replies and publications.

import type { Message, Struct } from "../client/description.js";
import { known } from "../client/errors.js";
import { choicesOf, counted, labelOf, type Numerals } from "../sheet/captions.js";
import { layOut, rowsIn, valueAt, type Section } from "../sheet/layout.js";
import { chart } from "./chart.js";
import { el, type Child } from "./dom.js";
import { Table, titleOf } from "./table.js";

const mostCharts = 12;
const mostMessages = 100;

function charts(section: Section, { fields }: Message, numerals: Numerals): Child {
  const rows = rowsIn(fields, section);
  const columns = section.columns.filter(({ type }) => !choicesOf(type) && type.is !== "field");
  if (rows < 2 || columns.length === 0 || columns.length > mostCharts) return undefined;
  return el(
    "div",
    { class: "charts" },
    columns.map(({ label, type, pathAt }) => {
      const values = Array.from({ length: rows }, (_, row) => valueAt(fields, pathAt(row)));
      return chart(label, values, (value) => numerals.show(type, value));
    }),
  );
}

export function display(
  kind: Struct,
  message: Message,
  numerals: Numerals,
  withCharts = false,
): Child {
  const parts: Child[] = [];
  let facts: HTMLElement | undefined;
  for (const section of layOut(kind)) {
    const cell = (row: number, column: number): string => {
      const { type, pathAt } = known(section.columns[column]);
      return numerals.show(type, valueAt(message.fields, pathAt(row)));
    };
    if (section.shape === "single") {
      if (!facts) parts.push(el("table", { class: "facts" }, (facts = el("tbody"))));
      facts.append(
        el("tr", {}, el("th", { scope: "row" }, titleOf(section)), el("td", {}, cell(0, 0))),
      );
      continue;
    }
    facts = undefined;
    const rows = rowsIn(message.fields, section);
    if (rows === 0) parts.push(el("p", {}, `${titleOf(section)}: no rows.`));
    else
      parts.push(
        section.title && el("p", { class: "label" }, section.title),
        new Table(section, { rows: () => rows, cell }).element,
      );
    if (withCharts) parts.push(charts(section, message, numerals));
  }
  // A browser that translates a page sends its text away.
  return el("div", { class: "message", translate: "no" }, parts);
}

/** A section of the page, or nothing if there is no message. */
export function results(
  title: string,
  kinds: readonly Struct[],
  messages: readonly Message[],
  numerals: Numerals,
): Child {
  if (messages.length === 0) return undefined;
  return el(
    "section",
    { class: "card", "aria-label": title },
    el("h2", {}, title),
    messages.length > mostMessages &&
      el("p", {}, `These are the last ${mostMessages} of ${counted(messages.length, "message")}.`),
    messages.slice(-mostMessages).map((message) => {
      const kind = known(kinds.find(({ name }) => name === message.kind));
      return [
        el("h3", {}, labelOf(kind)),
        kind.help && el("p", { class: "help" }, kind.help),
        display(kind, message, numerals, true),
      ];
    }),
  );
}
