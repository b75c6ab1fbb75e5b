"""`gradescope.zip`: one assignment's bundle, the judge's sources, and the scripts to run them."""

import json
import re
from dataclasses import asdict
from pathlib import Path

from autograder.files import make_zip, package_sources, read_tree
from autograder.grading.bundle import LIBRARY
from autograder.sandbox.limits import Limits

_SCRIPTS = Path(__file__).parent / "templates" / "gradescope"
_JUDGE = re.compile(
    r"autograder/(\w+\.py|workflows/__init__\.py"
    r"|(checks|grading|intake|kinds|sandbox|workflows/gradescope)/.+)"
)


def pack(bundle: bytes, solution: bytes, limits: Limits) -> bytes:
    """Return the zip, which `autograder.workflows.gradescope` reads on Gradescope."""
    ours = {n: text for n, text in package_sources("autograder").items() if _JUDGE.fullmatch(n)}
    return make_zip(
        {name: text.replace(b"\r\n", b"\n") for name, text in read_tree(_SCRIPTS).items()}
        | {f"lib/{name}": text for name, text in (ours | package_sources(LIBRARY)).items()}
        | {
            "bundle.zip": bundle,
            "limits.json": json.dumps(asdict(limits), indent=2).encode(),
            "solution.ipynb": solution,
        }
    )
