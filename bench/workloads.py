"""The workloads: their inputs, and their results by plain arithmetic."""

import random
from collections import Counter
from collections.abc import Sequence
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
    peer_inputs: Sequence[Sequence[float]]
    peer_result: int
    defines: dict[str, int] = field(default_factory=dict)

    def input_of(self, agent: int) -> dict[str, object]:
        return self.inputs[min(agent, len(self.inputs) - 1)]


def _workload(name: str, inputs: list[dict[str, object]], peer_inputs: Sequence[Sequence[float]],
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


def _table(seed: int, length: int, distinct_keys: int) -> tuple[list[int], list[int]]:
    generator = random.Random(seed)
    step = 2**32 // distinct_keys
    return ([step * generator.randrange(distinct_keys) for _ in range(length)],
            [generator.randrange(2**16) for _ in range(length)])


def _tables(*tables: tuple[list[int], list[int]]) -> list[dict[str, object]]:
    """The inputs of the agents who have these tables, and then zeros for the others."""
    zeros = [0] * len(tables[0][0])
    return [{"keys": keys, "values": values} for keys, values in (*tables, (zeros, zeros))]


def rows(length: int = 10_000) -> Workload:
    keys, values = _table(4, length, 2**32)
    order = sorted(range(length), key=keys.__getitem__)
    result = sum(place * values[row] for place, row in enumerate(order))
    return _workload("rows", _tables((keys, values)), [keys + values], result, LEN=length)


def join(length: int = 100_000) -> Workload:
    left, right = _table(5, length, length), _table(6, length, length)
    first = dict(reversed(list(zip(*left))))
    result = sum(first.get(key, 0) for key in right[0])
    return _workload("join", _tables(left, right), [], result, LEN=length)


def groups(length: int = 100_000) -> Workload:
    keys, values = _table(7, length, length // 10)
    totals: Counter[int] = Counter()
    for key, value in zip(keys, values):
        totals[key] += value
    result = sum(place * totals[key] for place, key in enumerate(sorted(totals)))
    return _workload("groups", _tables((keys, values)), [], result, LEN=length)


def _truncated(numerator: int, divisor: int) -> int:
    return numerator // divisor if numerator >= 0 else -(-numerator // divisor)


def regress() -> Workload:
    """Numbers are counted in units of 2^-16, so that this is as exact as the program."""
    count, features, steps, one = 1024, 10, 20, 1 << 16
    generator = random.Random(8)
    table = [[256 * generator.randint(-256, 256) for _ in range(features)] for _ in range(count)]
    labels = [sum(row[::2]) - sum(row[1::2]) > generator.gauss(0, one) for row in table]

    def times(matrix: Sequence[Sequence[int]], vector: Sequence[int]) -> list[int]:
        return [_truncated(sum(a * b for a, b in zip(row, vector)), one) for row in matrix]

    weights = [0] * features
    for _ in range(steps):
        errors = [min(max(line + one // 2, 0), one) - one * label
                  for line, label in zip(times(table, weights), labels)]
        weights = [weight - _truncated(slope, count)
                   for weight, slope in zip(weights, times(list(zip(*table)), errors))]
    result = sum((line > 0) == label for line, label in zip(times(table, weights), labels))
    values = [[value / one for value in row] for row in table]
    return _workload("regress", [{"rows": values, "labels": labels}],
                     [[*(value for row in values for value in row), *map(int, labels)]], result)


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
