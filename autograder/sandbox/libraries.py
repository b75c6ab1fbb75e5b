"""The libraries that student code may import."""

import glob
import os
import re
import sys

# The warm parent is not confined, so it imports these alone, whatever a notebook names. A library
# that changes matplotlib's settings as it is imported is not listed itself; its slow parts are.
_SLOW_IMPORTS = {
    "pandas": ("pandas", "pandas.io.formats.csvs", "pandas.plotting._matplotlib"),
    "sympy": ("sympy", "sympy.tensor.tensor", "sympy.codegen.ast", "sympy.physics.units"),
    "stats": ("scipy.stats",),
    "seaborn": ("pandas", "scipy.stats", "scipy.cluster.hierarchy"),
    "sklearn": ("pandas", "scipy.stats", "sklearn.linear_model", "sklearn.model_selection"),
    "datascience": ("pandas", "scipy.stats", "folium.plugins", "plotly.graph_objects"),
}


def worth_preloading(code: str) -> list[str]:
    """Return the modules that take long to import, and that this code seems to need."""
    lines = re.findall(r"\b(?:import|from) [^\n]{1,200}", code)
    words = set(re.findall(r"\w+", " ".join(lines)))
    return [module for name in _SLOW_IMPORTS if name in words for module in _SLOW_IMPORTS[name]]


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
