"""One style for every figure, and one colour for each method.

Attributes
----------
COLOURS : dict of str to str
    The hex colour of each method, by the name that it has in legends, such as ``"prop-M"``. A
    method keeps its colour in every figure, and one that is not listed takes that of
    ``"default"``. The colours are safe for colour-blind readers.

Examples
--------
>>> from rlfa.study.plots import COLOURS
>>> COLOURS["prop-M"]
'#E69F00'
"""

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
_MOST_BINS = 60

# Sizes in inches.
_ONE_COLUMN_WIDTH = 7.5
_FULL_WIDTH = 9
_LEGEND_HEIGHT = 0.5

# Lengths in characters: of a row of the legend, and of the sample line beside each label.
_LEGEND_ROW = 125
_LEGEND_SAMPLE = 8

# Dots per inch. The copy inside a notebook is coarser, to keep that file small.
_PNG_DPI = 150
_PDF_DPI = 200
_NOTEBOOK_DPI = 92


def panels(
    titles: Sequence[str] = ("",), *, columns: int = 2, height: float = 3.0, **sharing: Any
) -> tuple[Figure, list[Axes]]:
    """Start a figure in the course's style, with a titled panel for each title.

    Draw in the panels, and then pass the figure to `show`. The style is set for all of Matplotlib,
    so later figures take it too.

    Parameters
    ----------
    titles : sequence of str, default one empty title
        The title of each panel.
    columns : int, default 2
        The most panels in a row.
    height : float, default 3.0
        The height of a row, in inches.
    **sharing
        Passed to `matplotlib.figure.Figure.subplots`, such as ``sharey=True``.

    Returns
    -------
    figure : matplotlib.figure.Figure
        The whole figure.
    axes : list of matplotlib.axes.Axes
        The panels, row by row. A last row that is not full ends in blank ones.

    References
    ----------
    The notebook 00_first_audit.ipynb.

    Examples
    --------
    >>> from rlfa.study import plots
    >>> figure, axes = plots.panels(["clean", "messy"], sharey=True)
    >>> [panel.get_title() for panel in axes]
    ['clean', 'messy']
    """
    sns.set_theme("notebook", "whitegrid", "colorblind", "DejaVu Sans", 0.85, rc=_STYLE)
    columns = min(columns, len(titles))
    rows = ceil(len(titles) / columns)
    width = _ONE_COLUMN_WIDTH if columns == 1 else _FULL_WIDTH
    figure = Figure(figsize=(width, height * rows + _LEGEND_HEIGHT), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for panel, title in zip(axes, titles):
        panel.set_title(title)
    return figure, axes


def show(figure: Figure, name: str, description: str = "") -> None:
    """Put one legend under the panels, and display the figure in a notebook.

    If the environment variable ``RLFA_FIGURES`` names a folder, the figure is also saved there as
    PNG and PDF. ``rlfa run`` sets that variable.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        A figure from `panels`.
    name : str
        The name of the saved files, without an extension.
    description : str, optional
        Text for readers who cannot see the image. By default it is `name`.

    References
    ----------
    The notebook 00_first_audit.ipynb.

    Examples
    --------
    Outside a notebook, the image's bytes and its description are printed instead.

    >>> from rlfa.study import plots
    >>> figure, (panel,) = plots.panels()
    >>> lines = panel.plot([1, 0.5, 0.3], label="width")
    >>> plots.show(figure, "width", "The width falls")
    {'image/png': ..., 'text/plain': 'The width falls'}
    """
    entries: dict[str, Any] = {}
    for panel in figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        entries.update(zip(labels, handles))
    if entries and not figure.legends:
        widest = max(map(len, entries)) + _LEGEND_SAMPLE
        columns = min(len(entries), _LEGEND_ROW // widest)
        figure.legend(entries.values(), list(entries), loc="outside lower center", ncols=columns)
    if folder := os.environ.get(FIGURES_VARIABLE):
        # Without dates and versions, the same figure is always the same bytes.
        figure.savefig(Path(folder, f"{name}.png"), dpi=_PNG_DPI, metadata={"Software": None})
        unstamped = {"CreationDate": None, "Creator": None, "Producer": None}
        figure.savefig(Path(folder, f"{name}.pdf"), dpi=_PDF_DPI, metadata=unstamped)
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=_NOTEBOOK_DPI, metadata={"Software": None})
    display({"image/png": image.getvalue(), "text/plain": description or name}, raw=True)


def percent_axis(axis: Any) -> None:
    """Label an axis of fractions in percent.

    Only the labels change. The data and the limits stay fractions.

    Parameters
    ----------
    axis : matplotlib.axis.Axis
        A panel's ``xaxis`` or ``yaxis``.

    References
    ----------
    The notebook 07_batches_and_verdicts.ipynb.

    Examples
    --------
    >>> from rlfa.study import plots
    >>> figure, (panel,) = plots.panels()
    >>> plots.percent_axis(panel.yaxis)
    >>> panel.yaxis.get_major_formatter()(0.025)
    '2.5%'
    """
    axis.set_major_formatter(lambda value, _: f"{100 * value:g}%")


def interval(panel: Axes, path: Intervals, label: str = "default", scale: float = 1) -> None:
    """Draw one audit's confidence sequence as a band.

    A confidence sequence is the interval after each draw. If it runs empty, with every value
    rejected, the band ends and a dotted line marks that draw.

    Parameters
    ----------
    panel : matplotlib.axes.Axes
        Where to draw.
    path : Intervals
        One audit, as from `rlfa.confidence_sequence`.
    label : str, default "default"
        The name in the legend. Its part before any comma chooses the colour from `COLOURS`.
    scale : float, default 1
        Multiplies both ends. Give the booked total to show money and not fractions.

    References
    ----------
    The notebook 00_first_audit.ipynb.

    Examples
    --------
    >>> import rlfa
    >>> from rlfa.study import plots
    >>> population = rlfa.Population([50, 30, 20], [0, 0.5, 0])
    >>> path = rlfa.confidence_sequence(population, [0, 1, 2], epsilon=0.1)
    >>> figure, (panel,) = plots.panels()
    >>> plots.interval(panel, path, scale=100)
    >>> print(f"The band spans {panel.dataLim.ymin:.0f} to {panel.dataLim.ymax:.0f}")
    The band spans 0 to 50
    """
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
    """Draw how each method's interval narrows as items are audited.

    A line is the mean width over the trials, on a log scale. Its band holds the middle 80% of them.

    A trial runs empty when every value has been rejected. Its width then counts as 0, and a note
    under the panel says how many trials did so. That has chance at most δ for a valid method. It is
    common late in a run of `Method.paper`, once the interval is finer than that method's grid.

    Parameters
    ----------
    panel : matplotlib.axes.Axes
        Where to draw.
    paths : mapping of str to Intervals
        The result of `rlfa.simulate_paths` for each method, by its name in `COLOURS`. A name with a
        comma, such as "uniform, no logical bounds", is a variant and is dashed.
    epsilon : float
        The target width, drawn as a dotted line.

    References
    ----------
    Shekhar et al. (2023), arXiv:2305.06884, Section 5.

    Examples
    --------
    >>> import rlfa
    >>> from rlfa.study import plots, scenarios
    >>> populations = scenarios.paper(1, 10, rng=0)
    >>> paths = rlfa.simulate_paths(populations, rlfa.Method.paper(), epsilon=0.05, draws=30, rng=0)
    >>> figure, (panel,) = plots.panels()
    >>> plots.widths(panel, {"prop-M": paths}, epsilon=0.05)
    >>> panel.lines[0].get_ydata()[[9, 19, 29]].round(2)  # after 10, 20 and 30 items
    array([0.39, 0.16, 0.1 ])
    """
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
    """Draw simulated means as a line, in a band of two standard errors.

    The band shows how precisely each mean is known, not how much single trials vary.

    Parameters
    ----------
    panel : matplotlib.axes.Axes
        Where to draw.
    x : array_like
        The position of each mean along the horizontal axis.
    samples : array_like
        A row for each value of `x`, and a column for each trial.
    label : str or None
        The name in the legend, or None for no entry.
    colour : str
        A Matplotlib colour, such as one of `COLOURS`.
    style : str, default "-"
        A Matplotlib format, such as "o-" for a line with dots.

    References
    ----------
    The notebook 01_audit_problem.ipynb.

    Examples
    --------
    >>> from rlfa.study import plots
    >>> figure, (panel,) = plots.panels()
    >>> plots.mean_line(panel, [0.05, 0.1], [[90, 110], [40, 60]], "default", "black")
    >>> panel.lines[0].get_ydata()
    array([100.,  50.])
    """
    values = np.asarray(samples, dtype=float)
    mean = values.mean(axis=1)
    margin = 2 * values.std(axis=1) / values.shape[1] ** 0.5
    panel.fill_between(x, mean - margin, mean + margin, color=colour, alpha=0.25, linewidth=0)
    panel.plot(x, mean, style, color=colour, markersize=4, label=label)


def stopping_time_panels(results: Mapping[str, Mapping[str, Runs]], name: str) -> None:
    """Show histograms of the number of items audited, with a panel for each setting.

    The methods in a panel share their bins, so they can be compared by eye. The figure is finished
    and displayed by `show`.

    Parameters
    ----------
    results : mapping of str to mapping of str to Runs
        The result of `rlfa.simulate`, by the name of the setting and then of the method.
    name : str
        The name of the saved files, as for `show`.

    References
    ----------
    Shekhar et al. (2023), arXiv:2305.06884, Section 5.

    Examples
    --------
    >>> import rlfa
    >>> from rlfa.study import plots, scenarios
    >>> runs = rlfa.simulate(scenarios.paper(1, 10, rng=0), epsilon=0.05, rng=0)
    >>> plots.stopping_time_panels({"20% large": {"default": runs}}, "stops")
    {'image/png': ..., 'text/plain': 'Histograms of the items audited by each method'}
    """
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
            lines.append(f"{label}: {ran_empty.sum()} of {len(path.empty)}, first at item {first}")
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
    step = ceil((np.ptp(times) + 1) / _MOST_BINS)
    bins = np.arange(times.min() - 0.5, times.max() + step, step).tolist()
    for label, one in runs.items():
        style = _line(label)
        opacity = 0.4 if style["linestyle"] == "-" else 0  # a variant is only an outline
        shares = np.full(len(one.stopping_times), 1 / len(one.stopping_times))
        panel.hist(
            one.stopping_times,
            bins,
            weights=shares,
            histtype="stepfilled",
            facecolor=(style["color"], opacity),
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
