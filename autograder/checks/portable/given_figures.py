"""Draws the figures that come with an assignment. Their code is the author's `figures.py`."""

import ast
import contextlib
import inspect
import io
import traceback
import warnings
from functools import cached_property
from typing import Any

from .display import Notice, show_now
from .environment import RULES
from .time_limit import TimeLimitExceeded, time_limit

_FIGURES_FILE = "<figures>"


class GivenFigures:
    def __init__(self, source: str) -> None:
        self._source = source
        nodes = (node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef))
        self._nodes = {node.name: node for node in nodes}
        self.names = [name for name in self._nodes if not name.startswith("_")]

    @cached_property
    def _functions(self) -> dict[str, Any]:
        scope: dict[str, Any] = {}
        exec(compile(self._source, _FIGURES_FILE, "exec"), scope)
        return scope

    def needs(self, name: str) -> list[str]:
        """Return the notebook's names that a figure takes."""
        return list(inspect.signature(self._functions[name]).parameters)

    def code_of(self, name: str) -> str:
        """Return a figure's function, after the helpers that it calls."""
        used = {node.id for node in ast.walk(self._nodes[name]) if isinstance(node, ast.Name)}
        nodes = [node for other, node in self._nodes.items() if other in used or other == name]
        return "\n\n\n".join(ast.get_source_segment(self._source, node) or "" for node in nodes)

    def draw(self, name: str, names: dict[str, Any], wrong: list[str]) -> None:
        """Draw a figure, and then show what it printed. `wrong` lists the answers that fail."""
        import matplotlib.pyplot as plt

        before, printed, problem, made = set(plt.get_fignums()), io.StringIO(), "", None
        show, plt.show = plt.show, lambda *_, **__: None  # it must be marked before it is shown
        try:
            with contextlib.redirect_stdout(printed), warnings.catch_warnings():
                warnings.simplefilter("ignore" if wrong else "default", RuntimeWarning)
                with time_limit(RULES.call_seconds):
                    made = self._functions[name](*(names[one] for one in self.needs(name)))
        except TimeLimitExceeded:
            problem = f"It was still running after {RULES.call_seconds:g} s. Does a loop never end?"
        except KeyboardInterrupt:
            problem = "You stopped it."
        except (Exception, SystemExit) as error:
            problem = _why_not_drawn(error)
        finally:
            plt.show = show
        figures = [plt.figure(number) for number in plt.get_fignums() if number not in before]
        failing = " and ".join(f"`{one}`" for one in wrong)
        advice = f"{failing} {'does' if len(wrong) == 1 else 'do'} not pass the check yet." * bool(
            wrong
        )
        if problem:
            for figure in figures:
                plt.close(figure)
            show_now(Notice("bad", "This figure could not be drawn", problem, advice))
            return
        if wrong:
            show_now(Notice("warning", "Do not trust this figure yet", advice))
        for figure in figures if wrong else ():
            box = {"facecolor": "white", "edgecolor": "firebrick", "alpha": 0.85, "pad": 8}
            words = f"NOT RIGHT YET\n{', '.join(wrong)}"
            figure.text(
                0.5, 0.5, words, ha="center", va="center", size=15, color="firebrick", bbox=box
            )
        plt.show()
        if made is not None and not wrong:  # such as a moving figure, which cannot be marked
            show_now(made)
        print(printed.getvalue(), end="")


def _why_not_drawn(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    own = [f.line for f in frames if f.line and "site-packages" not in f.filename]
    where = f", at the line `{own[-1]}`" if own else ""
    return f"It raised {type(error).__name__}: {str(error)[:300].rstrip('.')}{where}."
