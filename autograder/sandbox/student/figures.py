"""Matplotlib without a screen. Nothing is drawn unless the judge wants the pictures."""

import io
from binascii import b2a_base64
from typing import Any

import matplotlib
import matplotlib.pyplot as plt
from matplotlib.figure import Figure

MAX_FIGURES = 8
MAX_PIXELS = 1400  # along the longer side


class Figures:
    """Collects a cell's figures as a notebook would: at `plt.show()`, and at the cell's end."""

    def __init__(self) -> None:
        self.wanted = False
        self._shown: list[Figure] = []
        tight_layout = Figure.tight_layout

        def lay_out(figure: Figure, *args: Any, **kwargs: Any) -> None:
            if self.wanted:
                tight_layout(figure, *args, **kwargs)

        def ignore(*_: object, **__: object) -> None:
            pass

        vars(matplotlib)["use"] = ignore
        vars(plt).update(show=self.show, switch_backend=ignore, pause=ignore, draw=ignore)
        vars(plt).update(ion=ignore, waitforbuttonpress=ignore, ginput=lambda *_, **__: [])
        Figure.show = ignore  # type: ignore[method-assign]
        Figure.tight_layout = lay_out  # type: ignore[method-assign, assignment]

    def show(self, *_: object, **__: object) -> None:
        if numbers := plt.get_fignums():
            for number in numbers if self.wanted else ():
                self.keep(plt.figure(number))
            plt.close("all")

    def keep(self, value: object) -> None:
        if self.wanted and isinstance(value, Figure) and value not in self._shown:
            self._shown.append(value)

    def finish(self, pictures: list[str]) -> None:
        """Close the cell's figures, adding those wanted to `pictures` as PNG in base64."""
        self.show()
        shown, self._shown, self.wanted = self._shown, [], False
        for figure in [figure for figure in shown if figure.axes][:MAX_FIGURES]:
            buffer = io.BytesIO()
            dpi = min(100, MAX_PIXELS / max(figure.get_size_inches()))
            with matplotlib.rc_context({"savefig.bbox": None}):
                figure.savefig(buffer, format="png", dpi=dpi)
            pictures.append(b2a_base64(buffer.getvalue(), newline=False).decode())
