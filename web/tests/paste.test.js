// Blocks as spreadsheets copy and save them, and where their cells land.

import assert from "node:assert/strict";
import { test } from "node:test";

import { readBlock } from "../dist/sheet/blocks.js";
import { layOut } from "../dist/sheet/layout.js";
import { paste } from "../dist/sheet/paste.js";

const number = { is: "uint", bits: 32 };
const array = (name, label, length = 3) => ({
  name,
  label,
  type: { is: "array", length, element: number },
});
const sectionOf = (...members) => layOut({ is: "struct", name: "K", members })[0];

const staff = sectionOf(array("women", "Women employed"), array("women_pay", "Their pay"));
const column = sectionOf(array("bids"));
const square = sectionOf(array("buy", undefined, 2), array("sell", undefined, 2));
const side = { is: "enum", values: [{ name: "Buy" }, { name: "Sell" }] };
const order = {
  is: "struct",
  name: "Order",
  members: [
    { name: "side", type: side },
    { name: "price", type: number },
  ],
};
const orders = sectionOf({ name: "orders", type: { is: "list", length: 3, element: order } });

/** The table as "a b/c d" with "_" where nothing changed, or else the problem. */
function pasted(section, text, { row = 0, column = 0, file = false } = {}) {
  const before = Array.from({ length: section.shape === "list" ? 1 : section.rows }, () =>
    section.columns.map(() => "_"),
  );
  const block = readBlock(text, file && section.columns.length > 1);
  const result = block.problem ? block : paste(section, before, block, { row, column });
  return result.problem ?? result.texts.map((cells) => cells.join(" ")).join("/");
}

test("a table is found under headings, beside labels and above totals", () => {
  const blocks = [
    "1\t10\n2\t20\n3\t30",
    "\r\n1\t10\t\r\n2\t20\t\r\n\r\n3\t30\t\r\n\t\r\n",
    "Women employed\tTheir pay\n1\t10\n2\t20\n3\t30\n",
    "Staff in 2027\n\nHead count\tWages\n1\t10\n2\t20\n3\t30\n",
    "Women\tWages\n1\t10\n2\t20\n3\t30\n",
    "WOMEN_PAY\tnotes\twomen\n10\t7\t1\n20\t8\t2\n30\t9\t3\n",
    "Grade\tHead count\tWages\nJunior\t1\t10\nGrade 2\t2\t20\nSenior\t3\t30\nTotal\t6\t60\n",
    "Grade\tHead count\tWages\n1\t1\t10\n2\t2\t20\n3\t3\t30\n",
    "1\t2\t3\n10\t20\t30\n",
    "\t2025\t2026\t2027\nTheir pay\t10\t20\t30\nWomen employed\t1\t2\t3\n",
    '\ufeffsep=;\r\n"women";"women pay"\r\n"1";" 10 "\r\n2;20\r\n3;30',
    "women,women_pay\n1,10\n2,20\n3,30\n",
  ];
  for (const block of blocks) assert.equal(pasted(staff, block), "1 10/2 20/3 30", block);
});

test("a part goes where it is pasted, and a whole table to the top", () => {
  assert.equal(pasted(staff, "5\n6", { row: 1, column: 1 }), "_ _/_ 5/_ 6");
  assert.equal(pasted(staff, "Their pay\n5\n6\n7"), "_ 5/_ 6/_ 7");
  assert.equal(pasted(staff, "1\t10\n2\t20\n3\t30", { row: 2 }), "1 10/2 20/3 30");
  assert.equal(pasted(column, "5\t6\t7"), "5/6/7");
  assert.equal(pasted(square, "buy\t1\t2\nsell\t3\t4"), "1 3/2 4");
  assert.equal(pasted(orders, "Price\tSide\n5\tsell\n\n6\tBuy"), "sell 5/Buy 6");
});

test("a gap or a bad cell stays in its row, to be mended there", () => {
  assert.equal(pasted(column, "5\n\n7"), "5//7");
  assert.equal(pasted(column, "\n6\n7\n"), "/6/7");
  assert.equal(pasted(column, "n/a\n6\n7"), "n/a/6/7");
  assert.equal(pasted(column, "5k\n6\n7"), "5k/6/7");
  assert.equal(pasted(staff, "n/a\t10\n\t20\n-\t30"), "n/a 10/ 20/- 30");
});

test("a comma parts cells only where it cannot be in a number", () => {
  assert.equal(pasted(column, "1,200\n950\n3,400"), "1,200/950/3,400");
  assert.equal(pasted(column, "bids\n1,200\n9,5\n3,400", { file: true }), "1,200/9,5/3,400");
  assert.equal(pasted(staff, "1,200\n2,300\n3,400", { file: true }), "1 200/2 300/3 400");
  assert.equal(pasted(staff, '1,"1,200"\n2,30\n3,40', { file: true }), "1 1,200/2 30/3 40");
  assert.match(pasted(staff, "1,10\n2,57,700\n3,30", { file: true }), /Rows 1 and 2 differ/);
});

test("a block that does not fit changes nothing, and says why", () => {
  assert.match(pasted(staff, "1\t2\n3\t4\n5\t6\n7\t8"), /4 rows, and there is room for 3/);
  assert.match(pasted(staff, "1\n2", { row: 2 }), /room for 1/);
  assert.match(pasted(staff, "7\t1\t2\n9\t3\t4\n8\t5\t6"), /3 columns, and there is room for 2/);
  assert.match(pasted(staff, "Wages\tWomen\n10\t1\n20\t2\n30\t3"), /another order/);
  assert.match(pasted(staff, "Women\tTheir pay"), /only headings/);
  assert.match(pasted(staff, "Dear all,\nthank you"), /no value/);
  assert.match(pasted(staff, '1\t"2\n3\t4'), /Row 1 has a quotation mark/);
  assert.match(pasted(staff, "PK\x03\x04\0\0"), /Save it from your spreadsheet as CSV/);
  assert.match(pasted(orders, "Buy\t1\n".repeat(4)), /room for 3/);
});

const pay = sectionOf(
  array("women", "Women"),
  array("women_pay", "Pay"),
  array("men", "Men"),
  array("men_pay", "Pay"),
);
const bids = sectionOf({ name: "bids", type: { is: "list", length: 9, element: number } });

function doubts(section, text, before = [[""]]) {
  return paste(section, before, readBlock(text, false), { row: 0, column: 0 }).doubts.join(" ");
}

test("headings are matched without their units, and equal ones only in order", () => {
  assert.equal(pasted(square, "Sell (t)\tBuy [t]\n1\t2\n3\t4"), "2 1/4 3");
  assert.equal(pasted(square, "Year\t2026\nsell\tbuy\nt\tt\n1\t2\n3\t4"), "2 1/4 3");
  assert.match(pasted(pay, "Women\tPay\tMen\tPay\n1\t2\t3\t4"), /^1 2 3 4\//);
  assert.match(pasted(pay, "Men\tPay\tWomen\tPay\n1\t2\t3\t4"), /another order/);
  assert.match(pasted(square, "Price\tSell\n100\t2\n125\t4", { column: 1 }), /room for 1/);
});

test("every guess is told, with the text that it was about", () => {
  assert.match(doubts(square, "Price\tSell\n100\t2\n125\t4"), /“Price” went into “Buy”/);
  assert.match(doubts(square, "Offers\t1\t2\nWants\t3\t4"), /labels of rows: “Offers”, “Wants”/);
  assert.match(doubts(bids, "12 pcs\n20\n35"), /as headings: “12 pcs”/);
  assert.match(doubts(bids, "a\t10\nb\t20\nYhteensä\t30"), /the sum of the others/);
  assert.match(doubts(column, "10\n\n30\n45"), /closed up/);
  assert.match(doubts(bids, "1\n2", [["7"], ["8"], ["9"]]), /below row 2 is still there/);
  assert.equal(doubts(staff, "Grade\tWomen\tTheir pay\na\t1\t10\nb\t2\t20\nc\t4\t30"), "");
});

test("what stands for a missing value is no heading, label or padding", () => {
  assert.equal(pasted(bids, "#N/A\n20\n30"), "#N/A/20/30");
  assert.equal(pasted(column, " $-   \n$20"), "$-/$20/_");
  assert.equal(pasted(column, "ca. 500\n6\n7"), "ca. 500/6/7");
  assert.equal(pasted(column, "1\n2\n\n"), "1/2/");
  assert.match(pasted(pay, "-\t\t2\n-\t\t3"), /^- {2}2 _\/- {2}3 _/);
  assert.match(pasted(pay, "2\t20\t\t"), /^2 20 {2}\//);
  assert.equal(pasted(bids, "Total\t30\na\t10\nb\t20\nSource: ERP"), "10/20");
  assert.equal(pasted(orders, "side\tprice\tnote\nBuy\t1\ttotal"), "Buy 1");
});

test("a comma in a heading or a slip does not cut numbers in two", () => {
  assert.equal(pasted(bids, "Bids, in EUR\n1,200\n2,300"), "1,200/2,300");
  assert.equal(pasted(bids, "1,200\n2,300\n3,40O"), "1,200/2,300/3,40O");
  assert.equal(pasted(bids, "id,bids\n1,200\n2,300", { file: true }), "200/300");
});
