"""Landlock: read Python and its libraries, write in the scratch folder, and nothing else."""

import contextlib
import os
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import py_landlock as landlock
from py_landlock import AccessFs
from py_landlock.abi import get_supported_fs, get_supported_net, get_supported_scope

from autograder.sandbox.libraries import import_path

_READ = AccessFs.READ_FILE | AccessFs.READ_DIR
_NEVER = AccessFs.EXECUTE | AccessFs.MAKE_CHAR | AccessFs.MAKE_BLOCK | AccessFs.MAKE_SOCK
_SYSTEM = (
    "/dev/random",
    "/dev/urandom",
    "/dev/zero",
    "/etc/ld.so.cache",
    "/etc/localtime",
    "/usr/local/share/fonts",
    "/usr/share/fonts",
    "/usr/share/zoneinfo",
)
_SHARED_LIBRARIES = ("/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib")
_OUTSIDE = re.compile(rb"\n(\.\./(?:\.\./)*(?!\.\./|bin/|share/)[^,\n]+),")  # in a RECORD file
# Ours under any spelling: a package, its metadata, an editable link, what pip left of an upgrade.
_OURS = re.compile(r"[~g]ravkit|^[~a]utograder|^(site|dist)-packages$", re.IGNORECASE)


def obstacle() -> str | None:
    try:
        landlock.get_abi_version()
    except (landlock.LandlockError, OSError) as error:
        return f"The sandbox needs Landlock, which came with Linux 5.13: {error}."
    return None


def ruleset(home: str, hidden: Sequence[str]) -> landlock.RulesetFd:
    """Make the Landlock rules that every worker takes on."""
    version = landlock.get_abi_version()
    known = get_supported_fs(version)
    rules = landlock.create_ruleset(
        landlock.RulesetAttr(known, get_supported_net(version), get_supported_scope(version))
    )
    grants = [
        *_readable([Path(folder) for folder in hidden]),
        (Path(os.devnull), AccessFs.READ_FILE | AccessFs.WRITE_FILE | AccessFs.TRUNCATE),
        (Path(home), known & ~_NEVER),
    ]
    for path, access in grants:
        try:
            descriptor = os.open(path, os.O_PATH)
        except OSError:
            continue
        allowed = access & known if path.is_dir() else access & known & ~AccessFs.READ_DIR
        if allowed:
            landlock.add_rule(rules, landlock.PathBeneathAttr(allowed, descriptor))
        os.close(descriptor)
    return rules


def enter(rules: landlock.RulesetFd) -> None:
    landlock.restrict_self(rules, None)
    os.close(rules)


def _readable(hidden: list[Path]) -> Iterator[tuple[Path, AccessFs]]:
    packages = {Path(folder).resolve() for folder in import_path()}
    barred = [*hidden, Path(__file__).resolve().parents[3]]
    inner = [path for path in hidden if not Path(sys.prefix).resolve().is_relative_to(path)]
    for folder in packages:
        if folder in hidden:
            continue
        if not any(folder in path.parents for path in hidden):
            yield folder, AccessFs.READ_DIR  # `import` lists it
        for entry in _entries(folder):
            if not _OURS.search(entry.name):
                yield from _carve(entry, barred)
                if os.path.islink(first := entry / "__init__.py"):  # installed as links to a store
                    yield from _carve(first.resolve().parent, barred)
    prefixes = [os.path.join(prefix, "lib") for prefix in (sys.prefix, sys.base_prefix)]
    prefixes += filter(os.path.isabs, os.environ.get("LD_LIBRARY_PATH", "").split(os.pathsep))
    for folder in {Path(name).resolve() for name in (*_SHARED_LIBRARIES, *prefixes)}:
        for entry in _entries(folder):
            # Of the folders, only such as x86_64-linux-gnu: others can hold another Python.
            if ".so" in entry.name or "-linux-" in entry.name:
                yield from _carve(entry, barred)
    for path in _package_data(packages):
        if not _OURS.search(path.name) and not any(map(path.is_relative_to, inner)):
            yield from _carve(path, barred)
    for name in _SYSTEM:
        yield from _carve(Path(name), barred)


def _package_data(packages: set[Path]) -> set[Path]:
    """Return the data that packages keep under the environment's prefix, outside their folders.

    That is `share/`, and whatever else an installer recorded, apart from programs.
    """
    prefix = Path(sys.prefix).resolve()
    found = set(_entries(prefix / "share"))
    for folder in packages:
        for record in folder.glob("*.dist-info/RECORD"):
            with contextlib.suppress(OSError):
                names = (
                    []
                    if _OURS.search(record.parent.name)
                    else _OUTSIDE.findall(b"\n" + record.read_bytes())
                )
                paths = (Path(os.path.normpath(folder / os.fsdecode(name))) for name in names)
                found.update(path for path in paths if path.is_file())
    return found


def _carve(path: Path, barred: list[Path]) -> Iterator[tuple[Path, AccessFs]]:
    """Allow reading all of `path` except what is barred. A link counts as its target."""
    if path.is_symlink():
        path = Path(os.path.realpath(path))
        if _OURS.search(path.name) or any(path.is_relative_to(folder) for folder in barred):
            return
    inside = f"{path}{os.sep}"
    if path in barred:
        return
    if any(str(folder).startswith(inside) for folder in barred):
        for entry in _entries(path):
            if not entry.is_symlink() and not _OURS.search(entry.name):
                yield from _carve(entry, barred)
    else:
        yield path, _READ


def _entries(folder: Path) -> list[Path]:
    try:
        return list(folder.iterdir())
    except OSError:
        return []
