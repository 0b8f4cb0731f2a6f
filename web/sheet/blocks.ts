// Cuts text from a clipboard or a CSV file into rows and cells.

import Papa from "papaparse";

import { readAmount, type Problem } from "./numbers.js";
import { isBlank, type Texts } from "./sheet.js";

export const longestBlock = 16 * 2 ** 20;

/**
 * Spreadsheets copy with tabs. Commas come last, since they may be inside numbers. They part the
 * cells of a file, but not those of one column of numbers, such as "1,200" above "950".
 */
function delimiterOf(text: string, expectsColumns: boolean): string {
  const unquoted = text.replace(/"[^"]*"/g, "_");
  const lines = unquoted.split("\n").filter((line) => line.trim() !== "");
  const mostHave = (mark: string): boolean =>
    2 * lines.filter((line) => line.includes(mark)).length >= lines.length;
  const strong = ["\t", ";", "|"].find(mostHave);
  if (strong !== undefined || !mostHave(",")) return strong ?? "\t";
  const isNumber = (line: string): boolean => "readings" in readAmount(line);
  const withCommas = lines.filter((line) => line.includes(","));
  // A heading such as "Bid, in EUR" has a space after its comma, and "name,bid" has none.
  const isTable = !withCommas.some(isNumber) || withCommas.some((line) => /,[^\s\d-]/.test(line));
  return expectsColumns || isTable ? "," : "\t";
}

/** The rows have one width. */
export function readBlock(written: string, expectsColumns: boolean): Texts | Problem {
  if (written.length > longestBlock) return { problem: "It is too long. The limit is 16 MB." };
  if (written.includes("\0"))
    return { problem: "It is not text. Save it from your spreadsheet as CSV." };
  const text = written
    .replace(/^\ufeff/, "")
    .replace(/\r\n?/g, "\n")
    .replace(/^"?sep=.?"?\n/i, "")
    .replace(/\n$/, "");
  const delimiter = delimiterOf(text, expectsColumns);
  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: "\n" });
  if (errors[0])
    return {
      problem: `Row ${(errors[0].row ?? 0) + 1} has a quotation mark that is out of place.`,
    };
  const rows = data.map((row) => row.map((cell) => cell.trim()));
  const filled = [...rows.keys()].filter((index) => !isBlank(rows[index] ?? []));
  if (filled.length === 0) return { problem: "It is empty." };

  // A number with a comma and no quotes falls into two cells, and shifts those after it.
  const wide = filled.filter((index) => (rows[index] ?? []).filter(Boolean).length > 1);
  const odd = wide.find((index) => rows[index]?.length !== rows[wide[0] ?? 0]?.length);
  if (delimiter === "," && odd !== undefined) {
    return {
      problem: `Rows ${(wide[0] ?? 0) + 1} and ${odd + 1} differ in their number of cells. A number with a comma in it needs quotation marks.`,
    };
  }
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  if (width * rows.length > longestBlock) return { problem: "It has too many cells." };
  return rows.map((row) => Array.from({ length: width }, (_, column) => row[column] ?? ""));
}
