"""Runs a workload on an MP-SPDZ that is already built."""

import re
import sys
from pathlib import Path

from agents import Measurement
from processes import quietly, run_together
from workloads import PRIME, ROOT, Workload

IN_OUR_FIELD = ["-P", str(PRIME)]

# The faster of its two malicious Shamir protocols, with the better batch size.
MALICIOUS = {
    "wide": ["sy-shamir", *IN_OUR_FIELD],
    "deep": ["malicious-shamir", *IN_OUR_FIELD, "-b", "1000"],
    "compare": ["malicious-shamir", "-b", "100000"],
    "middle": ["malicious-shamir"],
    "vickrey": ["malicious-shamir", "-b", "1000"],
    "rows": ["sy-shamir"],
    "regress": ["malicious-shamir", "-b", "100000"],
}
# It truncates at random, so a few of the regression's rows may get the other label.
TOLERANCE = {"regress": 3}
SEMI_HONEST = {
    "wide": ["shamir", *IN_OUR_FIELD],
    "deep": ["shamir", *IN_OUR_FIELD],
    "compare": ["shamir"],
    "middle": ["shamir"],
}


class Peer:
    def __init__(self, home: Path, work: Path, workload: Workload, setting: list[str], n: int,
                 t: int) -> None:
        self.workload = workload
        self.folder = work / f"peer-{workload.name}-{n}"
        data = self.folder / "Player-Data"
        data.mkdir(parents=True, exist_ok=True)
        if not (data / "P0.pem").exists():
            quietly([home / "Scripts" / "setup-ssl.sh", str(n)], self.folder)
        source = ROOT / "bench" / "workloads" / f"{workload.name}.mpc"
        (self.folder / "Programs").mkdir(exist_ok=True)
        bits = "33" if workload.name == "rows" else "32"
        quietly([sys.executable, home / "compile.py", "-F", bits, source], self.folder)
        for party, values in enumerate(workload.peer_inputs):
            (data / f"Input-P{party}-0").write_text(" ".join(map(str, values)))
        self.commands: list[list[str | Path]] = [
            ["env", f"LD_LIBRARY_PATH={home}", home / f"{setting[0]}-party.x", *setting[1:],
             "-N", str(n), "-T", str(t), "-p", str(party), workload.name] for party in range(n)]

    def run(self) -> Measurement:
        seconds, outputs = run_together(self.commands, self.folder, len(self.commands))
        printed = re.search(r"RESULT (-?\d+)", outputs[0])
        slack = TOLERANCE.get(self.workload.name, 0)
        if not printed or (int(printed[1]) - self.workload.peer_result + slack) % PRIME > 2 * slack:
            raise SystemExit(f"MP-SPDZ gave a wrong result for {self.workload.name}: {outputs[0]}")
        return Measurement(seconds)
