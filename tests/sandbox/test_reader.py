"""Any bytes from a worker give a message or a refusal."""

import contextlib
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from autograder.sandbox.replies import OpaqueValue
from autograder.sandbox.trusted.reader import BadMessage, read
from autograder.sandbox.values import Flattener

WORDS = """begun call ended cell missing callable value list tuple dict complex masked array opaque
    error budget <f8 |b1 |O AAAAAAAAAAA= AQ=="""
SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5)
NEAR_MISSES = st.recursive(
    SCALARS | st.sampled_from(WORDS.split()), lambda inner: st.lists(inner, max_size=5)
)
NUMERIC = arrays.arrays(
    st.sampled_from(["?", "i1", "u8", "f4", "f8", "c16"]),
    arrays.array_shapes(min_dims=0, min_side=0),
)
PLAIN = st.recursive(
    SCALARS | st.complex_numbers() | NUMERIC,
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.tuples(inner, inner)
        | st.dictionaries(st.text(max_size=2) | st.integers(), inner, max_size=3)
    ),
    max_leaves=8,
)


def reply(flat):
    return json.dumps(["call", flat, None, False, []]).encode()


def read_or_refuse(body):
    with contextlib.suppress(BadMessage):
        repr(read(body)).encode("utf-8")


@given(PLAIN)
def test_plain_data_arrives_as_it_left(original):
    assert repr(read(reply(Flattener(10**6).flatten(original))).value) == repr(original)


@given(st.binary())
def test_any_bytes(body):
    read_or_refuse(body)


@settings(max_examples=200)
@given(st.sampled_from(WORDS.split()), st.lists(NEAR_MISSES, max_size=4))
def test_any_json_that_looks_like_a_message_or_a_value(tag, rest):
    read_or_refuse(json.dumps([tag, *rest]).encode())
    read_or_refuse(reply([tag, *rest]))


@settings(max_examples=200)
@given(PLAIN, st.data())
def test_a_true_reply_with_a_piece_changed(original, data):
    body = reply(Flattener(10**6).flatten(original))
    start = data.draw(st.integers(0, len(body)))
    patch = data.draw(st.text('[]",-09e.', max_size=3)).encode()
    read_or_refuse(body[:start] + patch + body[start + data.draw(st.integers(0, 3)) :])


@pytest.mark.parametrize(
    "body",
    [
        b"[" * 100_000,
        b"[" + b"[]," * 2_000_000 + b"0]",
        reply(0).replace(b"0", b"9" * 100_000),
        reply(["array", "|O", [1], "AAAAAAAAAAA="]),
        reply(["array", "<f8", [2**30, 2**30], ""]),
        reply(["array", "<f8", [-1], "AAAAAAAAAAA="]),
        b'["call", null, ["budget", "", "", []], false, []]',
        b'["cell", ["PHN2Zz4="], []]',
    ],
    ids=range(8),
)
def test_traps_are_refused(body):
    with pytest.raises(BadMessage):
        read(body)


def test_what_would_stall_the_judge_is_defused():
    colliding = [["tuple", [n * (2**61 - 1), 0]] for n in range(5000)]
    assert read(reply(["dict", colliding])).value == OpaqueValue("dict")
    assert np.shape(read(reply(["array", "<f8", [2**30, 0], ""])).value) == (0,)


@pytest.mark.parametrize(
    "forgery",
    [
        "b'\\xff' * 8",
        "frame(b'[\"ended\",null,[],false]') * 3",
        "frame(b'[\"begun\",1,1]')",
        "frame(b'[\"missing\",[]]')",
        "frame(b'cos\\nsystem\\n.')",
    ],
)
def test_a_forged_message_is_the_students_own_crash(confined, forgery):
    source = f"import os\nframe = lambda b: len(b).to_bytes(8, 'big') + b\nos.write(200, {forgery})"
    with confined.open({}) as session:
        assert [fault.kind for fault in session.run_cell(1, source + "\nx = 1").faults] == ["crash"]
        assert session.lookup("x").value == 1
