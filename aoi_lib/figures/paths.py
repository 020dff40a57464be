"""Drawings of a sample path: the cells, the number in the system, the age, and one cycle."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from ..policies import Rule
from ..simulation import Cycles, SamplePath
from .style import colour

# A fate has a shape as well as a colour, so that it survives printing in grey.
MARKERS = {
    "delivered": "o",
    "preempted": "X",
    "pushed out": "^",
    "dropped": "s",
    "stale": "D",
    "waiting": "p",
}
BAR = 0.72  # the height of a message; lanes are 1 apart
MOST = 300  # messages that one drawing can show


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
    fates = {m: _fate(path, m) for m in _messages(path, since, until)}
    bars = _lanes(ax, path, fates, since, until)
    roomy = ax.get_yticks()[-1] <= 4
    for m, lane, left, right in bars:
        if roomy and right - left > 0.028 * (until - since) * len(str(m + 1)):
            ink = colour("ink") if lane else "white"
            ax.text((left + right) / 2, lane, str(m + 1), c=ink, ha="center", va="center_baseline")
    if legend:
        _legend(ax, fates)
    return ax


def plot_in_system(
    path: SamplePath,
    *,
    since: float = 0,
    until: float | None = None,
    cycles: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw the number of messages in the system, with a dot at each (Sₙ, Kₙ).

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
        _legend_above(ax, handles)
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
    for m in _messages(path, since, until):
        if _fate(path, m) == "delivered" and path.end[m] <= until:
            born, end = path.arrival[m], path.end[m]
            ax.plot([born, end], [0, end - born], ":", color=colour("delivered"), lw=1.4)
            ax.plot(end, end - born, "o", color=colour("ink"), ms=6, zorder=4)
            if born >= since:
                _mark(ax, born, 0, "delivered")
    ax.set(ylim=(0, 1.08 * ages.max()), ylabel="age")
    ax.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    return ax


def plot_cycle(
    path: SamplePath, i: int, j: int, *, preemptions: int = 2, ax: Axes | None = None
) -> Axes:
    """Draw one cycle with K₋₁ = i and K₀ = j, with a brace for each term of its lemma.

    Parameters
    ----------
    path
        A path under a `Rule`. Its most legible cycle of the kind is drawn, so a long path,
        of 100,000 arrivals say, gives the best picture.
    i, j
        The numbers of messages left behind at S₋₁ and at S₀.
    preemptions
        N, the number of services cut short in the cycle.
    ax
        Where to draw; a new figure by default.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from aoi_lib.figures.paths import plot_cycle
    >>> import aoi_lib as aoi
    >>> queue = aoi.Queue(1, aoi.Exponential(mean=1), aoi.Threshold(0.5))
    >>> ax = plot_cycle(aoi.sample_path(queue, 10_000, seed=1), 1, 0, preemptions=0)
    >>> "$V$" in [text.get_text() for text in ax.texts]
    True
    >>> plt.close()
    """
    if not isinstance(path.policy, Rule):
        raise ValueError(f"The four kinds of cycle belong to a Rule; got {path.policy!r}.")
    found = path.cycles(i, j)
    found = found[(found.preemptions == preemptions) & (found.index > 0)][:1500]
    if not len(found):
        raise ValueError(
            f"This path has no cycle of type ({i}, {j}) with {preemptions} preemptions after "
            "its first departure. Use more arrivals, fewer preemptions or another policy."
        )
    cycle = found[int(np.argmax(_legibility(path, found)))]
    n = int(cycle.index[0])
    before, after, winner = path.departures[n - 1], path.departures[n], path.delivered[n]
    origin = before - cycle.first_wait[0]
    span = after - origin
    since, until = origin - 0.07 * span, after + 0.07 * span

    if ax is None:
        ax = plt.subplots(figsize=(6, 3.3), layout="constrained")[1]
    fates = {m: _fate(path, m) for m in _messages(path, since, until) if path.arrival[m] < after}
    fates |= {m: "waiting" for m in fates if path.end[m] > after}  # its fate is still open
    faint = {m for m in fates if path.arrival[m] < origin * (1 - 1e-12)}
    _lanes(ax, path, fates, since, until, faint=faint)
    top = ax.get_yticks()[-1]

    edges = path.start[winner] - np.r_[cycle.attempts[::-1].cumsum()[::-1], 0]
    terms = [(origin, edges[0], "$V$" if i else r"$\tau$", "ink")]
    for k, (left, right) in enumerate(itertools.pairwise(edges), start=1):
        terms += [(left, right, f"$Y_{{{k}}}$", "preempted")]
    terms += [(edges[-1], after, f"$X_{j}$", "delivered")]
    for left, right, label, role in terms:
        _brace(ax, left, right, -0.52, -1, span, label, role)
    _brace(ax, path.arrival[winner], after, top + 0.3, 1, span, r"$\alpha(S_0)$", "age")
    if 0 < (theta := getattr(path.policy, "theta", 0)) < cycle.service[0]:
        arrow = {"arrowstyle": "<->", "color": "white", "shrinkA": 1, "shrinkB": 1}
        ax.annotate("", (edges[-1], -0.2), (edges[-1] + theta, -0.2), arrowprops=arrow)
        ax.text(edges[-1] + theta / 2, 0.1, r"$\theta$", c="white", ha="center", va="center")
        ax.vlines(edges[-1] + theta, -BAR / 2, 0, color="white", lw=1, zorder=3)

    ax.vlines([before, after], -1.6, top + 0.25, color=colour("ink"), lw=1, ls=(0, (4, 3)))
    ax.set_xticks([before, after], [f"$S_{{-1}}$\n$K_{{-1}}={i}$", f"$S_0$\n$K_0={j}$"])
    ax.tick_params(axis="x", labelsize="large")
    ax.set(xlim=(since, until), ylim=(-1.6, top + 1.4))
    _legend(ax, {m: fate for m, fate in fates.items() if m not in faint})
    return ax


def _legibility(path: SamplePath, cycles: Cycles) -> list[float]:
    """Score each cycle by its smallest feature, as a share of the drawing's width."""
    theta, scores = getattr(path.policy, "theta", 0), []
    attempts = cycles.attempts.reshape(len(cycles), -1)
    for k, end in enumerate(cycles.start + cycles.length):
        lead, service = cycles.idle[k] + cycles.first_wait[k], cycles.service[k]
        span = cycles.length[k] + cycles.first_wait[k]
        labelled = [lead, *attempts[k], service / 2]
        arrivals = path.arrival[slice(*np.searchsorted(path.arrival, [end - service, end]))]
        later = arrivals[arrivals > end - service * (1 - 1e-6)]
        marks = [end - service, *later, end]
        if 0 < theta < service:
            marks.append(end - service + theta)
            labelled.append(theta)
        smallest = min(*labelled, 1.8 * np.diff(np.sort(marks)).min()) / span
        scores.append(min(smallest, 0.11) + 0.02 * (later.size == 2) + 0.01 * smallest)
    return scores


def _lanes(
    ax: Axes,
    path: SamplePath,
    fates: dict[int, str],
    since: float,
    until: float,
    *,
    faint: set[int] | frozenset[int] = frozenset(),
) -> list[tuple[int, int, float, float]]:
    """Draw these messages' arrivals and bars; return each bar's message, lane and ends."""
    bars: list[tuple[int, int, float, float]] = []
    open_bars: dict[tuple[int, int], int] = {}
    shown = list(fates)
    events = np.unique(np.clip(np.r_[path.arrival[shown], path.end[shown]], since, until))
    for left, right in itertools.pairwise(events):
        now = (left + right) / 2
        present = [m for m in shown if path.arrival[m] <= now < path.end[m]]
        # Of the messages that have started, the last to start holds the server.
        serving = sorted((path.start[m], m) for m in present if path.start[m] <= now)[-1:]
        order = [m for _, m in serving]
        for lane, m in enumerate(order + [m for m in present if m not in order]):
            k = open_bars.get((m, lane))
            if k is not None and bars[k][3] == left:
                bars[k] = (m, lane, bars[k][2], right)
            else:
                open_bars[m, lane] = len(bars)
                bars.append((m, lane, left, right))

    cells = max(1 + isinstance(path.policy, Rule), *(lane + 1 for _, lane, _, _ in bars), 1)
    for lane in range(cells):
        ax.axhspan(lane - BAR / 2, lane + BAR / 2, color=colour("ink"), alpha=0.045, lw=0)
    for m, lane, left, right in bars:
        fill = to_rgba(colour("guide"), 0.3) if m in faint else _colour(fates[m], lane > 0)
        ax.barh(lane, right - left, BAR, left, color=fill, ec="white", lw=1, zorder=2)
    for m in shown:
        if path.arrival[m] >= since and m not in faint:
            lane = next((lane for n, lane, _, _ in bars if n == m), cells - 1)
            ax.vlines(path.arrival[m], lane + BAR / 2, cells, color=_colour(fates[m]), lw=1)
            _mark(ax, path.arrival[m], cells, fates[m])

    labels = {cells / 2: "waiting"} if cells > 1 else {}
    ax.set_yticks([0, *labels, cells], ["in service", *labels.values(), "arrivals"])
    ax.set_ylim(-0.6, cells + 0.35)
    ax.tick_params(axis="y", length=0)
    ax.spines[["left", "top", "right"]].set_visible(False)
    ax.grid(False)
    return bars


def _brace(
    ax: Axes, left: float, right: float, y: float, up: int, span: float, label: str, role: str
) -> None:
    """Draw a curly brace from ``left`` to ``right`` that points up (1) or down (-1)."""
    left, right, middle = left + 0.004 * span, right - 0.004 * span, (left + right) / 2
    curl = min(0.02 * span, (right - left) / 4)
    xs = [left, left, left + curl, middle - curl, middle, middle]
    xs += [middle, middle + curl, right - curl, right, right]
    ys = y + 0.15 * up * np.array([0, 1, 1, 1, 1, 2, 1, 1, 1, 1, 0])
    curve, line = [Path.CURVE3] * 2, [Path.LINETO]
    codes = [Path.MOVETO, *curve, *line, *curve, *curve, *line, *curve]
    outline = Path(np.column_stack([xs, ys]), codes)
    ax.add_patch(PathPatch(outline, fill=False, ec=colour(role), lw=1.4, joinstyle="round"))
    ax.text(middle, y + 0.66 * up, label, c=colour(role), ha="center", va="center", size="large")


def _window(path: SamplePath, since: float, until: float | None) -> tuple[float, float]:
    until = 1.04 * float(path.departures[-1]) if until is None else until
    if not 0 <= since < until < np.inf:
        raise ValueError(f"Times must satisfy 0 ≤ since < until; got {since!r} and {until!r}.")
    if (count := len(_messages(path, since, until))) > MOST:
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


def _messages(path: SamplePath, since: float, until: float) -> list[int]:
    return np.flatnonzero((path.arrival <= until) & (path.end >= since)).tolist()


def _fate(path: SamplePath, message: int) -> str:
    return "stale" if path.stale[message] else str(path.fate[message])


def _colour(fate: str, pale: bool = False) -> tuple[float, float, float, float]:
    return to_rgba(colour("highlight" if fate == "stale" else fate), 0.5 if pale else 1)


def _marker(fate: str) -> dict[str, Any]:
    return {"marker": MARKERS[fate], "color": _colour(fate), "ms": 8, "mew": 0, "ls": ""}


def _mark(ax: Axes, x: float, y: float, fate: str) -> None:
    ax.plot(x, y, clip_on=False, zorder=4, **_marker(fate))


def _legend(ax: Axes, fates: dict[int, str]) -> None:
    seen = [fate for fate in MARKERS if fate in fates.values()]
    _legend_above(ax, [Line2D([], [], label=fate, **_marker(fate)) for fate in seen])


def _legend_above(ax: Axes, handles: Sequence[Any]) -> None:
    spacing: dict[str, Any] = {"handlelength": 1, "handletextpad": 0.3, "columnspacing": 0.9}
    ax.legend(
        handles=handles, loc="lower right", bbox_to_anchor=(1, 1), ncols=5,
        frameon=False, borderaxespad=0, borderpad=0.2, **spacing,
    )  # fmt: skip
