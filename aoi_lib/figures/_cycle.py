"""One cycle of a path, annotated with the terms of its lemma."""

from __future__ import annotations

import itertools

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ..policies import Rule
from ..simulation import Cycles, SamplePath
from ._lanes import BAR, draw_lanes, fate_legend, fate_of, messages
from .style import colour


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
    fates = {m: fate_of(path, m) for m in messages(path, since, until) if path.arrival[m] < after}
    fates |= {m: "waiting" for m in fates if path.end[m] > after}  # its fate is still open
    faint = {m for m in fates if path.arrival[m] < origin * (1 - 1e-12)}
    draw_lanes(ax, path, fates, since, until, faint=faint)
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
    fate_legend(ax, {m: fate for m, fate in fates.items() if m not in faint})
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
