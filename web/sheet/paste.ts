// Fits a block from a spreadsheet into a table. One wrong cell spoils a total that nobody can
// inspect. So it changes nothing where the block does not fit, and tells of every guess it makes.

import { known } from "../client/errors.js";
import { counted } from "./captions.js";
import { looksLikeValue } from "./cells.js";
import { findHeadings, type Headings } from "./headings.js";
import type { Section } from "./layout.js";
import { readAmount, type Problem } from "./numbers.js";
import { blankRow, isBlank, type Texts } from "./sheet.js";

export interface Corner {
  row: number;
  column: number;
}

export interface Pasted {
  texts: Texts;
  report: string;
  /** Sentences on what the person should check. */
  doubts: string[];
}

/** Which of the block's columns go into which of the table's, and from which rows. */
interface Fit {
  rows: Texts;
  sources: number[];
  columns: number[];
}

const total = /^(?:(?:grand|sub)\W?)?(?:totals?|sum|summe|gesamt|totale|totaal)\W*$/i;

function transposed(rows: Texts): Texts {
  return known(rows[0]).map((_, column) => columnOf(rows, column));
}

function columnOf(rows: Texts, column: number): string[] {
  return rows.map((row) => row[column] ?? "");
}

function quoted(texts: readonly string[]): string {
  const shown = texts
    .filter(Boolean)
    .map((text) => `“${text.length > 40 ? `${text.slice(0, 40)}…` : text}”`);
  return shown.slice(0, 4).join(", ") + (shown.length > 4 ? " and more" : "");
}

/** Stands where a value is missing, so it is no heading or label but something to mend. */
function isGap(text: string): boolean {
  return /^(?:n\/?a|none|nil|#\S{2,}|[-–?\s\p{Sc}]*)$/iu.test(text);
}

function lastIsSumOfOthers(rows: Texts): boolean {
  const numberOf = (text: string): number => {
    const amount = readAmount(text);
    return "readings" in amount ? Number(amount.readings["."] ?? amount.readings[","]) : NaN;
  };
  const addsUp = (texts: string[]): boolean => {
    const numbers = texts.map(numberOf);
    const last = known(numbers.pop());
    return (
      numbers.filter(Boolean).length > 1 &&
      Math.abs(numbers.reduce((sum, one) => sum + one) - last) < 1e-6
    );
  };
  return rows.length > 2 && transposed(rows).every(addsUp);
}

class Fitter {
  readonly notes: string[] = [];
  readonly doubts: string[] = [];
  private readonly isValue: (text: string) => boolean;

  constructor(
    private readonly section: Section,
    private readonly corner: Corner,
  ) {
    const types = [
      ...new Map(section.columns.map(({ type }) => [JSON.stringify(type), type])).values(),
    ];
    this.isValue = (text) => text !== "" && types.some((type) => looksLikeValue(type, text));
  }

  fit(block: Texts): Fit | Problem {
    const upright = findHeadings(block, this.section.columns, this.isValue);
    if (upright) return this.byHeadings(block, upright);
    const turned = transposed(block);
    const sideways = findHeadings(turned, this.section.columns, this.isValue);
    if (!sideways) return this.byPosition(block);
    this.notes.push("Its rows became columns.");
    return this.byHeadings(turned, sideways);
  }

  private byHeadings(block: Texts, { row, named, isMuddled }: Headings): Fit | Problem {
    const muddle = {
      problem:
        "Its columns seem to be in another order. Give them this table's headings, or paste one at a time.",
    };
    if (isMuddled) return muddle;
    const headings = known(block[row]);
    const body = block.slice(row + 1);
    if (body.every(isBlank)) return { problem: "It holds only headings." };
    const sources = [...named.keys()].filter((source) => named[source] !== -1);
    const others = [...named.keys()].filter((source) => named[source] === -1);
    const above = block.slice(0, row).flat();
    if (above.some(this.isValue))
      this.doubts.push(`Left out above the headings: ${quoted(above)}.`);
    if (
      sources.length === this.section.columns.length ||
      !others.some((source) => columnOf(body, source).some(this.isValue))
    ) {
      const unused = quoted(others.map((source) => known(headings[source])));
      this.notes.push(
        `The headings say which column is which.${unused && ` Not used: ${unused}.`}`,
      );
      return {
        rows: this.withoutTitles(body),
        sources,
        columns: sources.map((source) => known(named[source])),
      };
    }
    // Some headings are the user's own words. Those that are ours must then bear out the order.
    const fit = this.byPosition(body, headings, named);
    if ("problem" in fit) return fit;
    return sources.every((source) => fit.columns[fit.sources.indexOf(source)] === named[source])
      ? fit
      : muddle;
  }

  /** The rows at the top that hold no value, unless the table needs them to be full. */
  private titlesOf(rows: Texts): Texts {
    let count = Math.max(
      0,
      rows.findIndex((row) => row.some(this.isValue)),
    );
    while (count > 0 && known(rows[count - 1]).every(isGap)) count--;
    const { shape, rows: length } = this.section;
    return rows.slice(
      0,
      shape === "array" && count === 1 && rows.length === length && known(rows[0]).length === 1
        ? 0
        : count,
    );
  }

  private withoutTitles(rows: Texts): Texts {
    const titles = this.titlesOf(rows);
    if (titles.length > 0) this.doubts.push(`Left out as headings: ${quoted(titles.flat())}.`);
    return rows.slice(titles.length);
  }

  private byPosition(block: Texts, headings?: string[], named: number[] = []): Fit | Problem {
    const { section, corner } = this;
    if (!block.some((row) => row.some(this.isValue)))
      return { problem: "It holds no value for this table." };
    const room = section.columns.length - corner.column;
    const lastTitle = this.titlesOf(block).at(-1);
    // Headings over several columns are told below, each with the column that it went into.
    const isOverColumns = !headings && lastTitle && lastTitle.filter(Boolean).length > 1;
    const rows = isOverColumns
      ? block.slice(this.titlesOf(block).length)
      : this.withoutTitles(block);
    if (isOverColumns) headings = lastTitle;

    const sources = this.valueColumns(rows, room);
    const isOnItsSide =
      section.shape !== "single" &&
      sources.length > section.columns.length &&
      rows.length === section.columns.length &&
      (rows.length === 1 || (section.shape === "array" && sources.length === section.rows));
    if (isOnItsSide) {
      this.notes.push("Its rows became columns.");
      const columns = [...section.columns.keys()];
      return { rows: sources.map((source) => columnOf(rows, source)), sources: columns, columns };
    }
    if (sources.length > room)
      return {
        problem: `It has ${counted(sources.length, "column")}, and there is room for ${room} from here.`,
      };
    const moves = sources.flatMap((source, at) => {
      const heading = headings?.[source];
      return heading && (named[source] ?? -1) === -1
        ? `${quoted([heading])} went into ${quoted([known(section.columns[corner.column + at]).label])}`
        : [];
    });
    if (moves.length > 0) this.doubts.push(`${moves.slice(0, 8).join(", ")}.`);
    return { rows, sources, columns: sources.map((_, at) => corner.column + at) };
  }

  /** Leaves out blank columns and labels, but only while the block is not as wide as its place. */
  private valueColumns(rows: Texts, room: number): number[] {
    let [first, end] = [0, known(rows[0]).length];
    while (end > room && isBlank(columnOf(rows, end - 1))) end--;
    while (end - first > room && isBlank(columnOf(rows, first))) first++;
    const firstLabels = first;
    const isLabels = (texts: string[]): boolean => !texts.some(this.isValue) && !texts.every(isGap);
    const isNumbering = (texts: string[]): boolean => {
      const numbers = texts.filter((text) => text !== "" && !total.test(text));
      return (
        numbers.length > 1 &&
        [0, 1].some((base) => numbers.every((text, row) => text === String(base + row)))
      );
    };
    while (end - first > 1 && end - first !== room && isLabels(columnOf(rows, first))) first++;
    if (end - first === room + 1 && isNumbering(columnOf(rows, first))) first++;
    if (first > firstLabels)
      this.doubts.push(`Left out as labels of rows: ${quoted(columnOf(rows, firstLabels))}.`);
    return Array.from({ length: end - first }, (_, at) => first + at);
  }

  /** The cells that go into the table. */
  values({ rows, sources }: Fit): Texts {
    const isTotal = (row: string[]): boolean => {
      const label = row.find(Boolean) ?? "";
      return total.test(label) && !this.isValue(label);
    };
    if (rows.some(isTotal)) this.notes.push("Totals were left out.");
    const values = rows
      .filter((row) => !isTotal(row))
      .map((row) => sources.map((source) => known(row[source])));
    if (!rows.some(isTotal) && lastIsSumOfOthers(values.filter((row) => !isBlank(row)))) {
      this.doubts.push(
        "The last row is the sum of the others. If it is a total, it does not belong here.",
      );
    }
    return values;
  }
}

/**
 * The section's texts with the block put in at `corner`. A `whole` block, such as a file, replaces
 * all that its columns held.
 */
export function paste(
  section: Section,
  texts: Texts,
  block: Texts,
  corner: Corner,
  whole = false,
): Pasted | Problem {
  const fitter = new Fitter(section, corner);
  const fit = fitter.fit(block);
  if ("problem" in fit) return fit;
  const { notes, doubts } = fitter;
  const isList = section.shape === "list";
  let rows = fitter.values(fit);
  const filled = rows.filter((row) => !isBlank(row));
  if (filled.length === 0) return { problem: "It holds no value for this table." };
  // A blank row may stand for values that are missing, so it goes only if it must.
  while (corner.row + rows.length > section.rows && isBlank(known(rows.at(-1)))) rows.pop();
  if (isList && fit.columns.length === section.columns.length) {
    rows = filled;
  } else if (rows.length > section.rows && filled.length === section.rows) {
    if (rows.slice(-filled.length).some(isBlank)) doubts.push("Blank rows were closed up.");
    rows = filled;
  }
  const top = !isList && rows.length === section.rows ? 0 : corner.row;
  if (top + rows.length > section.rows) {
    return {
      problem: `It has ${counted(rows.length, "row")}, and there is room for ${(section.rows - top).toLocaleString()} from here.`,
    };
  }

  const result = texts.map((row) => [...row]);
  if (whole) for (const row of result) for (const column of fit.columns) row[column] = "";
  rows.forEach((row, index) => {
    const target = (result[top + index] ??= blankRow(section));
    fit.columns.forEach((column, at) => (target[column] = known(row[at])));
  });
  while (isList && result.length > 1 && isBlank(known(result.at(-1)))) result.pop();
  if (
    top === 0 &&
    result.slice(rows.length).some((row) => fit.columns.some((column) => row[column]))
  ) {
    doubts.push(`What was below row ${rows.length.toLocaleString()} is still there.`);
  }
  const size = `Filled in ${counted(rows.length, "row")} of ${counted(fit.columns.length, "column")}.`;
  return { texts: result, report: [size, ...notes].join(" "), doubts };
}
