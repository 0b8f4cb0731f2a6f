// What someone has typed for one kind of message, and what it comes to. It knows nothing of pages.

import type { Message, Struct, Value } from "../client/description.js";
import { known } from "../client/errors.js";
import { choicesOf } from "./captions.js";
import { choiceOf, type CellReader } from "./cells.js";
import { assemble, layOut, type Column, type Section } from "./layout.js";
import { markShownBy, readAmount, type Amount, type Mark, type Problem } from "./numbers.js";

/** The texts of one section, by row and column. */
export type Texts = string[][];

export interface Cell {
  section: number;
  row: number;
  column: number;
}

export interface Flaw extends Cell, Problem {
  /** It is only that nothing has been typed yet. */
  blank: boolean;
}

export function blankRow({ columns }: Section): string[] {
  return columns.map(() => "");
}

export function isBlank(texts: readonly string[]): boolean {
  return texts.every((text) => text.trim() === "");
}

export class Sheet {
  readonly sections: Section[];
  readonly texts: Texts[];
  private amounts = new Map<string, Amount | Problem>();

  constructor(
    readonly kind: Struct,
    readonly reader: CellReader,
  ) {
    this.sections = layOut(kind);
    this.texts = this.sections.map((section) =>
      Array.from({ length: section.shape === "list" ? 1 : section.rows }, () => blankRow(section)),
    );
  }

  isBlank(): boolean {
    return this.texts.every((rows) => rows.every(isBlank));
  }

  /** Takes back what `texts` once held. What does not fit the sections is passed over. */
  restore(saved: unknown): void {
    this.sections.forEach(({ shape, rows: most, columns }, index) => {
      const rows: unknown = Array.isArray(saved) ? saved[index] : undefined;
      const isRow = (row: unknown): row is string[] =>
        Array.isArray(row) &&
        row.length === columns.length &&
        row.every((text) => typeof text === "string");
      if (!Array.isArray(rows) || !rows.every(isRow)) return;
      if (shape === "list" ? rows.length <= most : rows.length === most) this.texts[index] = rows;
    });
  }

  /** There is a message exactly if there is no flaw. A list leaves out its blank rows. */
  read(): { message?: Message; flaws: Flaw[] } {
    const marks = this.readAmounts();
    const flaws: Flaw[] = [];
    const values = this.sections.map(({ shape, columns }, section) => {
      const readers = columns.map((column) => this.columnReader(column, marks));
      return known(this.texts[section]).flatMap((texts, row) => {
        if (shape === "list" && isBlank(texts)) return [];
        const cells = texts.map((text, column): Value => {
          const reading = known(readers[column])(text);
          if ("value" in reading) return reading.value;
          flaws.push({ section, row, column, problem: reading.problem, blank: isBlank([text]) });
          return false;
        });
        return [cells];
      });
    });
    return {
      flaws,
      message: flaws.length > 0 ? undefined : assemble(this.kind, this.sections, values),
    };
  }

  /** Reads the numbers that are new since last time, and gives the decimal marks that all show. */
  private readAmounts(): Set<Mark> {
    const amounts = new Map<string, Amount | Problem>();
    this.sections.forEach(({ columns }, section) => {
      const isTyped = columns.map(({ type }) => !choicesOf(type));
      for (const row of known(this.texts[section])) {
        row.forEach((text, column) => {
          if (isTyped[column])
            amounts.set(text, amounts.get(text) ?? this.amounts.get(text) ?? readAmount(text));
        });
      }
    });
    this.amounts = amounts;
    return new Set(
      [...amounts.values()].flatMap(
        (amount) => ("readings" in amount && markShownBy(amount)) || [],
      ),
    );
  }

  /** It must be given the column's cells from the top, since the first currency is the column's. */
  private columnReader(
    { type }: Column,
    marks: Set<Mark>,
  ): (text: string) => { value: Value } | Problem {
    const choices = choicesOf(type);
    let currency: string | undefined;
    return (text) => {
      if (isBlank([text]))
        return { problem: choices ? "Choose one." : "Fill this in. For none, write 0." };
      if (choices)
        return choiceOf(choices, text) ?? { problem: "Choose one of those that are offered." };
      const amount = known(this.amounts.get(text));
      if ("problem" in amount) return amount;
      currency ??= amount.currency;
      if (amount.currency === undefined || amount.currency === currency)
        return this.reader.number(type, amount, marks);
      return {
        problem: `This is in ${amount.currency}, and a number above is in ${known(currency)}.`,
      };
    };
  }
}
