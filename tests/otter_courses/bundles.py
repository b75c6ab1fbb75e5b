"""Writes stock otter bundles and notebooks."""

import json
import pprint
import textwrap

from autograder.files import make_zip
from tests.support import as_bytes, code_cell

START = "import otter\ngrader = otter.Notebook()"
TOKEN = "a-made-up-token"


def doctests(name, *cases, **settings):
    """A test file. Each case is its text, or its text with some settings."""
    pairs = [(case, {"hidden": False}) if isinstance(case, str) else case for case in cases]
    suite = {"cases": [{"code": code, **more} for code, more in pairs], "type": "doctest"}
    test = {"name": name, "suites": [suite], **settings}
    return f"OK_FORMAT = True\n\ntest = {pprint.pformat(test)}\n"


def exceptions(name, body):
    head = f"from otter.test_files import test_case\nOK_FORMAT = False\nname = {name!r}\n"
    return head + textwrap.dedent(body)


def write_bundle(path, tests, files=None, **config):
    content = {f"tests/{name}.py": text for name, text in tests.items()}
    content |= {"otter_config.json": json.dumps(config), **(files or {})}
    content["setup.sh"] = f"#!/bin/sh\ntouch {path.parent / 'setup-ran'}\n"
    path.write_bytes(make_zip({name: text.encode() for name, text in content.items()}))
    return path


def write_notebook(path, *cells, **metadata):
    """Each cell is its source, or its source with its metadata."""
    pairs = [(cell, {}) if isinstance(cell, str) else cell for cell in cells]
    nodes = [code_cell(source) | {"metadata": own} for source, own in pairs]
    metadata["kernelspec"] = {"name": "python3", "display_name": "Python 3", "language": "python"}
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(
        as_bytes({"cells": nodes, "metadata": metadata, "nbformat": 4, "nbformat_minor": 4})
    )
    return path
