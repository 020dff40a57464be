"""The reader's entry point and its result."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from .decoding import read_text
from .ping import is_ping, read_ping
from .tables import read_table


@dataclass(frozen=True, eq=False, repr=False)
class Delays:
    """The delays measured on one link.

    Attributes
    ----------
    values : numpy.ndarray
        The delays, in the order of the file. Read-only.
    unit : str or None
        ``"ns"``, ``"us"``, ``"ms"``, ``"s"`` or ``"min"``; None if the file does not say.
    lost : int
        The number of packets that never arrived. They are not in `values`.

    Examples
    --------
    >>> from aoi_lib import Delays
    >>> import numpy as np
    >>> Delays(np.array([10.0, 30.0]), "ms", lost=1)
    <Delays: 2 values, mean 20 ms, from 10 to 30 ms, 1 lost>
    """

    values: NDArray[np.float64]
    unit: str | None = None
    lost: int = 0

    def __post_init__(self) -> None:
        values = np.array(self.values, dtype=float)
        if values.ndim != 1 or not values.size or not np.all((values > 0) & (values < np.inf)):
            raise ValueError(f"values must be a list of positive, finite delays, got {values}")
        values.flags.writeable = False
        object.__setattr__(self, "values", values)

    def __len__(self) -> int:
        return len(self.values)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype=dtype)

    def __repr__(self) -> str:
        x, unit = self.values, f" {self.unit}" if self.unit else ""
        return (
            f"<Delays: {x.size:,} value{'s' * (x.size > 1)}, mean {x.mean():.5g}{unit}, "
            f"from {x.min():.5g} to {x.max():.5g}{unit or ', unit not given'}, "
            f"{self.lost:,} lost>"
        )


def read_delays(
    path: str | os.PathLike[str] | IO[bytes],
    column: str | int | None = None,
    *,
    lost: str | float | Iterable[str | float] = (),
    decimal: str | None = None,
    encoding: str | None = None,
) -> Delays:
    """Read the delays in a list of numbers, a table or the output of ``ping``.

    Parameters
    ----------
    path : path or binary file object
        A text file of at most 250 MB and 10 million lines.
    column : str or int, optional
        A table's delay column, by name or by position from 0. By default it is the
        only column, or the only one named like delay, latency or rtt.
    lost : str, number or list of them, optional
        The cells that stand for a lost packet in a table, such as
        ``["timeout", "NaN", -1, ""]``. By default such a cell is an error.
    decimal : {".", ","}, optional
        A table's decimal mark, for files that leave it open, as ``1,234`` does.
    encoding : str, optional
        The text encoding. By default it is detected.

    Returns
    -------
    Delays
        The values in file order, their unit and the number of lost packets.

    Raises
    ------
    ValueError
        If the file is ambiguous or holds a bad, zero or negative delay. The message
        gives the cause, the line or the columns, and the remedy.

    Warns
    -----
    UserWarning
        About lost packets, and about whatever was left out or assumed: duplicate
        replies (left out), ``time<1ms`` (read as 0.5 ms), summary rows, a cut-off line.

    Examples
    --------
    >>> from aoi_lib import read_delays
    >>> import io
    >>> delays = read_delays(io.BytesIO(b"seq;RTT (ms)\\n1;12,5\\n2;14,5\\n"))
    >>> delays
    <Delays: 2 values, mean 13.5 ms, from 12.5 to 14.5 ms, 0 lost>
    >>> delays.values
    array([12.5, 14.5])
    """
    if not isinstance(path, str | os.PathLike) and not hasattr(path, "read"):
        raise TypeError(
            f"path must be a path or a binary file object, got {type(path).__name__}; "
            "wrap a file's contents in io.BytesIO"
        )
    if isinstance(column, bool) or not isinstance(column, str | Integral | None):
        raise TypeError(f"column must be a name or a position from 0, got {column!r}")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    marks = [lost] if isinstance(lost, str) or not isinstance(lost, Iterable) else lost
    name = path if isinstance(path, str | os.PathLike) else getattr(path, "name", "")
    prefix = f"{os.path.basename(str(name))}: " if name else ""
    notes: list[str] = []
    unit: str | None = "ms"
    try:
        text = read_text(path, encoding)
        if not is_ping(text):
            words = {str(mark).strip().lower() for mark in marks}
            values, unit, missing = read_table(text, column, decimal, words, notes)
        elif column is None:
            values, missing = read_ping(text, notes)
        else:
            raise ValueError(f"ping output has no columns; leave out column={column!r}")
        if not values.size:
            raise ValueError(f"there are no delays to read: no packet arrived ({missing} lost)")
    except ValueError as error:
        raise ValueError(f"{prefix}{error}") from None
    if missing:
        sent = missing + values.size
        notes.append(
            f"{missing:,} of {sent:,} packets were lost ({100 * missing / sent:.3g}%). The model "
            "has no loss, so the real link's age will be higher than it predicts"
        )
    for note in notes:
        warnings.warn(f"{prefix}{note}", stacklevel=2)
    return Delays(values, unit, missing)
