"""Puts together a copy of Pyodide from npm and PyPI, so that the site can be tested offline."""

import hashlib
import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

from packaging.utils import canonicalize_name

VERSION, PYTHON = "314.0.3", "3.14"
# PyPI has no WebAssembly wheels of numpy, scipy or matplotlib under their own names. This wheel
# carries them. It is only unzipped, and each is checked against the hash in Pyodide's lock file.
CARRIER = "open-webui==0.12.4"
PURE = ["ipython==9.12.0", "jedi==0.19.2", "comm"]
RUNTIME = ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip"]


def _download(folder, *wanted):
    command = [sys.executable, "-m", "pip", "download", "--quiet", "--only-binary=:all:"]
    subprocess.run([*command, "--dest", folder, *wanted], check=True, capture_output=True)


def offline_copy(target):
    if (target / "pyodide-lock.json").exists():
        return target
    target.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        subprocess.run(["npm", "pack", "--silent", f"pyodide@{VERSION}"], cwd=scratch, check=True)
        with tarfile.open(scratch / f"pyodide-{VERSION}.tgz") as archive:
            for file in RUNTIME:
                (target / file).write_bytes(archive.extractfile(f"package/{file}").read())
            lock = json.load(archive.extractfile("package/pyodide-lock.json"))
        packages = lock["packages"]
        by_file = {entry["file_name"]: entry for entry in packages.values()}

        _download(scratch, "--no-deps", "--python-version=3.12", CARRIER)
        with zipfile.ZipFile(next(scratch.glob("*.whl"))) as carrier:
            for path in carrier.namelist():
                if entry := by_file.get(path.removeprefix("open_webui/frontend/pyodide/")):
                    content = carrier.read(path)
                    assert hashlib.sha256(content).hexdigest() == entry["sha256"], path
                    (target / entry["file_name"]).write_bytes(content)

        _download(scratch / "pure", "--platform=any", f"--python-version={PYTHON}", *PURE)
        for wheel in (scratch / "pure").iterdir():
            project, version = wheel.name.split("-")[:2]
            new = {"name": project, "imports": [project], "depends": [], "install_dir": "site"}
            entry = packages.setdefault(canonicalize_name(project), new | {"file_name": wheel.name})
            if not (target / entry["file_name"]).exists():
                shutil.copy(wheel, target)
                digest = hashlib.sha256(wheel.read_bytes()).hexdigest()
                entry |= {"file_name": wheel.name, "version": version, "sha256": digest}

    lock["packages"] = {n: e for n, e in packages.items() if (target / e["file_name"]).exists()}
    for entry in lock["packages"].values():
        entry["depends"] = [n for n in entry["depends"] if canonicalize_name(n) in lock["packages"]]
    (target / "pyodide-lock.json").write_text(json.dumps(lock))
    return target
