// Finds the row of a user's spreadsheet that names a table's columns.

import { loose, tally } from "./captions.js";
import type { Column } from "./layout.js";
import type { Texts } from "./sheet.js";

const deepest = 50;

export interface Headings {
  row: number;
  /** For each cell of that row, the column that it names, or -1. */
  named: number[];
  /** Equal headings were given their columns in order, but the others are not in order. */
  isMuddled: boolean;
}

function readHeadings(
  cells: readonly string[],
  byName: Map<string, number[]>,
): Omit<Headings, "row"> {
  const withoutUnit = (cell: string): string =>
    cell.replace(/(?:\([^()]*\)|\[[^[\]]*\]|, [^,]*)$/, "");
  const names = cells.map((cell) =>
    byName.has(loose(cell)) ? loose(cell) : loose(withoutUnit(cell)),
  );
  const uses = tally(names);
  const taken = new Set<number>();
  const named = names.map((name) => {
    // One heading alone does not tell which of several columns it means.
    const candidates = byName.get(name);
    const column =
      candidates?.length === uses.get(name)
        ? candidates?.find((one) => !taken.has(one))
        : undefined;
    taken.add(column ?? -1);
    return column ?? -1;
  });
  const columns = named.filter((column) => column !== -1);
  const hasTwins = names.some((name, at) => named[at] !== -1 && uses.get(name) !== 1);
  return {
    named,
    isMuddled: hasTwins && columns.some((column, at) => column < (columns[at - 1] ?? 0)),
  };
}

/** The row that names the most columns. Among or below values, it must name them all. */
export function findHeadings(
  rows: Texts,
  columns: readonly Column[],
  isValue: (text: string) => boolean,
): Headings | undefined {
  const byName = new Map<string, number[]>();
  columns.forEach(({ names }, index) => {
    for (const name of new Set(names.map(loose))) {
      if (name !== "") byName.set(name, [...(byName.get(name) ?? []), index]);
    }
  });
  let best: Headings | undefined;
  let most = 0;
  let isAmongValues = false;
  for (const [row, cells] of rows.slice(0, deepest).entries()) {
    const headings = readHeadings(cells, byName);
    const count = headings.named.filter((column) => column !== -1).length;
    isAmongValues ||= cells.some(isValue);
    const isSure = !isAmongValues || (count === columns.length && count > 1);
    if (isSure && count > most) [best, most] = [{ row, ...headings }, count];
  }
  return best;
}
