// Reads one cell as a value of its type, or says what is wrong with it.

import type { Scalar, Value } from "../client/description.js";
import { known } from "../client/errors.js";
import { integerOf, rangeOf, valueOf } from "../client/scalars.js";
import { choicesOf, loose, type Choice, type Numerals } from "./captions.js";
import { markShownBy, readAmount, type Amount, type Mark, type Problem } from "./numbers.js";

/** Nothing unless the text means just one of them. */
export function choiceOf(choices: readonly Choice[], text: string): Choice | undefined {
  const exact = choices.find(({ key }) => key === text);
  if (exact) return exact;
  const wanted = loose(text);
  const like = choices.filter(({ key, label, aliases }) =>
    [key, label, ...aliases].some((name) => loose(name) === wanted),
  );
  return like.length === 1 ? like[0] : undefined;
}

/** Whether the text is meant as a value, and not as a heading. It may still be a wrong one. */
export function looksLikeValue(type: Scalar, text: string): boolean {
  const choices = choicesOf(type);
  if (choices) return choiceOf(choices, text) !== undefined;
  return "readings" in readAmount(text) || (/^[^\p{L}]*\d/u.test(text) && !/\p{L}{2}/u.test(text));
}

export class CellReader {
  constructor(
    readonly prime: bigint,
    readonly numerals: Numerals,
  ) {}

  /** "a whole number from 0 to 255" */
  expectation(type: Scalar): string {
    const [least, greatest] = rangeOf(type, this.prime).map((end) =>
      this.numerals.show(type, valueOf(type, end)),
    );
    const range = `number from ${known(least)} to ${known(greatest)}`;
    if (type.is !== "fixed") return `a whole ${range}`;
    // Finer steps change no number that a person would write.
    const step = type.fraction <= 6 && this.numerals.show(type, valueOf(type, 1n));
    return step ? `a ${range}, in steps of ${step}` : `a ${range}`;
  }

  /** `marks` are the decimal marks that the same person's other numbers show. */
  number(type: Scalar, amount: Amount, marks: ReadonlySet<Mark>): { value: Value } | Problem {
    const decimals = this.choose(type, amount, marks);
    if (typeof decimals !== "string") return decimals;
    const integer = integerOf(type, decimals);
    const [least, greatest] = rangeOf(type, this.prime);
    if (integer === undefined) return { problem: "Write a whole number, with no fraction." };
    if (integer < least || integer > greatest)
      return { problem: `Write ${this.expectation(type)}.` };
    return { value: valueOf(type, integer) };
  }

  /**
   * "1,234" may be a thousand times "1.234". The person's other numbers decide if they agree. Where
   * only whole numbers fit, the mark can only be taken for thousands, and the language of the
   * browser is then enough.
   */
  private choose(type: Scalar, amount: Amount, marks: ReadonlySet<Mark>): string | Problem {
    const only = markShownBy(amount);
    if (only) return known(amount.readings[only]);
    const [point, comma] = [known(amount.readings["."]), known(amount.readings[","])];
    if (point === comma) return point;
    const isWhole = type.is !== "fixed";
    const mark =
      marks.size === 1
        ? [...marks][0]
        : marks.size === 0 && isWhole
          ? this.numerals.decimalMark
          : undefined;
    const chosen = mark && known(amount.readings[mark]);
    if (chosen && !(isWhole && chosen.includes("."))) return chosen;

    const [thousands, fraction] = point.includes(".") ? [comma, point] : [point, comma];
    const short = fraction.replace(/\.?0+$/, "");
    // With a fourth decimal, it cannot be taken for thousands again.
    const small = (short === fraction ? `${fraction}0` : short).replace(
      ".",
      this.numerals.decimalMark,
    );
    if (isWhole && short.includes("."))
      return { problem: `If this means ${thousands}, write it so. Fractions do not fit here.` };
    return { problem: `This could be read in two ways. Write ${thousands} or ${small}.` };
  }
}
