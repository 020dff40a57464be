"""Taylor series at s = 0: moments without finite differences."""

from __future__ import annotations

import math
from collections.abc import Sequence

from scipy import special

from .algebra import Expansion, Value


class Series(Expansion):
    """The first terms of a power series in s.

    Products skip terms that are exactly 0, so an infinite moment reaches only
    the terms that really depend on it.
    """

    __slots__ = ("terms",)

    def __init__(self, terms: list[float]) -> None:
        self.terms = terms

    @classmethod
    def variable(cls, order: int) -> Series:
        """Return s itself, to be followed up to the power `order`."""
        return cls([0.0, 1.0] + [0.0] * (order - 1))

    def __add__(self, other: Value) -> Series:
        if type(other) is Series:
            return Series([a + b for a, b in zip(self.terms, other.terms, strict=True)])
        return Series([self.terms[0] + other, *self.terms[1:]])

    def __mul__(self, other: Value) -> Series:
        if type(other) is not Series:
            return Series([a * other if other and a else 0.0 for a in self.terms])
        size = len(self.terms)
        product = [0.0] * size
        for i, a in enumerate(self.terms):
            if a:
                for j, b in enumerate(other.terms[: size - i], i):
                    if b:
                        product[j] += a * b
        return Series(product)

    def reciprocal(self) -> Series:
        first = self.terms[0]
        result = [1 / first]
        for k in range(1, len(self.terms)):
            result.append(-sum([self.terms[j] / first * result[k - j] for j in range(1, k + 1)]))
        return Series(result)

    def delay(self, length: float, loss: float) -> Series:
        # Never quite 0: however rarely a heavy tail is reached, its infinite moment counts.
        terms = [max(math.exp(-self.terms[0] * length - loss), math.ulp(0))]
        for k in range(1, len(self.terms)):
            terms.append(-terms[-1] * length / k)
        return Series(terms)

    def window(self, length: float) -> Series:
        rate, orders = self.terms[0], range(1, len(self.terms) + 1)
        if rate * length < 1e-16:
            return Series([-((-length) ** k) / math.factorial(k) for k in orders])
        return Series([-float(special.gammainc(k, rate * length)) / (-rate) ** k for k in orders])

    def piece(self, moments: Sequence[float], deficit: float) -> tuple[Series, Series]:
        """Return E exp(-z X) and E window(z, X), where z = rate + s is this series.

        `moments` holds E X^k exp(-rate X), to one order more than this series has,
        and `deficit` is E(1 - exp(-rate X)).
        """
        terms = [m * (-1) ** k / math.factorial(k) for k, m in enumerate(moments)]
        negated = [-term for term in terms[1:]]
        if self.terms[0] == 0:
            return Series(terms[:-1]), Series(negated)
        return Series(terms[:-1]), Series([deficit, *negated[:-1]]) / self
