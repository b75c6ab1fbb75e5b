"""Uses the libraries before any notebook does, so that every fork finds them ready.

A library loads much at its first use: modules, fonts, a parser. Each fork would load that again.
"""

import contextlib
import importlib
import sys
from collections.abc import Iterable


def preload(modules: Iterable[str]) -> None:
    had_sympy = "sympy" in sys.modules
    for module in modules:
        with contextlib.suppress(Exception):  # the notebook's own import will say why
            importlib.import_module(module)
    if "sympy" in sys.modules and not had_sympy:
        with contextlib.suppress(Exception):
            _use_sympy()


def use_matplotlib() -> None:
    import matplotlib.pyplot as plt

    for _ in range(3):  # Python makes a function quicker once it has run a few times
        _, axes = plt.subplots()
        axes.plot([0, 1], label="warm")
        axes.set(xlabel="x", ylabel="y")
        axes.legend()
        plt.close("all")


def _use_sympy() -> None:
    import sympy

    x, y = sympy.symbols("x y", positive=True)
    formula = sympy.expand(sympy.diff(sympy.sqrt(x) / (x + y), x))
    sympy.lambdify((x, y), formula)
    sympy.core.cache.clear_cache()
