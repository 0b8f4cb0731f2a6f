// Drives Chromium as a person would, and keeps a record of all that the page sends.

import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { after, before } from "node:test";

import axe from "axe-core";
import { chromium } from "playwright-core";

export function launch() {
  const places = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? places.find(existsSync);
  assert.ok(executablePath, "these tests need chromium on PATH, or its path in CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

let browser;

/** Call it at the top of a suite. */
export function useBrowser() {
  before(async () => (browser = await launch()));
  after(() => browser.close());
}

/** A browser with nothing stored. It fails the test if the page throws, or breaks its policy. */
export class Person {
  requests = [];

  static async arrive(folder, link, options = {}) {
    const person = new Person();
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({ locale: "en-US", permissions, ...options });
    const faults = (person.faults = []);
    context.setDefaultTimeout(120_000);
    context.on("request", (request) => person.requests.push(request));
    context.on("weberror", (error) => faults.push(error.error().stack));
    context.on("console", (message) => {
      if (message.type() === "error" && !message.text().startsWith("Failed to load"))
        faults.push(message.text());
    });
    folder.defer(async () => {
      await context.close();
      assert.deepEqual(faults, []);
    });
    person.context = context;
    person.page = await context.newPage();
    await person.page.goto(link);
    return person;
  }

  box(name) {
    return this.page.getByRole("textbox", { name, exact: true });
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  press(name) {
    return this.button(name).click();
  }

  sees(text) {
    return this.page.getByText(text).and(this.page.locator(":not(.unseen)")).first().waitFor();
  }

  seesHeading(name) {
    return this.page.getByRole("heading", { name, exact: true }).waitFor();
  }

  seesAlert(text) {
    return this.page.getByRole("alert").getByText(text).waitFor();
  }

  async paste(control, text) {
    await control.focus();
    await this.page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await this.page.keyboard.press("Control+V");
  }

  async send() {
    await this.press("Review your answer");
    await this.press("Seal and send");
  }

  /** What a screen reader says after the control's name. */
  description(control) {
    return control.evaluate((input) =>
      (input.getAttribute("aria-describedby") ?? "")
        .split(" ")
        .map((id) => document.getElementById(id)?.textContent)
        .join(" "),
    );
  }

  /** The cells of each table row in a section. */
  async rowsOf(section) {
    const region = this.page.getByRole("region", { name: section, exact: true });
    await region.waitFor();
    return region
      .locator("tbody tr")
      .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
  }

  /** Holds the page to axe-core and to the screen's width, on a phone in the dark and at a desk. */
  async audit() {
    await this.page.evaluate(axe.source);
    for (const [width, colorScheme] of [
      [360, "dark"],
      [1100, "light"],
    ]) {
      await this.page.setViewportSize({ width, height: 740 });
      await this.page.emulateMedia({ colorScheme });
      const { violations } = await this.page.evaluate(() => window.axe.run({ preload: false }));
      assert.deepEqual(
        violations.map(({ id, nodes }) => `${id} at ${width}: ${nodes[0].html}`),
        [],
      );
      assert.equal(await this.page.evaluate(() => document.documentElement.scrollWidth), width);
    }
  }
}

/** Serves one file of the folder as a static host would, and gives its address. */
export async function host(folder, name) {
  const server = createServer((_, response) =>
    response.setHeader("Content-Type", "text/html").end(folder.read(name)),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  folder.defer(() => (server.close(), server.closeAllConnections()));
  return `http://127.0.0.1:${server.address().port}/${name}`;
}

/** Writes the run's form, and gives a link to it on disk for each invitation. */
export function formOnDisk(run, ...flags) {
  run.medc("form", ...run.named, ...flags);
  run.form = `file://${run.file("form.html")}`;
  return run.links.map((link) => run.form + new URL(link).hash);
}
