// What people type, and what it comes to.

import assert from "node:assert/strict";
import { test } from "node:test";

import { Numerals } from "../dist/sheet/captions.js";
import { CellReader } from "../dist/sheet/cells.js";
import { Sheet } from "../dist/sheet/sheet.js";

const whole = { is: "int", bits: 128 };
const fraction = { is: "fixed", bits: 64, fraction: 4 };

/** The values of a column with these texts, or the problem of each cell that has one. */
function read(element, texts, locale = "en-US") {
  const type = { is: "array", length: texts.length, element };
  const sheet = new Sheet(
    { is: "struct", name: "K", members: [{ name: "x", type }] },
    new CellReader(2n ** 255n - 19n, new Numerals(locale)),
  );
  sheet.restore([texts.map((text) => [text])]);
  const { message, flaws } = sheet.read();
  return message?.fields.x ?? flaws.map(({ row, problem }) => `${row}: ${problem}`).join("\n");
}

test("whole numbers are read however they are dressed", () => {
  const forms = {
    1234567: [
      "1234567",
      " 1234567\t",
      "1,234,567",
      "1.234.567",
      "1 234 567",
      "1\u202f234\u00a0567",
      "1’234’567",
      "12,34,567",
      "$1,234,567.00",
      "1.234.567,00 €",
      "CHF 1'234'567.–",
      "kr. 1.234.567,-",
      "US$1234567",
      "+1234567",
      "1234567 usd",
      "１２３４５６７",
      "١٢٣٤٥٦٧",
      "\u200e1234567",
      "1234567.",
    ],
    "-1200": ["-1200", "−1 200", "(1,200)", "($1,200.00)", "1200-", "-$1,200", "$-1200"],
    0: ["0", "0.00", "0,000", "-0", "00"],
    "85070591730234615865843651857942052863": [
      "85,070,591,730,234,615,865,843,651,857,942,052,863",
    ],
  };
  for (const [number, texts] of Object.entries(forms)) {
    for (const text of texts) assert.deepEqual(read(whole, [text]), [BigInt(number)], text);
  }
});

test("what is no number, or not just one, says what to change", () => {
  const problems = [
    [/Fill this in/, "", "  "],
    [/write 0/, "-", " $ - "],
    [/in digits/, "n/a", "twelve", "½"],
    [/without %/, "5%"],
    [/shortened/, "1.23E+15"],
    [
      /one number in full/,
      "5k",
      "1.2 million",
      "10²",
      "3-4",
      "1/2",
      "2024-01-02",
      "--5",
      "(5",
      "1\t234",
      "$5 €",
      "=A1+2",
      "0x1f",
      "1O0",
    ],
    [
      /commas, points and spaces/,
      "12 34",
      "1,23,4",
      "1.2.3",
      "1, 234",
      "1,234.567,8",
      "1234,567.0",
    ],
    [/no fraction/, "1.5", "0,125", "1,234.5"],
    [/from −170,141/, "9".repeat(39)],
    [/too long/, "1".repeat(600)],
  ];
  for (const [problem, ...texts] of problems) {
    for (const text of texts) assert.match(String(read(whole, [text])), problem, text);
  }
});

test("a mark before three digits is taken for thousands only on evidence", () => {
  assert.deepEqual(read(whole, ["52,000"]), [52000n]);
  assert.deepEqual(read(whole, ["52.000"], "de-DE"), [52000n]);
  assert.deepEqual(read(whole, ["52.000", "1.200.000"]), [52000n, 1200000n]);
  assert.match(read(whole, ["52.000"]), /two ways. Write 52000 or 52\./);
  assert.match(read(whole, ["52,000"], "fr-FR"), /two ways/);
  assert.match(read(whole, ["52,000", "42,00"]), /^0: .*two ways/);
  assert.match(read(whole, ["1.234"]), /If this means 1234, write it so/);

  assert.deepEqual(read(fraction, ["Rs.500"]), ["500"]);
  assert.match(read(fraction, ["1,125"]), /Write 1125 or 1.1250\./);
  assert.match(read(fraction, ["1.125"], "de-DE"), /Write 1125 or 1,1250\./);
  assert.deepEqual(read(fraction, ["1,125", "0,5"]), ["1.125", "0.5"]);
  assert.deepEqual(read(fraction, ["1,125", "0.5"]), ["1125", "0.5"]);
  assert.deepEqual(read(fraction, ["1,1250", "-.5", "0.125"]), ["1.125", "-0.5", "0.125"]);
  assert.match(read(fraction, ["1,125", "0.5", "0,5"]), /^0: .*two ways/);
});

test("a column has one currency", () => {
  assert.deepEqual(read(whole, ["€5", "6", "7 EUR"]), [5n, 6n, 7n]);
  assert.equal(read(whole, ["€5", "$6"]), "1: This is in $, and a number above is in EUR.");
});

test("what Intl writes for any locale is read right, or flagged", () => {
  const locales = [
    "en-US",
    "en-IN",
    "de-DE",
    "de-CH",
    "fr-FR",
    "fr-CH",
    "sv-SE",
    "pt-BR",
    "es-ES",
    "nl-NL",
    "pl-PL",
    "ja-JP",
    "he-IL",
  ];
  let seed = 7n;
  for (let round = 0; round < 2000; round++) {
    seed = (seed * 6364136223846793005n + 1442695040888963407n) % 2n ** 64n;
    const number = (seed % 10n ** BigInt(1 + (round % 19))) * (round % 7 ? 1n : -1n);
    const writer = locales[round % locales.length];
    const text = number.toLocaleString(
      writer,
      round % 2 ? { style: "currency", currency: "EUR" } : {},
    );
    assert.deepEqual(read(whole, [text], writer), [number], text);
    const abroad = read(whole, [text], locales[Number(seed >> 60n) % locales.length]);
    if (typeof abroad !== "string") assert.deepEqual(abroad, [number], text);
  }
});

test("a value is shown as its reader writes it, with every digit that counts", () => {
  const [english, german] = [new Numerals("en-US"), new Numerals("de-DE")];
  assert.equal(english.show(whole, -(2n ** 64n)), "−18,446,744,073,709,551,616");
  assert.equal(german.show(fraction, "-1234.0625"), "−1.234,0625");
  assert.equal(english.show({ is: "fixed", bits: 32, fraction: 16 }, "19.989990234375"), "19.99");
  assert.equal(
    english.show({ is: "fixed", bits: 32, fraction: 16 }, "-0.0999908447265625"),
    "−0.1",
  );
});
