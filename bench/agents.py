"""Builds a workload's generated agents against the installed package, and runs them over TLS."""

import json
import time
import uuid
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from processes import Command, quietly, run_together
from workloads import Workload

BASE_PORT = 17400
LATENCY_MS = 50


@dataclass(frozen=True)
class Measurement:
    seconds: float
    bytes_per_agent: float = 0
    rounds: float = 0
    peak_bytes: float = 0


class Agents:
    def __init__(self, work: Path, workload: Workload, security: str, n: int, t: int,
                 counts_rounds: bool = True) -> None:
        """Rounds are counted in the simulator, which holds all agents' shares at once."""
        self.workload = workload
        self.counts_rounds = counts_rounds
        self.n = n
        self.medc = work / "prefix" / "bin" / "medc"
        defines = {"n": n, "t": t, **workload.defines}
        self.source: list[str | Path] = [workload.source, "--security", security]
        self.source += [f"-D{name}={value}" for name, value in defines.items()]
        self.folder = work / "-".join([workload.name, security, *map(str, defines.values())])

        quietly([self.medc, "compile", *self.source, "-o", self.folder])
        quietly(["cmake", "-S", self.folder, "-B", self.folder / "build", "-G", "Ninja",
                 "-DCMAKE_BUILD_TYPE=Release", f"-DCMAKE_PREFIX_PATH={work / 'prefix'}"])
        quietly(["cmake", "--build", self.folder / "build"])
        if not (self.folder / "keys").exists():
            quietly([self.medc, "keygen", "--local", str(n), "--base-port", str(BASE_PORT),
                     "-o", self.folder / "keys"])
        inputs = [workload.input_of(agent) for agent in range(n)]
        (self.folder / "inputs.json").write_text(json.dumps(inputs))
        for agent in range(n):
            (self.folder / f"input-{agent}.json").write_text(json.dumps(inputs[agent]))

    def run(self, last: list[str] | None = None, kill_after: float | None = None) -> Measurement:
        """With `last` the last agent is `medc agent` with those flags; `kill_after` kills it."""
        faulty = last is not None or kill_after is not None
        name = uuid.uuid4().hex
        commands: list[Command] = [
            [self.folder / "build" / f"{self.workload.name}_agent", *self._flags(agent, name),
             *(["--linger", "0"] if kill_after is not None else [])]
            for agent in range(self.n)]
        if last is not None:
            commands[-1] = [self.medc, "agent", *self.source, *self._flags(self.n - 1, name), *last]
        honest = self.n - 1 if faulty else self.n
        seconds, outputs = run_together(commands, self.folder, honest, kill_after)
        self._check([json.loads(output) for output in outputs])
        reports = [json.loads((self.folder / f"report-{agent}.json").read_text())
                   for agent in range(honest)]
        rounds = self.simulated.rounds if self.counts_rounds else 0
        return Measurement(seconds, sum(report["bytes"] for report in reports) / honest,
                           rounds, max(report["peak_memory"] for report in reports))

    @cached_property
    def simulated(self) -> Measurement:
        """A run in which every message takes `LATENCY_MS`, and work no time.

        Its rounds stand for those over TLS, where the count takes in messages that nobody awaited.
        """
        return self._simulate()

    def time_simulator(self) -> Measurement:
        """The real time of `medc run`, compilation included."""
        start = time.perf_counter()
        self._simulate()
        return Measurement(time.perf_counter() - start)

    def _simulate(self) -> Measurement:
        report = json.loads(quietly([self.medc, "run", *self.source, "--json", "--inputs",
                                     self.folder / "inputs.json", "--latency", str(LATENCY_MS)]))
        self._check(report["outputs"])
        return Measurement(report["seconds"], sum(report["bytes"]) / self.n, report["rounds"])

    def _flags(self, agent: int, name: str) -> list[str]:
        return ["--roster", "keys/roster.toml", "--key", f"keys/agent-{agent}.key",
                "--run-name", name, "--input", f"input-{agent}.json",
                "--report", f"report-{agent}.json", "--spill", "."]

    def _check(self, outputs: list[int | str | dict[str, int]]) -> None:
        values = {int(each["price"] if isinstance(each, dict) else each) for each in outputs}
        if values != self.workload.results:
            raise SystemExit(f"{self.folder.name} gave {values}, and not {self.workload.results}")
