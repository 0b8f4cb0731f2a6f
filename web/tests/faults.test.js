// Each thing that can go wrong gets its sentence, and loses nothing that was typed.

import assert from "node:assert/strict";
import { describe, test } from "node:test";

import { formOnDisk, Person, useBrowser } from "./support/browser.js";
import { Deployment } from "./support/medc.js";

const bid = "The most that you would pay";
const sale = (t) => Deployment.make(t, "examples/sealed_sale.med", { defines: ["UNITS=1"] });

describe("the form's faults", () => {
  useBrowser();

  test("a wrong or used-up invitation, a page for another protocol, and a closed run", async (t) => {
    const run = await sale(t);
    const links = formOnDisk(run);
    await run.serve();
    const person = await Person.arrive(run, run.form);
    await person.seesAlert("This form needs your personal link");
    await person.audit();
    await person.page.goto(links[0].slice(0, -9));
    await person.seesAlert("Your link is incomplete");
    await person.page.goto(`${run.form}#invite1-${"ab".repeat(32)}`);
    await person.seesAlert("Your invitation is not on the list");
    await person.page.getByLabel("Open a receipt").setInputFiles(run.file("roster.toml"));
    await person.sees("That file is not a receipt");

    // The invitation is used elsewhere while this person types, and the page has not heard of it.
    await person.page.goto(links[0]);
    await person.box(bid).fill("123");
    await person.press("Review your answer");
    await person.context.route("**/v1/published*", (route) => route.abort());
    run.write("bid.json", '{"amount": 9}');
    run.medc("submit", ...run.named, "--input", "bid.json", "--invitation", links[0]);
    await person.press("Seal and send");
    await person.seesAlert("no more answers can be sent with your invitation");
    assert.equal(await person.box(bid).inputValue(), "123");
    await (await Person.arrive(run, links[0])).seesAlert("This invitation has been used up");

    run.medc(
      "form",
      run.flags[0].replace("sealed_sale", "secret_ballot"),
      ...run.named.slice(1, 3),
      "--run-name",
      "Zürich 1",
      "-o",
      "other.html",
    );
    const voter = await Person.arrive(run, links[1].replace("form.html", "other.html"));
    await voter.seesAlert(
      "This page was made for something other than what its servers are running",
    );

    const late = await Person.arrive(run, links[2]);
    await late.box(bid).fill("456");
    run.deadline();
    await late.seesAlert("This form has closed");
    assert.equal(await late.box(bid).inputValue(), "456");
  });

  test("with too few servers it keeps what was typed, and sends one envelope when they come", async (t) => {
    const run = await sale(t);
    const [link] = formOnDisk(run);
    await run.serve({ 1: "down", 2: "down", 3: "down", 4: "down" });
    const person = await Person.arrive(run, link);
    await person.seesAlert("Too few servers are answering");
    await person.box(bid).fill("1 234");
    await person.press("Review your answer");
    await person.button("Seal and send").evaluate((button) => (button.click(), button.click()));
    await person.seesHeading("Sending");
    await person.audit();
    await person.press("Stop trying");
    await person.seesHeading("Not confirmed");
    await person.press("Change it");
    assert.equal(await person.box(bid).inputValue(), "1 234");
    await person.page.reload();
    assert.equal(await person.box(bid).inputValue(), "1 234");
    await person.send();

    await run.serve({ 2: "down", 3: "down", 4: "down" });
    await person.seesAlert("too few of them are working to count it");
    await run.serve({ 4: "down" });
    await person.seesHeading("Counted");
    await person.page.getByRole("alert").locator(".banner").waitFor({ state: "detached" });
    const posts = person.requests.filter((request) => request.url().endsWith("/envelopes"));
    assert.equal(new Set(posts.map((request) => request.postDataBuffer().toString("hex"))).size, 1);
  });

  test("a browser that keeps nothing can still answer, and says to save the receipt", async (t) => {
    const run = await sale(t);
    const [link] = formOnDisk(run);
    await run.serve();
    const person = await Person.arrive(run, "about:blank");
    await person.context.addInitScript(() => {
      const get = () => {
        throw new DOMException("denied", "SecurityError");
      };
      for (const name of ["localStorage", "sessionStorage"])
        Object.defineProperty(window, name, { get });
    });
    await person.page.goto(link);
    await person.box(bid).fill("5");
    await person.send();
    await person.seesHeading("Counted");
    await person.sees("This browser cannot keep your receipt");
  });
});
