"""Answers the calls that student code makes to a function which the judge stands in for.

Only plain values go back, so the function's code never enters the sandbox.
"""

import pickle
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from autograder.sandbox.trusted.channel import Channel, WorkerLost
from autograder.sandbox.trusted.reader import CallRequest, Message, Reply
from autograder.sandbox.values import Flattener, rebuild

StandIns = Mapping[str, Callable[..., object]]
_DEEPEST = 10  # calls inside calls
_LARGEST_VALUE = 50_000_000  # bytes


def receive_serving(channel: Channel, stand_ins: StandIns, depth: int = 0) -> Message:
    """Return the worker's next message that is not a call to a stand-in, serving those that are."""
    while isinstance(message := channel.receive(), CallRequest):
        if message.name not in stand_ins or depth > _DEEPEST:
            raise WorkerLost
        call_back = partial(_call_back, channel, stand_ins, depth)
        args = [
            partial(call_back, i) if i in message.functions else a
            for i, a in enumerate(message.args)
        ]
        try:
            answer: tuple[object, ...] = ("value", _plain(stand_ins[message.name](*args)))
        except WorkerLost:
            raise
        except Exception:  # the arguments are a student's, and can be wrong in any way
            answer = ("error",)
        channel.send(pickle.dumps(answer))
    return message


def _call_back(
    channel: Channel, stand_ins: StandIns, depth: int, index: int, *args: object
) -> object:
    channel.send(pickle.dumps(("call", index, _plain(args))))
    if not isinstance(reply := receive_serving(channel, stand_ins, depth + 1), Reply):
        raise WorkerLost
    if not reply.succeeded:
        raise ValueError("the student's function failed")
    return reply.value


def _plain(value: object) -> Any:
    return rebuild(Flattener(_LARGEST_VALUE).flatten(value))
