// Shows messages: an answer under review, replies and publications.

import type { Message, Struct } from "../client/description.js";
import { known } from "../client/errors.js";
import { choicesOf, labelOf, type Numerals } from "../sheet/captions.js";
import { layOut, rowsIn, valueAt, type Section } from "../sheet/layout.js";
import { chart } from "./chart.js";
import { button, el, titled, type Child } from "./dom.js";
import { Table, titleOf } from "./table.js";

const mostCharts = 12;
const messagesAtOnce = 10;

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

/** A section of the page with the latest message first, or nothing if there is none. */
export function results(
  title: string,
  kinds: readonly Struct[],
  messages: readonly Message[],
  numerals: Numerals,
): Child {
  if (messages.length === 0) return undefined;
  const entry = (message: Message, number: number): HTMLElement => {
    const kind = known(kinds.find(({ name }) => name === message.kind));
    const place = `${number.toLocaleString()} of ${messages.length.toLocaleString()}`;
    return el(
      "div",
      {},
      el("h3", { tabindex: -1 }, labelOf(kind)),
      messages.length > 1 &&
        el("p", { class: "help" }, number === messages.length ? `The latest, ${place}` : place),
      kind.help && el("p", { class: "help" }, kind.help),
      display(kind, message, numerals, true),
    );
  };
  const list = el("div");
  let unshown = messages.length;
  const showMore = (): HTMLElement => {
    const end = unshown;
    unshown = Math.max(0, end - messagesAtOnce);
    const entries = messages
      .slice(unshown, end)
      .map((message, at) => entry(message, unshown + at + 1));
    more.hidden = unshown === 0;
    return list.appendChild(el("div", {}, entries.reverse()));
  };
  const more = el(
    "div",
    { class: "actions" },
    button("Show earlier ones", () => showMore().querySelector("h3")?.focus()),
  );
  showMore();
  return titled(title, { class: "card" }, list, more);
}
