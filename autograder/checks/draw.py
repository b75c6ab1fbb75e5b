"""Seeded inputs that are the same on every machine."""

import math
import random
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


class Draw:
    """The source of one case's inputs.

    `index` counts a group's cases from 0, so that a group can take its regimes in turn. Public
    draws have four digits, to be easy to read. Hidden ones have eight, so that one cannot turn up
    in a handout by chance.
    """

    def __init__(self, stream: str, index: int = 0, *, public: bool = True) -> None:
        self.index = index
        self.drawn: list[float] = []
        self._digits = 4 if public else 8
        # Of a generator's methods, only `random` is promised not to change between Pythons.
        self._random = random.Random(f"{stream}/{index}/{public}").random

    def round(self, value: float) -> float:
        """Round an input that was worked out from others, as the drawn ones are."""
        return float(f"{value:.{self._digits}g}")

    def _keep(self, value: float) -> float:
        self.drawn.append(self.round(value))
        return self.drawn[-1]

    def uniform(self, low: float, high: float) -> float:
        return self._keep(low + (high - low) * self._random())

    def log(self, low: float, high: float) -> float:
        """Draw a number whose logarithm is uniform. Use it for a range of a decade or more."""
        return self._keep(low * math.exp(math.log(high / low) * self._random()))

    def integer(self, low: int, high: int) -> int:
        """Draw a whole number from `low` to `high`, both included."""
        return low + int((high - low + 1) * self._random())

    def choice(self, options: Sequence[T]) -> T:
        return options[self.integer(0, len(options) - 1)]

    def cycle(self, *options: T) -> T:
        """Take each option in turn, so that no seed leaves one out."""
        return options[self.index % len(options)]
