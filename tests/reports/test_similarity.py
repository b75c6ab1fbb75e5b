import random
import re

import pytest

from autograder.reports.similarity import MOST_PAIRS, SimilaritySearch
from tests.reports.synthetic import BISECTION, GIVEN, disguised, honest_code, invented_function


def leads(code, given=GIVEN):
    search = SimilaritySearch(given)
    for student, cells in code.items():
        search.add(student, cells)
    return search.pairs(code.__getitem__)


def honest_class(size, seed=0):
    rng = random.Random(seed)
    return {f"s{i:04}": honest_code(rng) for i in range(size)}


@pytest.mark.parametrize("size", [2, 3, 4, 6, 10, 30, 300])
def test_independent_short_answers_are_no_lead(size):
    for seed in range(10 if size < 100 else 1):
        assert leads(honest_class(size, seed)) == ([], 0)


@pytest.mark.parametrize("size", [2, 3, 40])
def test_nor_are_they_when_everyone_writes_the_very_same(size):
    cells = honest_code(random.Random(1))
    assert leads({str(i): cells for i in range(size)}) == ([], 0)


@pytest.mark.parametrize(("size", "ring"), [(2, 2), (5, 3), (8, 5), (30, 2), (30, 5), (400, 4)])
def test_a_disguised_ring_shows_and_nobody_else(size, ring):
    code = honest_class(size)
    copiers = sorted(random.Random(size).sample(sorted(code), ring))
    for i, student in enumerate(copiers):
        code[student][0] = disguised(BISECTION, i)
    pairs, more = leads(code)
    assert (len(pairs), more) == (ring - 1, 0)
    assert all(pair.group == copiers for pair in pairs)
    assert {side.student for pair in pairs for side in pair.sides} == set(copiers)


def test_the_matching_lines_are_marked_and_not_the_given_ones_or_comments():
    code = honest_class(20)
    code["s0003"][0], code["s0011"][0] = BISECTION, disguised(BISECTION, 1)
    (pair,), _ = leads(code)
    source, lines = pair.sides[1].cells[0]
    marked = [line for number, line in enumerate(source.split("\n"), 1) if number in lines]
    assert any("while" in line for line in marked)
    assert not any(re.match(r'\s*(#|"""|def circular_radius)', line) for line in marked)


def test_a_copy_survives_inserted_lines_and_another_maths_module():
    code = honest_class(20)
    padded = BISECTION.replace("    while", "    print('here')\n    while")
    code["s0003"][0], code["s0011"][0] = BISECTION, padded.replace("np.", "math.")
    assert [pair.group for pair in leads(code)[0]] == [["s0003", "s0011"]]


def test_code_from_the_handout_is_set_aside():
    code = honest_class(20)
    code["s0003"][0], code["s0011"][0] = BISECTION, disguised(BISECTION, 1)
    assert leads(code, [*GIVEN, BISECTION]) == ([], 0)


def test_long_code_that_most_of_the_class_has_is_set_aside():
    code = honest_class(12)
    for student in list(code)[:9]:
        code[student][0] = BISECTION
    assert leads(code) == ([], 0)


def test_the_same_slip_in_code_that_everyone_has_is_no_lead():
    usual = invented_function(random.Random(3))
    code = {str(i): [usual] for i in range(20)}
    lines = usual.split("\n")
    lines[3] += " * 2"
    lines[7] += " * 2"
    code["3"] = code["8"] = ["\n".join(lines)]
    assert leads(code) == ([], 0)


def test_long_independent_code_is_no_lead_and_the_pairs_shown_are_capped():
    rng = random.Random(2)
    code = {f"s{i}": [invented_function(rng)] for i in range(100)}
    assert leads(code) == ([], 0)
    code |= {f"copy{i}": code[f"s{i}"] for i in range(MOST_PAIRS + 3)}
    pairs, more = leads(code)
    assert (len(pairs), more) == (MOST_PAIRS, 3)


def test_no_code_and_broken_code_are_read():
    broken = [
        '"""' + "\\" * 9,
        "((((\n)",
        "%%time\n!ls\n1__2 ٣.٤ 1e999 . .x",
        "\0\ud800",
        "x" * 10**6,
    ]
    assert leads({}) == leads({"a": [], "b": broken, "c": [""]}) == ([], 0)
