"""Reads a master's `# ASSIGNMENT CONFIG`, and the files that it lists."""

import posixpath
from dataclasses import dataclass
from typing import Any

from autograder.authoring.master import Master
from autograder.errors import UserError
from autograder.files import read_tree
from autograder.grading.bundle import OtterSettings
from autograder.grading.otter_files import read_settings

_OURS = {"name", "files", "student_files"}
_OTTERS = {"autograder_files", "generate", "seed", "strip_solutions_from_all_cells", "tests"}


@dataclass(frozen=True)
class MasterConfig:
    data: dict[str, bytes]  # for students; they get no other file from the master's folder
    grader_data: dict[str, bytes]  # that is there only at grading
    student_files: list[str]  # those of `data` that a student's own copy replaces
    solution_files: dict[str, bytes]  # that a student would hand in with the notebook
    otter: OtterSettings | None  # for a stock master
    for_otter: dict[str, Any]  # what `otter assign` is told. It never holds a token


def read_config(master: Master) -> MasterConfig:
    config, tree = master.config, read_tree(master.path.parent)
    generate = config["generate"] if isinstance(config.get("generate"), dict) else {}
    refusable = {"plugins": config.get("plugins") or generate.get("plugins")}
    settings = read_settings(generate | refusable, str(master.path))
    if unknown := sorted(
        map(str, set(config) - _OURS - (_OTTERS if master.is_stock else {"tests"}))
    ):
        text = f"the build sets {', '.join(map(repr, unknown))} itself, or has no use for it."
        master.complain(UserError(f"{master.path}: {text} Remove it."))

    def listed(key: str) -> dict[str, bytes]:
        files: dict[str, bytes] = {}
        if not isinstance(entries := config.get(key) or [], list):
            raise UserError(f"{master.path}: write `{key}:` as a list, as in [table.csv].")
        for entry in map(posixpath.normpath, map(str, entries)):
            found = {n: content for n, content in tree.items() if f"{n}/".startswith(f"{entry}/")}
            if not found or {"checks.py", master.path.name} & set(found):
                text = f"`{key}:` lists {entry!r}, which is not a data file here."
                raise UserError(f"{master.path}: {text}")
            files |= found
        return files

    data, grader_data, theirs = map(listed, ("files", "autograder_files", "student_files"))
    if not master.is_stock and not theirs.keys() <= data.keys():
        raise UserError(f"{master.path}: `student_files:` must list some of the files in `files:`.")
    for_otter: dict[str, Any]
    for_otter = {k: config[k] for k in ("seed", "strip_solutions_from_all_cells") if k in config}
    for_otter["files"] = list(data)
    for_otter["autograder_files"] = [name for name in grader_data if name not in data]
    for_otter["generate"] = settings.model_dump(exclude_defaults=True) | {"filtering": False}
    if isinstance(seed := config.get("seed"), dict) and seed.get("variable"):
        used = {"seed": seed.get("autograder_value"), "seed_variable": seed["variable"]}
        settings = read_settings(generate | used, str(master.path))
    settings.assignment_name = str(config.get("name") or "") or None
    return MasterConfig(
        data,
        grader_data,
        [name for name in theirs if name in data],
        {name: content for name, content in theirs.items() if name not in data},
        settings if master.is_stock else None,
        for_otter,
    )
