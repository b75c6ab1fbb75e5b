from types import SimpleNamespace

import pytest

from autograder.checks import Group, Question
from autograder.checks.answer_key import AnswerKey, check_hidden
from autograder.checks.portable.cases import dump_cases
from autograder.checks.portable.verdict import CheckedNames, CheckFailed, check_public, conclude


@pytest.fixture(scope="session")
def examine():
    """Runs an answer through a question's checks, as the generated tests do."""

    def run(answer, reference, inputs, params, returns="m", seed="seed", hidden=True, **fields):
        groups = inputs if isinstance(inputs, list) else [Group("all", inputs, points=2)]
        fields = {"rtol": 1e-6, "why": "a test", "groups": groups} | fields
        question = Question(name="f", reference=reference, params=params, returns=returns, **fields)
        record = CheckedNames({"f": answer})
        record.key = AnswerKey(SimpleNamespace(QUESTIONS=[question]), seed)
        sheet = record.key.cases["f"]
        tests = [lambda: check_public(record, dump_cases(sheet.spec, sheet.public))]
        tests += [lambda i=i: check_hidden(record, "f", i) for i in range(len(groups) * hidden)]
        messages = []
        for test in tests:
            try:
                test()
            except CheckFailed as failure:
                messages.append(str(failure))
        return SimpleNamespace(messages=messages, finding=conclude(record), sheet=sheet)

    return run
