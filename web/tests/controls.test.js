// Every type and several kinds, a long table, and what users wrote, in Chromium.

import assert from "node:assert/strict";
import { describe, test } from "node:test";

import { formOnDisk, host, Person, useBrowser } from "./support/browser.js";
import { Deployment } from "./support/medc.js";

const markup = `</script><b onclick="document.title = 'taken'">"Q&A"</b>`;
const logo = `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script>top.document.title = "taken"</script></svg>`;

describe("the form's controls", () => {
  useBrowser();

  test("carry every type exactly, and keep users' text as text", async (t) => {
    const run = await Deployment.make(t, "web/tests/programs/census.med");
    run.write(
      "roster.toml",
      run.read("roster.toml").replace("[[agent]]", `[[agent]]\nname = '<i>North</i>'`),
    );
    formOnDisk(
      run,
      "--about",
      run.write("about.txt", `${markup}\r\n\r\n- one\r\n- two`),
      "--logo",
      run.write("logo.svg", logo),
    );
    await run.serve({}, ["--open"]);
    const person = await Person.arrive(run, run.form, { locale: "de-DE" });
    const { page } = person;
    const title = `Census </title><script>document.title = "taken"</script>`;
    await person.seesHeading(title);
    await person.sees(markup);
    await person.sees("<i>North</i>");
    assert.equal(await page.locator("header img").evaluate((image) => image.naturalWidth), 9);

    await person.press("Review your answer");
    await person.sees("14 entries need your attention");
    await person.audit();
    await page.getByRole("radio", { name: "<img src=x" }).check();
    await page.getByRole("combobox", { name: "Moved in" }).selectOption("Oct");
    await page.getByRole("radio", { name: "Yes" }).check();
    await person.paste(person.box("Balance"), "100\n200");
    await person.sees("Nothing was pasted");
    await person.box("Balance").fill("(9.223.372.036.854.775.808 €)");
    await page.getByRole("radio", { name: "Server 3" }).check();
    const greatest = BigInt(run.description.prime) - 1n;
    await person.box("Code").fill(String(greatest));
    await person.box("Meter: Number").fill(String(2n ** 100n - 1n));
    await person.box("Meter: Reading").fill("-1.234,56");

    const people = Buffer.from(
      "\ufeffworks;Age;Born\r\nja;41;may\r\nno;7;Dec\r\ny;99;Jan\r\n",
      "utf16le",
    );
    await page.getByLabel("Open a CSV file").first().setInputFiles(run.write("people.csv", people));
    await person.sees("Filled in 3 rows of 3 columns");
    const works = page.getByRole("combobox", { name: "Who lives there: Works, row 1" });
    assert.match(await person.description(works), /Choose one of those/);
    await works.selectOption("Yes");
    await person.press("Remove row 3");
    await person.press("Add a row");
    await person.paste(page.getByRole("combobox", { name: "Born, row 1" }), "Feb\nMar");
    await person.paste(person.box("Rooms: 1, row 1"), "9\t9\t9\n9\t9\t9");
    await person.button("Undo").last().click();
    for (const key of ["1", "Enter", "4", "Tab", "5", "Tab", "6"]) await page.keyboard.press(key);
    await person.paste(person.box("Rooms: 2, row 1"), "2\t3");
    await page.reload();
    await person.send();

    const shown = (number) => number.toLocaleString("de-DE");
    assert.deepEqual(await person.rowsOf("Your reply"), [
      ["Balance", `−${shown(2n ** 63n)}`],
      ["Code", shown(greatest)],
      ["Meter: Number", shown(2n ** 100n - 1n)],
      ["Meter: Reading", "−1.234,56"],
      ["1", "41", "Feb", "Yes"],
      ["2", "7", "Mar", "No"],
      ["1", "1", "2", "3"],
      ["2", "4", "5", "6"],
      ["Tenure", `<img src=x onerror="document.title = 'taken'">`],
      ["Moved in", "Oct"],
      ["Garden", "Yes"],
      ["Nearest", "Server 3"],
    ]);
    await person.audit();

    await person.press("Correct your answer");
    await page.getByRole("radio", { name: "Nobody lives here" }).check();
    await person.send();
    await page.getByRole("heading", { name: "Wohnraum" }).waitFor();
    await person.audit();
    assert.equal(await page.title(), title);

    await person.sees("The latest, 2 of 2");

    // What one tab forgets, all do.
    const other = Object.assign(new Person(), { page: await person.context.newPage() });
    await other.page.goto(run.form);
    other.page.on("dialog", (dialog) => dialog.accept());
    await other.press("Forget me on this device");
    await person.box("Balance").waitFor();
    assert.deepEqual(
      await page.evaluate(() => [localStorage.length, sessionStorage.length]),
      [0, 0],
    );

    // Even a script that got into the page could reach nothing but the servers.
    const elsewhere = await host(run, "about.txt");
    const tries = (url) =>
      page.evaluate(
        (url) =>
          fetch(url, { mode: "no-cors" }).then(
            () => true,
            () => false,
          ),
        url,
      );
    assert.deepEqual(
      [await tries(elsewhere), await tries(`${run.description.servers[0].url}/v1/run`)],
      [false, true],
    );
    assert.ok(person.faults.splice(0).every((fault) => fault.includes("Content Security Policy")));
  });

  test("take 4,000 numbers in one paste, and seal them", async (t) => {
    const run = await Deployment.make(t, "web/tests/programs/ledger.med");
    const [link] = formOnDisk(run);
    await run.serve();
    const person = await Person.arrive(run, link);
    const rows = Array.from({ length: 1000 }, (_, row) => [row, 1000 * row, 2 ** 32 - 1 - row, 7]);
    // Typing goes on across a page's end, and replaces what a cell held.
    await person.box("North, row 50").focus();
    for (const key of ["1", "Enter", "2", "ArrowUp", "3", "ArrowDown"])
      await person.page.keyboard.press(key);
    assert.equal(await person.box("North, row 51").inputValue(), "2");
    await person.page.keyboard.insertText("100\n200");
    assert.equal(await person.box("North, row 52").inputValue(), "200");
    await person.press("Earlier rows");
    assert.equal(await person.box("North, row 50").inputValue(), "3");
    const text = rows.map((row) => row.map((number) => number.toLocaleString("en-US")).join("\t"));
    await person.paste(person.box("North, row 1"), text.join("\n").replace(/7$/, "seven"));
    await person.press("Review your answer");
    await person.press("West, row 1000");
    await person.page.keyboard.press("Control+A");
    await person.page.keyboard.type("7");
    await person.press("Review your answer");

    await person.page.evaluate(() => {
      addEventListener("click", () => (window.clicked = performance.now()), { capture: true });
      const setItem = Storage.prototype.setItem;
      Storage.prototype.setItem = function (key, value) {
        if (key.includes("receipt")) window.sealed ??= performance.now();
        setItem.call(this, key, value);
      };
    });
    await person.press("Seal and send");
    await person.seesHeading("Counted");
    t.diagnostic(
      `from the click until it was sealed: ${await person.page.evaluate(() => Math.round(window.sealed - window.clicked))} ms`,
    );
    const sums = [];
    while (sums.length < rows.length) {
      sums.push(
        ...(await person.rowsOf("Published result")).map(([, sum]) =>
          Number(sum.replaceAll(",", "")),
        ),
      );
      await person.button("Later rows").dispatchEvent("click");
    }
    assert.deepEqual(
      sums,
      rows.map((row) => row.reduce((sum, number) => sum + number)),
    );
  });
});
