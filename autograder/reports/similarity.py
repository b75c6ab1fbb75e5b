"""Pairs of students whose own code is unusually alike.

Each statement gets two fingerprints, one alone and one with the two statements before it, in
which names are numbered in order of use. A statement is evidence only if the handout lacks it and
few students have it. Since few hold any one fingerprint, each student meets a bounded number of
others, and the search is one sort.
"""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from autograder.reports.code import statements

MOST_PAIRS = 20
MOST_REMEMBERED = 1024  # students whose fingerprints a later search does not have to work out
_MOST_CHARACTERS = 30_000  # of one student's code
_CONTEXT = 3  # statements in the longer fingerprint
_TELLING = 8  # tokens; a shorter statement counts only in its context
_HEAVIEST = 50  # tokens; a pasted table of numbers is still one statement
_LOOP = 20  # tokens more for a loop: a formula has few forms, and an algorithm many
_ENOUGH = 45  # tokens of evidence, where they are half of what sets a student apart
_PLENTY = 160  # tokens of evidence, whatever else the two wrote


class _Fingerprints(NamedTuple):
    alone: int
    in_context: int
    weight: int
    block: int  # a function, or a run of statements outside any
    cell: int
    lines: range


@dataclass(frozen=True)
class Side:
    student: str
    cells: list[tuple[str, set[int]]]  # source, and the lines that match


@dataclass(frozen=True)
class Pair:
    sides: tuple[Side, Side]
    group: list[str]  # everyone linked to these two, themselves included


def _fingerprint(tokens: Iterable[str]) -> int:
    names: dict[str, int] = {}
    return hash(tuple([names.setdefault(t, len(names)) if t[0] == "$" else t for t in tokens]))


def _first_part(cells: list[str]) -> Iterator[str]:
    """Yield as much of a student's code as is searched."""
    room = _MOST_CHARACTERS
    for source in cells:
        yield source[: max(room, 0)]
        room -= len(source)


def _fingerprints(cells: Iterable[str], given: frozenset[int]) -> Iterator[_Fingerprints]:
    seen: set[int] = set()  # a function pasted twice counts once
    block = 0
    for cell, source in enumerate(cells):
        recent: list[list[str]] = []
        in_function = True
        for tokens, lines, indented in statements(source):
            if not indented:
                opens = tokens[0] in ("def", "class")
                if opens or in_function:
                    block, recent = block + 1, []
                in_function = opens
            alone = _fingerprint(tokens)
            if alone in given:
                continue
            recent = [*recent[1 - _CONTEXT :], tokens]
            in_context = _fingerprint([token for statement in recent for token in statement])
            if in_context not in seen:
                seen.add(in_context)
                alone = alone if len(tokens) >= _TELLING else in_context
                weight = min(len(tokens), _HEAVIEST) + _LOOP * (tokens[0] in ("for", "while"))
                yield _Fingerprints(alone, in_context, weight, block, cell, lines)


@lru_cache(maxsize=MOST_REMEMBERED)
def _columns(cells: tuple[str, ...], given: frozenset[int]) -> tuple["array[int]", ...]:
    """Return the keys, the weights and the blocks of one student's statements."""
    keys, weights, blocks = array("q"), array("B"), array("H")
    for found in _fingerprints(cells, given):
        keys.extend((found.alone, found.in_context))
        weights.append(found.weight)
        blocks.append(found.block)
    return keys, weights, blocks


class SimilaritySearch:
    """`add` each student in turn, then ask for the `pairs`."""

    def __init__(self, given_code: list[str]) -> None:
        self._given = frozenset(
            _fingerprint(statement.tokens) for cell in given_code for statement in statements(cell)
        )
        self._students: list[str] = []
        self._groups: list[str] = []
        self._group_work: set[tuple[str, int]] = set()
        self._starts = [0]  # of each student's statements, in the arrays below
        self._keys = array("q")  # two a statement
        self._weights = array("B")
        self._blocks = array("H")

    def add(self, student: str, own_code: list[str], group: str = "") -> None:
        """A group's work counts once, and its members are never a pair."""
        work = group, hash(tuple(own_code))
        if group and work in self._group_work:
            return
        self._group_work.add(work)
        keys, weights, blocks = _columns(tuple(_first_part(own_code)), self._given)
        self._keys += keys
        self._weights += weights
        self._blocks += blocks
        if weights:
            self._students.append(student)
            self._groups.append(group)
            self._starts.append(len(self._weights))

    def pairs(self, code_of: Callable[[str], list[str]]) -> tuple[list[Pair], int]:
        """Return the most alike pairs, and the count of the rest. A group of five gives four."""
        index = _Index(self._keys, self._starts)
        groups: dict[int, list[int]] = {}
        links = []
        for _, a, b in sorted(self._leads(index), key=lambda lead: -lead[0]):
            first, second = groups.setdefault(a, [a]), groups.setdefault(b, [b])
            if first is not second:
                links.append((a, b))
                smaller, larger = sorted((first, second), key=len)
                larger += smaller
                groups.update(dict.fromkeys(smaller, larger))
        shown = [
            Pair(
                (self._side(a, b, index, code_of), self._side(b, a, index, code_of)),
                [self._students[member] for member in sorted(groups[a])],
            )
            for a, b in links[:MOST_PAIRS]
        ]
        return shown, len(links) - len(shown)

    def _leads(self, index: "_Index") -> Iterator[tuple[int, int, int]]:
        # Any two right answers to a question have about a formula in common, so that much of each
        # function is free. The larger the class, the more it means that nobody else wrote it so.
        free = max(20, 40 - len(self._students) // 10)

        def beyond_free(blocks: Counter[int]) -> int:
            return sum(weight - free for weight in blocks.values() if weight > free)

        uncommon: list[int] = []
        for b in range(len(self._students)):
            shared: defaultdict[int, Counter[int]] = defaultdict(Counter)
            for row, holders in index.uncommon(b):
                for a in holders:
                    if a <= b:
                        shared[a][self._blocks[row]] += self._weights[row]
            uncommon.append(beyond_free(shared.pop(b, Counter())))
            for a, blocks in shared.items():
                if self._groups[a] and self._groups[a] == self._groups[b]:
                    continue
                evidence = beyond_free(blocks)
                if evidence >= max(_ENOUGH, min(uncommon[a] / 2, uncommon[b] / 2, _PLENTY)):
                    yield evidence, a, b

    def _side(
        self, own: int, other: int, index: "_Index", code_of: Callable[[str], list[str]]
    ) -> Side:
        student = self._students[own]
        cells = code_of(student)
        rows = {row for row, holders in index.uncommon(own) if other in holders}
        matching: defaultdict[int, set[int]] = defaultdict(set)
        for row, found in enumerate(
            _fingerprints(_first_part(cells), self._given), self._starts[own]
        ):
            if row in rows:
                matching[found.cell].update(found.lines)
        return Side(student, [(cells[cell], lines) for cell, lines in matching.items()])


class _Index:
    """Who holds each fingerprint."""

    def __init__(self, keys: "array[int]", starts: list[int]) -> None:
        students = len(starts) - 1
        # A ring of five must show, but not what most of a small class wrote.
        self._few = max(2, min(students * 2 // 3, max(5, students // 10), 10))
        # Nor a stock statement, even beside an unusual one.
        self._many = max(self._few, students // 4)
        self._starts = starts
        self._keys = np.asarray(keys, dtype=np.int64)
        owners = np.repeat(np.arange(students, dtype=np.int32), 2 * np.diff(starts))
        order = np.argsort(self._keys, kind="stable")
        ordered, owners = self._keys[order], owners[order]
        new = np.ones(len(order), dtype=bool)
        new[1:] = (ordered[1:] != ordered[:-1]) | (owners[1:] != owners[:-1])
        self._ordered, self._owners = ordered[new], owners[new]

    def uncommon(self, student: int) -> Iterator[tuple[int, set[int]]]:
        """Yield each statement of this student's that few students have, with those students."""
        first, end = self._starts[student : student + 2]
        keys = self._keys[2 * first : 2 * end]
        lows = self._ordered.searchsorted(keys, "left").reshape(-1, 2).tolist()
        highs = self._ordered.searchsorted(keys, "right").reshape(-1, 2).tolist()
        for row, (begins, ends) in enumerate(zip(lows, highs, strict=True), first):
            if ends[0] - begins[0] > self._many:
                continue
            holders = {
                owner
                for low, high in zip(begins, ends, strict=True)
                if high - low <= self._few
                for owner in self._owners[low:high].tolist()
            }
            if holders:
                yield row, holders
