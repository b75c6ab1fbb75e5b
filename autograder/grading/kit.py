"""All that a judge needs for one assignment: its `autograder.zip`, and the manifest inside it."""

import hashlib
import io
import zipfile
from dataclasses import dataclass
from functools import cache
from typing import Literal

from pydantic import BaseModel

from autograder.files import digest_files, package_sources
from autograder.model import Outline

LIBRARY = "gravkit"  # the reference that checks import; here it is only ever copied and hashed
KEY_FOLDER = "files/answer_key"
MANIFEST = f"{KEY_FOLDER}/manifest.json"
Role = Literal["given", "answer", "tool"]  # a tool cell sets up, checks or exports


class HandoutCell(BaseModel):
    kind: Literal["code", "markdown", "raw"]
    source: str
    id: str
    role: Role
    question: str = ""


class Manifest(BaseModel):
    sources: str  # a digest of all that the bundle was built from
    seed: str  # for this assignment and term alone
    outline: Outline
    cells: list[HandoutCell]
    data: list[str]  # the handout's data files


@dataclass(frozen=True)
class Kit:
    archive: bytes
    manifest: Manifest
    code: str  # the `code_digest` of the machine that opened it

    @classmethod
    def open(cls, archive: bytes) -> "Kit":
        with zipfile.ZipFile(io.BytesIO(archive)) as bundle:
            return cls(archive, Manifest.model_validate_json(bundle.read(MANIFEST)), code_digest())

    @property
    def outline(self) -> Outline:
        return self.manifest.outline

    @property
    def fingerprint(self) -> str:
        """Changes whenever a mark could: with the checks, the reference or the grader."""
        return hashlib.sha256(self.archive + self.code.encode()).hexdigest()


@cache
def code_digest() -> str:
    parts = ("checks", "grading", "intake", "sandbox")
    packages = [LIBRARY, *(f"autograder.{part}" for part in parts)]
    return digest_files({k: v for package in packages for k, v in package_sources(package).items()})
