"""The workloads: their inputs, and their results by plain arithmetic."""

import random
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PRIME = 2**61 - 1


@dataclass(frozen=True)
class Workload:
    name: str
    source: Path
    inputs: list[dict[str, object]]
    """Agents past the end use the last."""
    results: set[int]
    """The distinct outputs of the honest agents."""
    peer_inputs: list[list[int]]
    peer_result: int
    defines: dict[str, int] = field(default_factory=dict)

    def input_of(self, agent: int) -> dict[str, object]:
        return self.inputs[min(agent, len(self.inputs) - 1)]


def _workload(name: str, inputs: list[dict[str, object]], peer_inputs: list[list[int]],
              result: int, **defines: int) -> Workload:
    source = ROOT / "bench" / "workloads" / f"{name}.med"
    return Workload(name, source, inputs, {result}, peer_inputs, result, defines)


def _integers(seed: int, count: int) -> list[int]:
    # Differences must fit the 32 bits that the peer compares.
    generator = random.Random(seed)
    return [generator.randrange(-2**30, 2**30) for _ in range(count)]


def wide(layers: int = 10) -> Workload:
    a, b, lanes = 123456789, 987654321, range(100_000)
    x = [a * k + b for k in lanes]
    y = [b * k + a for k in lanes]
    for _ in range(layers):
        x, y = [(u * v + 1) % PRIME for u, v in zip(x, y)], x
    result = sum(u + v * v for u, v in zip(x, y)) % PRIME
    return _workload("wide", [{"a": a, "b": b}], [[a, b]], result, LAYERS=layers)


def deep() -> Workload:
    a, b = 123456789, 987654321
    x = a
    for _ in range(1000):
        x = (x * x + b) % PRIME
    return _workload("deep", [{"a": a, "b": b}], [[a, b]], x)


def compare() -> Workload:
    left, right = _integers(1, 10_000), _integers(2, 10_000)
    result = sum(u < v for u, v in zip(left, right))
    return _workload("compare", [{"values": left}, {"values": right}], [left, right], result)


def middle() -> Workload:
    values = _integers(3, 256)
    return _workload("middle", [{"values": values}], [values], sorted(values)[128])


def burst(messages: int, width: int) -> Workload:
    return _workload("burst", [{"value": 7}], [], 14 * messages, N=messages, WIDTH=width)


def guarded(sends: int) -> Workload:
    return _workload("guarded", [{"value": 7}], [], sum(7 for k in range(sends) if 7 > k % 9),
                     K=sends)


def large() -> list[Workload]:
    return [wide(), deep(), compare(), middle()]


def vickrey(n: int = 5) -> Workload:
    """An output counts as its price, which is 0 for those who lose."""
    bids = [120, 450, 300, 80, 410][:n]
    price = sorted(bids)[-2]
    inputs: list[dict[str, object]] = [{"value": bid} for bid in bids]
    return Workload("vickrey", ROOT / "examples" / "vickrey.med", inputs, {0, price},
                    [[bid] for bid in bids], price)
