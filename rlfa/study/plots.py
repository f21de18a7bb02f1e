"""One style for every figure, and one colour for each method."""

import io
import os
from collections.abc import Mapping, Sequence
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np
import seaborn as sns
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator
from numpy.typing import ArrayLike

from .._places import FIGURES_VARIABLE
from ..results import Intervals, Runs

__all__ = [
    "COLOURS",
    "interval",
    "mean_line",
    "panels",
    "percent_axis",
    "show",
    "stopping_time_panels",
    "widths",
]

# Okabe and Ito's palette, safe for colour-blind readers, with two of Paul Tol's.
COLOURS = {
    "default": "#0072B2",
    "prop-M": "#E69F00",  # the paper's method, under each of its names
    "betting": "#E69F00",
    "paper": "#E69F00",
    "ApproxKelly": "#D55E00",
    "uniform": "#777777",
    "prop-MS": "#CC79A7",
    "oracle": "#000000",
    "control variates": "#009E73",
    "Hoeffding": "#56B4E9",
    "Bernstein": "#882255",
    "tilted": "#332288",
    "classical": "#999933",
}
_STYLE = {"grid.color": "#e6e6e6", "legend.frameon": False, "pdf.fonttype": 42}
_MIDDLE_80_PERCENT = (0.1, 0.9)


def panels(
    titles: Sequence[str] = ("",), *, columns: int = 2, height: float = 3.0, **sharing: Any
) -> tuple[Figure, list[Axes]]:
    """A figure with one titled panel for each title."""
    sns.set_theme("notebook", "whitegrid", "colorblind", "DejaVu Sans", 0.85, rc=_STYLE)
    columns = min(columns, len(titles))
    rows = ceil(len(titles) / columns)
    size = 7.5 if columns == 1 else 9, height * rows + 0.5
    figure = Figure(figsize=size, layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for panel, title in zip(axes, titles):
        panel.set_title(title)
    return figure, axes


def show(figure: Figure, name: str, description: str = "") -> None:
    """Put one legend under the panels and display. `rlfa run` also saves it as PNG and PDF."""
    entries: dict[str, Any] = {}
    for panel in figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        entries.update(zip(labels, handles))
    if entries and not figure.legends:
        columns = min(len(entries), 125 // (max(map(len, entries)) + 8))
        figure.legend(entries.values(), list(entries), loc="outside lower center", ncols=columns)
    if folder := os.environ.get(FIGURES_VARIABLE):
        figure.savefig(Path(folder, f"{name}.png"), dpi=150, metadata={"Software": None})
        unstamped = {"CreationDate": None, "Creator": None, "Producer": None}
        figure.savefig(Path(folder, f"{name}.pdf"), dpi=200, metadata=unstamped)
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=92, metadata={"Software": None})
    display({"image/png": image.getvalue(), "text/plain": description or name}, raw=True)


def percent_axis(axis: Any) -> None:
    axis.set_major_formatter(lambda value, _: f"{100 * value:g}%")


def interval(panel: Axes, path: Intervals, label: str = "default", scale: float = 1) -> None:
    """One audit's interval after each draw, multiplied by `scale`."""
    draws = np.arange(1, len(path.lower) + 1)
    colour = _line(label)["color"]
    # The ends that come with an empty set are placeholders, so they are not drawn.
    lower = np.where(path.empty, np.nan, scale * path.lower)
    upper = np.where(path.empty, np.nan, scale * path.upper)
    panel.fill_between(
        draws, lower, upper, step="post", facecolor=(colour, 0.25), edgecolor=colour, label=label
    )
    if path.empty.any():
        first = draws[path.empty.argmax()]
        panel.axvline(first, color=colour, linestyle=":", label=f"{label}: ran empty")
    panel.set(xlabel="items audited", xlim=(0, len(draws)))


def widths(panel: Axes, paths: Mapping[str, Intervals], epsilon: float) -> None:
    """The mean width over trials, in a band that holds the middle 80% of them."""
    for label, path in paths.items():
        # The paper's grid reports an empty set as [0, 1], though it holds no value at all.
        width = np.where(path.empty, 0, path.width)
        draws = np.arange(1, width.shape[1] + 1)
        style = _line(label)
        band = np.quantile(width, _MIDDLE_80_PERCENT, axis=0)
        panel.fill_between(draws, *band, color=style["color"], alpha=0.15, linewidth=0)
        panel.plot(draws, width.mean(axis=0), label=label, **style)
    panel.axhline(epsilon, color="black", linestyle=":", linewidth=1, label="target ε")
    panel.set(xlabel="items audited", ylabel="width (share of total)")
    panel.set(yscale="log", ylim=(epsilon / 5, 1.1))
    panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    panel.yaxis.set_major_formatter("{x:g}")
    panel.yaxis.set_minor_formatter("")
    panel.tick_params(labelbottom=True, labelleft=True)
    _note_empty_sets(panel, paths)


def mean_line(
    panel: Axes, x: ArrayLike, samples: ArrayLike, label: str | None, colour: str, style: str = "-"
) -> None:
    """The mean of each row of `samples` against `x`, in a band of two standard errors."""
    values = np.asarray(samples, dtype=float)
    mean, error = values.mean(axis=1), 2 * values.std(axis=1) / values.shape[1] ** 0.5
    panel.fill_between(x, mean - error, mean + error, color=colour, alpha=0.25, linewidth=0)
    panel.plot(x, mean, style, color=colour, markersize=4, label=label)


def stopping_time_panels(results: Mapping[str, Mapping[str, Runs]], name: str) -> None:
    """Show a panel for each setting, with a histogram for each method."""
    figure, axes = panels(list(results))
    for panel, runs in zip(axes, results.values()):
        _histograms(panel, runs)
    show(figure, name, "Histograms of the items audited by each method")


def _note_empty_sets(panel: Axes, paths: Mapping[str, Intervals]) -> None:
    """Say how many trials ran empty, under the panel, where the note cannot hide a curve."""
    lines = []
    for label, path in paths.items():
        ran_empty = path.empty.any(axis=1)
        if ran_empty.any():
            first = path.empty.any(axis=0).argmax() + 1
            lines.append(f"{label}: {ran_empty.sum()} of {len(ran_empty)}, first at item {first}")
    if lines:
        panel.annotate(
            "\n".join(["Trials that ran empty (no value left, counted as width 0)", *lines]),
            xy=(0.5, 0),
            xycoords=panel.xaxis.label,
            xytext=(0, -4),
            textcoords="offset points",
            horizontalalignment="center",
            verticalalignment="top",
            fontsize="small",
            color="dimgrey",
        )


def _histograms(panel: Axes, runs: Mapping[str, Runs]) -> None:
    """Histograms on shared bins that each hold the same number of whole values."""
    times = np.concatenate([one.stopping_times for one in runs.values()])
    step = ceil((np.ptp(times) + 1) / 60)
    bins = np.arange(times.min() - 0.5, times.max() + step, step).tolist()
    for label, one in runs.items():
        style = _line(label)
        fill = style["color"], 0.4 if style["linestyle"] == "-" else 0
        shares = np.full(len(one.stopping_times), 1 / len(one.stopping_times))
        panel.hist(
            one.stopping_times,
            bins,
            weights=shares,
            histtype="stepfilled",
            facecolor=fill,
            edgecolor=style["color"],
            linestyle=style["linestyle"],
            linewidth=1.3,
            label=label,
        )
    panel.set(xlabel="items audited at the stop", ylabel="share of trials")
    panel.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))


def _line(label: str) -> dict[str, Any]:
    """A label is a method and, after a comma, perhaps a variant of it, which is dashed."""
    method, _, variant = label.partition(",")
    return {"color": COLOURS.get(method, COLOURS["default"]), "linestyle": "--" if variant else "-"}
