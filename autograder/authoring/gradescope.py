"""`gradescope.zip`: one assignment's bundle, the judge's sources, and the scripts to run them."""

import json
import re
from dataclasses import asdict
from pathlib import Path

from autograder.authoring.source import AssignmentSource
from autograder.files import make_zip, package_sources, read_tree
from autograder.grading.bundle import LIBRARY

_SCRIPTS = Path(__file__).parent / "templates" / "gradescope"
_JUDGE = re.compile(
    r"autograder/(\w+\.py|workflows/__init__\.py"
    r"|(checks|grading|intake|kinds|sandbox|workflows/gradescope)/.+)"
)


def pack(bundle: bytes, solution: bytes, source: AssignmentSource) -> bytes:
    """Return the zip, which `autograder.workflows.gradescope` reads on Gradescope."""
    course, name = source.course, source.name
    ours = {n: text for n, text in package_sources("autograder").items() if _JUDGE.fullmatch(n)}
    scripts = {n: text.replace(b"\r\n", b"\n") for n, text in read_tree(_SCRIPTS).items()}
    scripts["requirements.txt"] += "".join(f"{p}\n" for p in source.packages).encode()
    oldest = "python={}.{} ".format(*course.python_for(name))
    scripts["setup.sh"] = scripts["setup.sh"].replace(b"python=3.10 ", oldest.encode())
    return make_zip(
        scripts
        | {f"lib/{n}": text for n, text in (ours | package_sources(LIBRARY)).items()}
        | {
            "bundle.zip": bundle,
            "limits.json": json.dumps(asdict(course.limits), indent=2).encode(),
            "solution.ipynb": solution,
        }
    )
