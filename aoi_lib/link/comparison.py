"""The result of a comparison, and its table as text and as HTML."""

from __future__ import annotations

import html
import math
import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..delays import Delays
from ..policies import CLASSICAL, Rule
from ..simulation.estimates import Estimate
from .noise import SEARCHES, Gain

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PER_SECOND = {"ns": 1e9, "us": 1e6, "ms": 1e3, "min": 1 / 60}
_PACE = {
    "message": "one entry a message, as if the probes had been sent on a timer at this rate",
    "start": "one entry a service, as if the probes had been sent back to back",
}


@dataclass(frozen=True)
class Row:
    """One policy's line in a `Comparison`, which has an example.

    Attributes
    ----------
    policy
        The rule itself.
    mean, quantile, delivered
        The predicted mean age, the age's quantile and the share of messages delivered.
        An age too large for floating point is inf.
    interval
        The 95% bootstrap interval of `mean`.
    gain
        The share of the best classical policy's mean age that it saves, as `value`, `low`
        and `high`, each less the `optimism` of tuning. None for P1, P2 and B1.
    replay
        The mean age with the log in its own order. None if hardly anything was delivered.
    rough
        Whether the simulator doubts the standard error of `replay`.
    """

    policy: Rule
    mean: float
    quantile: float
    delivered: float
    interval: tuple[float, float]
    gain: Gain | None
    replay: Estimate | None
    rough: bool


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """What `compare_policies` found. It prints as a table.

    Attributes
    ----------
    rows
        A `Row` for each of "P1", "P2", "B1", "best θ", "best late θ" and "best rule".
    recommended, reason
        The name of the row to run, and why. Its rule is `policy`.
    autocorrelation, rank_autocorrelation
        The correlation of each delay with the next, and the same for their ranks.
    doubts
        Reasons to distrust the table, a sentence or two each.

    Examples
    --------
    >>> import aoi_lib as aoi
    >>> comparison = aoi.compare_policies([10.0] * 500, arrival_rate=0.1)
    >>> comparison.recommended, f"{comparison.rows['best θ'].gain.value:.1%}"
    ('best θ', '1.8%')
    """

    delays: Delays
    arrival_rate: float
    quantile: float
    coupling: str
    rows: dict[str, Row]
    recommended: str
    reason: str
    autocorrelation: float
    rank_autocorrelation: float
    doubts: tuple[str, ...]

    @property
    def policy(self) -> Rule:
        """The recommended policy."""
        return self.rows[self.recommended].policy

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Draw each policy's predicted mean age, its replay and its quantile. Needs matplotlib."""
        from ..figures.link import plot_comparison

        return plot_comparison(self, ax=ax)

    def __repr__(self) -> str:
        table = self._table()
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = [
            "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
            for name, *cells in table
        ]
        above = [textwrap.fill(text, 79) for text in self._verdict()]
        below = [textwrap.fill(text, 79, subsequent_indent="  ") for text in self._notes()]
        return "\n".join([*above, "", *lines, "", *below])

    def _repr_html_(self) -> str:
        def tags(tag: str, texts: list[str], style: str) -> str:
            return "".join(f'<{tag} style="{style}">{html.escape(t)}</{tag}>' for t in texts)

        cell = "padding:.2em .5em;text-align:right;white-space:nowrap"
        head, *body = self._table()
        rows = "".join(
            f"<tr>{tags('td', row, cell + ';font-weight:bold' * (row[0] == self.recommended))}</tr>"
            for row in body
        )
        return (
            '<div style="border:1px solid #8886;border-radius:4px;padding:.3em .6em">'
            f"{tags('p', self._verdict(), 'margin:.4em 0')}"
            '<div style="overflow-x:auto" tabindex="0"><table style="font-size:.9em">'
            f"<thead><tr>{tags('th', head, cell)}</tr></thead><tbody>{rows}</tbody></table></div>"
            f"{tags('p', self._notes(), 'margin:.2em 0;font-size:.85em')}</div>"
        )

    def _verdict(self) -> list[str]:
        rule = "" if self.recommended in CLASSICAL else f" ({self.policy})"
        verdict = f"Recommended: {self.recommended}{rule}. {self.reason}"
        return [verdict, *(f"Warning: {doubt}" for doubt in self.doubts)]

    def _table(self) -> list[list[str]]:
        level = f"{100 * self.quantile:.10g}% age"
        table = [["policy", "mean age", "replay", level, "delivered", "gain, % (95% interval)"]]
        for name, row in self.rows.items():
            replay = f"{_show(row.replay.value)}{'?' * row.rough}" if row.replay else "none"
            share = f"{100 * row.delivered:.3g}%"
            gain = "-"
            if row.gain:
                value, low, high = (_show(100 * x, ".2f") for x in row.gain[:3])
                gain = f"{value} ({low} to {high})"
            table.append([name, _show(row.mean), replay, _show(row.quantile), share, gain])
        return table

    def _notes(self) -> list[str]:
        log, unit, rate = self.delays.values, self.delays.unit, self.arrival_rate
        pace = f"{rate:.4g} per {unit or 'unit of time'}"
        if unit in _PER_SECOND:
            pace += f" ({rate * _PER_SECOND[unit]:.4g} a second)"
        rows = self.rows.values()
        error = max((r.replay.stderr / r.replay.value for r in rows if r.replay), default=0)
        return [
            *(f"{name}: {self.rows[name].policy}" for name in SEARCHES),
            f"{log.size:,} delays; messages at {pace}, load {rate * log.mean():.3g}. Ages are in "
            f"{unit or 'the unit of the log'}. Autocorrelation {self.autocorrelation:z.2f}, by "
            f"rank {self.rank_autocorrelation:z.2f}.",
            "Gain: predicted, over the best of P1, P2 and B1, less the optimism of tuning.",
            f"Replay: the mean age with the log in order, {_PACE[self.coupling]}. Standard "
            f"error, for this one order, at most {100 * error:.2g}%"
            + "; ? marks a rough one" * any(row.rough for row in rows)
            + "; none means too few deliveries" * any(not row.replay for row in rows)
            + ".",
        ]


def _show(x: float, spec: str = "#.4g") -> str:
    if math.isinf(x):
        return "-∞" if x < 0 else "∞"
    if abs(x) >= 1e3:
        spec = ",.0f" if abs(x) < 1e6 else ".2e"
    return format(x, f"z{spec}")
