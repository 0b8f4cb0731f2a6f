// A survey and a sale from the first link to the result, in Chromium and against real servers.

import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { describe, test } from "node:test";

import { formOnDisk, host, Person, useBrowser } from "./support/browser.js";
import { Deployment } from "./support/medc.js";
import { assertDiscreet } from "./support/secrecy.js";

const circumstances = [
  ["with all servers", {}, undefined],
  ["with one server down", { 0: "down" }, "Not answering"],
  ["with one that forges its answers", { 0: "forge-answers" }, "Gave a false answer"],
];

const spreadsheet = [
  "Grade\tWomen employed\tTheir total yearly pay\tMen employed\tTheir total yearly pay",
  "Junior\t412\t$17,304,551\t398\t$17,910,283.00",
  "Middle\t 305 \t19 825 733\t344\t$23,392,617",
  "Senior\t290\t26.1 million\t1,351\t$133,749,529",
  "Executive\t88\t$18,040,961\t121\t$27,830,477",
  "Total\t1095\t\t2214\t",
].join("\r\n");
const pay = [
  17304551, 17910283, 19825733, 23392617, 26104387, 133749529, 18040961, 27830477, 18777913,
];

describe("the form", () => {
  useBrowser();

  for (const [circumstance, faults, stateOfFirst] of circumstances) {
    const isPlain = stateOfFirst === undefined;

    test(`an employer pastes, mends, submits and corrects, ${circumstance}`, async (t) => {
      const run = await Deployment.make(t, "examples/pay_gap.med");
      run.medc("form", ...run.named);
      assert.ok(statSync(run.file("form.html")).size < 300_000);
      await run.serve(faults);
      const other = {
        women: [1, 2, 3, 4],
        women_pay: [10, 20, 30, 40],
        men: [5, 6, 7, 8],
        men_pay: [50, 60, 70, 80],
      };
      run.submitOthers(Array(10).fill(other));

      const page = await host(run, "form.html");
      const employer = await Person.arrive(run, page + new URL(run.links[0]).hash);
      const womensPay = (row) => employer.box(`Their total yearly pay (women pay), row ${row}`);
      await employer.paste(employer.box("Women employed, row 1"), spreadsheet);
      assert.match(await employer.description(womensPay(3)), /Write one number in full/);
      assert.equal(await employer.page.locator("[aria-invalid=true]").count(), 1);
      await employer.press("Review your answer");
      await employer.sees("1 entry needs your attention");
      if (isPlain) await employer.audit();
      await womensPay(3).fill("26,104,387");
      await employer.press("Review your answer");
      assert.deepEqual((await employer.rowsOf("Your answer"))[2], [
        "3",
        "290",
        "26,104,387",
        "1,351",
        "133,749,529",
      ]);
      assert.ok(!employer.requests.some((request) => request.url().endsWith("/envelopes")));
      if (isPlain) await employer.audit();
      await employer.button("Seal and send").dblclick();
      await employer.seesHeading("Counted");

      await employer.page.reload();
      await employer.seesHeading("Counted");
      await employer.sees("You can send 4 more answers");
      await employer.press("Correct your answer");
      await womensPay(4).fill("18 777 913");
      await employer.send();
      await employer.sees("You can send 3 more answers");

      run.deadline();
      assert.deepEqual(await employer.rowsOf("Published result"), [
        ["Employers", "11"],
        ["1", "422", "17,304,651", "448", "17,910,783"],
        ["2", "325", "19,825,933", "404", "23,393,217"],
        ["3", "320", "26,104,687", "1,421", "133,750,229"],
        ["4", "128", "18,778,313", "201", "27,831,277"],
      ]);
      assert.equal(await employer.page.getByRole("img", { name: "Bar chart" }).count(), 4);
      if (isPlain) await employer.audit();
      else await employer.page.locator(".servers li").first().getByText(stateOfFirst).waitFor();
      assertDiscreet(employer.requests, {
        page,
        servers: run.description.servers,
        numbers: pay,
        invitation: run.links[0],
      });
    });

    test(`a bidder comes back with a saved receipt, ${circumstance}`, async (t) => {
      const run = await Deployment.make(t, "examples/sealed_sale.med", { defines: ["UNITS=2"] });
      const links = formOnDisk(run);
      await run.serve(faults);
      run.submitOthers([{ amount: 500 }, { amount: 800_000 }, { amount: 1_000_000 }]);

      const requests = [];
      for (const [index, amount] of ["$987,653", "734 519"].entries()) {
        const bidder = await Person.arrive(run, links[index]);
        // This one uses the keyboard alone.
        await bidder.page.keyboard.press("Tab");
        await bidder.page.keyboard.type(`${amount}\n`);
        await bidder.seesHeading("Check your answer");
        await bidder.page.keyboard.press("Tab");
        await bidder.page.keyboard.press("Enter");
        await bidder.seesHeading("Counted");
        assert.equal(await bidder.button("Correct your answer").count(), 0);
        const [download] = await Promise.all([
          bidder.page.waitForEvent("download"),
          bidder.press("Save your receipt"),
        ]);
        await download.saveAs(run.file(`receipt-${index}`));
        await bidder.context.close();
        requests.push(...bidder.requests);
      }
      run.deadline();

      // The winner has only the receipt. The loser opens the link first.
      for (const [index, link, won] of [
        [0, run.form, "Yes"],
        [1, links[1], "No"],
      ]) {
        const bidder = await Person.arrive(run, link);
        await bidder.sees(index === 0 ? "This form has closed" : "1 reply is waiting for you");
        await bidder.page.getByLabel("Open a receipt").setInputFiles(run.file(`receipt-${index}`));
        assert.deepEqual(await bidder.rowsOf("Your reply"), [["Won", won]]);
        assert.deepEqual(await bidder.rowsOf("Published result"), [
          ["Bidders", "5"],
          ["Price", "800,000"],
        ]);
        if (isPlain && index === 0) await bidder.audit();
        await bidder.page.reload();
        assert.deepEqual(await bidder.rowsOf("Your reply"), [["Won", won]]);
        requests.push(...bidder.requests);
      }
      for (const invitation of links.slice(0, 2)) {
        assertDiscreet(requests, {
          page: run.form,
          servers: run.description.servers,
          numbers: [987653, 734519],
          invitation,
        });
      }
    });
  }
});
