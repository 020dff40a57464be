"""Checks of the numbers that users pass in, with errors that name the remedy."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def number(name: str, value: Any) -> float:
    """Return `value` as a float, or say that `name` must be one."""
    if not isinstance(value, str | bytes | bool) and getattr(value, "ndim", 0) == 0:
        try:
            return float(value)
        except (TypeError, ValueError):
            pass
    raise TypeError(f"{name} must be a single number, got {value!r}.")


def positive(name: str, value: Any) -> float:
    """Return `value` as a float, or say that `name` must be positive and finite."""
    result = number(name, value)
    if not 0 < result < math.inf:
        raise ValueError(f"{name} must be positive and finite, got {value!r}.")
    return result


def probability(name: str, value: Any) -> float:
    """Return `value` as a float, or say that `name` must lie strictly between 0 and 1."""
    result = number(name, value)
    if not 0 < result < 1:
        raise ValueError(f"{name} is a probability between 0 and 1, got {value!r}.")
    return result


def transform_argument(s: ArrayLike) -> NDArray[Any]:
    """Return `s` as an array, or say that a Laplace transform need not exist there."""
    points = np.asarray(s, complex if np.iscomplexobj(s) else float)
    bad = ~(np.isfinite(points) & (points.real >= 0))
    if bad.any():
        raise ValueError(f"s must be finite, with a real part of 0 or more; got {points[bad][0]}.")
    return points


class AccuracyWarning(UserWarning):
    """A result may be less accurate than the documentation promises.

    Examples
    --------
    Turn every such doubt into an error:

    >>> import warnings
    >>> import aoi_lib as aoi
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", aoi.AccuracyWarning)
    ...     round(aoi.age(aoi.Queue(1, aoi.Exponential(mean=1), aoi.P1)).mean(), 9)
    2.0
    """
