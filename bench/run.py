#!/usr/bin/env python3
"""Measures medc's generated agents over TLS on loopback, and checks every result.

Prints Markdown tables. Each time is the median of runs that alternate with what it is compared to.
"""

import argparse
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import workloads
from agents import LATENCY_MS, Agents, Measurement
from floor import measure_floor
from model import fit_growth
from peer import MALICIOUS, SEMI_HONEST, Peer
from processes import quietly
from tables import alternate, heading, row

SUITES = ("perfect", "computational")
MIB = 1 << 20


def figures(run: Measurement) -> list[str]:
    return [f"{run.seconds:.3f}", f"{run.bytes_per_agent / 1e6:.2f}", f"{run.rounds:.0f}",
            f"{run.peak_bytes / MIB:.0f}"]


FIGURES = ("Seconds", "MB sent per agent", "Rounds", "Peak MiB")


class Benchmark:
    def __init__(self, build: Path, peer: Path | None, runs: int) -> None:
        self.work = build.resolve() / "benchmark"
        self.peer = peer.resolve() if peer else None
        self.runs = runs
        quietly(["cmake", "--install", build, "--prefix", self.work / "prefix"])

    def alternate(self, contestants: Sequence[Callable[[], Measurement]]) -> list[Measurement]:
        return [Measurement(*medians) for medians in alternate(contestants, self.runs)]

    def speed(self) -> None:
        floor = measure_floor(self.work)
        print(f"\nThe floor: {floor.per_byte * 1e9:.2f} ns a byte and "
              f"{floor.per_message * 1e6:.1f} µs a small message.")
        heading("Speed", "Workload", "n, t", "Suite", *FIGURES, "Times the floor",
                "Faster than malicious MP-SPDZ", "Faster than semi-honest")
        wide = workloads.wide()
        cases = [(workload, 5, 1) for workload in (*workloads.large(), workloads.vickrey())]
        for workload, n, t in (*cases, (wide, 9, 2), (wide, 4, 1)):
            suites = SUITES if n > 4 * t else ("computational",)
            ours = [Agents(self.work, workload, suite, n, t).run for suite in suites]
            settings = [table[workload.name] for table in (MALICIOUS, SEMI_HONEST)
                        if workload.name in table]
            theirs = [Peer(self.peer, self.work, workload, setting, n, t).run
                      for setting in settings if self.peer]
            results = self.alternate([*ours, *theirs])
            for suite, run in zip(suites, results):
                ratios = [f"{other.seconds / run.seconds:.1f} ({other.seconds:.2f} s)"
                          for other in results[len(ours):]]
                row(workload.name, f"{n}, {t}", suite, *figures(run),
                    f"{run.seconds / floor.seconds(run, n):.1f}", *(ratios + ["", ""])[:2])

    def tables(self) -> None:
        heading("Tables", "Workload", "n", "Suite", *FIGURES, "Seconds with a cheater",
                "Faster than malicious MP-SPDZ")
        for workload in (workloads.rows(), workloads.regress()):
            peer = [Peer(self.peer, self.work, workload, MALICIOUS[workload.name], 5, 1).run()
                    ] if self.peer else []
            for n, suite in ((5, "perfect"), (5, "computational"), (5, "statistical"),
                             (4, "computational"), (4, "statistical")):
                agents = Agents(self.work, workload, suite, n, 1)
                cheats = ["--corrupt", f"{n - 1}:garbage"]
                run, cheated = self.alternate([agents.run, lambda: agents.run(last=cheats)])
                ratios = [f"{other.seconds / run.seconds:.0f} ({other.seconds:.1f} s)"
                          for other in peer if n == 5]
                row(workload.name, str(n), suite, *figures(run), f"{cheated.seconds:.2f}",
                    "".join(ratios))

    def lengths(self) -> None:
        heading("Long tables under `computational`", "Workload", "Rows", "Seconds",
                "MB sent per agent", "Peak MiB")
        cases = [*map(workloads.rows, (10_000, 100_000, 1_000_000)), workloads.join(),
                 workloads.groups()]
        runs = self.alternate([Agents(self.work, case, "computational", 5, 1, False).run
                               for case in cases])
        for case, run in zip(cases, runs):
            row(case.name, f"{case.defines['LEN']:,}", f"{run.seconds:.2f}",
                f"{run.bytes_per_agent / 1e6:.0f}", f"{run.peak_bytes / MIB:.0f}")

    def faults(self) -> None:
        heading("One faulty agent of five", "Workload", "Suite", "Times slower with garbage",
                "Times slower if killed halfway")
        for workload in workloads.large():
            for suite in SUITES:
                agents = Agents(self.work, workload, suite, 5, 1)
                halfway = agents.run().seconds / 2
                # Only `medc agent` can cheat, and the others wait while it compiles the protocol.
                calm, killed, honest, cheating = self.alternate([
                    agents.run, lambda: agents.run(kill_after=halfway), lambda: agents.run(last=[]),
                    lambda: agents.run(last=["--corrupt", "4:garbage"])])
                row(workload.name, suite, f"{cheating.seconds / honest.seconds:.2f}",
                    f"{killed.seconds / calm.seconds:.2f}")

    def layers(self) -> None:
        heading("`wide` with ten times the layers", "Suite", "Times the time", "Times the memory")
        sizes = [workloads.wide(10), workloads.wide(100)]
        for suite in SUITES:
            short, long = self.alternate([Agents(self.work, size, suite, 5, 1).run
                                          for size in sizes])
            row(suite, f"{long.seconds / short.seconds:.1f}",
                f"{long.peak_bytes / short.peak_bytes:.2f}")

    def bursts(self) -> None:
        heading("Ten times the messages", "Workload", "Seconds", "Peak MiB", "Times the time",
                "Times the memory", "Times the time, simulated")
        for name, sizes in (
                ("30 and 300 messages of 9 kB", [workloads.burst(k, 2300) for k in (30, 300)]),
                ("1,000 and 10,000 of 4 bytes", [workloads.burst(k, 1) for k in (1000, 10_000)]),
                ("1,000 and 10,000 guarded sends", [workloads.guarded(k) for k in (1000, 10_000)])):
            both = [Agents(self.work, size, "perfect", 5, 1) for size in sizes]
            short, long = self.alternate([agents.run for agents in both])
            quick, slow = self.alternate([agents.time_simulator for agents in both])
            row(name, f"{long.seconds:.2f}", f"{long.peak_bytes / MIB:.0f}",
                f"{long.seconds / short.seconds:.1f}", f"{long.peak_bytes / short.peak_bytes:.2f}",
                f"{slow.seconds / quick.seconds:.1f}")

    def statistical(self) -> None:
        heading("Four agents against one", "Workload", "Suite", *FIGURES)
        for workload in (workloads.vickrey(4), workloads.wide(2)):
            for suite in ("statistical", "computational"):
                run, = self.alternate([Agents(self.work, workload, suite, 4, 1).run])
                layers = ", two layers" if workload.defines else ""
                row(workload.name + layers, suite, *figures(run))

    def growth(self) -> None:
        heading("`wide` with two layers, as n grows", "Suite", "n, t", *FIGURES)
        # The last layer folds into the final sum of products, so one alone would send nothing.
        workload = workloads.wide(2)
        for suite in SUITES:
            measured = {}
            for t in range(1, 5):
                n = 4 * t + 1
                measured[n], = self.alternate([Agents(self.work, workload, suite, n, t).run])
                row(suite, f"{n}, {t}", *figures(measured[n]))
            # The computational suite refuses these sizes: it would need C(n, t) keys.
            for n in (33, 101) if suite == "perfect" else ():
                projected = fit_growth(measured)(n)
                row(f"{suite}, projected", f"{n}, {n // 4}", f"{projected.seconds:.0f}",
                    f"{projected.bytes_per_agent / 1e6:.0f}", "", "")

    def latency(self) -> None:
        heading(f"Simulated, at {LATENCY_MS} ms between agents", "Workload", "Suite", "Seconds",
                "Rounds")
        for workload in (workloads.vickrey(), *workloads.large()):
            for suite in SUITES:
                run = Agents(self.work, workload, suite, 5, 1).simulated
                row(workload.name, suite, f"{run.seconds:.2f}", f"{run.rounds:.0f}")


def main() -> None:
    parts = ("speed", "tables", "lengths", "faults", "layers", "bursts", "statistical", "growth",
             "latency")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=workloads.ROOT / "build",
                        help="a finished release build of medc")
    parser.add_argument("--peer", type=Path, help="a folder in which MP-SPDZ has been built")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--only", choices=parts, action="append", help="default: all")
    parser.add_argument("--confined", action="store_true", help=argparse.SUPPRESS)
    flags = parser.parse_args()
    if flags.confined:
        quietly(["ip", "link", "set", "lo", "up"])
    elif flags.peer:
        # MP-SPDZ listens on every interface, so it gets a network that has only loopback.
        os.execvp("unshare", ["unshare", "-rn", sys.executable, *sys.argv, "--confined"])
    benchmark = Benchmark(flags.build, flags.peer, flags.runs)
    for part in flags.only or parts:
        getattr(benchmark, part)()


if __name__ == "__main__":
    main()
