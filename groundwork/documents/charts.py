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
        "font.enable_last_resort": False,  # `label` finds the fonts that a name needs
        "text.hinting": "no_hinting",
        "text.color": INK,
        "text.parse_math": False,  # a $ in a name is a dollar sign
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-9, 12),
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
    row = [figure.add_axes(box) for box in boxes]
    for axes in row:
        axes.xaxis.set_label_coords(0.5, -0.23 / (height - bottom - 0.24))
        axes.yaxis.set_label_coords(-(left - 0.16) / (width - left), 0.5)
        for scale in (axes.xaxis, axes.yaxis):
            scale.offsetText.set_visible(False)
    return figure, row


def _encoded(figure: Figure, image_format: str, **options: int) -> bytes:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    saved = io.BytesIO()
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(saved, image_format, **options)
    return saved.getvalue()


def as_png(figure: Figure) -> bytes:
    return _encoded(figure, "PNG")


def as_address(figure: Figure) -> str:
    """For <img>. WeasyPrint copies a JPEG as it is, but encodes a PNG again and lays an SVG out slowly."""
    return (
        "data:image/jpeg;base64,"
        + base64.b64encode(_encoded(figure, "JPEG", quality=88, subsampling=0)).decode()
    )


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
