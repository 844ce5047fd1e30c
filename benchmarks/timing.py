"""Timing, and the line that each benchmark prints."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """One measurement. A target is always on a ratio of two times from the same run."""

    name: str
    value: float
    unit: str = "times"
    detail: str = ""
    at_most: float | None = None
    at_least: float | None = None

    @property
    def is_missed(self) -> bool:
        too_high = self.at_most is not None and self.value > self.at_most
        return too_high or (self.at_least is not None and self.value < self.at_least)

    def __str__(self) -> str:
        bounds = {"at most": self.at_most, "at least": self.at_least}
        targets = [f"{words} {bound:,g}" for words, bound in bounds.items() if bound is not None]
        verdict = f"  [{targets[0]}: {'MISSED' if self.is_missed else 'met'}]" if targets else ""
        value = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        return f"{self.name}: {value} {self.unit}{verdict}" + (f"\n    {self.detail}" if self.detail else "")


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few runs, since other load on the machine only ever adds time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def best_over_best(name: str, turns: Sequence[tuple[float, float]], at_most: float) -> Figure:
    """Of two kinds of work that have taken turns, so that both met the same changes in the machine's speed."""
    ours, other = map(min, zip(*turns, strict=True))
    every_turn = ", ".join(f"{first:.2f}/{second:.2f}" for first, second in turns)
    return Figure(name, ours / other, detail=f"{ours:.2f} s against {other:.2f} s, from {every_turn}", at_most=at_most)
