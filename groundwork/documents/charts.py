"""One look for all charts. They rely on lightness and shape, not hue, so they survive greyscale."""

import base64
import io
import zlib
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator, PercentFormatter
from PIL import Image

INK, SOFT, DARK, MID, LIGHT, ACCENT = "#1e292e", "#516067", "#1f5866", "#74aebb", "#d9dddc", "#a8551b"
WIDTH = 7.0  # inches: the text width of an A4 page
DPI = 200
BASE_FONT = "DejaVu Sans"

Chart = Callable[[], Figure]  # drawn when it is called
# By name. There are none where there is no data, and several where a page is too short.
Charts = Mapping[str, Sequence[Chart]]
Pictures = Mapping[str, Sequence[str]]  # the same charts, as a `Figure` block takes them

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
        "xtick.color": SOFT,
        "ytick.color": SOFT,
        "legend.frameon": False,
        "lines.linewidth": 1.2,
        "lines.markersize": 3.5,
    }
)


def panels(count: int = 1, height: float = 2.0) -> tuple[Figure, list[Axes]]:
    """A row of axes across the page. The height is in inches."""
    figure = Figure(figsize=(WIDTH, height), dpi=DPI, layout="constrained")
    return figure, list(figure.subplots(1, count, squeeze=False)[0])


def as_png(figure: Figure) -> bytes:
    """Without transparency or metadata."""
    canvas = FigureCanvasAgg(figure)
    saved = io.BytesIO()
    canvas.draw()
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    picture.save(saved, "PNG", compress_type=zlib.Z_RLE)  # for flat colours, about as small in half the time
    return saved.getvalue()


def as_svg(figure: Figure) -> bytes:
    """Its letters are outlines, since WeasyPrint would reverse Arabic that is left as text."""
    saved = io.BytesIO()
    # Not `savefig`, which draws everything twice.
    FigureCanvasSVG(figure).print_svg(saved, metadata={"Date": None, "Creator": None})
    return saved.getvalue()


def svg_address(svg: bytes) -> str:
    """For <img>."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"


def as_address(figure: Figure) -> str:
    return svg_address(as_svg(figure))


def drawn(charts: Charts) -> dict[str, list[str]]:
    return {name: [as_address(draw()) for draw in own] for name, own in charts.items()}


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


def with_fonts(figure: Figure) -> Figure:
    """For a chart whose titles and legend may be in any script."""
    for text in figure.findobj(Text):
        if not text.get_text().isascii():
            shown = label(text.get_text(), longest=len(text.get_text()))
            text.set(text=shown["s"], fontfamily=shown["fontfamily"])
    return figure


def set_title(axes: Axes, title: str, longest: int, **look: Any) -> None:
    """For a title that holds a user's text."""
    shown = label(title, longest)
    axes.set_title(shown["s"], fontfamily=shown["fontfamily"], **look)


def name_rows(axes: Axes, names: Sequence[str], longest: int = 18) -> None:
    """Label rows 0, 1, … from the top."""
    labels = [label(name, longest) for name in names]
    axes.set_yticks(range(len(names)), [own["s"] for own in labels], size=7, color=INK)
    for tick, own in zip(axes.get_yticklabels(), labels, strict=True):
        tick.set_fontfamily(own["fontfamily"])
    axes.tick_params("y", length=0)
    axes.set_ylim(len(names) - 0.4, -0.6)


def whole_ticks(*scales: Axis) -> None:
    for scale in scales:
        scale.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))


def percent_ticks(scale: Axis) -> None:
    scale.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    scale.set_major_formatter(PercentFormatter(1, decimals=0))
