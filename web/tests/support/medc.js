// Runs the `medc` program, and real servers on loopback.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { randomInt, webcrypto } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

// Debian 12 has Node.js 18, which does not make this global.
globalThis.crypto ??= webcrypto;

export const root = fileURLToPath(new URL("../../..", import.meta.url));
export const medc = process.env.MEDC ?? join(root, "build/bin/medc");

/** Waits until `probe` gives something true, and gives that. */
export async function eventually(probe, what) {
  for (const end = Date.now() + 120_000; Date.now() < end; await sleep(50)) {
    const result = await probe();
    if (result) return result;
  }
  assert.fail(`waited in vain for ${what}`);
}

/** A scratch folder, with all that must be undone when its test is over. */
export class Folder {
  path = mkdtempSync(join(tmpdir(), "medc-web-"));
  #undo = [() => rmSync(this.path, { recursive: true })];

  constructor(test) {
    test.after(async () => {
      // One that fails must not leave servers running, which would keep the tests from ending.
      const failures = [];
      for (const undo of this.#undo.reverse())
        await Promise.resolve()
          .then(undo)
          .catch((error) => failures.push(error));
      assert.ifError(failures[0]);
    });
  }

  defer(undo) {
    this.#undo.push(undo);
  }

  file(name) {
    return join(this.path, name);
  }

  read(name) {
    return readFileSync(this.file(name), "utf8");
  }

  write(name, content) {
    writeFileSync(this.file(name), content);
    return this.file(name);
  }

  attempt(...words) {
    return spawnSync(medc, words, {
      cwd: this.path,
      encoding: "utf8",
      timeout: 120_000,
      maxBuffer: 2 ** 28,
    });
  }

  medc(...words) {
    const { status, stdout, stderr } = this.attempt(...words);
    assert.equal(status, 0, stderr);
    return stdout;
  }

  start(words, options = {}) {
    const child = spawn(medc, words, { cwd: this.path, ...options });
    child.printed = "";
    child.stdout.on("data", (text) => (child.printed += text));
    child.stderr.resume();
    child.ended = once(child, "exit");
    child.stop = () => (child.kill("SIGKILL"), child.ended);
    this.defer(child.stop);
    return child;
  }
}

async function isFree(port) {
  const server = createServer().listen(port, "127.0.0.1");
  try {
    await once(server, "listening");
  } catch {
    return false;
  }
  await once(server.close(), "close");
  return true;
}

/** They lie below the ports that the kernel hands out. */
async function freePorts(count) {
  for (;;) {
    const base = randomInt(11_000, 20_000);
    const free = await Promise.all(Array.from({ length: count }, (_, at) => isFree(base + at)));
    if (free.every(Boolean)) return base;
  }
}

/** The keys, invitations and servers of one run. */
export class Deployment extends Folder {
  servers = [];

  static async make(
    test,
    program,
    { n = 5, defines = [], form = "https://city.example/form" } = {},
  ) {
    const run = new Deployment(test);
    run.n = n;
    run.flags = [
      join(root, program),
      "--roster",
      "roster.toml",
      ...defines.map((text) => `-D${text}`),
    ];
    run.named = [...run.flags, "--run-name", "Zürich 1"];
    run.medc("keygen", "--local", n, "--base-port", await freePorts(2 * n), "-o", ".");
    run.medc("invite", "--count", 20, "--url", form);
    run.links = run
      .read("invitations.csv")
      .trim()
      .split("\n")
      .slice(1)
      .map((row) => row.split(",")[3]);
    run.description = JSON.parse(run.medc("form", ...run.named, "--describe"));
    return run;
  }

  /** `faults` says of some servers that they are "down", or names their strategy. */
  async serve(faults = {}, door = ["--invited", "invited.txt"]) {
    const starting = [...Array(this.n).keys()].filter(
      (id) => faults[id] !== "down" && !this.servers[id],
    );
    for (const id of starting) {
      const cheat = id in faults ? ["--corrupt", `${id}:${faults[id]}`] : [];
      this.servers[id] = this.start([
        "agent",
        ...this.named,
        "--key",
        `agent-${id}.key`,
        "--wait",
        "0",
        "--spill",
        ".",
        ...door,
        ...cheat,
      ]);
    }
    const answers = (id) =>
      fetch(`${this.description.servers[id].url}/v1/run`).then(
        (response) => response.text(),
        () => false,
      );
    for (const id of starting) await eventually(() => answers(id), `server ${id}`);
    return this;
  }

  /** Submits these records with the C++ client, under the last invitations. */
  submitOthers(records) {
    this.write("others.json", JSON.stringify(records));
    this.write("others.csv", this.links.slice(-records.length).join("\n"));
    this.medc("submit", ...this.named, "--clients", "others.json", "--invitations", "others.csv");
  }

  deadline() {
    for (const server of this.servers) server?.stdin.write('{"event": "Deadline"}\n');
  }
}
