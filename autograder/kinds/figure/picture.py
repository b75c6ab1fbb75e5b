"""Pictures of the expected figure, and of other data on its axes."""

import base64
import io
from itertools import cycle
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.lines import Line2D
from PIL import Image

from autograder.checks.portable.pictures import SAFE_COLOURS


class AxesPicture:
    """Draws a figure's axes once, since that takes far longer than drawing any data on them."""

    def __init__(self, figure: Any) -> None:
        figure.set(layout_engine="constrained", dpi=100, size_inches=(5.8, 4.3))
        canvas: Any = FigureCanvasAgg(figure)
        self._canvas = canvas
        (self._axes,) = figure.axes
        self._canvas.draw()
        self.as_given = self._png()
        figure.set_layout_engine("none")
        for artist in filter(None, [*self._axes.lines, self._axes.get_legend()]):
            artist.set_visible(False)
        self._canvas.draw()
        self._empty = self._canvas.copy_from_bbox(figure.bbox)

    def showing(self, series: list[Any], *, joined: bool) -> str:
        """Return the axes with these arrays of points in place of the figure's own."""
        self._canvas.restore_region(self._empty)
        for points, colour in zip(series, cycle(SAFE_COLOURS)):
            line = Line2D(*points.T, color=colour)
            if not joined or len(points) == 1:
                line.set(linestyle="", marker=".")
            line.set(transform=self._axes.transData, clip_box=self._axes.bbox)
            line.draw(self._canvas.get_renderer())
        return self._png()

    def _png(self) -> str:
        """Return what is drawn, as a PNG in base64."""
        pixels, file = self._canvas.buffer_rgba(), io.BytesIO()
        image = Image.frombuffer("RGBA", pixels.shape[1::-1], pixels).convert("RGB")
        image.quantize(64, Image.Quantize.FASTOCTREE).save(file, "PNG", compress_level=3)
        return base64.b64encode(file.getvalue()).decode()
