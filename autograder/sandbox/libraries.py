"""The folders that student code may import from."""

import glob
import os
import sys


def package_folders() -> tuple[str, ...]:
    """Return the folders on sys.path that hold installed packages."""
    folders = [os.path.abspath(folder) for folder in sys.path if folder]
    return tuple(
        folder
        for folder in dict.fromkeys(folders)
        if os.path.basename(folder) in ("site-packages", "dist-packages")
        or glob.glob("*.dist-info", root_dir=folder)
    )


def import_path() -> list[str]:
    """Return sys.path without checkouts and editable installs."""
    wanted = (os.path.dirname(os.__file__), *package_folders())
    return [
        folder
        for folder in sys.path
        if folder in wanted or os.path.basename(folder) in ("lib-dynload", "DLLs")
    ]


def installed_names() -> list[str]:
    """Return what the package folders hold. A distribution's entry has its version in its name."""
    names = (
        name for folder in package_folders() if os.path.isdir(folder) for name in os.listdir(folder)
    )
    return sorted(name for name in names if name != "__pycache__")
