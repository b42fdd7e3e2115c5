"""A chart as a PNG file, an SVG file, and SVG to set in a page."""

import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import matplotlib as mpl
import numpy as np
from defusedxml import ElementTree
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.image import imsave

from jackup.charts.chart import HEADING, PAD_IN, Chart, figure_of
from jackup.charts.style import house_style
from jackup.forking import side_by_side

_DPI = 160
_MOST_PIXELS_A_SIDE = 4000
_BLEED_IN = 0.04
_NO_SOFTWARE: Any = {"Software": None}
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))


@dataclass(frozen=True)
class ChartFiles:
    png: bytes
    svg: bytes
    inline: str  # the SVG without its heading and margins


def chart_files(charts: Iterable[Chart]) -> dict[str, ChartFiles]:
    tasks = {chart.name: partial(_files, chart) for chart in charts}
    with house_style():
        return dict(zip(tasks, side_by_side(list(tasks.values())), strict=True))


def png(*charts: Chart, columns: int = 2) -> bytes:
    """One picture of one chart, or of several in rows of up to `columns`."""
    with house_style():
        pixels = [_pixels(figure_of(chart)[0]) for chart in charts]
    rows = [pixels[first : first + columns] for first in range(0, len(pixels), columns)]
    return _encoded(_joined([_joined(row, 1) for row in rows], 0))


def _encoded(pixels: np.ndarray) -> bytes:
    picture = io.BytesIO()
    imsave(picture, pixels, format="png", dpi=_DPI, metadata=_NO_SOFTWARE, pil_kwargs={"compress_level": 2})
    return picture.getvalue()


def _pixels(figure: Figure) -> np.ndarray:
    """By row, column and channel."""
    figure.set_dpi(min(_DPI, _MOST_PIXELS_A_SIDE / max(figure.get_size_inches())))
    (canvas := FigureCanvasAgg(figure)).draw()
    return np.asarray(canvas.buffer_rgba())


def _joined(pictures: Sequence[np.ndarray], axis: int) -> np.ndarray:
    """One below another (axis 0) or side by side (axis 1), with white beyond the smaller ones."""
    largest, across = np.max([picture.shape for picture in pictures], axis=0), np.arange(3) != axis
    margins = ([(0, spare) for spare in (largest - picture.shape) * across] for picture in pictures)
    padded = [
        np.pad(each, margin, constant_values=255) for each, margin in zip(pictures, margins, strict=True)
    ]
    return np.concatenate(padded, axis)


def _files(chart: Chart) -> ChartFiles:
    figure, heading_in = figure_of(chart)
    width, height = figure.get_size_inches()
    picture = _encoded(_pixels(figure))  # not `savefig`, which would set the figure up again for each format
    mpl.rcParams["svg.hashsalt"] = chart.name
    FigureCanvasSVG(figure).print_svg(svg := io.BytesIO(), metadata=_NO_METADATA)
    margin = PAD_IN - _BLEED_IN
    box = margin, heading_in, width - 2 * margin, height - heading_in - margin
    # The document type points at a web address, and some programs refuse any file that has one.
    content = re.sub(rb"<!DOCTYPE[^>]*>\n", b"", svg.getvalue(), count=1)
    content = content.replace(b'id="%b"' % HEADING.encode(), b'class="%b"' % HEADING.encode())
    return ChartFiles(picture, content, _inline(content, box))


def _inline(svg: bytes, box_in: tuple[float, ...]) -> str:
    """Charts share a page, so each keeps only the ids that it refers to, which are salted with its name."""
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
        if element.tag == "g":
            element.attrib.pop("id", None)
        element[:] = [
            inner for inner in element if inner.get("class") != HEADING and not inner.tag.endswith("}style")
        ]
    root.attrib = {"viewBox": " ".join(f"{72 * inches:.1f}" for inches in box_in)}
    return str(ElementTree.tostring(root, encoding="unicode"))
