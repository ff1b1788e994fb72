"""How every figure looks, and how it is saved."""

import io
import textwrap
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter
from PIL import Image

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, PINK, SKY, YELLOW = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00"
COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY, YELLOW)
INK, GREY = "#222222", "#777777"
SEQUENTIAL, DIVERGING = "viridis", "RdBu_r"
NULL_STYLES: dict[str, dict[str, Any]] = {
    "independent": {"color": GREY, "linestyle": ":", "label": "independent surrogates"},
    "linear": {"color": INK, "linestyle": "--", "label": "linear surrogates"},
}

SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "figure.titlesize": 10,
    "figure.labelsize": 9,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "errorbar.capsize": 2,
    "savefig.dpi": 130,
    "svg.fonttype": "none",
    "svg.hashsalt": "eegsync",
    "pdf.fonttype": 42,  # TrueType, since journals refuse Matplotlib's Type 3
    # Names from a user's tables stay text, even with dollar signs in them.
    "text.parse_math": False,
}


def theme() -> AbstractContextManager[None]:
    """Return a context in which Matplotlib draws in eegsync's style. Afterwards its settings are as they were.

    Examples
    --------
    The first line has the blue of Okabe and Ito's palette, and there is no frame at the top.

    >>> from matplotlib.figure import Figure
    >>> from eegsync import plots
    >>> with plots.theme():
    ...     ax = Figure().subplots()
    ...     (line,) = ax.plot([8, 10, 12], [0.3, 0.6, 0.4])
    >>> line.get_color(), ax.spines["top"].get_visible()
    ('#0072B2', False)
    """
    return mpl.rc_context(SETTINGS)


def panels(rows: int, columns: int, width: float, height: float, **options: Any) -> tuple[Figure, Any]:
    """Return a figure of `width` by `height` inches, and its axes as a (rows, columns) array."""
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def wrapped(text: str, letters: int) -> str:
    """Break a label into lines, but never within a name such as lateraloccipital-rh."""
    return textwrap.fill(text, letters, break_on_hyphens=False, break_long_words=False)


def slanted_ticks(axes: Any, labels: Any) -> None:
    axes.set_xticks(range(len(labels)), labels, rotation=40, ha="right", rotation_mode="anchor")


def shared_legend(figure: Figure, columns: int = 6) -> None:
    """Put one legend below the panels, with each label once."""
    handle_by_label: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        handle_by_label |= dict(zip(labels, handles, strict=True))
    figure.legend(list(handle_by_label.values()), list(handle_by_label), loc="outside lower center", ncols=columns)


def notice(reason: str) -> Figure:
    """Return a note to stand in for a figure that the cohort cannot give."""
    figure = Figure(figsize=(7, 1.2))
    figure.text(0.5, 0.5, textwrap.fill(f"Not drawn. {reason}", 95), ha="center", va="center", color=GREY)
    return figure


def save(figure: Figure, stem: Path, *, simulated: bool, dpi: int = SETTINGS["savefig.dpi"]) -> None:
    """Write `stem`.png, .svg and .pdf. A figure of `simulated` data says so at its top."""
    label_height = 0.0  # as a share of the figure's
    if simulated:
        label_height = 0.18 / figure.get_figheight()
        figure.text(0.995, 1 - label_height / 5, "simulated data", ha="right", va="top", color=ORANGE, size=8)
    canvas = FigureCanvasAgg(figure)
    engine = figure.get_layout_engine()
    if engine:
        engine.set(rect=(0, 0, 1, 1 - label_height))  # type: ignore[call-arg]
        # Laying out is the slow part of drawing, so it is done once for all files.
        engine.execute(figure)
        figure.set_layout_engine(None)
    figure.set_dpi(dpi)
    canvas.draw()  # type: ignore[no-untyped-call]
    # Without the alpha channel a light compression gives as small a file as `savefig`'s, in a third of the time.
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")  # type: ignore[no-untyped-call]
    image.save(f"{stem}.png", compress_level=3, dpi=(dpi, dpi))
    figure.savefig(f"{stem}.svg", dpi=dpi, metadata={"Date": None, "Creator": None})
    figure.savefig(f"{stem}.pdf", dpi=dpi, metadata={"CreationDate": None, "Creator": None, "Producer": None})


def png_of(figure: Figure) -> bytes:
    """Return the picture alone, for a page."""
    with io.BytesIO() as file:
        figure.savefig(file, format="png", metadata={"Software": None})
        return file.getvalue()


def errors(rows: Any, column: str) -> list[Any]:
    """Return the lengths of the error bars below and above `column`, from a table's `ci_low` and `ci_high`."""
    below = rows[column] - rows["ci_low"]
    above = rows["ci_high"] - rows[column]
    return [below.clip(lower=0), above.clip(lower=0)]


def ramp(index: int, count: int) -> Any:
    """Return the colour for one of `count` things that have an order, such as bands."""
    return mpl.colormaps[SEQUENTIAL](0.9 * index / max(count - 1, 1))


def log_axis(axes: Any, ticks: tuple[int, ...] = (1, 2, 5)) -> None:
    """Make the y axis logarithmic, with plain numbers. Matplotlib's labels need math text, which the theme lacks."""
    axes.set_yscale("log")
    axes.yaxis.set(major_locator=LogLocator(subs=ticks), major_formatter="{x:g}", minor_formatter=NullFormatter())


def signed(value: float) -> str:
    """Write a number with two decimals and a real minus sign."""
    return f"{value:z.2f}".replace("-", "−")
