"""One look for all charts. They rely on lightness and shape, not hue, so they survive greyscale."""

import base64
import io
from collections.abc import Iterable
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

INK, SOFT, DARK, MID, LIGHT, ACCENT = "#1e292e", "#516067", "#1f5866", "#74aebb", "#d9dddc", "#a8551b"
WIDTH = 7.0  # inches: the text width of an A4 page
DPI = 200
BASE_FONT = "DejaVu Sans"

matplotlib.rcParams.update(
    {
        "font.size": 7.5,
        "text.color": INK,
        "text.parse_math": False,  # a $ in a name is a dollar sign
        "axes.edgecolor": SOFT,
        "axes.labelcolor": SOFT,
        "axes.linewidth": 0.6,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 8,
        "axes.titlelocation": "left",
        "axes.titley": 1.0,  # fixed, which spares a costly search for overlaps
        "xtick.color": SOFT,
        "ytick.color": SOFT,
        "legend.frameon": False,
        "lines.linewidth": 1.2,
        "lines.markersize": 3.5,
    }
)


def panels(
    count: int = 1, height: float = 2.0, left: float = 0.55, bottom: float = 0.42
) -> tuple[Figure, list[Any]]:
    """A row of axes with fixed margins, in inches. Automatic layout would draw everything twice."""
    figure = Figure(figsize=(WIDTH, height), dpi=DPI)
    width = (WIDTH - 0.12) / count
    boxes = [
        ((n * width + left) / WIDTH, bottom / height, (width - left) / WIDTH, 1 - (bottom + 0.24) / height)
        for n in range(count)
    ]
    return figure, [figure.add_axes(box) for box in boxes]


def as_png(figure: Figure) -> bytes:
    """Without transparency, so that a PDF takes it as it is. SVG takes several times longer to lay out."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    saved = io.BytesIO()
    image.save(saved, "PNG", compress_level=1)
    return saved.getvalue()


def as_address(figure: Figure) -> str:
    return "data:image/png;base64," + base64.b64encode(as_png(figure)).decode()


@cache
def _family_with(character: str) -> str | None:
    candidates = [
        font
        for font in font_manager.fontManager.ttflist
        if font.weight in (400, "normal") and "Last Resort" not in font.name
    ]
    for font in sorted(
        candidates, key=lambda font: (font.name != BASE_FONT, "Sans" not in font.name, font.name)
    ):
        try:
            if font_manager.get_font(font.fname).get_char_index(ord(character)):
                return font.name
        except (OSError, RuntimeError):
            continue  # removed since matplotlib listed it
    return None


def label(text: str, longest: int = 18) -> dict[str, Any]:
    """A user's text as the arguments of `Axes.text`: shortened, and with fonts for its script."""
    shown = " ".join(text.split())
    shown = shown if len(shown) <= longest else f"{shown[: longest - 5]}…{shown[-4:]}"
    families = {character: _family_with(character) for character in shown if not character.isascii()}
    shown = "".join(character if families.get(character, BASE_FONT) else "?" for character in shown)
    return {"s": shown, "fontfamily": list(dict.fromkeys([BASE_FONT, *filter(None, families.values())]))}


def name_rows(axes: Any, names: Iterable[str]) -> None:
    """Label rows 0, 1, … from the top. Plain texts cost far less than ticks."""
    axes.set_yticks([])
    count = 0
    for count, name in enumerate(names, 1):
        axes.text(
            -0.01,
            count - 1,
            **label(name),
            transform=axes.get_yaxis_transform(),
            ha="right",
            va="center",
            size=7,
        )
    axes.set_ylim(count - 0.4, -0.6)
