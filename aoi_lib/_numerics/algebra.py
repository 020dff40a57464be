"""What every kind of transform variable can do."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import Any, TypeAlias

import numpy as np

Value: TypeAlias = Any
"""The variable s or a function of it: a number, an array, a `Series` or a `Breaks`."""


class Expansion(ABC):
    """A truncated expansion in s that takes part in ordinary arithmetic."""

    __slots__ = ()
    __array_ufunc__ = None  # a numpy scalar on the left then defers to us

    @abstractmethod
    def __add__(self, other: Value) -> Value: ...

    @abstractmethod
    def __mul__(self, other: Value) -> Value: ...

    @abstractmethod
    def reciprocal(self) -> Value: ...

    @abstractmethod
    def delay(self, length: float, loss: float) -> Value: ...

    def window(self, length: float) -> Value:
        return (1 - self.delay(length, 0.0)) / self

    def __radd__(self, other: Value) -> Value:
        return self + other

    def __rmul__(self, other: Value) -> Value:
        return self * other

    def __sub__(self, other: Value) -> Value:
        return self + other * -1.0

    def __rsub__(self, other: Value) -> Value:
        return self * -1.0 + other

    def __truediv__(self, other: Value) -> Value:
        return self * (other.reciprocal() if isinstance(other, Expansion) else 1 / other)

    def __rtruediv__(self, other: Value) -> Value:
        return self.reciprocal() * other


def delay(z: Value, length: float, loss: float = 0.0) -> Value:
    """Return exp(-z length - loss), where z is s plus a constant."""
    if length == 0:
        return math.exp(-loss)
    return z.delay(length, loss) if isinstance(z, Expansion) else np.exp(-z * length - loss)


def window(z: Value, length: float) -> Value:
    """Return the integral of exp(-z y) over 0 < y < length, where z is s plus a constant."""
    if length == math.inf:
        return 1 / z
    if isinstance(z, Expansion):
        return z.window(length)
    return np.where(z == 0, length, -np.expm1(-z * length) / np.where(z == 0, 1, z))
