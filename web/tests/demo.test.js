// `medc demo`, through its own page.

import assert from "node:assert/strict";
import { mkdirSync, readdirSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, test } from "node:test";

import { Person, useBrowser } from "./support/browser.js";
import { eventually, Folder, root } from "./support/medc.js";

function listens(host, port) {
  return new Promise((resolve) => {
    const socket = connect(port, host, () => resolve(true, socket.destroy()));
    socket.on("error", () => resolve(false));
  });
}

describe("the demo", () => {
  useBrowser();

  test("counts through a stop and a cheater, posts the deadline, and cleans up", async (t) => {
    const folder = new Folder(t);
    mkdirSync(folder.file("tmp"));
    const clients = folder.write("bids.csv", "amount\n100\n200\n");
    // As at a terminal, Ctrl-C will go to the demo's whole group of processes.
    const demo = folder.start(
      ["demo", join(root, "examples/sealed_sale.med"), "-DUNITS=1", "--clients", clients, "--json"],
      { detached: true, env: { ...process.env, TMPDIR: folder.file("tmp") } },
    );
    const links = JSON.parse(
      await eventually(() => demo.printed.endsWith("\n") && demo.printed, "the links"),
    );
    const host = await Person.arrive(folder, links.controls);
    const isIn = (server, state) =>
      host.page
        .getByRole("row", { name: `Server ${server}` })
        .getByText(state, { exact: true })
        .waitFor();
    const bid = async (amount) => {
      const [page] = await Promise.all([
        host.context.waitForEvent("page"),
        host.page.getByRole("link", { name: "new person" }).click(),
      ]);
      const bidder = Object.assign(new Person(), { page });
      await bidder.box("The most that you would pay").fill(amount);
      await bidder.send();
      await bidder.seesHeading("Counted");
      return bidder;
    };
    await host.sees("2 counted, from 2 people");
    await host.press("Stop: Server 1");
    await isIn(1, "Stopped");
    const winner = await bid("400");
    await host.press("Start: Server 1");
    await isIn(1, "Running");
    await host.press("Make it cheat: Server 3");
    await isIn(3, "Cheating");
    await (await bid("300")).sees("Gave a false answer");
    await host.sees("4 counted, from 4 people");
    assert.equal(await host.button("Make it cheat: Server 0").count(), 0);
    await host.press("Post Deadline");
    assert.deepEqual(await host.rowsOf("Published result"), [
      ["Bidders", "4"],
      ["Price", "300"],
    ]);
    assert.deepEqual(await winner.rowsOf("Your reply"), [["Won", "Yes"]]);
    // One bid opens so little that the cheater's shares may all come too late to be looked at.
    await host.sees("agent 3 was caught cheating");
    await isIn(1, "Finished");
    await host.audit();

    const guess = await fetch(`${links.form}stop/0`, { method: "POST" });
    assert.deepEqual([guess.status, guess.headers.get("Access-Control-Allow-Origin")], [404, null]);
    assert.ok(!(await (await fetch(links.form)).text()).includes(new URL(links.controls).pathname));
    const wrong = await fetch(`${links.controls}events`, {
      method: "POST",
      body: '{"event": "Holiday"}',
    });
    assert.equal(wrong.status, 400);
    const ports = [...new Set(host.requests.map((request) => new URL(request.url()).port))];
    assert.equal(ports.length, 6);
    // A socket that listened on every interface would answer at this address of loopback too.
    for (const port of ports)
      assert.ok((await listens("127.0.0.1", port)) && !(await listens("127.0.0.2", port)));

    assert.equal(readdirSync(folder.file("tmp")).length, 1);
    process.kill(-demo.pid, "SIGINT");
    assert.deepEqual(await demo.ended, [0, null]);
    assert.deepEqual(readdirSync(folder.file("tmp")), []);
    for (const port of ports) assert.ok(!(await listens("127.0.0.1", port)));
    await host.seesAlert("The demo has ended");
  });
});
