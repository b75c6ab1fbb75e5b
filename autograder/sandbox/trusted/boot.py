"""Starts a fresh interpreter that knows nothing of the judge's memory or environment."""

import contextlib
import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import IO

from autograder.sandbox.wire import START_FAILED_EXIT, Settings

# The package is loaded by its path, so that the folder around it never joins sys.path.
_PROGRAM = f"""
import sys
sys.path[:] = filter(None, sys.path)
import importlib, pickle, types
package = sys.modules["autograder"] = types.ModuleType("autograder")
package.__path__ = [sys.argv[2]]
settings = pickle.load(sys.stdin.buffer)
sys.path += [folder for folder in settings.libraries if folder not in sys.path]
try:
    importlib.import_module("autograder.sandbox." + sys.argv[1]).main(settings)
except Exception:
    sys.__excepthook__(*sys.exc_info())
    sys.exit({START_FAILED_EXIT})
"""
_ONE_THREAD = ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "NUMEXPR_NUM", "VECLIB_MAXIMUM")
_NEEDED_TO_START = ("SYSTEMROOT", "WINDIR", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "PYTHONHOME")


def spawn(
    module: str, settings: Settings, log: IO[bytes] | None = None
) -> "subprocess.Popen[bytes]":
    """Run `main(settings)` of a module of this package, out of reach of the terminal's Ctrl-C."""
    process = subprocess.Popen(
        [sys.executable, "-s", "-c", _PROGRAM, module, str(Path(__file__).parents[2])],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=log,
        cwd=settings.root,
        env=_environment(settings.root) if log else None,  # the parent's is clean already
        pass_fds=[settings.link] if isinstance(settings.link, int) else [],
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
    assert process.stdin is not None
    with contextlib.suppress(BrokenPipeError), process.stdin:  # its death is noticed later
        pickle.dump(settings, process.stdin)
    return process


def _environment(root: str) -> dict[str, str]:
    home = os.path.join(root, "home")
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return {
        **{name: os.environ[name] for name in _NEEDED_TO_START if name in os.environ},
        **{f"{prefix}_THREADS": "1" for prefix in _ONE_THREAD},
        **dict.fromkeys(["HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP", "IPYTHONDIR"], home),
        "PATH": os.defpath,
        "LANG": "C.UTF-8",
        "PYTHONUTF8": "1",
        "PYTHONHASHSEED": "0",
        "MALLOC_ARENA_MAX": "1",  # or each thread reserves 64 MB of the memory limit
        "OBJC_DISABLE_INITIALIZE_FORK_SAFETY": "YES",
        "MPLBACKEND": "agg",
        "MPLCONFIGDIR": os.path.join(cache if os.path.isabs(cache) else root, "gravgrade"),
    }
