#!/usr/bin/env python3
"""Measures five servers that sum one number from each of many clients, over HTTP on loopback.

Prints Markdown tables, and checks every sum.
"""

import argparse
import http.client
import json
import os
import random
import sqlite3
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

from processes import quietly
from tables import heading, row
from workloads import ROOT

SERVERS = 5
BASE_PORT = 17500
SOURCE = ROOT / "bench" / "workloads" / "total.med"
MIB = 1 << 20


@dataclass(frozen=True)
class Count:
    seconds: float
    processor: float  # Of all servers together.
    floor: float  # The same, if they did nothing but check signatures and open boxes.
    peak_bytes: int
    store_bytes: int


class Survey:
    """The keys, invitations and numbers of so many clients."""

    def __init__(self, build: Path, folder: Path, clients: int) -> None:
        self.medc = build / "bin" / "medc"
        self.door = build / "bin" / "bench_door"
        self.folder = folder
        self.clients = clients
        self.program: list[str | Path] = [SOURCE, f"-Dclients={clients}"]
        self.run: list[str | Path] = [*self.program, "--roster", "roster.toml", "--run-name", "sum"]
        dice = random.Random(clients)
        self.numbers = [dice.getrandbits(32) for _ in range(clients)]
        (folder / "numbers.csv").write_text("x\n" + "".join(f"{x}\n" for x in self.numbers))
        quietly([self.medc, "keygen", "--local", str(SERVERS), "--base-port", str(BASE_PORT)],
                folder)
        quietly([self.medc, "invite", "--count", str(clients), "-o", "."], folder)

    def submit_in_batches(self) -> None:
        quietly([self.medc, "submit", *self.run, "--clients", "numbers.csv", "--invitations",
                 "invitations.csv"], self.folder)

    def submit_one_by_one(self, store: str) -> None:
        """Posts the envelopes that an earlier count has stored, each in a request of its own."""
        with closing(sqlite3.connect(next((self.folder / store).glob("agent-0-*.store")))) as kept:
            envelopes = [each for each, in kept.execute("SELECT envelope FROM envelopes")]
        callers = 32

        def call(caller: int) -> None:
            lines = [self._connect(server) for server in range(SERVERS)]
            for envelope in envelopes[caller::callers]:
                for line in lines:
                    line.request("POST", "/v1/envelopes", envelope)
                for line in lines:
                    line.getresponse().read()

        with ThreadPoolExecutor(callers) as pool:
            list(pool.map(call, range(callers)))

    def count(self, store: str, submit: Callable[[], None]) -> Count:
        floors = [self._floor()]
        done = threading.Event()

        # The machine's speed changes with its load, so the floor is sampled all through the run.
        def sample() -> None:
            while not done.wait(2):
                floors.append(self._floor())

        with ExitStack() as stack:
            start = time.perf_counter()
            servers = [stack.enter_context(self._serve(agent, store)) for agent in range(SERVERS)]
            for server in servers:
                stack.callback(server.kill)
            threading.Thread(target=sample).start()
            stack.callback(done.set)
            submit()
            for server in servers:
                assert server.stdin
                server.stdin.write('{"event": "Deadline"}\n')
                server.stdin.flush()
            sums = {int(json.loads(server.stdout.readline())) for server in servers
                    if server.stdout}
            seconds = time.perf_counter() - start
            peak = max(self._peak_bytes(server.pid) for server in servers)
            usages = [os.wait4(server.pid, 0)[2] for server in servers]
        if sums != {sum(self.numbers)}:
            raise SystemExit(f"the servers gave {sums}, and not {sum(self.numbers)}")
        return Count(seconds, sum(usage.ru_utime + usage.ru_stime for usage in usages),
                     SERVERS * self.clients * statistics.mean(floors), peak,
                     max(file.stat().st_size for file in (self.folder / store).iterdir()))

    def play(self, *cheats: str) -> tuple[float, int]:
        """The seconds of `medc run`, which can play cheating clients, and how many it counted."""
        (self.folder / "events.jsonl").write_text("".join(
            f'{{"agent": {agent}, "event": "Deadline"}}\n' for agent in range(SERVERS)))
        start = time.perf_counter()
        report = json.loads(quietly(
            [self.medc, "run", *self.program, "--world", "net", "--json", "--clients",
             "numbers.csv", "--events", "events.jsonl", *cheats], self.folder))
        seconds = time.perf_counter() - start
        if any(fault["agent"] != SERVERS - 1 or not cheats for fault in report["faults"]):
            raise SystemExit(f"an honest server was blamed: {report['faults']}")
        cheaters = report.get("corrupt_clients", [None] * self.clients)
        if any(status != "counted" for status, cheat in zip(report["statuses"], cheaters)
               if cheat is None):
            raise SystemExit("an honest client was not counted")
        return seconds, report["clients"]["counted"]

    def envelope_bytes(self) -> int:
        with closing(sqlite3.connect(next(self.folder.glob("*/agent-0-*.store")))) as kept:
            return int(kept.execute("SELECT length(envelope) FROM envelopes").fetchone()[0])

    def _serve(self, agent: int, store: str) -> subprocess.Popen[str]:
        return subprocess.Popen(
            [self.medc, "agent", *self.run, "--key", f"agent-{agent}.key", "--invited",
             "invited.txt", "--store", store, "--spill", ".", "--serve-for", "2", "--quiet"],
            cwd=self.folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def _floor(self) -> float:
        return float(quietly([self.door]))

    @staticmethod
    def _peak_bytes(process: int) -> int:
        status = Path(f"/proc/{process}/status").read_text()
        return 1024 * int(status.split("VmHWM:")[1].split()[0])

    @staticmethod
    def _connect(server: int) -> http.client.HTTPConnection:
        line = http.client.HTTPConnection("127.0.0.1", BASE_PORT + SERVERS + server)
        for _ in range(100):
            try:
                line.connect()
                return line
            except ConnectionRefusedError:
                time.sleep(0.1)
        raise SystemExit(f"server {server} does not answer")


def report_count(survey: Survey, how: str, count: Count) -> None:
    each = 1e6 / survey.clients / SERVERS
    row(f"{survey.clients:,}", how, f"{count.seconds:.1f}", f"{count.processor * each:.0f}",
        f"{count.floor * each:.0f}", f"{count.processor / count.floor:.2f}",
        f"{count.peak_bytes / MIB:.0f}", f"{count.store_bytes / MIB:.0f}", survey.envelope_bytes())


def main() -> None:
    parts = ("growth", "singly", "cheats")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build",
                        help="a finished release build of medc")
    parser.add_argument("--clients", type=int, default=1_000_000, help="in the largest run")
    parser.add_argument("--only", choices=parts, action="append", help="default: all")
    flags = parser.parse_args()
    build, wanted = flags.build.resolve(), flags.only or parts
    with ExitStack() as stack:
        def survey_of(divisor: int) -> Survey:
            folder = stack.enter_context(tempfile.TemporaryDirectory(dir=build))
            return Survey(build, Path(folder), flags.clients // divisor)

        if wanted != ["cheats"]:
            heading("A sum", "Clients", "Requests", "Seconds", "µs a server and client", "Floor",
                    "Times the floor", "Peak MiB", "Store MiB", "Envelope bytes")
        for survey in map(survey_of, (10, 1) if "growth" in wanted else ()):
            report_count(survey, "batches", survey.count("first", survey.submit_in_batches))
        if "singly" in wanted:
            survey = survey_of(100)
            survey.count("first", survey.submit_in_batches)
            count = survey.count("again", lambda: survey.submit_one_by_one("first"))
            report_count(survey, "one each", count)
        if "cheats" in wanted:
            survey = survey_of(20)
            heading(f"{survey.clients:,} clients, of whom a tenth cheat", "Server 4", "Seconds",
                    "Times slower", "Counted")
            calm, counted = survey.play()
            row("nobody cheats", f"{calm:.1f}", "", counted)
            for strategy in ("garbage", "attest-falsely", "withhold-envelopes", "forge-answers"):
                seconds, counted = survey.play("--corrupt", f"{SERVERS - 1}:{strategy}",
                                               "--corrupt-clients", "0.1:mixed")
                row(f"`{strategy}`", f"{seconds:.1f}", f"{seconds / calm:.2f}", counted)


if __name__ == "__main__":
    main()
