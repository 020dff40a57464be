"""Drawings of a sample path: the cells, the number in the system and the age."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ..simulation import SamplePath
from ._cycle import plot_cycle
from ._lanes import draw_lanes, fate_legend, fate_of, legend_above, mark, messages
from .style import colour

__all__ = ["plot_age", "plot_cells", "plot_cycle", "plot_in_system", "plot_path"]

_MOST = 300  # messages that one drawing can show


def plot_path(
    path: SamplePath,
    *,
    since: float = 0,
    until: float | None = None,
    panels: Sequence[str] = ("cells", "in_system", "age"),
    axes: Sequence[Axes] | None = None,
) -> list[Axes]:
    """Stack `plot_cells`, `plot_in_system` and `plot_age` over one time axis.

    Parameters
    ----------
    path
        From `sample_path` or `replay`. A dozen messages make a clear picture.
    since, until
        The times to show; the whole path by default.
    panels
        Which drawings to stack, from the top.
    axes
        One for each panel; a new figure by default.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from aoi_lib.figures.paths import plot_path
    >>> import aoi_lib as aoi
    >>> axes = plot_path(aoi.replay(aoi.P2, [1, 2, 3], [3, 1, 1]))
    >>> axes[-1].get_ylabel()
    'age'
    >>> plt.close()
    """
    known: dict[str, tuple[Any, float]] = {
        "cells": (plot_cells, 1.35),
        "in_system": (plot_in_system, 0.9),
        "age": (plot_age, 1.8),
    }
    if not panels or not set(panels) <= set(known):
        raise ValueError(f"panels must be a list drawn from {list(known)}; got {panels!r}.")
    since, until = _window(path, since, until)
    if axes is None:
        heights = [known[name][1] for name in panels]
        size = (6, sum(heights) + 1)
        figure = plt.figure(figsize=size, layout="constrained")
        grid = figure.subplots(len(panels), sharex=True, squeeze=False, height_ratios=heights)
        axes = list(grid[:, 0])
    if len(axes) != len(panels):
        raise ValueError(f"Give one axes for each of the {len(panels)} panels; got {len(axes)}.")
    for name, ax in zip(panels, axes, strict=True):
        known[name][0](path, since=since, until=until, ax=ax)
    for ax in axes[:-1]:
        ax.set_xlabel("")
    return list(axes)


def plot_cells(
    path: SamplePath,
    *,
    since: float = 0,
    until: float | None = None,
    legend: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw each cell as a lane, and each message as a bar coloured by its fate.

    Bars carry the message's number, from 1, where it fits. They are pale while it waits.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from aoi_lib.figures.paths import plot_cells
    >>> import aoi_lib as aoi
    >>> ax = plot_cells(aoi.replay(aoi.P2, [1, 2, 3], [3, 1, 1]))
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['in service', 'waiting', 'arrivals']
    >>> plt.close()
    """
    since, until = _window(path, since, until)
    ax = _time_axis(ax, path, since, until, height=2.3)
    fates = {m: fate_of(path, m) for m in messages(path, since, until)}
    bars = draw_lanes(ax, path, fates, since, until)
    roomy = ax.get_yticks()[-1] <= 4
    for m, lane, left, right in bars:
        if roomy and right - left > 0.028 * (until - since) * len(str(m + 1)):
            ink = colour("ink") if lane else "white"
            ax.text((left + right) / 2, lane, str(m + 1), c=ink, ha="center", va="center_baseline")
    if legend:
        fate_legend(ax, fates)
    return ax


def plot_in_system(
    path: SamplePath,
    *,
    since: float = 0,
    until: float | None = None,
    cycles: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw the number of messages in the system, with a dot at each departure.

    With ``cycles=True``, shade each cycle by its type (K₋₁, K₀).

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from aoi_lib.figures.paths import plot_in_system
    >>> import aoi_lib as aoi
    >>> ax = plot_in_system(aoi.replay(aoi.P2, [1, 2, 3], [3, 1, 1]), cycles=True)
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['0 → 1', '1 → 0']
    >>> plt.close()
    """
    since, until = _window(path, since, until)
    ax = _time_axis(ax, path, since, until, height=2.0)
    times = np.unique(np.clip(np.r_[since, path.arrival, path.end, until], since, until))
    counts, ink = path.in_system(times), colour("ink")
    ax.step(times, counts, where="post", color=ink, lw=1.5)
    shown = (since <= path.departures) & (path.departures <= until)
    ax.plot(path.departures[shown], path.left_behind[shown], "o", color=ink, ms=6)
    ax.set(ylim=(-0.3, max(2, counts.max()) + 0.3), ylabel="in system")
    ax.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    if cycles:
        ax.grid(False)
        handles = []
        for i, j in itertools.product((0, 1), repeat=2):
            found = path.cycles(i, j)
            found = found[(found.start < until) & (found.start + found.length > since)]
            shade = to_rgba(colour(f"cycle {i}{j}"), 0.35)
            for start, length in zip(found.start, found.length, strict=True):
                ax.axvspan(start, start + length, fc=shade, ec="white", zorder=0)
            handles += [Patch(fc=shade, label=f"{i} → {j}")] if len(found) else []
        legend_above(ax, handles)
    return ax


def plot_age(
    path: SamplePath, *, since: float = 0, until: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the age's sawtooth, tracing each tooth back to the arrival that it dates from.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from aoi_lib.figures.paths import plot_age
    >>> import aoi_lib as aoi
    >>> ax = plot_age(aoi.replay(aoi.P2, [1, 2, 3], [3, 1, 1]))
    >>> float(ax.lines[0].get_ydata().max())
    4.0
    >>> plt.close()
    """
    since, until = _window(path, since, until)
    ax = _time_axis(ax, path, since, until, height=2.6)
    times, ages = path.sawtooth(until=until)
    times, ages = np.r_[since, times[times > since]], np.r_[path.age(since), ages[times > since]]
    ax.plot(times, ages, color=colour("age"), lw=2, solid_joinstyle="miter", zorder=3)
    ax.fill_between(times, ages, color=colour("age"), alpha=0.1, lw=0)
    for m in messages(path, since, until):
        if fate_of(path, m) == "delivered" and path.end[m] <= until:
            born, end = path.arrival[m], path.end[m]
            ax.plot([born, end], [0, end - born], ":", color=colour("delivered"), lw=1.4)
            ax.plot(end, end - born, "o", color=colour("ink"), ms=6, zorder=4)
            if born >= since:
                mark(ax, born, 0, "delivered")
    ax.set(ylim=(0, 1.08 * ages.max()), ylabel="age")
    ax.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    return ax


def _window(path: SamplePath, since: float, until: float | None) -> tuple[float, float]:
    until = 1.04 * float(path.departures[-1]) if until is None else until
    if not 0 <= since < until < np.inf:
        raise ValueError(f"Times must satisfy 0 ≤ since < until; got {since!r} and {until!r}.")
    if (count := len(messages(path, since, until))) > _MOST:
        raise ValueError(f"{count:,} messages are too many to draw; pass an earlier until=.")
    return since, until


def _time_axis(
    ax: Axes | None, path: SamplePath, since: float, until: float, *, height: float
) -> Axes:
    """Prepare axes, with a faint line at each departure to tie stacked panels together."""
    if ax is None:
        ax = plt.subplots(figsize=(6, height), layout="constrained")[1]
    times = path.departures[(since <= path.departures) & (path.departures <= until)]
    faint = to_rgba(colour("guide"), 0.5)
    ax.vlines(times, 0, 1, transform=ax.get_xaxis_transform(), color=faint, lw=0.6, zorder=1)
    ax.set(xlim=(since, until), xlabel="time")
    ax.grid(False, axis="x")
    return ax
